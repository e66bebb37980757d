"""Backs up and restores an exchange while it runs. A backup holds SQLite, whichever database is in use."""

import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import Connection, MetaData, delete, func, insert, select, update

from terminal.errors import UserError
from terminal.exchange.api.actions import Action
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.folder import OVERRIDES, STORE, profile_in, store_in
from terminal.exchange.embedded.founding import new_store
from terminal.exchange.embedded.work import EVERYONE, SYSTEM, Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.database import Database
from terminal.files import replacing, write_file
from terminal.text import msg

_KEYS = "certificates/"
_ROWS_AT_A_TIME = 200


def back_up(folder: Path, wallet: Path, target: Path) -> None:
    """The keys go in as they are, locked by their PINs: without the authority's, nothing could be served."""
    with TemporaryDirectory() as scratch, closing(Database(store_in(folder))) as live:
        copy = Path(scratch) / STORE
        with (
            closing(Database(copy, create=True)) as fresh,
            live.transaction(write=False) as source,
            fresh.transaction(write=True) as db,
        ):
            _copy_rows(source, db)
        with (
            replacing(target, private=True) as file,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
        ):
            archive.write(copy, STORE)
            if (folder / OVERRIDES).exists():
                archive.write(folder / OVERRIDES, OVERRIDES)
            for path in (*wallet.glob("*.p12"), *wallet.glob("*.json")):
                archive.write(path, _KEYS + path.name)


def restore(
    folder: Path, wallet: Path, source: Path, wall_now: datetime, database: str | None, *, exists: bool
) -> None:
    """One transaction, so a running server sees the old exchange or the restored one, and nothing between."""
    with _opened(source) as (saved, files):
        if exists:
            with closing(Database(store_in(folder))) as live, live.transaction(write=True) as db:
                _replace_rows(saved, db)
                _record_restoring(db, folder, wall_now)
            return
        with new_store(folder, database) as db:
            _copy_rows(saved, db)
            for name, content in files.items():
                write_file((folder if name == OVERRIDES else wallet) / Path(name).name, content, private=True)
            _record_restoring(db, folder, wall_now)


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Connection, dict[str, bytes]]]:
    with TemporaryDirectory() as scratch:
        copy = Path(scratch) / STORE
        try:
            with zipfile.ZipFile(path) as archive, archive.open(STORE) as packed, copy.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
                files = {
                    n: archive.read(n) for n in archive.namelist() if n == OVERRIDES or n.startswith(_KEYS)
                }
        except (zipfile.BadZipFile, zlib.error, KeyError, EOFError):
            raise UserError(msg("{path} is not a whole backup. Nothing was changed.", path=path)) from None
        with closing(Database(copy)) as saved, saved.transaction(write=False) as connection:
            yield connection, files


def _replace_rows(saved: Connection, db: Connection) -> None:
    if saved.scalar(select(t.exchange.c.authority)) != db.scalar(select(t.exchange.c.authority)):
        raise UserError(msg("The backup is of another exchange. Restore it into a new data folder."))
    c = t.certificates.c
    revocations = db.execute(select(c.serial, c.revoked).where(c.revoked.is_not(None))).all()
    for table in reversed(t.metadata.sorted_tables):
        db.execute(delete(table))
    _copy_rows(saved, db)
    for serial, revoked in revocations:  # going back in time must not let a stolen key in again
        db.execute(update(t.certificates).where(c.serial == serial).values(revoked=revoked))


def _copy_rows(source: Connection, target: Connection) -> None:
    stored = MetaData()  # the columns as they are stored, so that nothing is decoded and encoded again
    stored.reflect(source)
    for declared in t.metadata.sorted_tables:
        table = stored.tables[declared.name]
        rows = source.execute(select(table), execution_options={"yield_per": _ROWS_AT_A_TIME}).mappings()
        for some in rows.partitions():
            target.execute(insert(table), [dict(row) for row in some])
        if target.dialect.name == "postgresql" and (key := declared.autoincrement_column) is not None:
            sequence = func.pg_get_serial_sequence(declared.name, key.name)
            target.execute(select(func.setval(sequence, func.coalesce(func.max(key), 0) + 1, False)))


def _record_restoring(db: Connection, folder: Path, wall_now: datetime) -> None:
    row = db.execute(select(t.exchange)).one()
    work = Work(
        db, profile_in(folder, row.market), row.clock is not None, row.clock or wall_now, wall_now, SYSTEM
    )
    record(work, Action.RESTORED, EVERYONE, entries=row.audit_length)

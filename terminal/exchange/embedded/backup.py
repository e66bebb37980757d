"""Backs up and restores an exchange while it runs. A backup holds SQLite, whichever database is in use."""

import secrets
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import Column, Connection, MetaData, Table, delete, func, insert, inspect, select

from terminal.auth.wallet import Wallet
from terminal.errors import UserError
from terminal.exchange.embedded.after_restore import Present, carry_over
from terminal.exchange.embedded.folder import (
    DATABASE_URL,
    OVERRIDES,
    STORE,
    holds_exchange,
    store_in,
)
from terminal.exchange.embedded.founding import new_store
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.database import DamagedStore, Database, Location, StorageError
from terminal.exchange.storage.schema import metadata
from terminal.files import replacing, write_file
from terminal.stored import newer_release
from terminal.text import msg

_KEYS = "certificates/"
_ROWS_AT_A_TIME = 200


def back_up(folder: Path, wallet: Path, target: Path, beside: Mapping[str, Path] | None = None) -> None:
    """The keys go in as they are, locked by their PINs: without the authority's, nothing could be served.

    `beside` are further files, by their names in the backup.
    """
    with TemporaryDirectory() as scratch, closing(Database(store_in(folder))) as live:
        copy = Path(scratch) / STORE
        with (
            closing(Database(copy, create=True)) as fresh,
            live.transaction(write=False) as source,
            fresh.transaction(write=True) as db,
        ):
            _require_whole(source, store_in(folder))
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
            for name, path in (beside or {}).items():
                archive.write(path, name)


def restore(
    folder: Path,
    wallet: Wallet,
    source: Path,
    wall_now: datetime,
    database: str | None,
    *,
    live: bool,
    beside: Mapping[str, Path] | None = None,
) -> Path | None:
    """Gives what stood here before, if anything did: a backup of it, or a folder with its unusable store."""
    stamp = f"{wall_now:%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"
    with _opened(source) as (saved, files), ExitStack() as on_failure:
        if saved.scalar(select(t.exchange.c.live)) != live:
            raise UserError(
                msg("“pzu live restore” takes a live desk's backup, and “pzu restore” an exchange's.")
            )
        before, present = None, Present()
        if holds_exchange(folder):
            location = store_in(folder)
            moving = database not in (None, location)
            if _is_usable(location, moving):
                if moving:
                    raise UserError(
                        msg(
                            "This exchange is stored in {path}. To move it to another database, restore it "
                            "into a new data folder.",
                            path=location,
                        )
                    )
                before = folder.parent / f"before-restore-{stamp}.zip"
                back_up(folder, wallet.folder, before, beside)
                on_failure.callback(before.unlink)
                _restore_in_place(folder, saved, wall_now)
                on_failure.pop_all()
                return before
            present = _salvage(location, wallet, saved)
            before = folder.parent / f"damaged-store-{stamp}"
            _set_aside(folder, before, on_failure)
            database = database or (location if isinstance(location, str) else None)
        with new_store(folder, database) as db:
            _copy_rows(saved, db)
            for name, content in files.items():
                path = (folder if name == OVERRIDES else wallet.folder) / Path(name).name
                if not path.exists():  # a key that is here may have a newer PIN
                    write_file(path, content, private=True)
            carry_over(db, folder, wall_now, present)
        on_failure.pop_all()
        return before


def _restore_in_place(folder: Path, saved: Connection, wall_now: datetime) -> None:
    """One transaction, so a running server sees the old exchange or the restored one, and nothing between."""
    with closing(Database(store_in(folder))) as live, live.transaction(write=True) as db:
        _require_same_exchange(saved, db.scalars(select(t.exchange.c.authority)).all())
        present = Present.of_register(db).with_trading(db, saved)
        for table in reversed(metadata.sorted_tables):
            db.execute(delete(table))
        _copy_rows(saved, db)
        carry_over(db, folder, wall_now, present)


def _require_whole(db: Connection, location: Location) -> None:
    if not (
        set(metadata.tables) <= set(inspect(db).get_table_names())
        and db.scalar(select(t.exchange.c.id))
        and (db.dialect.name != "sqlite" or db.exec_driver_sql("PRAGMA integrity_check(1)").scalar() == "ok")
    ):
        raise DamagedStore(msg("{path} is damaged.", path=location))


def _require_same_exchange(saved: Connection, authorities: Sequence[bytes]) -> None:
    if authorities and saved.scalar(select(t.exchange.c.authority)) not in authorities:
        raise UserError(msg("The backup is of another exchange. Restore it into a new data folder."))


def _is_usable(location: Location, moving: bool) -> bool:
    """A store that is only out of reach is not given up, unless another was named in its place."""
    try:
        with closing(Database(location)) as store, store.transaction(write=False) as db:
            _require_whole(db, location)
    except StorageError as error:
        if moving or isinstance(error, DamagedStore):
            return False
        raise
    return True


def _salvage(location: Location, wallet: Wallet, saved: Connection) -> Present:
    """As much as the damage spared. The keys made here tell which exchange this was."""
    venues = map(wallet.venue, wallet.certificates())
    _require_same_exchange(saved, [venue.authority for venue in venues if venue and not venue.address])
    present = Present()
    with (
        suppress(StorageError, ValueError, ArithmeticError),  # a damaged value may not decode
        closing(Database(location)) as store,
        store.transaction(write=False) as db,
    ):
        present = Present.of_register(db)
        present = present.with_trading(db, saved)
    return present


def _set_aside(folder: Path, aside: Path, on_failure: ExitStack) -> None:
    aside.mkdir(mode=0o700)
    on_failure.callback(aside.rmdir)
    for name in (f"{STORE}-wal", f"{STORE}-shm", STORE, DATABASE_URL):
        if (folder / name).exists():
            on_failure.callback((folder / name).rename(aside / name).rename, folder / name)


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Connection, dict[str, bytes]]]:
    broken = UserError(msg("{path} is not a whole backup. Nothing was changed.", path=path))
    with TemporaryDirectory() as scratch:
        copy = Path(scratch) / STORE
        try:
            with zipfile.ZipFile(path) as archive, archive.open(STORE) as packed, copy.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
                files = {
                    n: archive.read(n) for n in archive.namelist() if n == OVERRIDES or n.startswith(_KEYS)
                }
        except (zipfile.BadZipFile, zlib.error, KeyError, EOFError):
            raise broken from None
        with ExitStack() as stack:
            try:
                saved = stack.enter_context(closing(Database(copy)))
                connection = stack.enter_context(saved.transaction(write=False))
                _require_whole(connection, copy)
            except DamagedStore:
                raise broken from None
            except StorageError:
                raise
            except UserError:  # it would name the scratch copy
                raise newer_release(path) from None
            yield connection, files


@cache
def _as_stored(declared: Table) -> Table:
    """With the plain types of its columns, so that nothing is decoded and encoded again."""
    columns = (Column(c.name, getattr(c.type, "impl_instance", c.type)) for c in declared.columns)
    return Table(declared.name, MetaData(), *columns)


def _copy_rows(source: Connection, target: Connection) -> None:
    for declared in metadata.sorted_tables:
        table = _as_stored(declared)
        rows = source.execute(select(table), execution_options={"yield_per": _ROWS_AT_A_TIME}).mappings()
        for some in rows.partitions():
            target.execute(insert(table), [dict(row) for row in some])
        if target.dialect.name == "postgresql" and (key := declared.autoincrement_column) is not None:
            sequence = func.pg_get_serial_sequence(declared.name, key.name)
            target.execute(select(func.setval(sequence, func.coalesce(func.max(key), 0) + 1, False)))

"""Backs up and restores an exchange while it runs. A backup holds SQLite, whichever database is in use."""

import secrets
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass, fields
from datetime import datetime
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import Column, Connection, MetaData, Table, delete, func, insert, inspect, select, update

from terminal.auth.wallet import Wallet
from terminal.errors import UserError
from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous.orders import OrderStatus
from terminal.exchange.api.participants import Registration, SetStanding, Standing
from terminal.exchange.embedded import clock
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.continuous import book_sync, order_store
from terminal.exchange.embedded.enrolment import enrol
from terminal.exchange.embedded.folder import (
    DATABASE_URL,
    OVERRIDES,
    STORE,
    holds_exchange,
    profile_in,
    store_in,
)
from terminal.exchange.embedded.founding import new_store
from terminal.exchange.embedded.markets import open_markets
from terminal.exchange.embedded.participants import set_standing
from terminal.exchange.embedded.work import EVERYONE, SYSTEM, Record, Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.database import DamagedStore, Database, Location, StorageError
from terminal.exchange.storage.rows import ParticipantRow
from terminal.exchange.storage.schema import metadata
from terminal.exchange.storage.transaction import transacting
from terminal.files import replacing, write_file
from terminal.stored import newer_release
from terminal.text import msg

_KEYS = "certificates/"
_ROWS_AT_A_TIME = 200
_NEVER_GIVEN_TWICE = ("last_order", "last_trade", "book_revision", "public_revision")
_NUMBERS_LOST = 1_000_000  # at most, since the backup, where no store is left to tell


@dataclass(frozen=True, slots=True)
class _Register:
    """Who may come in. It never goes back in time: that would revive stolen keys and lock out new ones."""

    participants: Sequence[Record] = ()
    certificates: Sequence[Record] = ()
    last_numbers: dict[str, int] | None = None  # by their counters

    @staticmethod
    def read(db: Connection) -> "_Register":
        real = select(t.participants).where(~t.participants.c.simulated).order_by(t.participants.c.id)
        last = db.execute(select(*(t.exchange.c[name] for name in _NEVER_GIVEN_TWICE))).first()
        return _Register(
            db.execute(real).all(),
            db.execute(select(t.certificates)).all(),
            last._asdict() if last else None,
        )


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
        before, register = None, _Register()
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
            register = _salvage(location, wallet, saved)
            before = folder.parent / f"damaged-store-{stamp}"
            _set_aside(folder, before, on_failure)
            database = database or (location if isinstance(location, str) else None)
        with new_store(folder, database) as db:
            _copy_rows(saved, db)
            for name, content in files.items():
                path = (folder if name == OVERRIDES else wallet.folder) / Path(name).name
                if not path.exists():  # a key that is here may have a newer PIN
                    write_file(path, content, private=True)
            _conclude(db, folder, wall_now, register)
        on_failure.pop_all()
        return before


def _restore_in_place(folder: Path, saved: Connection, wall_now: datetime) -> None:
    """One transaction, so a running server sees the old exchange or the restored one, and nothing between."""
    with closing(Database(store_in(folder))) as live, live.transaction(write=True) as db:
        _require_same_exchange(saved, db.scalars(select(t.exchange.c.authority)).all())
        register = _Register.read(db)
        for table in reversed(metadata.sorted_tables):
            db.execute(delete(table))
        _copy_rows(saved, db)
        _conclude(db, folder, wall_now, register)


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


def _salvage(location: Location, wallet: Wallet, saved: Connection) -> _Register:
    """The register, if the damage spared it. The keys made here tell which exchange this was."""
    venues = map(wallet.venue, wallet.certificates())
    _require_same_exchange(saved, [venue.authority for venue in venues if venue and not venue.address])
    with (
        suppress(StorageError, ValueError, ArithmeticError),  # a damaged value may not decode
        closing(Database(location)) as store,
        store.transaction(write=False) as db,
    ):
        return _Register.read(db)
    return _Register()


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


def _conclude(db: Connection, folder: Path, wall_now: datetime, register: _Register) -> None:
    row = db.execute(select(t.exchange)).one()
    profile, practice = profile_in(folder, row.market, live=row.live), row.clock is not None
    with transacting(nullcontext(db), write=True) as transaction:
        for name in _NEVER_GIVEN_TWICE:
            saved = getattr(row, name)
            last = register.last_numbers[name] if register.last_numbers else saved + _NUMBERS_LOST
            setattr(transaction.counters, name, max(saved, last))
        work = Work(transaction, profile, practice, row.clock or wall_now, wall_now, SYSTEM, open_markets)
        book_sync.rebuild_books(work)
        record(work, Action.RESTORED, EVERYONE, entries=row.audit_length)
        clock.pause(work)
        _carry_over(work, register)
        reason = msg(
            "The exchange was restored from a backup, and you may have cancelled or traded it since."
        )
        for order in order_store.rows(work, order_store.ACTIVE, ~order_store.SIMULATED):
            order_store.withdraw(work, order, OrderStatus.HIBERNATED, reason)


def _carry_over(work: Work, register: _Register) -> None:
    """Companies are matched by their code, since the backup may have given their ids to others."""
    ids: dict[int | None, int | None] = {None: None}
    for current in register.participants:
        restored = work.first(ParticipantRow, t.participants.c.eic == current.eic)
        if restored is None:
            registration = Registration(**{f.name: getattr(current, f.name) for f in fields(Registration)})
            restored = enrol(work, registration, current.zone, simulated=False)
        ids[current.id] = restored.id
        if restored.standing not in (current.standing, Standing.REVOKED):
            reason = str(msg("It was so before the backup was restored."))
            set_standing(work, SetStanding(current.eic, Standing(current.standing), reason))
    known = set(work.db.scalars(select(t.certificates.c.serial)))
    for row in register.certificates:
        if row.serial not in known:
            work.db.execute(
                insert(t.certificates), row._asdict() | {"participant_id": ids[row.participant_id]}
            )
        elif row.revoked:
            work.db.execute(update(t.certificates).filter_by(serial=row.serial).values(revoked=row.revoked))

"""Opens the store, in SQLite or PostgreSQL, brings it up to date, and hands out transactions."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, make_url, text
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import ArgumentError, DatabaseError, IntegrityError, ProgrammingError

from terminal.errors import UserError, missing_extra
from terminal.exchange.storage.commit_probe import CHANNEL, CommitProbe
from terminal.exchange.storage.writers_lock import WritersLock
from terminal.stored import newer_release
from terminal.text import Message, excerpt, msg

MIGRATIONS = Path(__file__).parent / "migrations"
_LAST_REVISION = 15  # it stands here so that an ordinary start need not load Alembic
REVISIONS = tuple(f"{number:04}" for number in range(1, _LAST_REVISION + 1))

Location = Path | str  # an SQLite file, or a PostgreSQL URL

_LOCK_WAIT_SECONDS = 60
_WRITERS_LOCK = 0x505A55  # any number will do, if every writer takes the same
_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "42P01", "XX001", "XX002")  # 42P01: a table is missing
_NO_RIGHTS = ("42501", "3F000")  # PostgreSQL's codes for a role without a privilege, or without a schema


class StorageError(UserError):
    def for_traders(self) -> Message:
        """Where the store is, and as whom it is reached, is the operator's business."""
        return msg("The exchange's store cannot be used just now. Nothing was changed. Tell its operator.")


class DamagedStore(StorageError):
    """The store was reached, and holds no whole exchange. Waiting will not mend it."""


class CommitInDoubt(StorageError):
    """The store was told to commit, and its answer was lost."""

    def for_traders(self) -> Message:
        return self.message


class Database:
    def __init__(self, location: Location, *, create: bool = False) -> None:
        self._location, self._is_sqlite = location, isinstance(location, Path)
        self._engine = _sqlite(location) if isinstance(location, Path) else _postgresql(location)
        event.listen(self._engine, "handle_error", self._explain)
        self._queue = threading.Lock()  # SQLite makes waiting writers sleep and retry, which starves some
        self._writers_lock = None
        if isinstance(location, Path) and not create:  # nobody else knows a store that is being made
            self._writers_lock = WritersLock(
                location, _LOCK_WAIT_SECONDS, lambda cause: StorageError(self._unusable(cause))
            )
        self.after_commit: list[Callable[[], None]] = []
        try:
            self._bring_up_to_date(create)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def transaction(self, *, write: bool) -> Iterator[Connection]:
        """Readers see one snapshot. Writers go one at a time, so what one checked holds until it commits."""
        with self._turn_to_write() if write else nullcontext(), self._engine.connect() as connection:
            if self._is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
            elif write:
                connection.exec_driver_sql(
                    f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK}), pg_notify('{CHANNEL}', '')"
                )
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield connection  # an error leaves it uncommitted, and closing rolls it back
            if write:
                self._commit(connection)
                for tell in self.after_commit:
                    tell()

    @contextmanager
    def _turn_to_write(self) -> Iterator[None]:
        with self._queue, self._writers_lock.held() if self._writers_lock else nullcontext():
            yield

    def commit_probe(self) -> CommitProbe:
        return CommitProbe(self._engine)

    def _commit(self, connection: Connection) -> None:
        try:
            connection.commit()
        except StorageError as error:
            # SQLite answers from this process, so its failures are certain, unless the disk did not confirm.
            if self._is_sqlite and _code(error.__cause__) != "SQLITE_IOERR_FSYNC":
                raise
            text = msg(
                "The exchange's store did not confirm the change. It is not known whether this took effect: "
                "check before you repeat it."
            )
            raise CommitInDoubt(text) from error

    def close(self) -> None:
        self._engine.dispose()
        if self._writers_lock:
            self._writers_lock.close()

    def _explain(self, context: ExceptionContext) -> None:
        """On the engine, so that the right store is blamed when two are open."""
        error, cause = context.sqlalchemy_exception, context.original_exception
        if context.is_pre_ping or not isinstance(error, DatabaseError):
            return
        code = _code(cause)
        ours = context.connection is not None and not code.startswith(_DAMAGE + _NO_RIGHTS)
        if ours and isinstance(error, IntegrityError | ProgrammingError):
            return  # our defect, not the store's
        kind = DamagedStore if code.startswith(_DAMAGE) else StorageError
        raise kind(self._unusable(excerpt(str(cause).partition("\n")[0], 200)))

    def _unusable(self, cause: str | Message) -> Message:
        return msg(
            "The exchange's store {path} cannot be used: {cause}. Nothing was changed.",
            path=self._location,
            cause=cause,
        )

    def _bring_up_to_date(self, create: bool) -> None:
        with self.transaction(write=False) as connection:
            if not self._is_sqlite and connection.scalar(text("SHOW server_encoding")) != "UTF8":
                raise StorageError(self._unusable(msg("the database must be made with the encoding UTF8")))
            tables = inspect(connection).get_table_names()
            known = "alembic_version" in tables
            revision = connection.scalar(text("SELECT version_num FROM alembic_version")) if known else None
        if revision == REVISIONS[-1]:
            return
        if revision is None and (tables or not create):
            raise DamagedStore(
                msg("{path} is not an exchange's store. It was left untouched.", path=self._location)
            )
        if revision is not None and revision not in REVISIONS:
            raise newer_release(self._location)
        if self._is_sqlite:
            with self._engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode=WAL")
        with self.transaction(write=True) as connection:
            _migrate(connection)


def _code(cause: BaseException | None) -> str:
    return getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None) or ""


def _sqlite(path: Path) -> Engine:
    url = URL.create("sqlite", database=str(path))
    # The connection that was used last is given out first, since only its cache of pages is still good.
    options = {"timeout": _LOCK_WAIT_SECONDS}
    engine = create_engine(url, connect_args=options, hide_parameters=True, pool_use_lifo=True)
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    connection.isolation_level = None  # the driver's own BEGIN comes late, and not at all for reads or DDL
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA fullfsync=ON")  # without it, macOS leaves a commit in the drive's cache
    connection.execute("PRAGMA foreign_keys=ON")


def _postgresql(address: str) -> Engine:
    misnamed = UserError(msg("A database is named like postgresql://user@host/name."))
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        raise misnamed from None
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise misnamed
    if url.password or "password" in url.query:
        raise UserError(
            msg("The URL is stored, so leave the password out. Give it in PGPASSWORD or .pgpass.")
        )
    try:
        return create_engine(
            url.set(drivername="postgresql+psycopg"),
            connect_args={"client_encoding": "utf8"},  # else the driver gives bytes for SQL_ASCII text
            pool_pre_ping=True,
            hide_parameters=True,
        )
    except (ArgumentError, ValueError):
        raise misnamed from None
    except ImportError:
        raise missing_extra("postgres") from None


def _migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")

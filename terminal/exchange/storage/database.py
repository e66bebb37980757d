"""Opens the store, in SQLite or PostgreSQL, brings it up to date, and hands out transactions."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, make_url, text
from sqlalchemy.exc import ArgumentError, DatabaseError, IntegrityError, ProgrammingError

from terminal.errors import UserError, missing_extra
from terminal.stored import newer_release
from terminal.text import excerpt, msg

MIGRATIONS = Path(__file__).parent / "migrations"
REVISIONS = ("0001",)  # oldest first; listed here so that an ordinary start need not load Alembic

Location = Path | str  # an SQLite file, or a PostgreSQL URL

_LOCK_WAIT_SECONDS = 60
_WRITERS_LOCK = 0x505A55  # any number will do, if every writer takes the same


class StorageError(UserError):
    pass


class Database:
    def __init__(self, location: Location, *, create: bool = False) -> None:
        self._location, self._is_sqlite = location, isinstance(location, Path)
        self._engine = _sqlite(location) if isinstance(location, Path) else _postgresql(location)
        self._queue = threading.Lock()  # SQLite makes waiting writers sleep and retry, which starves some
        try:
            self._bring_up_to_date(create)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def transaction(self, *, write: bool) -> Iterator[Connection]:
        """Readers see one snapshot. Writers go one at a time, so what one checked holds until it commits."""
        with self._queue if write else nullcontext(), self._connection() as connection, connection.begin():
            if self._is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
            elif write:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield connection

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except (IntegrityError, ProgrammingError):
            raise  # our defect, not the disk's
        except DatabaseError as error:
            message = msg(
                "The exchange's store {path} cannot be used: {cause}. Nothing was changed.",
                path=self._location,
                cause=excerpt(str(error.orig), 200),
            )
            raise StorageError(message) from error

    def _bring_up_to_date(self, create: bool) -> None:
        with self.transaction(write=False) as connection:
            tables = inspect(connection).get_table_names()
            known = "alembic_version" in tables
            revision = connection.scalar(text("SELECT version_num FROM alembic_version")) if known else None
        if revision == REVISIONS[-1]:
            return
        if revision is None and (tables or not create):
            raise StorageError(
                msg("{path} is not an exchange's store. It was left untouched.", path=self._location)
            )
        if revision is not None and revision not in REVISIONS:
            raise newer_release(self._location)
        if self._is_sqlite:
            with self._connection() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode=WAL")
        with self.transaction(write=True) as connection:
            _migrate(connection)


def _sqlite(path: Path) -> Engine:
    url = URL.create("sqlite", database=str(path))
    engine = create_engine(url, connect_args={"timeout": _LOCK_WAIT_SECONDS}, hide_parameters=True)
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    connection.isolation_level = None  # the driver's own BEGIN comes late, and not at all for reads or DDL
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA foreign_keys=ON")


def _postgresql(address: str) -> Engine:
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgresql", "postgres"):
        raise UserError(msg("A database is named like postgresql://user@host/name."))
    if url.password or "password" in url.query:
        raise UserError(
            msg("The URL is stored, so leave the password out. Give it in PGPASSWORD or .pgpass.")
        )
    try:
        return create_engine(
            url.set(drivername="postgresql+psycopg"), pool_pre_ping=True, hide_parameters=True
        )
    except ImportError:
        raise missing_extra("postgres") from None


def _migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")

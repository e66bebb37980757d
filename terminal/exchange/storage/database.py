"""Opens the store, brings it up to date, and hands out transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, inspect, text
from sqlalchemy.exc import DatabaseError, IntegrityError, ProgrammingError

from terminal.errors import UserError
from terminal.stored import newer_release
from terminal.text import msg

MIGRATIONS = Path(__file__).parent / "migrations"
REVISIONS = ("0001",)  # oldest first; listed here so that an ordinary start need not load Alembic

_LOCK_WAIT_SECONDS = 60


class StorageError(UserError):
    pass


class Database:
    def __init__(self, path: Path, *, create: bool = False) -> None:
        self._path = path
        url = URL.create("sqlite", database=str(path))
        self._engine = create_engine(url, connect_args={"timeout": _LOCK_WAIT_SECONDS})
        event.listen(self._engine, "connect", _prepare_connection)
        try:
            self._bring_up_to_date(create)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def transaction(self, *, write: bool) -> Iterator[Connection]:
        """A writer takes the lock before it reads, so that what it checked still holds when it commits."""
        with self._connection() as connection, connection.begin():
            connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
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
                path=self._path,
                cause=error.orig,
            )
            raise StorageError(message) from error

    def _bring_up_to_date(self, create: bool) -> None:
        with self.transaction(write=False) as connection:
            known = inspect(connection).has_table("alembic_version")
            revision = connection.scalar(text("SELECT version_num FROM alembic_version")) if known else None
        if revision == REVISIONS[-1]:
            return
        if revision is None and not create:
            raise StorageError(
                msg("{path} is not an exchange's store. It was left untouched.", path=self._path)
            )
        if revision is not None and revision not in REVISIONS:
            raise newer_release(self._path)
        with self._connection() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode=WAL")
        with self.transaction(write=True) as connection:
            _migrate(connection)


def _migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")


def _prepare_connection(connection: sqlite3.Connection, _record: Any) -> None:
    connection.isolation_level = None  # the driver's own BEGIN comes late, and not at all for reads or DDL
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA foreign_keys=ON")

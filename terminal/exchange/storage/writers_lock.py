"""Keeps one process from writing to an SQLite store while another checkpoints it.

A checkpoint runs at the end of a commit, after SQLite has released its own write lock. Before 3.51.3, a write
in that moment can make a later checkpoint skip committed pages (https://sqlite.org/wal.html#walresetbug).
Every process takes this lock whatever its SQLite, since it cannot know the other's.
"""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


class WritersLock:
    """An empty database beside the store. Its lock works on every system, and ends with its process.

    It is for one thread at a time.
    """

    def __init__(self, store: Path, wait_seconds: float, explain: Callable[[str], Exception]) -> None:
        self._path, self._wait_seconds, self._explain = Path(f"{store}-lock"), wait_seconds, explain
        self._connection: sqlite3.Connection | None = None

    @contextmanager
    def held(self) -> Iterator[None]:
        try:
            connection = self._connection = self._connection or self._connect()
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.Error as error:
            raise self._explain(str(error)) from error
        try:
            yield
        finally:
            connection.rollback()

    def close(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self._path, self._wait_seconds, check_same_thread=False)
        connection.execute("PRAGMA journal_mode=MEMORY")  # so that it needs no room on the disk
        return connection

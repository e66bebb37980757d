"""Notices the commits of other processes, without a transaction or a round trip to the database."""

from typing import Any

from sqlalchemy import Engine

CHANNEL = "pzu"  # on PostgreSQL every writer notifies it, which takes effect with the commit


class CommitProbe:
    """It has a connection of its own, outside the pool, and raises the driver's own errors."""

    def __init__(self, engine: Engine) -> None:
        pooled: Any = engine.raw_connection()
        self._connection = pooled.driver_connection
        pooled.detach()
        self._pooled, self._is_sqlite, self._version = pooled, engine.name == "sqlite", None
        if not self._is_sqlite:
            self._connection.autocommit = True
            self._connection.execute(f"LISTEN {CHANNEL}")

    def has_seen_a_commit(self) -> bool:
        """Since it was last asked."""
        if not self._is_sqlite:
            return bool(list(self._connection.notifies(timeout=0)))
        before, self._version = self._version, self._connection.execute("PRAGMA data_version").fetchall()
        return bool(self._version != before)

    def close(self) -> None:
        self._connection.close()
        self._pooled.invalidate()  # or SQLAlchemy would try a rollback on it

"""A transaction that holds its most frequent writes back, so that many commands share a few statements.

Whoever takes `db` gets a connection on which all of them have been made, so no query can miss one.
"""

import secrets
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from copy import copy
from dataclasses import dataclass, fields
from datetime import datetime
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, Delete, Insert, NestedTransaction, Update, select, update

from terminal.errors import UserError
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.database import StorageError

_Write = Insert | Update | Delete


@dataclass
class Counters:
    """Columns of the exchange's own row. Change them here, and they are stored with the transaction."""

    audit_length: int
    audit_head: str
    last_order: int
    last_trade: int
    book_revision: int
    books_rebuilt: int
    public_revision: int
    edition: str


_READ_ROW = select(t.exchange.c.clock, *(t.exchange.c[field.name] for field in fields(Counters)))
_WRITE_COUNTERS = update(t.exchange)


@dataclass(slots=True)
class _Attempt:
    """How things stood when an attempt began. It gets a savepoint only once it touches the store."""

    deferred: int
    undo_steps: int
    counters: Counters
    savepoint: NestedTransaction | None = None


class Transaction:
    def __init__(self, connection: Connection, held: ExitStack, *, write: bool) -> None:
        self.writes = write
        self.new_edition = write  # unless it changes only orders and trades
        self._connection, self._held = connection, held
        self._holding: set[object] = set()
        self._deferred: list[tuple[_Write, Mapping[str, object]]] = []
        self._undo_steps: list[Callable[[], object]] = []
        self._attempts: list[_Attempt] = []

    @property
    def db(self) -> Connection:
        self._catch_up()
        return self._connection

    @property
    def clock(self) -> datetime | None:
        """A practice clock, as it stood at the start."""
        clock: datetime | None = self._row[0]
        return clock

    @cached_property
    def counters(self) -> Counters:
        self._stored: Counters | None = Counters(*self._row[1:])
        return copy(self._stored)

    @cached_property
    def _row(self) -> tuple[Any, ...]:
        return tuple(self._connection.execute(_READ_ROW).one())

    def defer(self, statement: _Write, values: Mapping[str, object]) -> None:
        """Inserts are made first, then updates, then deletions. Each statement's rows keep their order."""
        self._deferred.append((statement, values))

    def on_rollback(self, undo: Callable[[], object]) -> None:
        """For what is kept outside the store. The steps are taken in reverse."""
        self._undo_steps.append(undo)

    def hold(self, guard: Callable[[], AbstractContextManager[object]]) -> None:
        """Enters the guard once, and leaves it when the transaction has been committed or undone."""
        if guard not in self._holding:
            self._held.enter_context(guard())
            self._holding.add(guard)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """A refusal within it takes back only what was done within it. Other errors end the transaction."""
        attempt = _Attempt(len(self._deferred), len(self._undo_steps), copy(self.counters))
        self._attempts.append(attempt)
        try:
            yield
        except StorageError:
            raise
        except UserError:
            del self._deferred[attempt.deferred :]
            self.counters = attempt.counters
            self._undo(attempt.undo_steps)
            if attempt.savepoint:
                attempt.savepoint.rollback()
                self._stored = None
            raise
        finally:
            self._attempts.pop()
        if attempt.savepoint:
            attempt.savepoint.commit()

    def _catch_up(self) -> None:
        made = 0
        for attempt in self._attempts:
            if attempt.savepoint is None:
                self._make(self._deferred[made : attempt.deferred])
                made, attempt.deferred = attempt.deferred, 0
                attempt.savepoint = self._connection.begin_nested()
        if self._deferred:
            self._make(self._deferred[made:])
            self._deferred.clear()
        if "counters" in vars(self) and self.counters != self._stored:
            self._connection.execute(_WRITE_COUNTERS, vars(self.counters))
            self._stored = copy(self.counters)

    def _make(self, writes: list[tuple[_Write, Mapping[str, object]]]) -> None:
        rows: dict[_Write, list[Mapping[str, object]]] = defaultdict(list)
        for statement, values in writes:
            rows[statement].append(values)
        for statement in sorted(rows, key=lambda statement: (statement.is_delete, statement.is_update)):
            self._connection.execute(statement, rows[statement])

    def _finish(self) -> None:
        if self.new_edition:
            self.counters.edition = secrets.token_hex(8)
        self._catch_up()

    def _undo(self, kept: int = 0) -> None:
        while len(self._undo_steps) > kept:
            self._undo_steps.pop()()


@contextmanager
def transacting(opening: AbstractContextManager[Connection], *, write: bool) -> Iterator[Transaction]:
    """`opening` begins and commits, as `Database.transaction` does."""
    with ExitStack() as held:
        transaction = None
        try:
            with opening as connection:
                yield (transaction := Transaction(connection, held, write=write))
                transaction._finish()
        except BaseException:
            if transaction:
                transaction._undo()
            raise

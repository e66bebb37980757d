"""What an exchange tells a desk unasked: that something has changed, and never what. The desk then asks."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Protocol


@dataclass(frozen=True, slots=True)
class Push:
    """What has changed since the last push, of all that the caller may see."""

    trail: bool = False  # there is a new entry for her in the audit trail or the technical log
    books: bool = False  # what everyone sees of an order book differs
    clock: datetime | None = None  # a practice clock has moved to this time

    def then(self, later: "Push") -> "Push":
        return Push(self.trail or later.trail, self.books or later.books, later.clock or self.clock)


NOTHING = Push()
ANYTHING = Push(trail=True, books=True)


class Watch(Protocol):
    def __iter__(self) -> Iterator[Push]:
        """Waits for each push. The first is `ANYTHING`, so a desk that was away misses nothing.

        It ends when it is closed or the exchange hangs up, and raises `UserError` if it cannot go on.
        """

    def close(self) -> None:
        """May be called from any thread."""

"""Asks the publishers' sites politely: never twice within a short time, and never during a pause."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from terminal.desk.home import Home
from terminal.errors import UserError
from terminal.feeds import Cause, Fetched
from terminal.market.calendar import day_runs
from terminal.stored import StoredFile
from terminal.text import Message, msg

PAST_DAY_PATIENCE = timedelta(hours=6)

_OF_ONE_DAY = (Cause.NO_DATA, Cause.EMPTY, Cause.INCOMPLETE)  # any other cause would fail every day


@dataclass(frozen=True, slots=True)
class FeedSubject:
    """One kind of thing that a site publishes."""

    site: str  # a pause that it asks for holds for all its subjects
    name: str
    patience: timedelta  # before asking again for today or a later day


class Asker:
    def __init__(self, home: Home) -> None:
        self._home = home
        self._pauses = StoredFile(home.path / "published" / "pauses.json", dict[str, datetime])
        self._asked: dict[tuple[FeedSubject, date], datetime] = {}
        self.failures: dict[FeedSubject, Message] = {}  # the latest of each
        self.arrivals = 0

    def ask(
        self,
        subject: FeedSubject,
        days: Iterable[date],
        fetch: Callable[[date, date], Fetched[Any]],
        today: date,
    ) -> list[Any]:
        """For those of the `days` that it has not asked for lately, the newest first."""
        now, days = self._home.clock(), list(days)
        found: list[Any] = []
        due = [day for day in days if self._is_due(subject, day, today, now)]
        if due or not days:
            self.failures.pop(subject, None)
        for first, last in reversed(day_runs(due)):
            if (until := (self._pauses.load() or {}).get(subject.site)) and now < until:
                text = msg("A site has asked for a pause. The terminal will ask it again later.")
                self.failures[subject] = text
                break
            self._asked |= {(subject, day): now for day in due if first <= day <= last}
            try:
                fetched = fetch(first, last)
            except UserError as error:
                self.failures[subject] = error.message
                break
            found += fetched.found
            if fetched.retry_at:
                self._pauses.save((self._pauses.load() or {}) | {subject.site: fetched.retry_at})
            if failure := next(iter(fetched.failures), None):
                self.failures[subject] = msg("{day}: {fault}", day=failure.day, fault=failure.message)
                if failure.cause not in _OF_ONE_DAY:
                    self._asked |= {(subject, day): now for day in due}
                    break
        self.arrivals += len(found)
        return found

    def _is_due(self, subject: FeedSubject, day: date, today: date, now: datetime) -> bool:
        patience = subject.patience if day >= today else PAST_DAY_PATIENCE
        return (subject, day) not in self._asked or now - self._asked[subject, day] >= patience

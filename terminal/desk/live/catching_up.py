"""Fetches the rates, prices and order books that have fallen due, also for the days that she was away."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import partial
from itertools import groupby
from threading import Event
from typing import Any

from terminal.auth import keyring_store
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.desk.prices.collecting import ENTSOE_TOKEN
from terminal.desk.prices.sources import books_of, library_of
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.results import GetResults
from terminal.exchange.api.live import ListDaysWithoutPrices, ListRecordedDays
from terminal.feeds import (
    Cause,
    FeedAddresses,
    Fetched,
    ImbalanceFeed,
    PriceFeed,
    fetch_imbalance_prices,
    fetch_order_books,
    fetch_prices,
    fetch_rates,
)
from terminal.market.banking import rate_day
from terminal.market.calendar import ONE_DAY
from terminal.market.prices import PUBLISHERS
from terminal.market.timetable import Milestone, Timetable
from terminal.stored import StoredFile
from terminal.text import Message, msg

_SOON = timedelta(minutes=5)  # before asking again for what is at hand and late
_LATER = timedelta(hours=6)  # for an older day, and for imbalance prices, which are revised for weeks
_REVISED_DAYS = 61
_BOOK_DAYS = 3  # the newest days whose order books are fetched unasked
_ROMANIA = "ro"  # only its exchange and its TSO publish where no token is needed


@dataclass(frozen=True, slots=True)
class _Source:
    site: str  # a pause that it asks for holds for all that it publishes
    subject: str
    patience: timedelta  # before asking again for today or a later day


_RATES = _Source("bank", "rates", _SOON)
_OPCOM_PRICES, _ENTSOE_PRICES = _Source("OPCOM", "prices", _SOON), _Source("ENTSO-E", "prices", _SOON)
_TSO_IMBALANCE, _ENTSOE_IMBALANCE = (
    _Source("TSO", "imbalance", _LATER),
    _Source("ENTSO-E", "imbalance", _LATER),
)
_BOOKS = _Source("OPCOM", "order books", timedelta(hours=1))  # they are large, and no result waits for them


class CatchingUp:
    """It remembers what it asked for and when, so it can be run every minute."""

    def __init__(self, home: Home) -> None:
        self._pauses = StoredFile(home.path / "published" / "pauses.json", dict[str, datetime])
        self._asked: dict[tuple[_Source, date], datetime] = {}
        self._failures: dict[_Source, Message] = {}  # the latest of each

    def run(self, desk: Desk, addresses: FeedAddresses, cancel: Event) -> list[Message]:
        """Puts what arrives into the library. Gives why anything that is due has not arrived."""
        profile, library, now = desk.profile, library_of(desk.home), desk.home.clock()
        today, token = profile.date_of(now), keyring_store.recall(ENTSOE_TOKEN)
        wanted = {today, today + ONE_DAY, *desk.call(ListDaysWithoutPrices())}
        out = [day for day in wanted if Timetable.plan(profile, day, {}).times[Milestone.RESULTS] <= now]
        recent = desk.call(ListRecordedDays(today - _REVISED_DAYS * ONE_DAY, today))
        metered = [record.day for record in recent if record.metered]

        def ask(
            source: _Source, days: Iterable[date], fetch: Callable[..., Fetched[Any]], **terms: object
        ) -> list[Any]:
            return self._ask(
                source, sorted(days), partial(fetch, addresses, profile, cancel=cancel, **terms), now, today
            )

        def unpriced() -> list[date]:
            return [
                day for day in out if not ((kept := library.get(day, profile)) and kept.source in PUBLISHERS)
            ]

        if profile.needs_rate:
            fixed = (day for day in wanted if rate_day(day, profile.bank_holidays) < today)
            library.add_rates(
                ask(_RATES, (d for d in fixed if not library.rate_for(d, profile)), fetch_rates)
            )
        if profile.code == _ROMANIA:
            library.add(ask(_OPCOM_PRICES, unpriced(), fetch_prices), profile)
        if token:
            library.add(
                ask(_ENTSOE_PRICES, unpriced(), fetch_prices, feed=PriceFeed.ENTSOE, token=token), profile
            )
        if token or profile.code == _ROMANIA:
            source, feed = (
                (_ENTSOE_IMBALANCE, ImbalanceFeed.ENTSOE)
                if token
                else (_TSO_IMBALANCE, ImbalanceFeed.TRANSELECTRICA)
            )
            library.add_imbalance(
                ask(source, metered, fetch_imbalance_prices, feed=feed, token=token), profile
            )
        if profile.code == _ROMANIA:
            books, newest = books_of(desk.home), max(day for day in out if day <= today + ONE_DAY)
            days = {newest - back * ONE_DAY for back in range(_BOOK_DAYS)} - set(books.days(profile))
            for book in ask(_BOOKS, (day for day in days if library.get(day, profile)), fetch_order_books):
                books.add(book, profile)
            self._failures.pop(_BOOKS, None)  # Market prices says that one is missing
        if not unpriced():
            self._failures = {
                s: why for s, why in self._failures.items() if s not in (_OPCOM_PRICES, _ENTSOE_PRICES)
            }
        elif not token and profile.code != _ROMANIA and not desk.call(GetResults(max(unpriced()))):
            return [msg("This market's prices can be fetched only from ENTSO-E, with a remembered token.")]
        return list(self._failures.values())

    def _ask(
        self,
        source: _Source,
        days: list[date],
        fetch: Callable[[date, date], Fetched[Any]],
        now: datetime,
        today: date,
    ) -> list[Any]:
        def is_due(day: date) -> bool:
            pause = source.patience if day >= today else _LATER
            return (source, day) not in self._asked or now - self._asked[source, day] >= pause

        found = []
        due = [day for day in days if is_due(day)]
        if due or not days:
            self._failures.pop(source, None)
        for first, last in _runs(due):
            if (until := (self._pauses.load() or {}).get(source.site)) and now < until:
                self._failures[source] = msg(
                    "A site has asked for a pause. The terminal will ask it again later."
                )
                break
            self._asked |= {(source, day): now for day in due if first <= day <= last}
            try:
                fetched = fetch(first, last)
            except UserError as error:
                self._failures[source] = error.message
                break
            found += fetched.found
            if fetched.retry_at:
                self._pauses.save((self._pauses.load() or {}) | {source.site: fetched.retry_at})
            if failure := next(iter(fetched.failures), None):
                self._failures[source] = msg("{day}: {fault}", day=failure.day, fault=failure.message)
                if failure.cause not in (Cause.NO_DATA, Cause.EMPTY, Cause.INCOMPLETE):
                    self._asked |= {(source, day): now for day in due}  # the other days would fare no better
                    break
        return found


def _runs(days: list[date]) -> Iterator[tuple[date, date]]:
    """The newest first, since tomorrow matters most."""
    runs = [[day for _, day in run] for _, run in groupby(enumerate(days), lambda x: x[1] - x[0] * ONE_DAY)]
    return ((run[0], run[-1]) for run in reversed(runs))

"""Fetches the rates, prices and order books that have fallen due, also for the days that she was away."""

from collections.abc import Callable, Collection, Iterable
from datetime import date, timedelta
from functools import partial
from threading import Event
from typing import Any

from terminal.auth import keyring_store
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.desk.live.asking import PAST_DAY_PATIENCE, Asker, FeedSubject
from terminal.desk.prices.collecting import ENTSOE_TOKEN
from terminal.desk.prices.sources import books_of, library_of
from terminal.exchange.api.day_ahead.results import GetResults
from terminal.exchange.api.live import ListDaysWithoutPrices, ListMeteredDays
from terminal.feeds import (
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
from terminal.text import Message, msg

_SOON = timedelta(minutes=5)
_RECENT_DAYS = 14  # whose prices the warnings, the editor and a battery's forecast rest on
_REVISED_DAYS = 61  # for which the TSO may still change its imbalance prices
_BOOK_DAYS = 3  # the newest days whose order books are fetched unasked
_ROMANIA = "ro"  # only its exchange and its TSO publish where no token is needed

_RATES = FeedSubject("bank", "rates", _SOON)
_PRICES = {
    PriceFeed.OPCOM: FeedSubject("OPCOM", "prices", _SOON),
    PriceFeed.ENTSOE: FeedSubject("ENTSO-E", "prices", _SOON),
}
_RECENT_PRICES = {
    PriceFeed.OPCOM: FeedSubject("OPCOM", "recent prices", PAST_DAY_PATIENCE),
    PriceFeed.ENTSOE: FeedSubject("ENTSO-E", "recent prices", PAST_DAY_PATIENCE),
}
_IMBALANCE = {
    ImbalanceFeed.TRANSELECTRICA: FeedSubject("TSO", "imbalance", PAST_DAY_PATIENCE),
    ImbalanceFeed.ENTSOE: FeedSubject("ENTSO-E", "imbalance", PAST_DAY_PATIENCE),
}
_BOOKS = FeedSubject("OPCOM", "order books", timedelta(hours=1))  # they are large, and nothing waits for them


class CatchingUp:
    """It remembers what it asked for and what it has, so it can be run every minute."""

    def __init__(self, home: Home) -> None:
        self._asker = Asker(home)
        self._priced: set[date] = set()

    @property
    def arrivals(self) -> int:
        """How many rates, days of prices and order books have come so far."""
        return self._asker.arrivals

    def run(self, desk: Desk, addresses: FeedAddresses, cancel: Event) -> list[Message]:
        """Puts what arrives into the library. Gives why anything that a result waits for has not arrived."""
        return _Round(self._asker, self._priced, desk, addresses, cancel).run()


class _Round:
    def __init__(
        self, asker: Asker, priced: set[date], desk: Desk, addresses: FeedAddresses, cancel: Event
    ) -> None:
        self._asker, self._priced, self._desk = asker, priced, desk
        self._addresses, self._cancel = addresses, cancel
        self._profile, self._library = desk.profile, library_of(desk.home)
        self._now = desk.home.clock()
        self._today = self._profile.date_of(self._now)
        self._token = keyring_store.recall(ENTSOE_TOKEN)
        self._is_romania = self._profile.code == _ROMANIA
        usable = {PriceFeed.OPCOM: self._is_romania, PriceFeed.ENTSOE: self._token}
        self._price_feeds = [feed for feed, is_usable in usable.items() if is_usable]

    def run(self) -> list[Message]:
        today, failures = self._today, self._asker.failures
        wanted = {today, today + ONE_DAY, *self._desk.call(ListDaysWithoutPrices())}
        recent = {today - back * ONE_DAY for back in range(1, _RECENT_DAYS)} - wanted
        published = [day for day in wanted if self._is_published(day)]
        self._priced -= wanted  # she may have deleted a damaged file of these
        if self._profile.needs_rate:
            self._fetch_rates(wanted | recent)
        for feed in self._price_feeds:
            self._fetch_prices(_PRICES[feed], feed, published)
        self._fetch_imbalance_prices()
        for feed in self._price_feeds:
            if _PRICES[feed] not in failures:  # a site that is failing is spared the rest
                self._fetch_prices(_RECENT_PRICES[feed], feed, recent)
        if self._is_romania:
            self._fetch_books(max(day for day in published if day <= today + ONE_DAY))

        unpriced = self._unpriced(published)
        if unpriced and not self._price_feeds and not self._desk.call(GetResults(max(unpriced))):
            return [msg("This market's prices can be fetched only from ENTSO-E, with a remembered token.")]
        awaited = [_RATES, *(_PRICES.values() if unpriced else ()), *_IMBALANCE.values()]
        return [failures[subject] for subject in awaited if subject in failures]

    def _is_published(self, day: date) -> bool:
        return Timetable.plan(self._profile, day, {}).times[Milestone.RESULTS] <= self._now

    def _unpriced(self, days: Collection[date]) -> list[date]:
        """Those of which the library has no publisher's prices."""
        for day in set(days) - self._priced:
            if (kept := self._library.get(day, self._profile)) and kept.source in PUBLISHERS:
                self._priced.add(day)
        return [day for day in days if day not in self._priced]

    def _fetch_rates(self, days: Iterable[date]) -> None:
        fixed = (day for day in days if rate_day(day, self._profile.bank_holidays) < self._today)
        lacking = (day for day in fixed if not self._library.rate_for(day, self._profile))
        self._library.add_rates(self._ask(_RATES, lacking, fetch_rates))

    def _fetch_prices(self, subject: FeedSubject, feed: PriceFeed, days: Collection[date]) -> None:
        token = self._token if feed is PriceFeed.ENTSOE else None
        found = self._ask(subject, self._unpriced(days), partial(fetch_prices, feed=feed, token=token))
        self._library.add(found, self._profile)

    def _fetch_imbalance_prices(self) -> None:
        if self._token or self._is_romania:
            feed = ImbalanceFeed.ENTSOE if self._token else ImbalanceFeed.TRANSELECTRICA
            days = self._desk.call(ListMeteredDays(self._today - _REVISED_DAYS * ONE_DAY, self._today))
            fetch = partial(fetch_imbalance_prices, feed=feed, token=self._token)
            self._library.add_imbalance(self._ask(_IMBALANCE[feed], days, fetch), self._profile)

    def _fetch_books(self, newest: date) -> None:
        books = books_of(self._desk.home)
        lacking = {newest - back * ONE_DAY for back in range(_BOOK_DAYS)} - set(books.days(self._profile))
        for book in self._ask(_BOOKS, lacking - set(self._unpriced(lacking)), fetch_order_books):
            books.add(book, self._profile)

    def _ask(
        self, subject: FeedSubject, days: Iterable[date], fetch: Callable[..., Fetched[Any]]
    ) -> list[Any]:
        from_the_site = partial(fetch, self._addresses, self._profile, cancel=self._cancel)
        return self._asker.ask(subject, days, from_the_site, self._today)

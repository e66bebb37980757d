"""Fetching a range of days. What arrives is kept, and each day that did not has its reason."""

from collections import deque
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from threading import Event
from typing import Generic, TypeVar

from terminal.errors import UserError
from terminal.feeds.archives import PublishedFile
from terminal.feeds.bans import Banned
from terminal.feeds.faults import TEMPORARY, Cause, FeedError
from terminal.feeds.imbalance_files import read_imbalance_files
from terminal.feeds.price_files import read_price_file
from terminal.feeds.published_books import read_published_book
from terminal.feeds.queries import (
    FeedQuery,
    entsoe_imbalance_queries,
    entsoe_price_queries,
    opcom_queries,
    order_book_queries,
    rate_queries,
    transelectrica_queries,
)
from terminal.feeds.rates import Rate, read_rates
from terminal.feeds.replies import files_of_reply
from terminal.feeds.settings import FeedAddresses, Patience
from terminal.market.banking import rate_day
from terminal.market.calendar import ONE_DAY, checked_day
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.market.published_book import PublishedBook
from terminal.text import Message, msg

MAX_DAYS = 1100
MAX_BOOK_DAYS = 31  # each is over 4 MB
MAX_FAILURES_IN_A_ROW = 3  # after which a site that is down is asked no more

Progress = Callable[[int, int], object]  # days done, and days in all

_Item = TypeVar("_Item", DayPrices, ImbalancePrices, PublishedBook, Rate)
_FINAL = (Cause.CANCELLED, Cause.REFUSED, Cause.MOVED, Cause.BANNED)  # the next day would fare no better
# Failures that count towards giving up.
_DISCOURAGING = TEMPORARY | {Cause.BAD_QUERY, Cause.TOO_LARGE}


class PriceFeed(StrEnum):
    OPCOM = "opcom"
    ENTSOE = "entsoe"


class BookFeed(StrEnum):
    OPCOM = "opcom-book"


class ImbalanceFeed(StrEnum):
    TRANSELECTRICA = "transelectrica"
    ENTSOE = "entsoe"


@dataclass(frozen=True, slots=True)
class FetchFailure:
    day: date
    cause: Cause
    message: Message


@dataclass(frozen=True, slots=True)
class Fetched(Generic[_Item]):
    found: list[_Item]
    failures: list[FetchFailure]
    retry_at: datetime | None = None  # in UTC: until then, the site wants to be left alone

    @property
    def cancelled(self) -> bool:
        return any(failure.cause is Cause.CANCELLED for failure in self.failures)


# From a reply to what it holds, and why it holds some days only in part.
_Reader = Callable[[list[PublishedFile]], tuple[list[_Item], Mapping[date, Message]]]


def fetch_prices(
    addresses: FeedAddresses,
    profile: MarketProfile,
    first: date,
    last: date,
    *,
    feed: PriceFeed = PriceFeed.OPCOM,
    currency: str | None = None,
    token: str | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
    patience: Patience | None = None,
) -> Fetched[DayPrices]:
    """Blocks until done. `currency` picks OPCOM's file, in lei by default. `token` is ENTSO-E's."""
    if feed is PriceFeed.OPCOM:
        queries = opcom_queries(addresses, profile, _days(first, last), currency)
    else:
        queries = entsoe_price_queries(addresses, profile, _days(first, last), token)

    def read(files: list[PublishedFile]) -> tuple[list[DayPrices], Mapping[date, Message]]:
        found = [read_price_file(file.content, profile) for file in files]
        left_out = {day: why for one in found for day, why in one.left_out.items()}
        return [day for one in found for day in one.days], left_out

    return _fetch(queries, read, progress, cancel, patience)


def fetch_imbalance_prices(
    addresses: FeedAddresses,
    profile: MarketProfile,
    first: date,
    last: date,
    *,
    feed: ImbalanceFeed,
    token: str | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
    patience: Patience | None = None,
) -> Fetched[ImbalancePrices]:
    """Blocks until done. A day that is published in part is among those found. `token` is ENTSO-E's."""
    if feed is ImbalanceFeed.TRANSELECTRICA:
        queries = transelectrica_queries(addresses, profile, _days(first, last))
    else:
        queries = entsoe_imbalance_queries(addresses, profile, _days(first, last), token)

    def read(files: list[PublishedFile]) -> tuple[list[ImbalancePrices], Mapping[date, Message]]:
        return read_imbalance_files(files, profile), {}

    return _fetch(queries, read, progress, cancel, patience)


def fetch_order_books(
    addresses: FeedAddresses,
    profile: MarketProfile,
    first: date,
    last: date,
    *,
    progress: Progress | None = None,
    cancel: Event | None = None,
    patience: Patience | None = None,
) -> Fetched[PublishedBook]:
    """Blocks until done."""

    def read(files: list[PublishedFile]) -> tuple[list[PublishedBook], Mapping[date, Message]]:
        return [read_published_book(file.content, profile) for file in files], {}

    queries = order_book_queries(addresses, profile, _days(first, last, MAX_BOOK_DAYS))
    return _fetch(queries, read, progress, cancel, patience)


def fetch_rates(
    addresses: FeedAddresses,
    profile: MarketProfile,
    first: date,
    last: date,
    *,
    progress: Progress | None = None,
    cancel: Event | None = None,
    patience: Patience | None = None,
) -> Fetched[Rate]:
    """The rates that serve the delivery days `first` to `last`. Results and failures bear the bank's days."""
    days = sorted({rate_day(day, profile.bank_holidays) for day in _days(first, last)})

    def read(files: list[PublishedFile]) -> tuple[list[Rate], Mapping[date, Message]]:
        rates = (rate for file in files for rate in read_rates(file.content))
        return [rate for rate in rates if rate.currency == profile.currency], {}

    return _fetch(rate_queries(addresses, profile, days), read, progress, cancel, patience)


def _days(first: date, last: date, most: int = MAX_DAYS) -> list[date]:
    count = (checked_day(last) - checked_day(first)).days + 1
    if not 1 <= count <= most:
        raise UserError(msg("Choose 1 to {most} days, with the first not after the last.", most=most))
    return [first + offset * ONE_DAY for offset in range(count)]


def _fetch(
    queries: list[FeedQuery],
    read: _Reader[_Item],
    progress: Progress | None,
    cancel: Event | None,
    patience: Patience | None,
) -> Fetched[_Item]:
    from terminal.feeds.download import Downloader  # httpx is slow to load

    wanted = sorted({day for query in queries for day in query.days})
    found: dict[date, _Item] = {}
    faults: dict[date, FeedError] = {}
    waiting: deque[FeedQuery] = deque(queries)
    in_a_row, retry_at = 0, None
    report = progress or (lambda done, total: None)
    report(0, len(wanted))
    with closing(Downloader(queries[0].address, patience or Patience(), cancel or Event())) as downloader:
        while waiting:
            query = waiting.popleft()
            if not (missing := [day for day in query.days if day not in found]):
                continue
            try:
                items, partial = read(files_of_reply(query, *downloader.get(query.address)))
            except FeedError as error:
                if error.cause is Cause.TOO_LARGE and query.can_split:
                    waiting.extendleft(reversed(query.halves()))
                    continue
                in_a_row = in_a_row + 1 if error.cause in _DISCOURAGING else 0
                if error.cause in _FINAL or in_a_row == MAX_FAILURES_IN_A_ROW:
                    faults |= {day: error for unanswered in (query, *waiting) for day in unanswered.days}
                    retry_at = error.retry_at if isinstance(error, Banned) else None
                    break
                faults = dict.fromkeys(missing, error) | faults
            else:
                in_a_row = 0
                found |= {item.day: item for item in items if item.day in missing}
                faults = {day: _absent(partial.get(day)) for day in missing} | faults
            report(len(faults), len(wanted))
    failures = [
        FetchFailure(day, faults[day].cause, faults[day].message) for day in wanted if day not in found
    ]
    return Fetched([found[day] for day in sorted(found)], failures, retry_at)


def _absent(why_partial: Message | None) -> FeedError:
    if why_partial:
        return FeedError(why_partial, Cause.INCOMPLETE)
    return FeedError(msg("The reply has no data for this day, only for others."), Cause.NO_DATA)

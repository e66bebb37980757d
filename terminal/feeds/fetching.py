"""Fetching a range of days. What arrives is kept, and each day that did not has its reason."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from itertools import groupby
from threading import Event
from typing import Generic, NamedTuple, TypeVar
from urllib.parse import urlencode

from terminal.errors import UserError
from terminal.feeds.faults import PASSING, Cause, FeedError
from terminal.feeds.origins import OPCOM_ZONE
from terminal.feeds.price_files import read_price_file
from terminal.feeds.rates import MOLDOVAN_LEU, Rate, read_rates
from terminal.feeds.settings import FeedAddresses, Patience, filled
from terminal.market.banking import rate_day
from terminal.market.calendar import ONE_DAY, checked_day
from terminal.market.prices import EURO, DayPrices
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg

MAX_DAYS = 1100
MAX_FAILURES_IN_A_ROW = 3  # after which a site that is down is asked no more

Progress = Callable[[int, int], object]  # days done, and days in all

_Item = TypeVar("_Item", DayPrices, Rate)
_OPCOM_QUARTERS_FROM = date(2025, 10, 1)
_TOKEN = re.compile(r"[A-Za-z0-9_-]{8,200}")


class PriceFeed(StrEnum):
    OPCOM = "opcom"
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

    @property
    def cancelled(self) -> bool:
        return any(failure.cause is Cause.CANCELLED for failure in self.failures)


class _Request(NamedTuple):
    address: str
    days: Sequence[date]


# From a reply to what it holds, and why it holds some days only in part.
_Reader = Callable[[bytes], tuple[list[_Item], Mapping[date, Message]]]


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
    days, secret = _days(first, last), (token or "").strip()
    if feed is PriceFeed.OPCOM:
        requests = _opcom_requests(addresses, profile, days, currency)
    else:
        requests = _entsoe_requests(addresses, profile, days, secret)

    def read(reply: bytes) -> tuple[list[DayPrices], Mapping[date, Message]]:
        if feed is PriceFeed.ENTSOE:  # messages quote the reply, and a reply may quote the request
            reply = reply.replace(secret.encode(), b"***")
        found = read_price_file(reply, profile)
        return found.days, found.left_out

    return _fetch(requests, read, progress, cancel, patience)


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
    if profile.currency == MOLDOVAN_LEU:
        requests = [_Request(_dated(addresses.bnm, day), [day]) for day in days]
    else:
        years = (list(year) for _, year in groupby(days, lambda day: day.year))
        requests = [_Request(_dated(addresses.bnr_year, year[0]), year) for year in years]
        requests.append(_Request(_dated(addresses.bnr_recent, last), days))  # the year's file may lag behind

    def read(reply: bytes) -> tuple[list[Rate], Mapping[date, Message]]:
        return [rate for rate in read_rates(reply) if rate.currency == profile.currency], {}

    return _fetch(requests, read, progress, cancel, patience)


def _days(first: date, last: date) -> list[date]:
    count = (checked_day(last) - checked_day(first)).days + 1
    if not 1 <= count <= MAX_DAYS:
        raise UserError(msg("Choose 1 to {most} days, with the first not after the last.", most=MAX_DAYS))
    return [first + offset * ONE_DAY for offset in range(count)]


def _dated(template: str, day: date, **more: object) -> str:
    return filled(template, day=f"{day:%d}", month=f"{day:%m}", year=day.year, **more)


def _opcom_requests(
    addresses: FeedAddresses, profile: MarketProfile, days: list[date], currency: str | None
) -> list[_Request]:
    if profile.zone != OPCOM_ZONE:
        raise UserError(msg("OPCOM publishes only Romania's prices. Fetch this market's from ENTSO-E."))
    language = "en" if currency == EURO else "ro"
    minutes = {day: 15 if day >= _OPCOM_QUARTERS_FROM else 60 for day in days}
    return [_Request(_dated(addresses.opcom, d, language=language, minutes=minutes[d]), [d]) for d in days]


def _entsoe_requests(
    addresses: FeedAddresses, profile: MarketProfile, days: list[date], token: str
) -> list[_Request]:
    if not _TOKEN.fullmatch(token):
        raise UserError(msg("ENTSO-E needs the security token of your account there. Enter it whole."))
    requests = []
    for _, group in groupby(days, lambda day: (day.year, day.month)):
        month = list(group)
        query = {
            "documentType": "A44",
            "in_Domain": profile.zone_eic,
            "out_Domain": profile.zone_eic,
            "periodStart": f"{profile.day(month[0]).start:%Y%m%d%H%M}",
            "periodEnd": f"{profile.day(month[-1]).end:%Y%m%d%H%M}",
            "securityToken": token,
        }
        address = _dated(addresses.entsoe, month[0])
        requests.append(_Request(address + ("&" if "?" in address else "?") + urlencode(query), month))
    return requests


def _fetch(
    requests: list[_Request],
    read: _Reader[_Item],
    progress: Progress | None,
    cancel: Event | None,
    patience: Patience | None,
) -> Fetched[_Item]:
    from terminal.feeds.download import Downloader  # httpx is slow to load

    wanted = sorted({day for request in requests for day in request.days})
    found: dict[date, _Item] = {}
    faults: dict[date, FeedError] = {}
    in_a_row = 0
    report = progress or (lambda done, total: None)
    report(0, len(wanted))
    with closing(Downloader(requests[0].address, patience or Patience(), cancel or Event())) as downloader:
        for address, days in requests:
            if not (missing := [day for day in days if day not in found]):
                continue
            try:
                items, partial = read(downloader.get(address))
            except FeedError as error:
                in_a_row = in_a_row + 1 if error.cause in PASSING else 0
                giving_up = error.cause in _FINAL or in_a_row == MAX_FAILURES_IN_A_ROW
                faults = dict.fromkeys(wanted if giving_up else missing, error) | faults
                if giving_up:
                    break
            else:
                in_a_row = 0
                found |= {item.day: item for item in items if item.day in missing}
                faults = {day: _absent(partial.get(day)) for day in missing} | faults
            report(len(faults), len(wanted))
    failures = [
        FetchFailure(day, faults[day].cause, faults[day].message) for day in wanted if day not in found
    ]
    return Fetched([found[day] for day in sorted(found)], failures)


_FINAL = (Cause.CANCELLED, Cause.REFUSED, Cause.MOVED)  # the next day would fare no better


def _absent(why_partial: Message | None) -> FeedError:
    if why_partial:
        return FeedError(why_partial, Cause.INCOMPLETE)
    return FeedError(msg("The reply has no data for this day, only for others."), Cause.NO_DATA)

"""What to ask each publisher for a range of days."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import groupby
from urllib.parse import urlencode

from terminal.errors import UserError
from terminal.feeds import transelectrica
from terminal.feeds.entsoe import DAY_AHEAD
from terminal.feeds.origins import OPCOM_ZONE
from terminal.feeds.rates import MOLDOVAN_LEU
from terminal.feeds.settings import FeedAddresses, filled
from terminal.market.prices import EURO
from terminal.market.profile import MarketProfile
from terminal.text import msg

_OPCOM_QUARTERS_FROM = date(2025, 10, 1)
_TOKEN = re.compile(r"[A-Za-z0-9_-]{8,200}")
_TRANSELECTRICA_PAGE = 3000  # the longest month has 2,980 quarter-hours


@dataclass(frozen=True, slots=True)
class FeedQuery:
    days: Sequence[date]
    address_for: Callable[[Sequence[date]], str]
    is_range: bool = False  # a service that takes any run of days, as against a file of given days
    token: str = ""

    @property
    def address(self) -> str:
        return self.address_for(self.days)

    @property
    def can_split(self) -> bool:
        return self.is_range and len(self.days) > 1

    def halves(self) -> list["FeedQuery"]:
        middle = len(self.days) // 2
        return [replace(self, days=self.days[:middle]), replace(self, days=self.days[middle:])]


def opcom_queries(
    addresses: FeedAddresses, profile: MarketProfile, days: list[date], currency: str | None
) -> list[FeedQuery]:
    if profile.zone != OPCOM_ZONE:
        raise UserError(msg("OPCOM publishes only Romania's prices. Fetch this market's from ENTSO-E."))
    language = "en" if currency == EURO else "ro"
    minutes = {day: 15 if day >= _OPCOM_QUARTERS_FROM else 60 for day in days}
    return [_file(_dated(addresses.opcom, d, language=language, minutes=minutes[d]), [d]) for d in days]


def order_book_queries(addresses: FeedAddresses, profile: MarketProfile, days: list[date]) -> list[FeedQuery]:
    if profile.zone != OPCOM_ZONE:
        raise UserError(msg("OPCOM's order book is Romania's. Choose the Romanian market."))
    return [_file(_dated(addresses.opcom_book, day), [day]) for day in days]


def entsoe_price_queries(
    addresses: FeedAddresses, profile: MarketProfile, days: list[date], token: str | None
) -> list[FeedQuery]:
    subject = {
        "documentType": "A44",
        "in_Domain": profile.zone_eic,
        "out_Domain": profile.zone_eic,
        "contract_MarketAgreement.type": DAY_AHEAD,  # intraday auctions would use up the reply's series
    }
    return _entsoe_queries(addresses, profile, days, token, subject)


def entsoe_imbalance_queries(
    addresses: FeedAddresses, profile: MarketProfile, days: list[date], token: str | None
) -> list[FeedQuery]:
    subject = {"documentType": "A85", "controlArea_Domain": profile.zone_eic}
    return _entsoe_queries(addresses, profile, days, token, subject)


def transelectrica_queries(
    addresses: FeedAddresses, profile: MarketProfile, days: list[date]
) -> list[FeedQuery]:
    if profile.zone != transelectrica.ZONE:
        text = msg("Transelectrica publishes only Romania's prices. Fetch this market's from ENTSO-E.")
        raise UserError(text)

    def parameters(start: datetime, end: datetime) -> Mapping[str, object]:
        return {
            "timeInterval.from": f"{start:%Y-%m-%dT%H:%M}:00.000Z",
            "timeInterval.to": f"{end:%Y-%m-%dT%H:%M}:00.000Z",
            "pageInfo.pageSize": _TRANSELECTRICA_PAGE,
        }

    return _by_month(addresses.transelectrica, profile, days, parameters)


def rate_queries(addresses: FeedAddresses, profile: MarketProfile, days: list[date]) -> list[FeedQuery]:
    """`days` are the bank's."""
    if profile.currency == MOLDOVAN_LEU:
        return [_file(_dated(addresses.bnm, day), [day]) for day in days]
    years = (list(year) for _, year in groupby(days, lambda day: day.year))
    recent = _file(_dated(addresses.bnr_recent, days[-1]), days)  # the year's file may lag behind
    return [*(_file(_dated(addresses.bnr_year, year[0]), year) for year in years), recent]


def _entsoe_queries(
    addresses: FeedAddresses,
    profile: MarketProfile,
    days: list[date],
    token: str | None,
    subject: Mapping[str, str],
) -> list[FeedQuery]:
    token = (token or "").strip()
    if not _TOKEN.fullmatch(token):
        raise UserError(msg("ENTSO-E needs the security token of your account there. Enter it whole."))

    def parameters(start: datetime, end: datetime) -> Mapping[str, object]:
        period = {"periodStart": f"{start:%Y%m%d%H%M}", "periodEnd": f"{end:%Y%m%d%H%M}"}
        return {**subject, **period, "securityToken": token}

    return [replace(query, token=token) for query in _by_month(addresses.entsoe, profile, days, parameters)]


def _by_month(
    template: str,
    profile: MarketProfile,
    days: list[date],
    parameters: Callable[[datetime, datetime], Mapping[str, object]],
) -> list[FeedQuery]:
    def address_for(run: Sequence[date]) -> str:
        address = _dated(template, run[0])
        query = urlencode(parameters(profile.day(run[0]).start, profile.day(run[-1]).end), safe=":")
        return address + ("&" if "?" in address else "?") + query

    months = groupby(days, lambda day: (day.year, day.month))
    return [FeedQuery(list(month), address_for, is_range=True) for _, month in months]


def _file(address: str, days: Sequence[date]) -> FeedQuery:
    return FeedQuery(days, lambda _: address)


def _dated(template: str, day: date, **more: object) -> str:
    return filled(template, day=f"{day:%d}", month=f"{day:%m}", year=day.year, **more)

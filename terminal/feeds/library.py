"""The prices and rates that the user has imported or fetched, kept as small JSON files.

`prices/<market>/<day>.json` holds every version of one day, `imbalance/<market>/<day>.json` those of its
imbalance prices, and `rates/<currency>.json` one bank's rates.
"""

import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from terminal.errors import UserError
from terminal.feeds.day_files import damaged_file, days_in
from terminal.feeds.imbalance_days import converted, overlaid, with_version
from terminal.feeds.rates import Rate
from terminal.feeds.whole_days import RESOLUTIONS
from terminal.market.banking import rate_day
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.prices import EURO, PUBLISHERS, DayPrices
from terminal.market.profile import MarketProfile
from terminal.stored import DamagedFile, StoredFile
from terminal.text import msg

_Entry = TypeVar("_Entry", DayPrices, ImbalancePrices, Rate)
_WRITING = threading.Lock()  # a fetch in the background and an import may add to the same file


@dataclass(frozen=True, slots=True)
class PriceLibrary:
    """`get` and `between` give the market's own real prices, unless they are asked for others by name."""

    folder: Path

    def add(self, days: Iterable[DayPrices], profile: MarketProfile) -> None:
        """Each replaces only the same source's earlier prices in the same currency and resolution."""
        with _WRITING:
            changed: dict[date, list[DayPrices]] = {}
            for new in days:
                new.named_currency()
                known = changed.get(new.day) or self.versions(new.day, profile)
                changed[new.day] = [new, *(old for old in known if _identity(old) != _identity(new))]
            for day, versions in changed.items():
                _save(self._day_path(day, profile), versions)

    def days(self, profile: MarketProfile) -> list[date]:
        """The days that have prices of any kind."""
        return days_in(self._market_folder(profile))

    def versions(self, day: date, profile: MarketProfile) -> list[DayPrices]:
        """All that is kept for one day, the latest first."""
        path = self._day_path(day, profile)
        versions = _load(path, list[DayPrices])
        if not all(_is_whole(version, day, profile) for version in versions):
            raise damaged_file(path)
        return versions

    def get(
        self,
        day: date,
        profile: MarketProfile,
        currency: str | None = None,
        *,
        simulated: bool = False,
        other_zone: str | None = None,
    ) -> DayPrices | None:
        """The day in `currency` (the home one by default): the finest version, as published if possible.

        Without a rate to convert at, the day comes in the currency that it has.
        """
        wanted = currency or profile.currency
        kind = [
            v for v in self.versions(day, profile) if (v.simulated, v.other_zone) == (simulated, other_zone)
        ]
        pair = {EURO, profile.currency}
        if any(v.currency != wanted for v in kind) and (rate := self.rate_for(day, profile)):
            kind = [v.converted(wanted, rate.rate) if {v.currency, wanted} == pair else v for v in kind]
        return min(
            kind,
            key=lambda v: (
                not v.is_real,
                v.currency != wanted,
                v.source not in PUBLISHERS,
                v.minutes,
                v.rate is not None,
            ),
            default=None,
        )

    def between(
        self,
        first: date,
        last: date,
        profile: MarketProfile,
        currency: str | None = None,
        *,
        simulated: bool = False,
        other_zone: str | None = None,
    ) -> list[DayPrices]:
        """What `get` gives for the days from `first` to `last`, in order."""
        days = (day for day in self.days(profile) if first <= day <= last)
        found = (self.get(day, profile, currency, simulated=simulated, other_zone=other_zone) for day in days)
        return [prices for prices in found if prices]

    def add_imbalance(self, days: Iterable[ImbalancePrices], profile: MarketProfile) -> None:
        """Newer figures replace older ones: by `issued` where both state it, and otherwise as they come."""
        with _WRITING:
            changed: dict[date, list[ImbalancePrices]] = {}
            for new in days:
                _check_imbalance(new, profile)
                known = changed.get(new.day) or self._imbalance_versions(new.day, profile)
                if versions := with_version(known, new):
                    changed[new.day] = versions
            for day, versions in changed.items():
                _save(self._imbalance_path(day, profile), versions)

    def imbalance(self, day: date, profile: MarketProfile) -> ImbalancePrices | None:
        """Each interval's newest price, in the home currency. Without a rate, prices in EUR stay in EUR."""
        versions = self._imbalance_versions(day, profile)
        if any(v.currency == EURO for v in versions) and (rate := self.rate_for(day, profile)):
            versions = [converted(v, rate.currency, rate.rate) if v.currency == EURO else v for v in versions]
        return overlaid(versions) if versions else None

    def add_rates(self, rates: Iterable[Rate]) -> None:
        with _WRITING:
            changed: dict[str, dict[date, Rate]] = {}
            for rate in rates:
                if rate.currency not in changed:
                    changed[rate.currency] = {old.day: old for old in self.rates(rate.currency)}
                changed[rate.currency][rate.day] = rate
            for currency, by_day in changed.items():
                _save(self._rates_path(currency), [by_day[day] for day in sorted(by_day)])
            _read_rates.cache_clear()  # a file's time may be too coarse to show this change

    def rates(self, currency: str) -> list[Rate]:
        return list(self._rates_by_day(currency).values())

    def rate_for(self, delivery_day: date, profile: MarketProfile) -> Rate | None:
        """The rate that serves a delivery day. An older one never stands in for it."""
        return self._rates_by_day(profile.currency).get(rate_day(delivery_day, profile.bank_holidays))

    def _rates_by_day(self, currency: str) -> Mapping[date, Rate]:
        path = self._rates_path(currency)
        if not path.exists():
            return {}
        status = path.stat()
        return _read_rates(path, (status.st_ino, status.st_mtime_ns, status.st_size))

    def _imbalance_versions(self, day: date, profile: MarketProfile) -> list[ImbalancePrices]:
        path = self._imbalance_path(day, profile)
        versions = _load(path, list[ImbalancePrices])
        if not all(_fits_day(version, day, profile) and _has_a_price(version) for version in versions):
            raise damaged_file(path)
        return versions

    def _market_folder(self, profile: MarketProfile) -> Path:
        return self.folder / "prices" / profile.code

    def _day_path(self, day: date, profile: MarketProfile) -> Path:
        return self._market_folder(profile) / f"{day}.json"

    def _imbalance_path(self, day: date, profile: MarketProfile) -> Path:
        return self.folder / "imbalance" / profile.code / f"{day}.json"

    def _rates_path(self, currency: str) -> Path:
        return self.folder / "rates" / f"{currency}.json"


@lru_cache(maxsize=8)
def _read_rates(path: Path, edition: tuple[int, ...]) -> Mapping[date, Rate]:
    """`edition` changes with the file, so that what another process adds is seen too."""
    rates = _load(path, list[Rate])
    if not all(rate.rate.is_finite() and rate.rate > 0 for rate in rates):
        raise damaged_file(path)
    return {rate.day: rate for rate in rates}


def _identity(prices: DayPrices) -> tuple[object, ...]:
    return prices.source, prices.simulated, prices.other_zone, prices.currency, prices.minutes, prices.rate


def _is_whole(prices: DayPrices, day: date, profile: MarketProfile) -> bool:
    return (
        prices.day == day
        and prices.minutes in RESOLUTIONS
        and len(prices.prices) == profile.day(day).count(prices.minutes)
        and all(price.is_finite() for price in prices.prices)
    )


def _check_imbalance(prices: ImbalancePrices, profile: MarketProfile) -> None:
    day, currency = prices.day, prices.currency
    if currency is None:
        raise UserError(msg("The prices of {day} do not say which currency they are in. Name it.", day=day))
    if currency not in (profile.currency, EURO):
        raise UserError(
            msg("These prices are in {currency}, from another market. Choose that market.", currency=currency)
        )
    if not _fits_day(prices, day, profile):
        raise UserError(msg("The imbalance prices of {day} do not fit that day's intervals.", day=day))


def _fits_day(prices: ImbalancePrices, day: date, profile: MarketProfile) -> bool:
    return (
        prices.day == day
        and prices.minutes in RESOLUTIONS
        and len(prices.surplus) == len(prices.deficit) == profile.day(day).count(prices.minutes)
        and all(price is None or price.is_finite() for price in prices.surplus + prices.deficit)
        and (prices.issued is None or prices.issued.tzinfo is not None)
    )


def _has_a_price(prices: ImbalancePrices) -> bool:
    return any(price is not None for price in prices.surplus + prices.deficit)


def _load(path: Path, shape: type[list[_Entry]]) -> list[_Entry]:
    try:
        return StoredFile(path, shape).read() or []
    except DamagedFile:
        raise damaged_file(path) from None


def _save(path: Path, entries: list[_Entry]) -> None:
    StoredFile(path, list).save(entries)

"""The prices and rates that the user has imported or fetched, kept as small JSON files.

`prices/<market>/<day>.json` holds every version of one day, and `rates/<currency>.json` one bank's rates.
"""

import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TypeVar

from terminal.errors import UserError
from terminal.feeds.rates import Rate
from terminal.feeds.whole_days import RESOLUTIONS
from terminal.market.banking import rate_day
from terminal.market.prices import EURO, DayPrices
from terminal.market.profile import MarketProfile
from terminal.stored import DamagedFile, StoredFile
from terminal.text import msg

_Entry = TypeVar("_Entry", DayPrices, Rate)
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
        days = []
        for path in self._market_folder(profile).glob("????-??-??.json"):
            with suppress(ValueError):
                days.append(date.fromisoformat(path.stem))
        return sorted(days)

    def versions(self, day: date, profile: MarketProfile) -> list[DayPrices]:
        """All that is kept for one day, the latest first."""
        path = self._day_path(day, profile)
        versions = _load(path, list[DayPrices])
        if not all(_is_whole(version, day, profile) for version in versions):
            raise _damaged(path)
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
        return min(kind, key=lambda v: (v.currency != wanted, v.minutes, v.rate is not None), default=None)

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

    def add_rates(self, rates: Iterable[Rate]) -> None:
        with _WRITING:
            changed: dict[str, dict[date, Rate]] = {}
            for rate in rates:
                if rate.currency not in changed:
                    changed[rate.currency] = {old.day: old for old in self.rates(rate.currency)}
                changed[rate.currency][rate.day] = rate
            for currency, by_day in changed.items():
                _save(self._rates_path(currency), [by_day[day] for day in sorted(by_day)])

    def rates(self, currency: str) -> list[Rate]:
        path = self._rates_path(currency)
        rates = _load(path, list[Rate])
        if not all(rate.rate.is_finite() and rate.rate > 0 for rate in rates):
            raise _damaged(path)
        return rates

    def rate_for(self, delivery_day: date, profile: MarketProfile) -> Rate | None:
        """The rate that serves a delivery day. An older one never stands in for it."""
        day = rate_day(delivery_day, profile.bank_holidays)
        return next((rate for rate in self.rates(profile.currency) if rate.day == day), None)

    def _market_folder(self, profile: MarketProfile) -> Path:
        return self.folder / "prices" / profile.code

    def _day_path(self, day: date, profile: MarketProfile) -> Path:
        return self._market_folder(profile) / f"{day}.json"

    def _rates_path(self, currency: str) -> Path:
        return self.folder / "rates" / f"{currency}.json"


def _identity(prices: DayPrices) -> tuple[object, ...]:
    return prices.source, prices.simulated, prices.other_zone, prices.currency, prices.minutes, prices.rate


def _is_whole(prices: DayPrices, day: date, profile: MarketProfile) -> bool:
    return (
        prices.day == day
        and prices.minutes in RESOLUTIONS
        and len(prices.prices) == profile.day(day).count(prices.minutes)
        and all(price.is_finite() for price in prices.prices)
    )


def _load(path: Path, shape: type[list[_Entry]]) -> list[_Entry]:
    try:
        return StoredFile(path, shape).read() or []
    except DamagedFile:
        raise _damaged(path) from None


def _save(path: Path, entries: list[_Entry]) -> None:
    StoredFile(path, list).save(entries)


def _damaged(path: Path) -> UserError:
    return UserError(msg("{path} is damaged. Delete it, then import or fetch its data again.", path=path))

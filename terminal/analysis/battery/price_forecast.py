"""Our estimate of a day's prices, from those of earlier days alone.

The day before is published by 13:05 on its own eve, so every earlier day is known before the gate.
The weights were chosen on Romania's prices of 2023 and 2024.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from terminal.errors import UserError
from terminal.market.amounts import rounded
from terminal.market.banking import is_banking_day
from terminal.market.calendar import ONE_DAY
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.text import msg

_RECENT = timedelta(days=56)
_HALF_LIVES = (1, 7)  # in days: one for the weather, and one for the season
_SAME_WEEKDAY = 1.5
_WORKING, _SATURDAY, _REST = range(3)
_LIKENESS = (  # a row for the kind of day that is forecast, and a column for the kind that it learns from
    (1.0, 0.1, 0.1),
    (0.05, 1.0, 0.5),
    (0.03, 0.5, 1.0),
)
_YEAR, _WEEK = timedelta(weeks=52), timedelta(weeks=1)
_LAST_YEAR_SHARE, _LAST_YEAR_LEAST_DAYS = 0.25, 7
_EVENING_SHARE, _EVENING_HALF_LIFE = 0.25, 4  # hours
_NEIGHBOURS_SHARE = 0.15

_Floats = NDArray[np.float64]


def first_day_used(day: date, newest: date) -> date:
    """Nothing before it matters to the forecast of `day`, where `newest` is the last day with prices."""
    return min(day - _YEAR - _WEEK, newest - _RECENT)


def no_earlier_prices(day: date) -> UserError:
    return UserError(
        msg("There are no prices before {day}. Give earlier prices, or your own forecast.", day=day)
    )


class PriceForecaster:
    """Published days in one currency. Each forecast sees only those before its own day."""

    def __init__(self, days: Iterable[DayPrices], profile: MarketProfile) -> None:
        self._profile = profile
        self._by_day = {prices.day: prices for prices in days}
        self._days = sorted(self._by_day)
        self._on_the_clock: dict[date, _Floats] = {}

    def get(self, day: date) -> DayPrices | None:
        return self._by_day.get(day)

    def newest_before(self, day: date) -> DayPrices:
        if not (earlier := bisect_left(self._days, day)):
            raise no_earlier_prices(day)
        return self._by_day[self._days[earlier - 1]]

    def forecast(self, day: date) -> DayPrices:
        """To the cent, at the resolution of the newest earlier day."""
        newest = self.newest_before(day)
        recent = self._between(newest.day - _RECENT + ONE_DAY, day)
        ages = np.array([(newest.day - earlier).days for earlier in recent])
        weights = self._likeness(day, recent) * sum(0.5 ** (ages / life) for life in _HALF_LIVES)
        weights *= [_SAME_WEEKDAY if earlier.weekday() == day.weekday() else 1 for earlier in recent]

        hourly = self._with_last_year(self._mean(recent, weights).mean(axis=1), day)
        if newest.day == day - ONE_DAY:  # a dear or a cheap evening lasts into the night
            surprise = self._quarters(newest.day)[-2:].mean() - hourly[-2:].mean()
            hourly = hourly + _EVENING_SHARE * surprise * 0.5 ** (np.arange(24) / _EVENING_HALF_LIFE)
        padded = np.pad(hourly, 1, "edge")  # a peak may come an hour early or late
        hourly = hourly + _NEIGHBOURS_SHARE * ((padded[2:] + padded[:-2]) / 2 - hourly)

        # Coarser days would flatten the shape within each hour, so they have no say in it.
        fine = self._mean(recent, weights * [self._by_day[d].minutes <= newest.minutes for d in recent])
        quarters = (hourly[:, None] + fine - fine.mean(axis=1, keepdims=True)).ravel()
        slots = quarters.reshape(-1, newest.minutes // 15).mean(axis=1)
        intervals = self._profile.day(day).intervals(newest.minutes)
        prices = tuple(rounded(Decimal(slots[i.clock_start // newest.minutes])) for i in intervals)
        return DayPrices(day, newest.minutes, prices, newest.currency, "PZU Terminal", newest.simulated)

    def _with_last_year(self, hourly: _Floats, day: date) -> _Floats:
        """Recent days lag behind the sun. Last year's have its shape, though not today's level or spread."""
        days = self._between(day - _YEAR - _WEEK, day - _YEAR + _WEEK + ONE_DAY)
        if len(days) < _LAST_YEAR_LEAST_DAYS:
            return hourly
        then = self._mean(days, self._likeness(day, days)).mean(axis=1)
        if then.std() < 0.01:
            return hourly
        scaled = hourly.mean() + (then - then.mean()) * hourly.std() / then.std()
        return np.asarray(hourly + _LAST_YEAR_SHARE * (scaled - hourly))

    def _between(self, first: date, stop: date) -> list[date]:
        return self._days[bisect_left(self._days, first) : bisect_left(self._days, stop)]

    def _likeness(self, day: date, others: Sequence[date]) -> _Floats:
        row = _LIKENESS[self._kind(day)]
        return np.array([row[self._kind(other)] for other in others])

    def _kind(self, day: date) -> int:
        if is_banking_day(day, self._profile.bank_holidays):
            return _WORKING
        return _SATURDAY if day.weekday() == 5 else _REST

    def _mean(self, days: Sequence[date], weights: _Floats) -> _Floats:
        return np.asarray(np.average([self._quarters(day) for day in days], axis=0, weights=weights))

    def _quarters(self, day: date) -> _Floats:
        """24 hours of 4 quarters, by the clock. A doubled hour is averaged, and a dropped one bridged."""
        if day not in self._on_the_clock:
            prices = np.array(self._by_day[day].at(15).prices, dtype=float)
            if len(prices) != 96:
                slots = [interval.clock_start // 15 for interval in self._profile.day(day).intervals(15)]
                present = np.unique(slots)
                means = np.bincount(slots, prices)[present] / np.bincount(slots)[present]
                prices = np.interp(np.arange(96), present, means)
            self._on_the_clock[day] = prices.reshape(24, 4)
        return self._on_the_clock[day]

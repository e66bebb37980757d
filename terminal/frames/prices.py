"""Prices as a Series. Its `attrs` say which market and currency they are of, and whether simulated."""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from datetime import date
from decimal import Decimal

import pandas as pd

from terminal.errors import UserError
from terminal.frames.amounts import amounts_of
from terminal.frames.arguments import profile_of
from terminal.frames.intervals import (
    checked_index,
    index_of,
    longest_fit,
    minutes_into,
    missing_times,
    refuse_repeats,
    starts_of,
)
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg, tr

_SIMULATED = "simulated price"  # unlike `attrs`, a name shows in a notebook and on a chart


def price_series(days: Sequence[DayPrices], profile: MarketProfile) -> pd.Series:
    currencies = {day.currency for day in days} or {profile.currency}
    if len(currencies) > 1:
        raise UserError(msg("These prices are in several currencies. Keep one in a file."))
    starts = (start for day in days for start in starts_of(day.day, day.minutes, profile))
    prices = [float(price) for day in days for price in day.prices]
    simulated = any(day.simulated for day in days)
    series = pd.Series(prices, index_of(starts, profile), float, _SIMULATED if simulated else "price")
    series.attrs = attrs_of(profile, currencies.pop(), simulated)
    return series


def attrs_of(profile: MarketProfile, currency: str | None, simulated: bool) -> dict[Hashable, object]:
    """Nothing here varies from day to day, since `concat` keeps only `attrs` that are equal."""
    return {"market": profile.code, "currency": currency, "simulated": simulated}


def series_of(
    values: Iterable[Decimal | float], day: date, minutes: int, market: str, name: str | None = None
) -> pd.Series:
    """A value for each interval of one day."""
    profile = profile_of(market)
    index = index_of(starts_of(day, minutes, profile), profile)
    series = pd.Series([float(value) for value in values], index, dtype=float, name=name)
    series.attrs = {"market": profile.code}
    return series


def market_of(table: object, market: str | None) -> MarketProfile:
    """The market that is named, or else the one that a Series or frame is marked with, or else Romania."""
    marked = table.attrs.get("market") if isinstance(table, pd.Series | pd.DataFrame) else None
    return profile_of(market or marked or "ro")


def days_of(series: pd.Series, market: str | None = None) -> list[DayPrices]:
    """The whole days, in order; never none. Unmarked prices are real, and in the market's currency.

    A series cut by another clock starts or ends within a day, which is left out with a warning.
    Any other gap is refused.
    """
    profile, series = market_of(series, market), _price_column(series)
    if (marked := series.attrs.get("market", profile.code)) != profile.code:
        raise UserError(
            msg("These prices are of the market “{theirs}”, not “{ours}”.", theirs=marked, ours=profile.code)
        )
    currency = series.attrs.get("currency", profile.currency)
    simulated = bool(series.attrs.get("simulated")) or series.name == _SIMULATED
    series = series.set_axis(checked_index(series.index, profile)).sort_index()
    index = pd.DatetimeIndex(series.index)
    refuse_repeats(index)
    prices = amounts_of(series, profile.price_decimals, msg("Fill it in, or leave out that whole day."))
    days, cut, first = [], [], 0
    for day, count in pd.Series(index.date).value_counts(sort=False).items():
        assert isinstance(day, date)
        rows, first = slice(first, first + count), first + count
        offsets = minutes_into(day, index[rows], profile)
        minutes = longest_fit(offsets)
        if count == profile.day(day).count(minutes):
            days.append(DayPrices(day, minutes, tuple(prices[rows]), currency, "pandas", simulated))
            continue
        cut.append(_incomplete(day, offsets, minutes, profile))
        opens = rows.start == 0 or offsets[0] == 0
        closes = rows.stop == len(index) or offsets[-1] // minutes + 1 == profile.day(day).count(minutes)
        if not (opens and closes and offsets[-1] - offsets[0] == (count - 1) * minutes):
            raise UserError(cut[-1])
    if not days:
        raise UserError(cut[0])
    for fault in cut:
        warnings.warn(tr("A day was left out. {fault}", fault=fault), stacklevel=3)
    return days


def _price_column(prices: object) -> pd.Series:
    if isinstance(prices, pd.DataFrame):
        named = [n for n, name in enumerate(prices.columns) if str(name).strip().lower() == "price"]
        if len(named) == 1 or prices.shape[1] == 1:
            prices = prices.iloc[:, named[0] if named else 0]
    if not isinstance(prices, pd.Series):
        raise UserError(msg("Give the prices as one pandas Series, such as terminal.read_prices gives."))
    return prices


def _incomplete(day: date, offsets: list[int], minutes: int, profile: MarketProfile) -> Message:
    return msg(
        "{day} has no prices for {times} {clock}. Add them, or leave out that whole day.",
        day=day,
        times=missing_times(day, offsets, minutes, profile),
        clock=profile.clock_name,
    )

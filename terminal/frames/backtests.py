"""A backtest as a frame."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

import pandas as pd

from terminal.analysis import backtest as analysis
from terminal.errors import UserError
from terminal.frames.arguments import Number, day_of, rate_of
from terminal.frames.intervals import index_of, starts_of
from terminal.frames.offers import CheckedOffer, sound_offer
from terminal.frames.prices import attrs_of, days_of
from terminal.market.prices import EURO, DayPrices
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.text import msg

Rates = Number | pd.Series | Mapping[Any, Number]  # one for all days, or one for each delivery day

_COLUMNS = ["price", "quantity", "energy", "value"]


def backtest(offer: CheckedOffer, prices: pd.Series, *, rate: Rates | None = None) -> pd.DataFrame:
    """What the offer would have traded on every day of `prices`, if it had not moved them.

    The offer is carried to each day by clock time. There is a row for each of the market's shortest
    intervals, with its `price`, `quantity` in MW, `energy` in MWh and `value` before fees and VAT.

    Prices in EUR need a `rate`: one number, or a Series or dictionary by delivery day.
    """
    bids, terms = sound_offer(offer, pardoned=(Rule.PRICE_SCALE, Rule.VOLUME_LIMIT))
    profile = terms.profile
    result = analysis.backtest(bids, terms, _in_home_currency(days_of(prices, profile.code), rate, profile))
    starts = (start for day in result.days for start in starts_of(day.day, profile.base_minutes, profile))
    rows = [
        (float(row.price), float(row.quantity), float(row.energy), float(row.value) + 0.0)  # never -0.0
        for day in result.days
        for row in day.intervals
    ]
    frame = pd.DataFrame(rows, index_of(starts, profile), _COLUMNS)
    frame.attrs = attrs_of(profile, result.currency, result.simulated) | {
        "notes": list(map(str, result.notes))
    }
    return frame


def _in_home_currency(days: list[DayPrices], rate: Rates | None, profile: MarketProfile) -> list[DayPrices]:
    currency, home = days[0].currency, profile.currency
    if currency is None:
        text = msg('The prices name no currency. Read them again with currency="{home}" or "EUR".', home=home)
        raise UserError(text)
    if currency != EURO:
        return days
    if rate is None:
        text = msg("The prices are in EUR. Give rate=: {home} for one euro, or that for each day.", home=home)
        raise UserError(text)
    rates = _daily_rates(rate, [prices.day for prices in days], profile)
    return [prices.converted(home, rates[prices.day]) for prices in days]


def _daily_rates(rate: Rates, days: list[date], profile: MarketProfile) -> dict[date, Decimal]:
    if not isinstance(rate, pd.Series | Mapping):
        return dict.fromkeys(days, rate_of(rate))
    given: dict[date, set[object]] = {}
    for day, value in rate.items():
        given.setdefault(day_of(day, profile), set()).add(value)
    for day in days:
        if len(given.get(day, ())) != 1:
            raise UserError(msg("Give one rate for the delivery day {day}.", day=day))
    return {day: rate_of(given[day].pop()) for day in days}

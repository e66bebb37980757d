"""A battery's schedule as a Series."""

from datetime import date

import pandas as pd

from terminal.analysis.battery.planner import plan_day
from terminal.analysis.battery.price_forecast import PriceForecaster, first_day_used, no_earlier_prices
from terminal.analysis.battery.ratings import EFFICIENCY_PLACES, ENERGY_PLACES, Battery
from terminal.errors import UserError
from terminal.frames.arguments import Day, Number, amount_of, day_of
from terminal.frames.intervals import checked_index
from terminal.frames.prices import days_of, market_of, series_of
from terminal.market.amounts import MONEY_PLACES, rounded
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.text import msg


def plan_battery(
    prices: pd.Series | None,
    day: Day,
    power: Number,
    energy: Number,
    efficiency: Number,
    *,
    start: Number = 0,
    end: Number = 0,
    cycles: Number | None = None,
    wear: Number = 0,
    forecast: pd.Series | None = None,
    market: str | None = None,
) -> pd.Series:
    """MW in each interval of `day`, with sales positive.

    It is planned on our forecast, from the `prices` of earlier days alone, or else on your own `forecast`.
    """
    profile = market_of(prices if forecast is None else forecast, market)
    delivery = day_of(day, profile)
    battery = Battery(
        amount_of(power, ENERGY_PLACES),
        amount_of(energy, ENERGY_PLACES),
        rounded(amount_of(efficiency, EFFICIENCY_PLACES), EFFICIENCY_PLACES).normalize(),
        amount_of(start, ENERGY_PLACES),
        amount_of(end, ENERGY_PLACES),
        None if cycles is None else amount_of(cycles, ENERGY_PLACES),
        amount_of(wear, MONEY_PLACES),
    )
    expected = _ours(prices, delivery, profile) if forecast is None else _hers(forecast, delivery, profile)
    plan = plan_day(battery, expected, profile)
    return series_of(plan.schedule, delivery, plan.forecast.minutes, profile.code, "power")


def _ours(prices: pd.Series | None, day: date, profile: MarketProfile) -> DayPrices:
    """Rows that the forecast does not use are not read, so a gap among them does no harm."""
    if not isinstance(prices, pd.Series | pd.DataFrame):
        raise UserError(msg("Give the prices as one pandas Series, such as terminal.read_prices gives."))
    index = checked_index(prices.index, profile)
    earlier = index < pd.Timestamp(profile.day(day).start)
    if not earlier.any():
        raise no_earlier_prices(day)
    first = first_day_used(day, index[earlier].max().date())
    used = prices[earlier & (index >= pd.Timestamp(profile.day(first).start))]
    return PriceForecaster(days_of(used, profile.code), profile).forecast(day)


def _hers(forecast: pd.Series, day: date, profile: MarketProfile) -> DayPrices:
    for prices in days_of(forecast, profile.code):
        if prices.day == day:
            return prices
    raise UserError(msg("Your forecast has no whole day for {day}. Add it.", day=day))

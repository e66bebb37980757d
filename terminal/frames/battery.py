"""A battery's schedule as a Series."""

import warnings
from datetime import date

import pandas as pd

from terminal.analysis.battery.backtest import stale_notes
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
    """The most profitable schedule for `day`, in MW. Sales are positive, and purchases negative.

    prices      Past prices. The day's prices are forecast from those of earlier days alone.
    power       MW at the meter, in either direction.
    energy      MWh that the battery holds.
    efficiency  Of the round trip, like 0.88. The whole loss is taken on charging.
    start, end  MWh held as the day starts, and to be held as it ends.
    cycles      How many times a day it may discharge its energy. By default there is no limit.
    wear        The cost of each MWh discharged.
    forecast    Your own forecast of the day's prices. `prices` is then not used, and may be None.
    market      "ro" or "md". By default it is the market in the prices' `attrs`, or else Romania.

    To bid the schedule, give `make_offer` `plan.clip(lower=0)` to sell and `-plan.clip(upper=0)` to buy.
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
    if forecast is None:
        expected = _forecast_from(prices, delivery, profile)
    else:
        expected = _day_of_forecast(forecast, delivery, profile)
    plan = plan_day(battery, expected, profile)
    return series_of(plan.schedule, delivery, plan.forecast.minutes, profile.code, "power")


def _forecast_from(prices: pd.Series | None, day: date, profile: MarketProfile) -> DayPrices:
    """Rows that the forecast does not use are not read, so a gap among them does no harm."""
    if not isinstance(prices, pd.Series | pd.DataFrame):
        raise UserError(msg("Give the prices as one pandas Series, such as terminal.read_prices gives."))
    index = checked_index(prices.index, profile)
    earlier = index < pd.Timestamp(profile.day(day).start)
    if not earlier.any():
        raise no_earlier_prices(day)
    first = first_day_used(day, index[earlier].max().date())
    used = prices[earlier & (index >= pd.Timestamp(profile.day(first).start))]
    history = PriceForecaster(days_of(used, profile.code), profile)
    for note in stale_notes(history, day):
        warnings.warn(str(note), stacklevel=3)
    return history.forecast(day)


def _day_of_forecast(forecast: pd.Series, day: date, profile: MarketProfile) -> DayPrices:
    for prices in days_of(forecast, profile.code):
        if prices.day == day:
            return prices
    raise UserError(msg("Your forecast has no whole day for {day}. Add it.", day=day))

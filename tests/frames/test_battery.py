import numpy as np
import pandas as pd
import pytest

import terminal
from terminal.analysis.battery.planner import plan_day
from terminal.analysis.battery.price_forecast import PriceForecaster
from terminal.frames.prices import days_of
from tests.analysis.battery.making import battery
from tests.analysis.making import LONG_DAY, RO

SIZE = {"power": 10, "energy": 20, "efficiency": 0.88}


def random_prices(first, stop, step="h"):
    index = pd.date_range(first, stop, freq=step, tz="Europe/Brussels", inclusive="left")
    return pd.Series(np.random.default_rng(0).uniform(-100, 900, len(index)).round(2), index)


def test_the_schedule_is_the_planners_on_the_markets_clock():
    prices = random_prices("2025-09-01", "2026-10-28")
    schedule = terminal.plan_battery(prices.tz_convert("UTC"), "2026-10-25", **SIZE)
    plan = plan_day(battery(), PriceForecaster(days_of(prices), RO).forecast(LONG_DAY), RO)
    assert list(schedule) == [float(power) for power in plan.schedule]
    assert (len(schedule), schedule.index[0].isoformat()) == (25, "2026-10-25T00:00:00+02:00")


def test_later_rows_are_not_read():
    prices = random_prices("2026-07-10", "2026-07-17", "15min")
    blind = prices.mask(prices.index >= "2026-07-15")
    planned = terminal.plan_battery(blind, "2026-07-15", **SIZE)
    assert len(planned) == 96
    assert planned.equals(terminal.plan_battery(prices, "2026-07-15", **SIZE))


def test_a_plan_on_old_prices_says_so():
    with pytest.warns(UserWarning, match="old prices: the newest are of 2026-06-30"):
        terminal.plan_battery(random_prices("2026-06-28", "2026-07-01"), "2026-07-15", **SIZE)


def test_her_own_forecast_and_the_further_terms():
    forecast = random_prices("2026-07-15", "2026-07-16")
    schedule = terminal.plan_battery(None, "2026-07-15", 10, 20, 0.88**0.5, cycles=1, forecast=forecast)
    assert 19.8 < schedule.clip(lower=0).sum().round(6) <= 20


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda prices: prices.tz_localize(None), "no time zone"),
        (lambda prices: prices.mask(prices.index == prices.index[3]), "NaN"),
        (lambda prices: prices.shift(7, "D"), "no prices before"),
        (list, "pandas Series"),
    ],
)
def test_bad_prices_are_refused(spoil, words):
    with pytest.raises(terminal.UserError, match=words):
        terminal.plan_battery(spoil(random_prices("2026-07-10", "2026-07-15")), "2026-07-15", **SIZE)

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.analysis.battery.price_forecast import PriceForecaster, first_day_used
from terminal.errors import UserError
from terminal.market.calendar import ONE_DAY
from tests.analysis.battery.making import days_before
from tests.analysis.making import DAY, LONG_DAY, RO, SHORT_DAY, prices


def forecast(days, day=DAY):
    return PriceForecaster(days, RO).forecast(day)


@pytest.mark.parametrize("count", [1, 10, 400])
def test_no_price_of_the_day_or_after_it_leaks_in(count):
    earlier, later = days_before(DAY, count), days_before(DAY + timedelta(days=30), 30, 15, seed=1)
    assert later[0].day == DAY
    history = PriceForecaster([*later, *earlier], RO)
    history.forecast(DAY + timedelta(days=30))  # what this keeps in memory must not leak either
    assert history.forecast(DAY) == forecast(earlier)


def test_yesterday_and_last_year_count_and_nothing_before_the_first_day_used():
    days = days_before(DAY, 400)
    first = first_day_used(DAY, days[-1].day)
    assert forecast([prices for prices in days if prices.day >= first]) == forecast(days)
    assert forecast(days[:-1]) != forecast(days) != forecast(days[-100:])


def test_steady_prices_are_forecast_as_they_are():
    days = [prices(day=old.day, rest=432.1) for old in days_before(DAY, 380)]
    assert set(forecast(days).prices) == {Decimal("432.10")}


@pytest.mark.parametrize(
    ("day", "dear_hour"), [(date(2026, 6, 8), 19), (date(2026, 6, 7), 9), (date(2026, 6, 1), 9)], ids=str
)
def test_a_day_follows_days_of_its_kind_and_a_holiday_is_a_sunday(day, dear_hour):
    days = [
        prices(*[500] * (19 if old.day.weekday() < 5 else 9), 2000, day=old.day, minutes=60)
        for old in days_before(day, 21)
    ]
    expected = forecast(days, day).prices
    assert expected.index(max(expected)) == dear_hour


@pytest.mark.parametrize("day", [LONG_DAY, LONG_DAY + ONE_DAY, SHORT_DAY, SHORT_DAY + ONE_DAY], ids=str)
def test_a_peak_keeps_its_clock_time_across_a_clock_change(day):
    def peaked(of):
        starts = [interval.clock_start for interval in RO.day(of).intervals(15)]
        return prices(*(900 if start == 19 * 60 + 15 else 100 for start in starts), day=of)

    expected, real = forecast([peaked(day - ONE_DAY)], day).prices, peaked(day).prices
    assert (len(expected), expected.index(max(expected))) == (len(real), real.index(900))


def test_the_resolution_is_the_newest_days_and_hourly_days_do_not_flatten_it():
    hourly = [prices(day=old.day, minutes=60) for old in days_before(DAY, 9)]
    quarters = prices(*[400, 500, 500, 600] * 24, day=hourly[-1].day)
    assert forecast([*hourly[:-1], quarters]) == replace(quarters, day=DAY, source="PZU Terminal")
    assert forecast([replace(quarters, day=hourly[0].day), *hourly[1:]]).minutes == 60


def test_without_earlier_prices_there_is_no_forecast():
    with pytest.raises(UserError, match="no prices before 2026-06-10"):
        forecast([prices()])

from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.analysis.backtest import backtest
from terminal.analysis.battery.backtest import backtest_battery, days_from
from terminal.analysis.battery.offers import battery_offers
from terminal.analysis.battery.price_forecast import PriceForecaster
from terminal.analysis.battery.ratings import LimitPrices
from terminal.errors import UserError
from terminal.feeds import read_price_file
from terminal.market.calendar import ONE_DAY
from terminal.market.prices import DayPrices
from terminal.market.validation import check_offer
from tests.analysis.battery.making import battery, days_before
from tests.analysis.making import DAY, RO, SHORT_DAY, TERMS, prices
from tests.support.paths import shared

ONE_CYCLE = battery(10, 8.8)
LIMITS, NO_LIMITS = LimitPrices(Decimal(200), Decimal(900)), LimitPrices()


def run(*real, own=ONE_CYCLE, limits=LIMITS, expected=(100, 1000)):
    """Each day is forecast to open with `expected`, and does with one of `real`."""
    days = [prices(*first, day=DAY + n * ONE_DAY, minutes=60) for n, first in enumerate(real)]
    forecasts = {d.day: prices(*expected, day=d.day, minutes=60) for d in days}
    return backtest_battery(own, list(forecasts), PriceForecaster(days, RO), RO, limits, forecasts)


def test_both_legs_trade_at_their_limits():
    result = run((200, 900))
    assert (result.profit, result.lone_leg_days) == (5920, 0)


def test_a_sale_without_its_purchase_earns_nothing():
    result = run((201, 5000))
    (real,) = result.outcomes
    assert (result.profit, result.lone_leg_days, real.undelivered) == (0, 1, Decimal("8.8"))
    assert (real.sale_alone, real.purchase_alone) == (True, False)


def test_a_purchase_without_its_sale_is_paid_for_and_sold_the_next_day():
    first, second = run((100, 899), (100, 1000)).days
    assert (first.profit, first.outcome.purchase_alone, first.outcome.sale_alone) == (-1000, True, False)
    assert (second.plan.battery.start, second.profit) == (Decimal("8.8"), 8800)


def test_a_purchase_for_a_full_battery_earns_nothing_at_a_negative_price():
    (real,) = run((100, 899, -500, 1000), expected=(100, 1000, 100, 1000)).outcomes
    assert (real.profit, real.unstored, real.purchase_alone) == (7800, 10, True)


def test_a_day_on_which_neither_leg_trades_has_no_lone_leg():
    result = run((300, 800))
    assert (result.profit, result.lone_leg_days, result.outcomes[0].unfilled) == (0, 0, Decimal("18.8"))


def test_the_charge_at_the_start_is_sold_only_once():
    result = run((500, 500), (500, 500), own=battery(start=20), limits=NO_LIMITS, expected=())
    assert [(day.profit, day.perfect) for day in result.days] == [(10000, 10000), (0, 0)]


def test_an_end_that_a_lone_leg_put_out_of_reach_is_approached():
    days = {day: prices(day=day, minutes=60) for day in (SHORT_DAY - ONE_DAY, SHORT_DAY)}
    slow, never = battery(0.5, 20, 1, end=12), LimitPrices(buy=Decimal(0))
    result = backtest_battery(slow, days, PriceForecaster(days.values(), RO), RO, never, days)
    assert [day.plan.charges[-1] for day in result.days] == [12, Decimal("11.5")]


def test_no_plan_beats_foresight_even_by_what_ticks_leave_over():
    days = [prices(rest=-100, day=DAY, minutes=60)]
    own = battery(0.1, 0.2, 0.88)
    result = backtest_battery(own, [DAY], PriceForecaster(days, RO), RO, NO_LIMITS, {DAY: days[0]})
    assert 0 < result.profit <= result.perfect


@pytest.mark.parametrize("limits", [NO_LIMITS, LimitPrices(Decimal(300), Decimal(100))])
@pytest.mark.parametrize(("planned", "published"), [(60, 60), (60, 15), (15, 60), (15, 15)])
def test_the_offers_are_lawful_and_fill_as_the_outcome_says(limits, planned, published):
    (real,) = days_before(DAY + ONE_DAY, 1, published, seed=5)
    history = PriceForecaster([*days_before(DAY, 8, planned), real], RO)
    (day,) = backtest_battery(battery(), [DAY], history, RO, limits).days
    buy, sell = offers = battery_offers(day.plan, limits, TERMS)
    assert [check_offer(offer, TERMS) for offer in offers] == [[], []]
    assert (buy.minutes, buy.curves().keys() & sell.curves().keys()) == (planned, set())
    bought, sold = (backtest(offer, TERMS, [real]) for offer in offers)
    assert bought.energy + sold.energy + day.outcome.unfilled == sum(map(abs, day.plan.sales))
    if not limits:
        assert day.outcome.profit == sold.days[0].exact_value - bought.days[0].exact_value <= day.perfect


def test_a_limit_off_the_scale_makes_no_offer():
    with pytest.raises(UserError, match="off the scale"):
        battery_offers(run((100, 1000)).days[0].plan, LimitPrices(buy=Decimal(30000)), TERMS)


def test_a_day_without_prices_has_no_figures_and_old_prices_are_named():
    result = backtest_battery(
        battery(), [DAY], PriceForecaster(days_before(DAY - timedelta(days=30), 3), RO), RO, NO_LIMITS
    )
    assert (result.profit, result.perfect, result.percent_of_perfect) == (None, None, None)
    assert "2026-05-10" in str(result.notes[0])


@pytest.mark.parametrize(("last", "words"), [(date(2026, 6, 9), "before"), (date(2099, 1, 1), "At most")])
def test_a_bad_range_of_days_is_refused(last, words):
    with pytest.raises(UserError, match=words):
        days_from(DAY, last)


def test_romanias_2025():
    history = PriceForecaster(
        read_price_file(shared("data/history/ro-hourly-2022-2025.csv").read_bytes(), RO).days, RO
    )
    result = backtest_battery(
        battery(), days_from(date(2025, 1, 1), date(2025, 12, 31)), history, RO, NO_LIMITS
    )
    assert result.percent_of_perfect > 91
    by_day = {day.day: day for day in result.days}
    assert by_day[date(2025, 6, 10)].perfect == Decimal("22456.26")  # as energypylinear 1.4.1 finds


def test_no_odd_tick_is_bid_at_a_price_that_her_limit_refuses():
    hourly = [500] * 10 + [96, 14, -19, -31, 12] + [500] * 4 + [1400, 1600] + [500] * 3
    prices, small = DayPrices(DAY, 60, tuple(map(Decimal, hourly)), "RON", "OPCOM"), battery(4, 8)
    free, limited = (
        backtest_battery(small, [DAY], PriceForecaster([prices], RO), RO, limits, {DAY: prices})
        for limits in (NO_LIMITS, LimitPrices(sell=Decimal(400)))
    )
    assert any(mw > 0 for mw in free.days[0].plan.schedule[10:15])
    assert (limited.lone_leg_days, limited.days[0].outcome.unfilled) == (0, 0)
    assert limited.profit > free.profit * Decimal("0.99")

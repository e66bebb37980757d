"""A day for which nobody has bid."""

from decimal import Decimal

import pytest

from terminal.exchange.api.day_ahead.results import GetResults
from terminal.market.calendar import ONE_DAY
from tests.support.market import DAY, accepted, offer


@pytest.fixture
def setting():
    return "embedded"


def results_after(market, day):
    market.wall.now = market.at("13:05") + (day - DAY)
    return market.trader.call(GetResults(day))


def test_moldova_declares_the_last_like_days_prices(open_market):
    market = open_market("md", practice=False)
    accepted(market.trader, offer((1, "900", "5")))
    accepted(market.newcomer("Buyer"), offer((1, "1000", "2"), side="buy"))
    traded, deserted = (results_after(market, day) for day in (DAY, DAY + ONE_DAY))
    assert (traded.declared, deserted.declared) == (False, True)
    assert deserted.zones["MD"].prices == traded.zones["MD"].prices
    assert (deserted.zones["MD"].prices[0], max(deserted.zones["MD"].volumes)) == (900, 0)


def test_without_an_earlier_day_the_prices_are_mid_scale(open_market):
    results = results_after(open_market("md", practice=False), DAY)
    assert (results.declared, set(results.zones["MD"].prices)) == (False, {Decimal(37_500)})

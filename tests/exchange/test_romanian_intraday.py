"""Romania's intraday market: quarter-hours beside hours, priced in euros and paid in lei."""

from datetime import date
from decimal import Decimal

import pytest
from lxml import etree

from terminal.desk.position import position_of
from terminal.desk.reports.day_files import day_files
from terminal.exchange.api import money
from terminal.exchange.api.clock import LetTimePass
from terminal.exchange.api.continuous import orders as api
from terminal.market.calendar import ONE_DAY
from terminal.market.orders import BasketRule
from terminal.market.settlement import Segment
from tests.support.intraday import entered, fills, place, quote, ticket, with_share
from tests.support.market import DAY, LONG_DAY, RO, rules, told

QUARTER = {"contract": "10:15-10:30"}


@pytest.fixture
def setting():
    """These rules do not depend on where the exchange runs."""
    return "embedded"


@pytest.fixture
def floor(open_market):
    """The afternoon before `DAY`, at 5.0937 lei to the euro. Ana's intraday share is 5,000 RON."""
    market = open_market(practice=False, rate="5.0937", guarantee="12100")
    market.wall.now = market.at("15:00")
    return market, with_share(market.trader), with_share(market.newcomer("Bob"))


def share(desk):
    return desk.call(money.GetGuarantee()).intraday


def test_contracts_open_at_15_and_close_an_hour_ahead_and_the_two_lengths_do_not_meet(floor):
    market, ana, bob = floor
    entered(bob, "sell", "-9999", "0.1")
    assert fills(place(ana, "buy", "0", "1", "IOC", **QUARTER)) == []
    for terms, options, broken in (
        (("9999.01", "1"), {}, "price-scale"),
        (("1", "0.05"), {}, "decimals"),
        (("1", "999.1"), {}, "bad-quantity"),
        (("1", "1"), {"contract": "10:00-10:30"}, "block-period"),
        (("1", "1", "AON"), {"contract": "17-24 +1", "day": DAY - ONE_DAY}, "block-period"),
        (("1", "1"), {"day": DAY + ONE_DAY}, "gate-closed"),
    ):
        assert rules(place(ana, "sell", *terms, **options).problems) == [broken]
    assert (
        entered(ana, "sell", "1", "1", "AON", contract="17-23 +1", day=DAY - ONE_DAY).ticket.contract.hours
        == 30
    )
    market.wall.now = market.at("09:14", 1)
    entered(ana, "sell", "1", "1", **QUARTER)
    market.wall.now = market.at("09:15", 1)
    assert rules(place(ana, "sell", "1", "1", **QUARTER).problems) == ["gate-closed"]


def test_a_request_that_names_no_market_still_means_the_bilateral_one(floor):
    _, ana, _ = floor
    entered(ana, "sell", "100", "1")
    assert ana.call(api.ListOrders()) == []
    assert {quote.contract.market for quote in ana.call(api.GetBoard()).quotes} == {"bilateral"}


def test_a_trade_in_euros_reaches_the_position_the_note_and_the_notification_in_lei(floor):
    market, ana, bob = floor
    entered(bob, "sell", "100.01", "2.5", **QUARTER)
    (trade,) = place(ana, "buy", "110", "2.5", **QUARTER).trades
    value = Decimal("100.01") * Decimal("0.625") * Decimal("5.0937")
    assert (trade.price, trade.rate, trade.home_value) == (Decimal("100.01"), Decimal("5.0937"), value)
    assert share(ana).bought == value
    assert f"at 100.01 EUR for {DAY} 10:15–10:30" in told(ana, "order-traded")[0]
    assert [line.intraday for line in position_of(ana, DAY).lines[40:43]] == [0, -2.5, 0]

    market.wall.now = market.at("22:45", 1)
    (debt,) = ana.call(money.GetGuarantee()).unpaid
    assert (debt.segment, str(debt.net), share(ana).bought) == ("intraday", "-385.25", 0)  # 318.39 and 21 %
    assert market.operator.call(money.GetDayBalance(DAY, Segment.INTRADAY)).total == 0
    files = dict(day_files(ana, DAY, None))
    assert b"509.420937" in files[f"intraday_settlement_note_{DAY}.csv"]
    notified = etree.fromstring(files[f"intraday_notification_{DAY}.xml"]).xpath("//Qty/@v")
    assert (len(notified), notified[96 + 41], set(notified)) == (192, "2.5", {"0.0", "2.5"})


def test_a_block_across_midnight_is_paid_at_each_days_rate(open_market):
    market = open_market(practice=False, guarantee="121000")
    for rate_day, rate in ((date(2026, 6, 15), "5"), (date(2026, 6, 16), "6")):
        market.operator.call(money.SetRate(rate_day, Decimal(rate)))
    market.wall.now = market.at("15:00")
    ana, block = with_share(market.trader), {"contract": "23-02", "day": DAY - ONE_DAY}
    entered(ana, "buy", "10", "1", "AON", **block)
    assert share(ana).active_buys == 170
    (trade,) = place(market.newcomer("Bob"), "sell", "10", "1", "AON", **block).trades
    assert (trade.home_value, share(ana).bought) == (170, 170)

    market.wall.now = market.at("15:00", 1)
    assert rules(place(ana, "sell", "10", "1", day=DAY + ONE_DAY).problems) == ["no-rate"]


def test_an_order_beyond_the_guarantee_is_hibernated_and_a_sale_below_zero_uses_it(floor):
    _, ana, bob = floor
    entered(bob, "buy", "100", "50")
    first = entered(ana, "sell", "-100", "9", contract="11-12")
    assert share(ana).active_buys == Decimal("4584.33")
    beyond = place(ana, "sell", "-100", "1")
    assert (beyond.order.status, beyond.trades, rules(beyond.warnings)) == ("hibernated", (), ["guarantee"])
    assert "It is worth 509.37 RON" in told(ana, "order-stopped")[0]
    (again,) = ana.call(api.ChangeOrder(beyond.order.id, activate=True))
    assert (again.order, rules(again.problems)) == (None, ["guarantee"])

    assert ana.call(api.ChangeOrder(first.id, quantity=Decimal(10)))[0].order.status == "hibernated"
    assert fills(ana.call(api.ChangeOrder(beyond.order.id, activate=True))[0]) == [("100.00", "1.0")]
    linked = api.EnterOrders((ticket("sell", "-100", "10", "FOK", profile=RO),), BasketRule.LINKED)
    assert rules(ana.call(linked)[0].problems) == ["guarantee"]


def test_the_last_hour_needs_a_brp_for_the_next_day(floor):
    market, ana, _ = floor
    late, earlier = (
        entered(ana, "sell", "9", "1", contract="23:00-23:15"),
        entered(ana, "sell", "9", "1", contract="22-23"),
    )
    market.update(ana, brp_until=DAY)
    assert {order.id: order.status for order in ana.call(api.ListOrders(market="intraday"))} == {
        late.id: "hibernated",
        earlier.id: "active",
    }
    assert rules(place(ana, "sell", "9", "1", contract="23-24").problems) == ["not-entitled"]


def test_simulated_traders_quote_the_long_day_in_euros_and_a_short_move_requotes_a_few(open_market):
    desk = open_market(day=LONG_DAY).trader
    desk.call(LetTimePass(7 * 60))
    before = desk.call(api.GetBoard(market="intraday")).quotes
    tomorrow = [hour for hour in before if hour.contract.day(RO) == LONG_DAY]
    assert len(tomorrow) == 25 + 100
    assert all(
        abs(x.asks[0].price - x.day_ahead_price) < max(abs(x.day_ahead_price), 26) / 10 for x in tomorrow
    )
    best = quote(desk, "03:15-03:30", LONG_DAY).bids[0]
    assert fills(place(with_share(desk), "sell", best.price, "0.1", contract="03:15-03:30", day=LONG_DAY))

    before = set(desk.call(api.GetBoard(market="intraday")).quotes)
    desk.call(LetTimePass(5))
    assert 0 < len(set(desk.call(api.GetBoard(market="intraday")).quotes) - before) <= 12

"""Guarantees, notes and payments, against figures worked out by hand."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.desk.reports.day_files import day_files
from terminal.exchange.api import money
from terminal.exchange.api.continuous.orders import ListOrders
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.day_ahead.results import ClearAgain, GetResults
from terminal.exchange.api.files import ListFiles
from terminal.exchange.api.interface import Refusal
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.settlement import Segment, SettlementLine, settle
from tests.support.intraday import entered, place, with_share
from tests.support.market import DAY, accepted, offer, rules, send

NEXT_DAY = DAY + ONE_DAY


def totals(desk, day=DAY, segment=Segment.DAY_AHEAD):
    note = desk.call(money.GetSettlementNote(day, None, segment)).settlement
    return [str(amount) for amount in (note.fees, note.vat, note.net)]


def guarantee(desk):
    return desk.call(money.GetGuarantee())


def test_an_exchange_on_the_real_clock_lodges_nothing_unasked(open_market):
    desk = open_market(practice=False, rate="5").trader
    assert (guarantee(desk).entries, guarantee(desk).free) == ((), 0)
    assert rules(send(desk, offer((1, "0.01", "0.1"), side="buy")).problems) == ["guarantee"]


def test_the_fee_and_vat_go_by_delivery_day(open_market):
    days = date(2025, 7, 31), date(2025, 8, 1)
    market = open_market("ro", days[0], practice=False, rate="5", overrides='fee = { 2025-08-01 = "0.125" }')
    buyer = market.newcomer("Buyer")
    for day in days:
        accepted(market.trader, offer((1, "100", "10"), day=day))
        accepted(buyer, offer((1, "100", "10"), side="buy", day=day))
        market.go_to("results", day)
    assert [totals(market.trader, day) for day in days] == [
        ["0.00", "190.00", "1190.00"],
        ["1.25", "209.74", "1208.49"],
    ]
    assert totals(buyer, days[1]) == ["1.25", "-210.26", "-1211.51"]
    balance = market.operator.call(money.GetDayBalance(days[1]))
    assert [str(x) for x in (balance.participants, balance.fees, balance.vat)] == ["-3.02", "2.50", "0.52"]


def test_the_guarantee_allows_for_the_highest_vat_of_the_days_that_use_it(open_market):
    july, august = date(2025, 7, 31), date(2025, 8, 1)
    desk = open_market("ro", july, guarantee="14399").trader  # 119 × 121
    assert guarantee(desk).free == 12100
    assert rules(send(desk, offer((1, "11900.01", "1"), side="buy", day=august)).problems) == ["guarantee"]
    accepted(desk, offer((1, "900", "1"), side="buy", day=august))
    assert guarantee(desk).free == 11000


def test_a_published_day_keeps_its_figures_when_it_is_cleared_again(open_market):
    market = open_market("md", practice=False, overrides='fee = "1"')
    accepted(market.trader, offer((1, "100", "10")))
    for name in ("Right", "Wrong"):
        accepted(market.newcomer(name), offer((1, "100", "4"), side="buy"))
    market.go_to("results")
    market.trader.call(GetResults(DAY))
    desk = market.override('fee = "9"\nvat = "0.5"')
    market.operator.call(ClearAgain(DAY, "A slip", market.operator.call(ListOffers())[0].id))
    assert totals(desk) == ["4.00", "79.20", "475.20"]


def test_each_intraday_trade_keeps_the_fee_and_vat_that_it_was_made_at(open_market):
    market = open_market("md", practice=False, overrides='fee = "1"')
    market.wall.now = market.at("19:00")
    entered(with_share(market.newcomer("Bob")), "buy", "100", "30")
    entered(market.trader, "sell", "100", "10")
    entered(desk := market.override('fee = "2"\nvat = "0.10"'), "sell", "100", "20")
    # 10 MWh: 1000 − 10, and 20 % of that. 20 MWh: 2000 − 40, and 10 % of that.
    assert totals(desk, segment=Segment.INTRADAY) == ["50.00", "394.00", "3344.00"]
    assert (
        b"Each trade keeps its own" in dict(day_files(desk, DAY, None))[f"intraday_settlement_note_{DAY}.csv"]
    )


def test_a_block_across_midnight_pays_each_days_own_figures(open_market):
    market = open_market(
        "md", practice=False, overrides=f'fee = {{ {DAY} = "3" }}\nvat = {{ {DAY} = "0.10" }}'
    )
    market.wall.now, eve = market.at("19:00"), DAY - ONE_DAY
    entered(with_share(market.newcomer("Bob")), "buy", "100", "1", "AON", contract="23-02", day=eve)
    entered(market.trader, "sell", "100", "1", "AON", contract="23-02", day=eve)
    assert [totals(market.trader, day, Segment.INTRADAY) for day in (eve, DAY)] == [
        ["0.00", "20.00", "120.00"],
        ["6.00", "19.40", "213.40"],
    ]


def test_an_intraday_block_holds_the_guarantee_for_all_of_its_hours(open_market):
    market = open_market("md", practice=False, guarantee="1200")
    market.wall.now, desk = market.at("19:00"), with_share(market.trader, 100)
    entered(desk, "buy", "100", "2", "AON", contract="10-14")
    assert (guarantee(desk).intraday.active_buys, guarantee(desk).intraday.free) == (800, 200)
    assert rules(place(desk, "buy", "200.01", "1").problems) == ["guarantee"]
    entered(market.newcomer("Bob"), "sell", "100", "2", "AON", contract="10-14")
    share = guarantee(desk).intraday
    assert (share.bought, share.active_buys, share.free) == (800, 0, 200)


def test_part_payments_add_up_each_way(open_market):
    market = open_market("md", practice=False, guarantee="1200")
    accepted(seller := market.newcomer("Seller"), offer((1, "100", "10")))
    accepted(desk := market.trader, offer((1, "100", "10"), side="buy"))
    market.go_to("results")
    for eic in (desk.eic, seller.eic):
        for amount in (240, 360):
            market.operator.call(money.RecordPayment(eic, DAY, Decimal(amount)))
    owed = market.operator.call(money.ListObligations())
    assert [(o.paid, o.outstanding) for o in owed] == [(-600, -600), (600, 600)]
    assert guarantee(desk).free == 500
    assert guarantee(seller).unpaid == ()  # what she is owed is no guarantee
    for wrong in ("600.01", "0", "-1", "0.001"):
        with pytest.raises(Refusal, match=r"at most 600\.00"):
            market.operator.call(money.RecordPayment(desk.eic, DAY, Decimal(wrong)))
    market.operator.call(money.RecordPayment(desk.eic, DAY, Decimal(600)))
    assert guarantee(desk).free == 1000


def test_the_guarantee_that_is_shown_is_tomorrows(open_market):
    desk = open_market("ro", date(2025, 8, 1), guarantee="12100").trader  # VAT rises from 19 % to 21 %
    assert guarantee(desk).free == 10000


@pytest.mark.parametrize("amount", ["-1", "0.001", "1000000000000000"])
def test_a_guarantee_is_a_sum_of_money(market, amount):
    with pytest.raises(Refusal, match="zero or more"):
        market.lodge(market.trader, amount)


def test_a_price_of_zero_is_not_a_negative_one():
    note = settle([SettlementLine(Side.SELL, 1, Decimal(2), Decimal(0))], Decimal(0), Decimal(0))
    assert (note.energy(Side.SELL, negative=False), note.energy(Side.SELL, negative=True)) == (2, 0)


@pytest.fixture
def evening(open_market):
    """Ana has 10,000 MDL after VAT, and half of it is for intraday."""
    market = open_market("md", practice=False, guarantee="12000")
    market.wall.now = market.at("19:00")
    with_share(market.trader)
    return market


def test_the_intraday_share_is_not_free_for_the_auction(evening):
    assert guarantee(evening.trader).free == 5000
    (fault,) = place(evening.trader, "buy", "5000.01", "1").problems
    assert "and 5\N{NO-BREAK SPACE}000.00 of your intraday guarantee is free" in str(fault.message)


@pytest.mark.parametrize(("lodged", "status"), [("7200", "active"), ("7199.99", "hibernated")])
def test_a_resting_buy_needs_its_share_of_a_smaller_guarantee(evening, lodged, status):
    entered(evening.newcomer("Bob"), "sell", "1000", "1")
    entered(evening.trader, "buy", "1000", "3")  # 1,000 trade, and 2,000 rest
    evening.lodge(evening.trader, lodged)  # 7,200 ÷ 1.2 ÷ 2 = 3,000
    assert [order.status for order in evening.trader.call(ListOrders(DAY))] == [status]


@pytest.mark.parametrize(("lodged", "status"), [("7200", "active"), ("7199.99", "hibernated")])
def test_a_resting_buy_gets_what_her_offers_leave_of_a_smaller_guarantee(evening, lodged, status):
    evening.wall.now = evening.at("09:00", 1)
    accepted(evening.trader, offer((1, "4000", "1"), side="buy", day=NEXT_DAY))
    entered(evening.trader, "buy", "2000", "1", contract="20-21")
    evening.lodge(evening.trader, lodged)  # 7,200 ÷ 1.2 = 4,000 + 2,000
    assert [order.status for order in evening.trader.call(ListOrders(DAY))] == [status]


def test_a_block_is_held_to_the_limit_in_its_fullest_hour(evening):
    evening.update(evening.trader, sell_limit=Decimal(10))
    entered(evening.trader, "sell", "100", "6", contract="11-12")
    assert rules(place(evening.trader, "sell", "100", "5", "AON", contract="10-13").problems) == [
        "volume-limit"
    ]


def test_orders_expire_and_the_day_is_settled_at_the_very_minute(evening):
    entered(evening.newcomer("Bob"), "sell", "1000", "1", contract="23-24")
    entered(evening.trader, "buy", "1000", "2", contract="23-24")
    closure = evening.at("21:30", 1)
    for now, status, debts in ((closure - timedelta(seconds=1), "active", 0), (closure, "expired", 1)):
        evening.wall.now = now
        assert [order.status for order in evening.trader.call(ListOrders(DAY))] == [status]
        assert len(guarantee(evening.trader).unpaid) == debts


def test_an_order_that_costs_nothing_does_not_bring_in_its_days_vat(open_market):
    eve = DAY - ONE_DAY
    market = open_market(
        "md", practice=False, guarantee="12000", overrides=f'vat = {{ {eve} = "0.5", {DAY} = "0.2" }}'
    )
    market.wall.now = market.at("19:00")
    entered(market.trader, "buy", "0", "1", contract="23-24", day=eve)
    assert guarantee(market.trader).validation == 10000


def test_a_notification_bears_the_time_of_its_last_trade(evening):
    entered(evening.newcomer("Bob"), "sell", "100", "2")
    for time in ("19:10", "19:20"):
        evening.wall.now = evening.at(time)
        entered(evening.trader, "buy", "100", "1")
    assert {file.created for file in evening.trader.call(ListFiles(DAY)) if file.version == 2} == {
        evening.at("19:20")
    }

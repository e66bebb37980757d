"""Exchanges with other sets of markets than the two that are shipped."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from lxml import etree

from terminal.desk.company_files import Forecast
from terminal.desk.position import closing_orders, position_of
from terminal.desk.reports.day_files import day_files
from terminal.errors import UserError
from terminal.exchange.api import money
from terminal.exchange.api.bilateral.auctions import ListDeals, RefuseDeal
from terminal.exchange.api.bilateral.schedules import NotifyQuantities, RegisterAgreement
from terminal.exchange.api.clock import LetTimePass
from terminal.exchange.api.continuous import orders as api
from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.market.products import Product
from terminal.market.settlement import Segment
from tests.support.intraday import TWO_MARKETS, entered, fills, place, quote, ticket, with_share
from tests.support.market import DAY, LONG_DAY, accepted, offer, rules

QUARTERS = Segment("quarters")
QUARTER = {"contract": "10:15-10:30", "market": "quarters"}


def lines(desk, segment, day=DAY):
    note = desk.call(money.GetSettlementNote(day, None, segment)).settlement
    return [(line.interval, line.energy, line.price) for line in note.lines], str(note.net)


@pytest.mark.parametrize(
    ("code", "overrides"),
    [
        ("ro", "[markets]\nbilateral = false\nintraday = false"),
        ("md", "[markets]\nintraday = false\nschedules = false"),
    ],
)
def test_the_auction_trades_alone(open_market, code, overrides):
    market = open_market(code, overrides=overrides)
    desk = market.trader
    accepted(desk, offer((12, "0", "5")))
    market.go_to("notifications")
    assert [trade.quantity for trade in desk.call(ListConfirmations(DAY))] == [5]
    assert sum(line.day_ahead for line in position_of(desk, DAY).lines) == 5 * 60 // desk.profile.base_minutes
    assert desk.call(money.GetGuarantee()).intraday is None
    assert f"settlement_note_{DAY}.csv" in dict(day_files(desk, DAY, None))
    for request in (api.GetBoard(), api.ListOrders(), api.EnterOrders((ticket("sell", "1", "1"),))):
        with pytest.raises(UserError, match="no continuous market"):
            desk.call(request)


def test_moldova_trades_in_quarter_hours(open_market):
    overrides = "resolutions = [15, 60]\nmarkets.intraday.minutes = [15, 60]"
    market = open_market("md", LONG_DAY, practice=False, guarantee="120000", overrides=overrides)
    ana, bob = with_share(market.trader), with_share(market.newcomer("Bob"))
    contract = ana.call(RegisterAgreement("C", Side.SELL, bob.eic, LONG_DAY, LONG_DAY))
    for desk in (ana, bob):
        desk.call(NotifyQuantities(contract, LONG_DAY, tuple(map(Decimal, range(25)))))
    accepted(ana, offer((18, "100", "8"), day=LONG_DAY, minutes=15))
    accepted(bob, offer((18, "100", "8"), side="buy", day=LONG_DAY, minutes=15))
    market.go_to("results")
    market.wall.now = market.at("19:00")
    for period, price, quantity in (("03-04 B", "200", "1"), ("03:15-03:30 B", "300", "2")):
        entered(ana, "sell", price, quantity, contract=period, day=LONG_DAY)
    assert fills(place(bob, "buy", "300", "9", "IOC", contract="03-04 B", day=LONG_DAY)) == [
        ("200.00", "1.000")
    ]
    entered(bob, "buy", "300", "2", contract="03:15-03:30 B", day=LONG_DAY)

    position = position_of(ana, LONG_DAY).lines
    assert [(x.contracts, x.day_ahead, x.intraday) for x in position[15:21]] == [
        *((3, 0, 0), (4, 0, 1), (4, 8, 3), (4, 0, 1), (4, 0, 1), (5, 0, 0))
    ]
    assert [quote(ana, period, LONG_DAY).position for period in ("03-04 B", "03:15-03:30 B")] == [3.5, 11]
    quarter = Decimal("0.25")
    assert lines(ana, Segment.INTRADAY, LONG_DAY) == (
        [(17, quarter, 200), (18, quarter, 200), (18, 0.5, 300), (19, quarter, 200), (20, quarter, 200)],
        "420.00",
    )
    notified = etree.fromstring(dict(day_files(ana, LONG_DAY, None))[f"intraday_notification_{LONG_DAY}.xml"])
    assert [qty.get("v") for qty in notified.iter("Qty")][15:19] == ["0.000", "1.000", "3.000", "1.000"]


@pytest.fixture
def two(open_market):
    """The evening before `DAY`. Ana's intraday share is 500 MDL."""
    market = open_market("md", practice=False, guarantee="1200", overrides=TWO_MARKETS)
    market.wall.now = market.at("19:00")
    return market, with_share(market.trader), with_share(market.newcomer("Bob"))


def test_two_continuous_markets_keep_their_own_books_rules_and_notes(two):
    market, ana, bob = two
    entered(bob, "buy", "100", "2")
    entered(bob, "buy", "-40", "10", **QUARTER)
    assert fills(place(ana, "sell", "-50", "4", **QUARTER)) == [("-40.00", "4.000")]
    assert fills(place(ana, "sell", "90", "1")) == [("100.00", "1.000")]
    assert rules(place(ana, "sell", "-1", "1").problems) == ["price-scale"]
    for wrong in ({"market": "quarters"}, {"contract": "10:15-10:30"}, {"market": "gas"}):
        assert rules(place(ana, "sell", "1", "1", **wrong).problems) == ["block-period"]
    for kind in (api.ListOrders, api.ListTrades):
        assert [len(bob.call(kind(DAY, name))) for name in (None, "intraday", "quarters")] == [1, 1, 1]
    assert [trade.price for trade in bob.call(api.ListTrades(DAY))] == [100]
    assert [len(ana.call(api.GetBoard(market=name)).quotes) for name in (None, "quarters")] == [27, 111]
    assert [line.intraday for line in position_of(ana, DAY).lines[39:45]] == [0, 1, 5, 1, 1, 0]
    assert lines(ana, QUARTERS) == ([(42, 1, -40)], "-48.00")
    files = dict(day_files(ana, DAY, None))
    assert {
        f"{m}_{n}"
        for m in ("intraday", "quarters")
        for n in (f"notification_{DAY}.xml", f"settlement_note_{DAY}.csv")
    } <= set(files)

    market.wall.now = market.at("22:00", 1)  # only the hourly market's day is over
    assert [(o.segment, o.net) for o in market.operator.call(money.ListObligations())] == [
        ("intraday", 120),
        ("intraday", -120),
    ]
    market.wall.now = market.at("22:45", 1)
    assert [(o.segment, o.net) for o in ana.call(money.GetGuarantee()).unpaid] == [("quarters", -48)]
    assert market.operator.call(money.GetDayBalance(DAY, QUARTERS)).total == 0
    market.operator.call(money.RecordPayment(ana.eic, DAY, Decimal(48), QUARTERS))
    assert ana.call(money.GetGuarantee()).unpaid == ()


def test_the_markets_share_one_guarantee_which_sales_below_zero_use_too(two):
    _, ana, bob = two
    entered(ana, "buy", "-9999", "100", contract="12:00-12:15", market="quarters")  # she would be paid
    entered(ana, "sell", "-100", "8", **QUARTER)
    entered(ana, "buy", "300", "1")
    assert rules(place(ana, "sell", "-0.04", "1", **QUARTER).problems) == ["guarantee"]
    entered(bob, "buy", "0", "2", **QUARTER)
    share = ana.call(money.GetGuarantee()).intraday
    assert (share.bought, share.active_buys, share.free) == (50, 450, 0)


def test_a_price_near_a_market_below_zero_draws_no_warning(two):
    _, ana, bob = two
    entered(bob, "buy", "-100", "1", **QUARTER)
    entered(ana, "sell", "-100", "0.1", **QUARTER)
    assert [len(place(ana, "sell", price, "0.1", **QUARTER).warnings) for price in ("-99", "-200")] == [0, 1]


def test_the_position_is_closed_in_the_market_with_the_shortest_contracts(two):
    _, ana, bob = two
    ana.files.forecast(DAY, Side.SELL).save(Forecast(tuple(Decimal(3 * (n == 42)) for n in range(1, 97))))
    entered(bob, "buy", "70", "5", **QUARTER)
    assert closing_orders(ana, DAY) == ([ticket("sell", "70", "3", **QUARTER)], 0)


def test_a_market_with_open_business_cannot_be_dropped(two):
    market, ana, _ = two
    order = entered(ana, "sell", "1", "1", **QUARTER)
    overrides = market.host.exchange_folder / "market.toml"
    overrides.write_text("resolutions = [15, 60]")
    with pytest.raises(UserError, match="“quarters” has open orders"):
        market.host.open_exchange()
    ana.call(api.CancelOrder(order.id))
    market.host.open_exchange().close()


def test_the_base_interval_cannot_change_under_stored_results(two):
    market, _, _ = two
    (market.host.exchange_folder / "market.toml").write_text("resolutions = [30, 60]")
    with pytest.raises(UserError, match="another resolution than 30 minutes"):
        market.host.open_exchange()


def test_romania_can_have_an_intraday_market_beside_its_bilateral_one(open_market):
    market = open_market(practice=False, rate="5", guarantee="1210", overrides=TWO_MARKETS)
    ana, bob = with_share(market.trader), market.newcomer("Bob")
    market.wall.now = market.at("15:00")
    quarter = replace(
        ticket("buy", "100", "1", **QUARTER), contract=Contract(market.at("10:15", 1), 0, "", 15, "quarters")
    )
    july = Contract.of(Product(date(2026, 7, 1), date(2026, 7, 31)), market.profile)
    ana.call(api.EnterOrders((quarter, Ticket(july, Side.BUY, Decimal(400), Decimal(5)))))
    bob.call(api.EnterOrders((Ticket(july, Side.SELL, Decimal(400), Decimal(1)),)))
    assert ana.call(money.GetGuarantee()).intraday.active_buys == 25  # a product is paid between its parties
    ana.call(RefuseDeal(ana.call(ListDeals(date(2026, 7, 1), date(2026, 7, 1)))[0].id, "No"))
    assert [[o.status for o in ana.call(api.ListOrders(market=m))] for m in (None, "quarters")] == [
        ["cancelled"],
        ["active"],
    ]


@pytest.mark.parametrize("setting", ["embedded"])
def test_simulated_traders_quote_in_every_market(open_market):
    desk = open_market("md", overrides=TWO_MARKETS).trader
    desk.call(LetTimePass(10 * 60 + 50))
    for name in ("intraday", "quarters"):
        first = desk.call(api.GetBoard(market=name)).quotes[0]
        (placed,) = desk.call(
            api.EnterOrders((Ticket(first.contract, Side.SELL, first.bids[0].price, Decimal("0.1")),))
        )
        assert placed.order.status == "filled"

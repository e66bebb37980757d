from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.exchange.api.bilateral import auctions as api
from terminal.exchange.api.clock import LetTimePass, ResetRehearsal
from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard, ListOrders
from terminal.exchange.api.files import ListFiles
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import GetGuarantee
from terminal.exchange.api.trail import ListAudit, ListLog, VerifyAudit
from terminal.market.calendar import FIRST_DAY, LAST_DAY, ONE_DAY
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.market.products import Product
from tests.support.market import DAY, RO, rules

JULY = Product(date(2026, 7, 1), date(2026, 7, 31))
TENDERS, DEALS = api.ListTenders(FIRST_DAY, LAST_DAY), api.ListDeals(FIRST_DAY, LAST_DAY)
RESULTS = replace(DEALS, published=True)


@pytest.fixture
def market(open_market):
    """Wednesday 17 June, so a session is on Friday at 11:00."""
    return open_market(practice=False, rate="5")


def publish(desk, price="400", quantity="10", *, partial=True, product=JULY, side="sell", fuel=None):
    terms = api.TenderTerms(product, Side(side), Decimal(quantity), partial, fuel=fuel)
    return desk.call(api.PublishTender(terms, Decimal(price)))


def respond(desk, price, quantity, partial=True, ratio=None, tender=1):
    desk.call(
        api.RespondToTender(tender, Decimal(price), Decimal(quantity), partial, ratio and Decimal(ratio))
    )


def pairs(desk):
    return [(p.buyer, p.seller, f"{p.price}", f"{p.quantity}") for p in desk.call(TENDERS)[0].pairs]


def negotiate(desk, side, price, quantity, product=JULY):
    ticket = Ticket(Contract.of(product, RO), Side(side), Decimal(price), Decimal(quantity))
    return desk.call(EnterOrders((ticket,)))[0]


def test_an_extended_auction_stays_sealed_and_then_pairs_at_one_price(market):
    ana, (co, one, two, whole) = market.trader, map(market.newcomer, ("Co", "One", "Two", "Whole"))
    publish(ana)
    co.call(api.JoinTender(1, Decimal(420)))
    respond(one, "450.77", "8")
    respond(two, "440", "7")
    respond(whole, "430", "9", partial=False)
    co.call(api.ImprovePrice(1, Decimal("399.77")))
    for desk in (ana, two, market.operator):
        told = repr([desk.call(request) for request in (TENDERS, RESULTS, ListAudit(), ListLog())])
        assert "450.77" not in told
        assert "399.77" not in told
    assert [offer.company for offer in two.call(TENDERS)[0].offers] == ["Solar", "Co", "Two"]
    assert not any(offer.improved for offer in ana.call(TENDERS)[0].offers)
    assert "One" not in repr(ana.call(ListAudit()))

    market.wall.now = market.at("11:00", 2)
    with pytest.raises(Refusal, match="began at"):
        one.call(api.WithdrawFromTender(1))
    assert pairs(whole) == [
        ("One", "Co", "400.00", "8.0"),
        ("Two", "Co", "400.00", "2.0"),
        ("Two", "Solar", "400.00", "5.0"),
    ]
    assert [len(desk.call(DEALS)) for desk in (ana, two, whole, market.operator)] == [1, 2, 0, 3]
    assert len(whole.call(RESULTS)) == 3
    assert ana.call(VerifyAudit()).broken_at is None


def test_an_offer_that_breaks_a_rule_is_refused_with_the_rule_named(market):
    ana, bob, dan = market.trader, market.newcomer("Bob"), market.newcomer("Dan")
    publish(ana, partial=False)
    respond(bob, "410", "10")
    ana.call(api.ImprovePrice(1, Decimal(380)))
    dan.call(api.JoinTender(1, Decimal(420)))
    before = ana.call(TENDERS)
    for why, attempt in {
        "at least a month": lambda: publish(ana, product=replace(JULY, last_day=date(2026, 7, 30))),
        "Above 10 MW": lambda: publish(ana, quantity="10.1", partial=False),
        "after the session": lambda: publish(ana, product=replace(JULY, first_day=date(2026, 6, 19))),
        "steps of 0.1": lambda: publish(ana, quantity="1.05"),
        "2 decimals": lambda: publish(ana, "400.001"),
        "not a delivery profile": lambda: publish(ana, product=replace(JULY, shape="lunch")),
        "only once": lambda: ana.call(api.ImprovePrice(1, Decimal("379.99"))),
        "at most 5 %": lambda: dan.call(api.ImprovePrice(1, Decimal("379.99"))),
        "must be lower": lambda: dan.call(api.ImprovePrice(1, Decimal(421))),
        "response is firm": lambda: bob.call(api.ImprovePrice(1, Decimal(420))),
        "its one offer": lambda: respond(ana, "500", "10"),
        "only its whole": lambda: respond(market.newcomer("Eve"), "500", "5"),
    }.items():
        with pytest.raises(UserError, match=why):
            attempt()
    assert ana.call(TENDERS) == before
    market.wall.now = market.at("11:00", 1)
    with pytest.raises(Refusal, match="could join until"):
        market.newcomer("Late").call(api.JoinTender(1, Decimal(400)))


def test_withdrawing_costs_a_shared_penalty_and_suspension_until_ten_days_after_it_is_paid(market):
    ana, (bob, *others) = market.trader, map(market.newcomer, ("Bob", "Dan", "Eve"))
    publish(ana)
    for desk in (bob, *others):
        respond(desk, "300", "1")
    negotiate(bob, "buy", "100", "1")
    bob.call(api.WithdrawFromTender(1))
    assert [order.status for order in bob.call(ListOrders())] == ["cancelled"]
    assert ana.call(api.ListPenalties()) == []
    assert "Bob" not in repr([ana.call(TENDERS), ana.call(ListAudit())])
    market.operator.call(api.MoveSession(1))
    shares = [desk.call(api.ListPenalties())[0].own_share for desk in (ana, *others)]
    assert shares == [Decimal("3333.34"), Decimal("3333.33"), Decimal("3333.33")]
    with pytest.raises(Refusal, match="until its penalty is paid"):
        publish(bob)
    market.operator.call(api.RecordPenaltyPayment(1))
    market.wall.now = market.at("23:59", 10)
    assert "through 2026-06-27" in str(negotiate(bob, "buy", "100", "1").problems[0].message)
    market.wall.now = market.at("00:00", 11)
    assert negotiate(bob, "buy", "100", "1").order


def test_fuel_goes_to_the_lowest_equivalent_price_that_the_fuel_covers(market):
    ana, fuel = market.trader, api.FuelTerms("Gas", Decimal(100), Decimal(744) * Decimal("2.1"))
    lean, greedy = (market.newcomer(name, installed_capacity=Decimal(50)) for name in ("Lean", "Greedy"))
    with pytest.raises(Refusal, match="suppliers initiate"):
        publish(lean, "400", "1", side="buy", partial=False, fuel=fuel)
    publish(ana, "400", "1", side="buy", partial=False, fuel=fuel)
    with pytest.raises(Refusal, match="suppliers initiate"):
        respond(market.newcomer("Bob"), "1", "1", ratio="1")
    respond(lean, "150", "1", ratio="2.1")
    respond(greedy, "120", "1", ratio="2.2")
    market.operator.call(api.MoveSession(1))
    assert pairs(ana) == [("Solar", "Lean", "360.00", "1.0")]


def test_negotiation_trades_at_the_incoming_price_and_names_nobody_until_the_day_is_over(market):
    ana, bob, dan = market.trader, market.newcomer("Bob"), market.newcomer("Dan")
    guarantee = bob.call(GetGuarantee())
    negotiate(ana, "sell", "500", "2")
    assert negotiate(bob, "buy", "520", "1", replace(JULY, shape="08-17")).trades == ()
    assert [trade.price for trade in negotiate(bob, "buy", "520", "1.5").trades] == [520]
    assert rules(negotiate(bob, "buy", "1", "0.15").problems) == ["decimals"]
    assert rules(negotiate(bob, "buy", "1", "1", replace(JULY, last_day=date(2026, 7, 30))).problems) == [
        "block-period"
    ]
    assert rules(negotiate(bob, "buy", "1", "1", Product(DAY - ONE_DAY, DAY - ONE_DAY)).problems) == [
        "gate-closed"
    ]
    bob.call(api.SignDeal(1))
    for desk in (ana, dan):
        assert "Bob" not in repr(
            [desk.call(request) for request in (DEALS, RESULTS, GetBoard(), ListAudit())]
        )
    assert [quote.bids[0].price for quote in dan.call(GetBoard("8-17")).quotes if quote.bids] == [520]
    assert (bob.call(GetGuarantee()), bob.call(ListFiles(JULY.first_day))) == (guarantee, [])

    market.wall.now = market.at("00:00", 1)
    assert [(deal.buyer, deal.seller) for deal in dan.call(RESULTS)] == [("Bob", "Solar")]
    assert [order.status for order in ana.call(ListOrders())] == ["expired"]


def test_a_contract_is_signed_by_both_or_refused_and_ends_with_compensation(market):
    ana, bob, dan = market.trader, market.newcomer("Bob"), market.newcomer("Dan")
    negotiate(ana, "sell", "500", "4")
    for desk in (bob, dan):
        negotiate(desk, "buy", "500", "2")
    for request in (api.SignDeal(1), api.RefuseDeal(1, "Not mine", Side.BUY)):
        with pytest.raises(Refusal, match="no contract 1"):
            dan.call(request)
    ending = api.TerminateDeal(1, Side.SELL, date(2026, 7, 21), Decimal(560), "Outage")
    bob.call(api.SignDeal(1))
    with pytest.raises(Refusal, match="To be signed"):
        market.operator.call(ending)
    with pytest.raises(Refusal, match="already signed"):
        bob.call(api.RefuseDeal(1, "Changed my mind"))
    ana.call(api.SignDeal(1))
    assert market.operator.call(ending) == 2 * 240 * 60
    assert [deal.compensation for desk in (bob, dan) for deal in desk.call(RESULTS) if deal.id == 1] == [
        28_800,
        None,
    ]
    dan.call(api.RefuseDeal(2, "Too dear", Side.SELL))
    assert [(deal.status, deal.at_fault) for deal in ana.call(DEALS)] == [
        ("refused", "buy"),
        ("terminated", "sell"),
    ]
    assert [desk.call(api.ListPenalties())[0].own_share for desk in (ana, bob, dan)] == [5000, 5000, None]


def test_simulated_participants_initiate_respond_quote_and_sign(open_market):
    market = open_market()
    ana = market.trader
    theirs = ana.call(TENDERS)
    assert [tender.offers[0].company for tender in theirs] == ["Simulated bidder 1 (RO)"] * 3
    respond(ana, "900", "1", tender=1)
    publish(ana, "300", "5")
    july = next(quote for quote in ana.call(GetBoard()).quotes if quote.contract.product(RO) == JULY)
    assert negotiate(ana, "buy", july.asks[0].price, "0.1").trades
    ana.call(LetTimePass(51 * 60))
    deals = ana.call(DEALS)
    assert sum(deal.own_side.sign * deal.quantity for deal in deals) == Decimal("3.9")
    ana.call(api.SignDeal(deals[0].id))
    assert ana.call(DEALS)[0].status == "signed"
    ana.call(ResetRehearsal(market.wall.now))
    assert ana.call(RESULTS) == []


def test_a_contract_in_delivery_cannot_be_refused_and_is_terminated_instead(market):
    ana, bob = market.trader, market.newcomer("Bob")
    negotiate(ana, "sell", "500", "1")
    negotiate(bob, "buy", "500", "1")
    market.wall.now = market.at("00:00", 14)
    with pytest.raises(Refusal, match="delivery has begun"):
        bob.call(api.RefuseDeal(1, "Prices fell"))
    assert market.operator.call(api.TerminateDeal(1, Side.BUY, JULY.first_day, Decimal(499), "Gone")) == 720
    assert ana.call(DEALS)[0].delivered.hours(RO.clock) == 24


def test_one_who_withdraws_stays_sealed_and_can_improve_nothing_and_a_deserted_auction_takes_no_offer(market):
    ana, bob = market.trader, market.newcomer("Bob")
    for _ in range(2):
        publish(ana)
    respond(bob, "411.11", "1", tender=2)
    ana.call(api.WithdrawFromTender(1))
    with pytest.raises(Refusal, match="Every initiator"):
        respond(bob, "500", "1")
    with pytest.raises(Refusal, match="suspended"):
        ana.call(api.ImprovePrice(2, Decimal(390)))
    bob.call(api.WithdrawFromTender(2))
    market.operator.call(api.MoveSession(2))
    assert "411.11" not in repr([ana.call(TENDERS), ana.call(ListAudit())])


def test_a_penalty_is_shared_by_those_who_had_an_order_on_that_day(market):
    ana, bob, lasting, late = market.trader, *map(market.newcomer, ("Bob", "Lasting", "Late"))
    ticket = Ticket(Contract.of(JULY, RO), Side.BUY, Decimal(390), Decimal(5), until=market.at("12:00", 3))
    lasting.call(EnterOrders((ticket,)))
    negotiate(ana, "sell", "500", "1")
    negotiate(bob, "buy", "500", "1")
    market.wall.now = market.at("09:00", 1)
    negotiate(late, "buy", "390", "1")
    bob.call(api.RefuseDeal(1, "No"))
    shares = [
        [penalty.own_share for penalty in desk.call(api.ListPenalties())] for desk in (ana, lasting, late)
    ]
    assert shares == [[5000], [5000], []]

from dataclasses import replace
from decimal import Decimal

import pytest
from lxml import etree

from terminal.desk.reports.day_files import day_files
from terminal.errors import UserError
from terminal.exchange.api import money
from terminal.exchange.api.clock import GetOverview, LetTimePass, ResetRehearsal
from terminal.exchange.api.continuous import orders as api
from terminal.exchange.api.files import GetFile
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.participants import Registration, SetStanding, Standing, UpdateParticipant
from terminal.exchange.api.trail import ListAudit, ListLog, VerifyAudit
from terminal.market.calendar import ONE_DAY
from terminal.market.orders import BasketRule
from terminal.market.settlement import Segment
from tests.support.intraday import entered, fills, levels, place, quote, ticket, with_share
from tests.support.market import DAY, EIC, LONG_DAY, accepted, offer, rules, send


@pytest.fixture
def floor(open_market):
    """The evening before `DAY`. Ana's intraday share is 50,000 MDL."""
    market = open_market("md", practice=False, guarantee="120000")
    market.wall.now = market.at("19:00")
    return market, with_share(market.trader), with_share(market.newcomer("Bob"))


def states(desk):
    return [
        (o.status.value, f"{o.ticket.quantity}", f"{o.filled}") for o in desk.call(api.ListOrders(DAY))[::-1]
    ]


def free(desk):
    return desk.call(money.GetGuarantee()).intraday.free


def test_price_then_time_at_the_resting_price_and_priorities_survive_a_restart(floor):
    market, ana, bob = floor
    first, second = entered(bob, "sell", "100", "5"), entered(bob, "sell", "100", "5")
    cheapest = entered(bob, "sell", "90", "5")
    iceberg = entered(bob, "sell", "99", "12", peak="5", delta="1")
    bob.call(api.ChangeOrder(first.id, quantity=Decimal(6)))
    bob.call(api.HibernateOrders(cheapest.id))
    assert fills(place(ana, "buy", "110", "6")) == [("99.00", "5.000"), ("100.00", "1.000")]
    assert levels(quote(ana).asks) == [("100.00", "15.000")]

    again = market.sign_in(ana.signer.certificate)
    assert fills(place(again, "buy", "110", "20", "IOC"))[-1] == ("101.00", "2.000")
    made = bob.call(api.ListTrades())[::-1]
    assert [trade.order_id for trade in made] == [
        iceberg.id,
        second.id,
        second.id,
        first.id,
        *[iceberg.id] * 2,
    ]
    assert states(ana) == [("filled", "0.000", "6.000"), ("cancelled", "3.000", "17.000")]
    assert (quote(ana).position, quote(bob).position, quote(ana).last_price) == (-23, 23, 101)
    assert ana.call(VerifyAudit()).broken_at is None


def test_neither_party_learns_who_the_other_was(floor):
    _, ana, bob = floor
    entered(ana, "sell", "100", "5")
    answer = place(bob, "buy", "100", "2")
    reads = api.GetBoard(), api.ListOrders(), api.ListTrades(), ListAudit(), ListLog()
    assert "bob" not in repr([ana.call(request) for request in reads]).lower()
    assert "solar" not in repr([answer, *(bob.call(request) for request in reads)]).lower()
    assert f"Sell 2.000 MW at 100.00 for {DAY} 10:00–11:00" in str(ana.call(ListAudit())[0].message)


def test_a_refused_order_says_why_and_changes_nothing(floor):
    market, ana, bob = floor
    entered(bob, "sell", "90", "1")
    own, low = entered(ana, "sell", "100", "1"), entered(ana, "buy", "50", "2")
    ana.call(api.SetIntradayTerms(Decimal(50), Decimal(600)))
    before = ana.call(api.GetBoard()), ana.call(api.ListOrders()), ana.call(ListAudit())
    assert rules(place(ana, "buy", "100", "2").problems) == ["self-trade"]
    assert f"order {own.id}" in str(ana.call(api.ChangeOrder(low.id, Decimal(100)))[0].problems[0].message)
    assert rules(place(ana, "sell", "100", "601").problems) == ["volume-limit"]
    assert rules(place(ana, "sell", "100", "1", until=market.at("19:00")).problems) == ["validity"]
    assert rules(place(ana, "sell", "-1", "1", day=DAY + ONE_DAY).problems) == ["gate-closed", "price-scale"]
    assert (ana.call(api.GetBoard()), ana.call(api.ListOrders()), ana.call(ListAudit())) == before
    assert len([entry for entry in ana.call(ListLog()) if entry.severity == "error"]) == 5


def test_a_change_made_on_an_outdated_view_is_caught(floor):
    _, ana, bob = floor
    seen = entered(ana, "sell", "100", "5")
    entered(bob, "buy", "100", "4")
    with pytest.raises(Refusal, match=r"It is now: Sell 1\.000 MW"):
        ana.call(api.ChangeOrder(seen.id, Decimal(99), Decimal(5), revision=seen.revision))
    ana.call(api.CancelOrder(seen.id))
    with pytest.raises(Refusal, match="has ended"):
        ana.call(api.ChangeOrder(seen.id, activate=True))


def test_buys_are_held_against_the_intraday_share(floor):
    market, ana, bob = floor
    resting = entered(ana, "buy", "1000", "30")
    assert rules(place(ana, "buy", "1000", "10.001", "AON", contract="11-13").problems) == ["guarantee"]
    assert ana.call(api.ChangeOrder(resting.id, quantity=Decimal(50)))[0].order
    ana.call(api.HibernateOrders())
    assert free(ana) == 50_000
    entered(bob, "sell", "800", "10")
    entered(ana, "buy", "900", "10")
    assert free(ana) == 42_000
    assert rules(ana.call(api.ChangeOrder(resting.id, activate=True))[0].problems) == ["guarantee"]
    with pytest.raises(Refusal, match=r"intraday buys would lack 3.000\.00"):
        with_share(ana, 5)

    market.wall.now = market.at("09:00", 1)
    too_much = offer((1, "1000", "50.001"), side="buy", day=DAY + ONE_DAY)
    assert rules(send(ana, too_much).problems) == ["guarantee"]
    accepted(ana, offer((1, "1000", "50"), side="buy", day=DAY + ONE_DAY))
    with pytest.raises(Refusal, match="day-ahead offers would lack"):
        with_share(ana, 51)


def test_baskets(floor):
    _, ana, bob = floor
    for contract in ("10-11", "11-12"):
        entered(bob, "sell", "100", "5", contract=contract)

    def basket(rule, *tickets):
        return [rules(placed.problems) for placed in ana.call(api.EnterOrders(tickets, BasketRule(rule)))]

    before = bob.call(api.GetBoard()), bob.call(api.ListOrders()), bob.call(ListAudit())
    takes, dear = ticket("buy", "100", "3", "FOK"), ticket("buy", "90", "555")
    assert basket("valid", takes, dear) == [["basket"], ["guarantee"]]
    assert basket("linked", takes, takes) == [["basket"], ["basket"]]
    with pytest.raises(Refusal, match="only FOK"):
        basket("linked", takes, dear)
    assert (bob.call(api.GetBoard()), bob.call(api.ListOrders()), bob.call(ListAudit())) == before
    assert states(ana) == []
    assert basket("linked", takes, ticket("buy", "100", "5", "FOK", contract="11-12")) == [[], []]
    assert basket("none", dear, ticket("buy", "100", "2")) == [["guarantee"], []]
    assert [state[0] for state in states(ana)] == ["filled"] * 3


def test_a_far_price_is_held_back_on_request_and_a_retry_trades_once(floor):
    _, ana, bob = floor
    entered(bob, "sell", "100", "5")
    command = api.EnterOrders((ticket("buy", "1000", "1"),), heed_warnings=True)
    (held,) = ana.call(command)
    assert (held.order, rules(held.warnings), states(ana)) == (None, ["unusual-price"], [])
    answers = [ana.call(replace(command, heed_warnings=heed)) for heed in (False, False, True)]
    assert answers[0] == answers[1] == answers[2]
    assert states(ana) == [("filled", "0.000", "1.000")]
    assert len(ana.call(ListAudit(action="order-warning-accepted"))) == 1


def test_orders_expire_at_their_own_time_and_a_halt_reopens_nothing(floor):
    market, ana, bob = floor
    entered(ana, "sell", "100", "1", until=market.at("20:00"))
    lasting = entered(ana, "sell", "101", "1")
    entered(ana, "sell", "102", "1", contract="11-12")
    market.operator.call(api.HaltTrading("Fault"))
    assert rules(place(bob, "buy", "200", "1").problems) == ["halted"]
    ana.call(api.HibernateOrders(lasting.id))
    market.wall.now = market.at("08:30", 1)
    market.operator.call(api.ResumeTrading())
    assert rules(place(bob, "buy", "200", "1").problems) == ["gate-closed"]
    assert [state[0] for state in states(ana)] == ["expired", "expired", "active"]
    times = [entry.time for entry in ana.call(ListAudit(action="order-expired"))]
    assert times == [market.at("08:30", 1), market.at("20:00")]
    market.operator.call(SetStanding(EIC, Standing.SUSPENDED, "Debts"))
    assert states(ana)[-1][0] == "cancelled"
    assert rules(place(ana, "sell", "1", "1", contract="12-13").problems) == ["not-entitled"]


def test_a_company_that_needs_approval_has_a_second_trader_activate(floor):
    market, ana, bob = floor
    market.operator.call(UpdateParticipant(Registration(EIC, "Solar", brp=EIC, needs_approval=True)))
    entered(bob, "buy", "100", "1")
    order, second = entered(ana, "sell", "100", "2"), market.colleague("Dan")
    with pytest.raises(Refusal, match="Another trader"):
        ana.call(api.ChangeOrder(order.id, activate=True))
    assert fills(second.call(api.ChangeOrder(order.id, activate=True))[0]) == [("100.00", "1.000")]
    second.call(api.ChangeOrder(order.id, Decimal(99), activate=True))
    assert states(ana) == [("hibernated", "1.000", "1.000")]
    with pytest.raises(Refusal, match="Another trader"):
        second.call(api.ChangeOrder(order.id, activate=True))


def test_a_block_across_midnight_and_the_doubled_hour_settles_in_both_days(open_market):
    market = open_market("md", LONG_DAY, practice=False, guarantee="120000", overrides='fee = "1.00"')
    market.wall.now, eve = market.at("19:00"), LONG_DAY - ONE_DAY
    ana, bob = with_share(market.trader), market.newcomer("Bob", brp=EIC)
    block = {"contract": "22-05", "day": eve}
    entered(bob, "sell", "100.01", "2.5", "AON", **block)
    assert fills(place(ana, "buy", "110", "2", "AON", **block)) == []
    assert quote(ana, **block).asks[0].whole
    assert fills(place(ana, "buy", "110", "2.5", "AON", **block)) == [("100.01", "2.500")]
    assert [trade.contract.hours for trade in ana.call(api.ListTrades(LONG_DAY))] == [8]

    market.wall.now = market.at("21:30", 1)
    notes = [ana.call(money.GetSettlementNote(day, None, Segment.INTRADAY)) for day in (eve, LONG_DAY)]
    assert [[line.interval for line in note.settlement.lines] for note in notes] == [
        [23, 24],
        [1, 2, 3, 4, 5, 6],
    ]
    assert [f"{note.settlement.net}" for note in notes] == ["-606.06", "-1818.18"]
    guarantee = ana.call(money.GetGuarantee())
    assert (guarantee.intraday.bought, [debt.net for debt in guarantee.unpaid]) == (
        0,
        [n.settlement.net for n in notes[::-1]],
    )
    assert market.operator.call(money.GetDayBalance(LONG_DAY, Segment.INTRADAY)).total == 0
    market.operator.call(money.RecordPayment(EIC, eve, Decimal("606.06"), Segment.INTRADAY))
    assert len(ana.call(money.GetGuarantee()).unpaid) == 1

    def quantities(name):
        return etree.fromstring(ana.call(GetFile(LONG_DAY, f"{name}_{LONG_DAY}.xml"))).xpath("//Qty/@v")

    assert quantities("intraday_notification") == ["0.000"] * 25 + ["2.500"] * 6 + ["0.000"] * 19
    assert quantities("intraday_brp_notification") == ["0.000"] * 50
    assert f"intraday_settlement_note_{LONG_DAY}.csv" in dict(day_files(ana, LONG_DAY, None))


def test_simulated_participants_quote_around_the_day_ahead_price_and_take_a_good_order(open_market):
    market = open_market("md")
    ana = with_share(market.trader)
    accepted(ana, offer((11, "0", "3")))
    ana.call(LetTimePass(11 * 60))
    quotes = ana.call(api.GetBoard()).quotes
    assert len(quotes) == 27
    for hour in quotes[3:]:
        assert hour.bids[0].price < hour.asks[0].price
        assert abs(hour.asks[0].price - hour.day_ahead_price) < max(hour.day_ahead_price, 600) / 10
    assert any(hour.prints for hour in quotes)
    best = quote(ana).asks[0]
    entered(ana, "buy", best.price, "0.5")
    assert quote(ana).position == Decimal("2.5")
    entered(ana, "sell", quote(ana).asks[0].price - 1, "0.1")
    entered(ana, "buy", quote(ana).bids[0].price + 1, "0.1")
    for _ in range(8):
        ana.call(LetTimePass(60))
    assert "filled" in [state[0] for state in states(ana)[1:]]
    ana.call(ResetRehearsal(ana.call(GetOverview()).now))
    assert (states(ana), free(ana) > 0) == ([], True)


def test_an_exchange_may_have_no_intraday_market(open_market):
    desk = open_market(overrides="markets.intraday = false").trader
    assert rules(place(desk, "sell", "1", "1").problems) == ["block-period"]
    with pytest.raises(UserError, match="no intraday"):
        with_share(desk)


def test_the_book_marks_her_own_part_of_each_level(floor):
    market, ana, bob = floor
    for desk, price, megawatts in ((ana, "100", "2"), (bob, "100", "3"), (bob, "101", "4")):
        entered(desk, "sell", price, megawatts)
    entered(ana, "sell", "100", "50", peak="5")

    def marks(desk):
        return [(level.quantity, level.own) for level in quote(desk).asks]

    assert [marks(desk) for desk in (ana, bob, market.operator)] == [
        [(10, 7), (4, None)],
        [(10, 3), (4, 4)],
        [(10, None), (4, None)],
    ]


def test_the_operator_cancels_one_order_and_says_why(floor):
    market, ana, bob = floor
    wrong, _ = entered(ana, "sell", "1", "5"), entered(ana, "sell", "100", "5")
    with pytest.raises(Refusal, match="Only the operator"):
        bob.call(api.CancelOrderAsOperator(wrong.id, "Mine"))
    for order, reason, words in ((wrong.id, " ", "reason is empty"), (99, "Slip", "no order 99")):
        with pytest.raises(Refusal, match=words):
            market.operator.call(api.CancelOrderAsOperator(order, reason))
    market.operator.call(api.CancelOrderAsOperator(wrong.id, "A slipped decimal"))
    assert levels(quote(bob).asks) == [("100.00", "5.000")]
    (entry,) = ana.call(ListAudit(action="order-cancelled-by-operator"))
    assert (entry.user, str(entry.message)[-29:]) == ("Operator", "The reason: A slipped decimal")
    assert bob.call(ListAudit(action="order-cancelled-by-operator")) == []
    assert [order.id for order in market.operator.call(api.ListOrders(limit=1))] == [wrong.id + 1]


def test_a_basket_made_to_fail_tells_nothing_of_what_an_iceberg_hides(floor):
    _, ana, bob = floor
    entered(bob, "sell", "100", "137", peak="5")
    for contract in ("10-11", "11-12"):
        entered(ana, "sell", "101", "200", contract=contract)
    doomed = [ticket("buy", price, "1", "FOK", contract="11-12") for price in ("90", "101", "-1")]
    for rule, last in (*(("linked", last) for last in doomed), *(("valid", last) for last in doomed[1:])):
        for price in ("100", "101"):
            probes = (ticket("buy", price, megawatts, "FOK") for megawatts in ("136", "138"))
            less, more = (ana.call(api.EnterOrders((probe, last), BasketRule(rule))) for probe in probes)
            assert less == more


def test_a_buy_needs_a_guarantee_that_lasts_until_its_contract_closes(floor):
    market, ana, _ = floor
    market.operator.call(money.LodgeGuarantee(EIC, money.LodgedGuarantee(Decimal(0), DAY, DAY)))
    assert rules(place(ana, "buy", "100", "1").problems) == ["guarantee"]
    entered(ana, "buy", "100", "1", contract="00-01")

"""The rules of procurement tenders that do not depend on where the exchange runs."""

from datetime import date, time, timedelta
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.exchange.api.clock import LetTimePass, ResetRehearsal
from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.participants import SetStanding, Standing
from terminal.exchange.api.position import GetPosition
from terminal.exchange.api.procurement.qualification import (
    ApplyToQualify,
    DecideQualification,
    ListQualifications,
)
from terminal.exchange.api.procurement.tenders import (
    AwardProcurement,
    CallProcurement,
    CancelProcurement,
    DeclineLotContract,
    ExtendProcurement,
    ListLotContracts,
    ListProcurements,
    OpenProcurement,
    RerunLotAward,
    SignLotContract,
    WithdrawLotOffer,
)
from terminal.exchange.api.publication.suspensions import ResumeMarkets, SuspendMarkets
from terminal.exchange.api.rehearsing import RehearseAs
from terminal.market.calendar import instant
from terminal.matching.procurement.products import WeeklyHours
from terminal.views.procurement.buyer_forms import _expected_award
from tests.matching.after_trading.sessions import case
from tests.support.imbalance import register
from tests.support.market import MD, told
from tests.support.procurement import DEADLINE, HOUR, LAUNCH, SHORT_NOTICE, Tendering, bid, july, shown, terms

AUTUMN = {"first_day": date(2026, 9, 1), "last_day": date(2026, 12, 31)}


def noon(month, day):
    return instant(date(2026, month, day), time(12), MD.clock)


@pytest.fixture
def scene(open_market):
    return Tendering(open_market)


def test_faulty_terms_are_named_and_publish_nothing(open_market):
    scene = Tendering(open_market, full_notice=True)
    faults = {
        "The title is empty": terms(title=" "),
        "1 to 12 products": terms(*[july()] * 13),
        "Product 2: The quantity must be above zero": terms(july(), july(quantity="0.0001")),
        "Product 1: The ceiling must be": terms(july(ceiling="-1")),
        "Product 1: The first day is after": terms(july(last_day=date(2026, 6, 30))),
        "whole number of steps": terms(july(minimum="3", step="2")),
        "Give all three": terms(july(quantity=None, minimum="2", step="2")),
        "custom product states its hours": terms(july("custom")),
        "from 0 to 23": terms(july("custom", custom_hours=WeeklyHours((24,), ()))),
        "no hour in that period": terms(july("day", first_day=date(2026, 7, 4), last_day=date(2026, 7, 5))),
        "“RON” is not taken": terms(currencies=("RON",)),
        "The launch is from now on": terms(launch=DEADLINE),
        "on 2026-06-24 at the earliest": terms(deadline=noon(6, 23)),
        "on 2026-07-08 at the earliest": terms(july(**AUTUMN), deadline=noon(7, 7)),
        "on 2026-08-01 at the latest": terms(july(**AUTUMN), deadline=noon(8, 2)),
        "on 2026-07-09 at the latest": terms(
            july(**AUTUMN), deadline=noon(7, 10), contracts_expire=date(2026, 8, 8)
        ),
        "before 2026-06-30 00:00": terms(deadline=noon(6, 30)),
    }
    for fault, faulty in faults.items():
        with pytest.raises(Refusal, match=fault):
            scene.buyer.call(CallProcurement(faulty))
    with pytest.raises(Refusal, match="regulated supplier or a network operator"):
        scene.sellers[0].call(CallProcurement(terms()))
    assert scene.buyer.call(ListProcurements()) == []
    tender, _ = scene.call(july(**AUTUMN), deadline=noon(7, 8))
    for deadline, fault in ((noon(7, 8), "must be after"), (noon(8, 2), "at the latest")):
        with pytest.raises(Refusal, match=fault):
            scene.buyer.call(ExtendProcurement(tender, deadline))


def test_who_may_bid_when_and_how_often(open_market):
    scene = Tendering(open_market, full_notice=True)
    (alfa, beta, _), buyer, operator = scene.sellers, scene.buyer, scene.market.operator
    tender, fixed, open_ended = scene.call(july(), july("night", None))
    scene.at(noon(6, 18))
    late = scene.market.newcomer("Late")
    late.call(ApplyToQualify(buyer.eic, "Papers"))
    with pytest.raises(Refusal, match="takes offers from"):
        bid(alfa, fixed, "1", "1")
    scene.at(LAUNCH)
    with pytest.raises(Refusal, match="not on this buyer's list"):
        bid(late, fixed, "1", "1")
    buyer.call(DecideQualification(late.eic, qualified=True))
    assert "launched from 2026-06-23" in str(shown(late, tender).lots[0].barred)
    for desk, quantity, fault in (
        (late, 1, "too late"),
        (buyer, 1, "its own"),
        (alfa, 11, "at most 10.000 MW"),
    ):
        with pytest.raises(Refusal, match=fault):
            bid(desk, fixed, "1", quantity)
    for lot, most in ((fixed, 3), (open_ended, 5)):
        assert [bid(alfa, lot, "1", "1") for _ in range(most)] == list(range(1, most + 1))
        with pytest.raises(Refusal, match=f"only {most} offers"):
            bid(alfa, lot, "1", "1")
    operator.call(SuspendMarkets("7", "Frost", ("procurement",)))
    with pytest.raises(Refusal, match="suspended"):
        bid(beta, fixed, "1", "1")
    alfa.call(WithdrawLotOffer(fixed, 2))
    scene.at(DEADLINE)
    operator.call(ResumeMarkets("8"))
    buyer.call(ExtendProcurement(tender, DEADLINE + HOUR))
    assert bid(alfa, fixed, "1", "1") == 2


def test_too_few_bidders_cancel_a_product_under_seal_and_its_repeat_needs_fewer(scene):
    buyer, (alfa, beta, gama) = scene.buyer, scene.sellers
    tender, lot = scene.call(july(**AUTUMN))
    for seller in scene.sellers:
        bid(seller, lot, "2143.21", "5")
    buyer.call(DecideQualification(gama.eic, qualified=False, reason="Bankrupt"))
    scene.open(tender)
    cancelled = shown(buyer, tender)
    assert (cancelled.stage, cancelled.lots[0].offers) == ("cancelled", ())
    assert str(cancelled.lots[0].failure) == "Too few bidders: 2, where 3 are needed."
    assert told(buyer, "lot-offer-opened") == []

    again = {"repeats": tender, "deadline": noon(6, 25)}
    for other in (july("night", **AUTUMN), july(quantity="11", **AUTUMN)):
        with pytest.raises(Refusal, match="is no repeat"):
            scene.call(other, **again)
    repeat, lot = scene.call(july(ceiling="2000", **AUTUMN), **again)
    assert shown(alfa, repeat).lots[0].min_bidders == 2
    with pytest.raises(Refusal, match="is no repeat"):
        scene.call(july(**AUTUMN), **again)
    for seller in (alfa, beta):
        bid(seller, lot, "2000.01", "5")
    scene.open(repeat)
    assert str(shown(alfa, repeat).lots[0].failure) == "No valid offer remains."

    register(scene.market, scene.tso, buyer, "network-operator")
    third, lot = scene.call(july(**AUTUMN), repeats=repeat, deadline=noon(6, 26))
    bid(alfa, lot, "2143.21", "5")
    buyer.call(CancelProcurement(third, "No longer needed"))
    (last,) = shown(buyer, third).lots
    assert (last.min_bidders, last.offers, last.may_repeat) == (1, (), True)
    with pytest.raises(Refusal, match="Cancelled"):
        bid(beta, lot, "1", "1")


def test_the_buyer_settles_flexible_and_open_quantities_and_signed_contracts_survive_a_rerun(scene):
    buyer, (alfa, beta, gama) = scene.buyer, scene.sellers
    evenings = july("custom", None, custom_hours=WeeklyHours((18, 17), (17,)))
    tender, flexible, open_ended = scene.call(july(quantity="12", minimum="4", step="2"), evenings)
    forgotten, _ = scene.call()
    for lot in (flexible, open_ended):
        bid(alfa, lot, "100", "4")
        bid(beta, lot, "200", "8", divisible=False)
        bid(beta, lot, "900", "1")
        bid(gama, lot, "300", "7")
    scene.open(tender)
    for quantities, fault in (
        ({}, "Custom hours.* is empty"),
        ({flexible: 9, open_ended: 1}, "steps of 2.000"),
        ({flexible: 14, open_ended: 1}, "at most 12.000"),
        ({99: 1}, "no product 99"),
    ):
        with pytest.raises(Refusal, match=fault):
            buyer.call(AwardProcurement(tender, {lot: Decimal(mw) for lot, mw in quantities.items()}))
    assert buyer.call(ListLotContracts()) == []
    buyer.call(AwardProcurement(tender, {flexible: Decimal(10), open_ended: Decimal(3)}))
    evening, declined = alfa.call(ListLotContracts())
    assert (evening.quantity, evening.hours) == (3, 23 * 2 + 8)
    gama.call(SignLotContract(gama.call(ListLotContracts())[0].id))
    with pytest.raises(Refusal, match="needs a winner who did not sign"):
        buyer.call(RerunLotAward(flexible))
    alfa.call(DeclineLotContract(declined.id, "The plant is down"))
    buyer.call(RerunLotAward(flexible))
    # Beta's indivisible 8 MW would now come first, but Gama's signed 6 MW leave no room for them.
    base = [
        (c.seller, c.quantity, c.status) for c in reversed(buyer.call(ListLotContracts())) if c.hours == 744
    ]
    assert base == [("Alfa", 4, "declined"), ("Gama", 6, "signed"), ("Gama", 1, "sent"), ("Beta", 1, "sent")]

    scene.at(noon(6, 30))
    assert "not awarded in time" in str(shown(alfa, forgotten).lots[0].failure)
    assert [lot.contracted for lot in shown(alfa, tender).lots] == [6, 0]
    assert [lot.may_rerun for lot in shown(buyer, tender).lots] == [False, False]


def test_a_bidder_who_loses_her_rights_loses_her_offer_and_cannot_sign(scene):
    buyer, (alfa, beta, gama), operator = scene.buyer, scene.sellers, scene.market.operator
    tender, lot = scene.call()
    for price, seller in enumerate(scene.sellers, 1):
        bid(seller, lot, price, "10")
    scene.open(tender)
    operator.call(SetStanding(alfa.eic, Standing.SUSPENDED, "Debts"))
    assert "is suspended" in told(alfa, "lot-offer-lapsed")[0]
    assert _expected_award(shown(buyer, tender).lots[0], Decimal(10)).average_price == 200  # in bani
    buyer.call(AwardProcurement(tender))
    (contract,) = beta.call(ListLotContracts())
    scene.market.update(beta, licence_until=date(2026, 7, 30))
    with pytest.raises(Refusal, match="licence"):
        beta.call(SignLotContract(contract.id))
    assert gama.call(ListLotContracts()) == []


def test_the_worked_case_gives_the_same_award_as_in_a_replay(scene):
    session = case("procurement")
    week = july(quantity=session["quantity"], ceiling=session["max_price"], last_day=date(2026, 7, 7))
    tender, lot = scene.call(week, currencies=("EUR",))
    for entry in session["offers"]:
        seller, currency = scene.sellers["ABC".index(entry["bidder"])], "EUR" if "rate" in entry else ""
        bid(
            seller,
            lot,
            entry["price"],
            entry["quantity"],
            currency=currency,
            divisible=entry.get("partial", True),
        )
    scene.open(tender, EUR=session["offers"][0]["rate"])
    scene.buyer.call(AwardProcurement(tender))
    contracts = [contract for seller in scene.sellers for contract in seller.call(ListLotContracts())]
    for seller, contract in zip(scene.sellers, contracts, strict=True):
        seller.call(SignLotContract(contract.id))
    expected = session["expected"]
    assert [str(contract.quantity) for contract in contracts] == list(expected["accepted"].values())
    assert str(sum(contract.value for contract in contracts)) == expected["cost"]
    assert str(shown(scene.buyer, tender).lots[0].average_price) == expected["average_price"]
    with pytest.raises(UserError, match="the profile leaves it out"):
        scene.market.override("[markets]\nprocurement = false")


def wait_until(desk, moment, now):
    return desk.call(LetTimePass((moment - now) // timedelta(minutes=1)))


def test_on_a_practice_exchange_she_can_both_sell_and_buy_alone(open_market):
    market = open_market("md", overrides=SHORT_NOTICE)
    desk, now = market.trader, market.wall.now
    (theirs,) = desk.call(ListProcurements())
    desk.call(ApplyToQualify(theirs.buyer, "Papers"))
    desk.call(RehearseAs(Activity.REGULATED_SUPPLIER))
    hers = desk.call(CallProcurement(terms(launch=None, deadline=theirs.terms.deadline)))
    (applicant,) = (entry for entry in desk.call(ListQualifications()) if entry.status == "applied")
    desk.call(DecideQualification(applicant.seller, qualified=True))
    now = wait_until(desk, theirs.terms.launch, now)
    bid(desk, theirs.lots[0].id, "1500", "5")
    now = wait_until(desk, theirs.terms.deadline, now)
    assert shown(desk, theirs.id).stage == "open-round"
    assert len(shown(desk, theirs.id).lots[0].winning_prices) > 1

    desk.call(OpenProcurement(hers))
    (lot,) = shown(desk, hers).lots
    assert [offer.bidder.startswith("Simulated") for offer in lot.offers] == [True] * 4
    desk.call(AwardProcurement(hers))
    desk.call(RerunLotAward(lot.id))  # the cheapest has declined
    assert (shown(desk, hers).stage, shown(desk, hers).lots[0].contracted) == ("concluded", 10)

    wait_until(desk, now + HOUR, now)
    (won,) = (contract for contract in desk.call(ListLotContracts()) if contract.own_side == "sell")
    desk.call(SignLotContract(won.id))
    assert shown(desk, theirs.id).lots[0].contracted == 20
    position = desk.call(GetPosition(date(2026, 7, 1)))
    assert [m.net_sales[0] for m in position if m.market == "procurement"] == [5 - 10]
    desk.call(ResetRehearsal(market.wall.now))
    assert desk.call(ListLotContracts()) == desk.call(ListQualifications()) == []

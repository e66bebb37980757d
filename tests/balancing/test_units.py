"""The register, availability, and daily and fixed offers."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.desk.balancing.sending import send_bid
from terminal.exchange.api.balancing.notes import GetBalancingDay
from terminal.exchange.api.balancing.units import (
    CancelBalancingOffer,
    DeclareAvailability,
    FixedPrices,
    GetUnitDay,
    ListBalancingUnits,
    QualifyUnit,
    RequalifyUnit,
    SetUnitStanding,
    SubmitBalancingOffer,
    SubmitFixedOffer,
    UnitStanding,
)
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.participants import Entitlement
from terminal.exchange.api.publication.suspensions import SuspendMarkets
from tests.support.balancing import (
    DOWN,
    MFRR,
    UP,
    activate,
    all_day,
    declare,
    offer_unit,
    pairs,
    qualification,
    running_plant,
)
from tests.support.market import DAY, EIC, LONG_DAY, accepted, offer, told


def test_only_the_tso_qualifies_a_unit_and_it_opens_the_owners_screens(market, tso):
    with pytest.raises(Refusal, match="Only the TSO"):
        market.trader.call(QualifyUnit(qualification()))
    assert Entitlement.UNITS not in market.trader.call(GetOverview()).entitlements
    tso.call(QualifyUnit(qualification(" cet-1 "), EIC))
    assert Entitlement.UNITS in market.trader.call(GetOverview()).entitlements
    for faulty, words in (
        (qualification(), "CET-1 is taken"),
        (qualification("SIM-X"), "is taken"),
        (qualification("a b"), "letters, digits and dashes"),
        (qualification("B", capacity=0), "The capacity must be"),
        (qualification("B", minimum=101), "The minimum must be from 0 to 100.000"),
        (qualification("B", mfrr="1.0001"), "The mFRR limit"),
        (qualification("B", rr=0), "at least one"),
        (qualification("B", kind="load", intermittent=True), "Only a generator"),
    ):
        with pytest.raises(Refusal, match=words):
            tso.call(QualifyUnit(faulty, EIC))
    assert [unit.code for unit in market.trader.call(ListBalancingUnits())] == ["CET-1"]


def test_a_faulty_offer_has_its_hour_and_pair_named_and_changes_nothing(market, tso):
    running_plant(market, tso, desk := market.trader)
    before, sound = desk.call(GetUnitDay("CET-1", DAY)), all_day(market, pairs("5x20"))
    for text, words in (
        ("5x20 4x1", r"Hour 3 \(02:00–03:00\): The price of pair 2 must be above"),
        ("5x19", "Hour 3 .* minimum, 20.000 MW"),
        ("5x20 6x81", "Hour 3 .* come to 101 MW, and the unit has 100.000 MW"),
        ("75000.01x20", "Hour 3 .* price of pair 1"),
    ):
        with pytest.raises(Refusal, match=words):
            send_bid(desk, SubmitBalancingOffer("CET-1", DAY, (*sound[:2], pairs(text), *sound[3:])))
    for request, words in (
        (SubmitBalancingOffer("CET-1", DAY, sound[1:]), "has 24 hours"),
        (SubmitBalancingOffer("CET-1", DAY, all_day(market, ())), "no bids"),
        (SubmitBalancingOffer("CET-1", DAY, sound, replaces=0), "now at version 1"),
        (SubmitBalancingOffer("CET-1", DAY + timedelta(7), sound), "open at 2026-06-18 00:00"),
    ):
        with pytest.raises(Refusal, match=words):
            desk.call(request)
    assert desk.call(GetUnitDay("CET-1", DAY)) == before
    market.wall.now = market.at("17:00")
    for request in (SubmitBalancingOffer("CET-1", DAY, sound), CancelBalancingOffer("CET-1", DAY)):
        with pytest.raises(Refusal, match="closed at 2026-06-17 17:00"):
            desk.call(request)


def test_gaps_are_filled_with_notice_and_a_new_minimum_spoils_an_offer(market, tso):
    running_plant(market, tso, desk := market.trader)
    whole = pairs("1000x20 1500x80")
    send_bid(desk, SubmitBalancingOffer("CET-1", DAY, ((), pairs("1000x20 1500x50"), *[whole] * 22)))
    hours = desk.call(GetUnitDay("CET-1", DAY)).hours
    assert [(hour.by_default, hour.up, hour.down) for hour in hours[:3]] == [
        (100, 50, 50),
        (30, 50, 50),
        (0, 50, 50),
    ]
    market.wall.now = market.at("17:00")
    assert told(desk, "default-offer-made") == [
        "CET-1, 2026-06-18: what you left unoffered in 00:00–02:00 is offered at the day-ahead price."
    ]
    tso.call(RequalifyUnit(qualification(minimum=25)))
    assert "now count as unsent" in told(desk, "balancing-offer-invalid")[0]
    assert desk.call(GetUnitDay("CET-1", DAY)).hours[2].by_default == 100


def test_units_share_what_their_owner_sold_until_she_says_otherwise(market, tso):
    desk = market.trader
    for unit in (qualification("A", 60, 0, rr=60), qualification("SUN", 20, 0, intermittent=True, rr=20)):
        tso.call(QualifyUnit(unit, EIC))
    accepted(desk, offer((1, "10", "40")))
    accepted(market.newcomer("Buyer"), offer((1, "900", "40"), side="buy"))
    market.go_to("results")

    def first_hours():
        hours = (desk.call(GetUnitDay(code, DAY)).hours[0] for code in ("A", "SUN"))
        return [(hour.scheduled, hour.available) for hour in hours]

    assert first_hours() == [(30, 60), (10, 10)]
    declare(market, desk, "A", 50, 25)
    assert first_hours() == [(25, 50), (15, 15)]
    with pytest.raises(Refusal, match=r"Hour 1 .* at least their schedule, 15.000 MW"):
        declare(market, desk, "SUN", 14, 15)


def test_an_hour_that_has_begun_keeps_its_availability_and_a_near_one_its_schedule(open_market):
    market = open_market("md", LONG_DAY, practice=False)
    running_plant(market, market.colleague("TSO", "tso", None), desk := market.trader)
    market.wall.now = market.at("00:30", 1)

    def send(available_from, scheduled_from):
        available = (Decimal(100),) * available_from + (Decimal(70),) * (25 - available_from)
        scheduled = (Decimal(50),) * scheduled_from + (Decimal(40),) * (25 - scheduled_from)
        desk.call(DeclareAvailability("CET-1", LONG_DAY, available, scheduled))

    with pytest.raises(Refusal, match=r"Hour 1 .* has begun"):
        send(0, 2)
    with pytest.raises(Refusal, match=r"Hour 2 .* schedule is final"):
        send(1, 1)
    send(1, 2)
    assert [hour.up for hour in desk.call(GetUnitDay("CET-1", LONG_DAY)).hours[:3]] == [50, 20, 30]


def test_a_suspended_unit_is_left_out_and_a_revoked_one_obeys_unpaid(market, tso):
    running_plant(market, tso, desk := market.trader)
    with pytest.raises(Refusal, match="from today to 2026-12-16"):
        tso.call(SetUnitStanding("CET-1", UnitStanding.SUSPENDED, "Tests", DAY + timedelta(183)))
    tso.call(SetUnitStanding("CET-1", UnitStanding.SUSPENDED, "Tests", DAY))
    with pytest.raises(Refusal, match="suspended through 2026-06-18"):
        offer_unit(market, desk, "CET-1", "1x20")
    offer_unit(market, desk, "CET-1", "1x20", DAY + timedelta(1))
    market.wall.now = market.at("10:00", 1)
    with pytest.raises(Refusal, match="Nothing on offer"):
        activate(tso, MFRR, UP, 5)
    tso.call(SetUnitStanding("CET-1", UnitStanding.QUALIFIED, "Mended"))
    activate(tso, MFRR, UP, 5)
    tso.call(SetUnitStanding("CET-1", UnitStanding.REVOKED, "For good"))
    activate(tso, MFRR, UP, 5)
    activate(tso, MFRR, DOWN, 2)
    market.wall.now = market.at("11:00", 1)
    assert [line.amount for line in desk.call(GetBalancingDay(DAY)).activations] == [7500, 0, -3000]
    with pytest.raises(Refusal, match="that is final"):
        tso.call(SetUnitStanding("CET-1", UnitStanding.QUALIFIED, "Sorry"))


def test_a_fixed_offer_is_sent_a_week_ahead_and_stands_until_replaced(market, tso):
    running_plant(market, tso, desk := market.trader)
    first = FixedPrices(DAY + timedelta(6), Decimal(9000), Decimal(400))
    second = FixedPrices(DAY + timedelta(9), Decimal(1), Decimal(0))
    for faulty, words in (
        (replace(first, first_day=DAY + timedelta(5)), "2026-06-24 or later"),
        (replace(first, hot_reserve=Decimal(-1)), "The hot reserve price"),
    ):
        with pytest.raises(Refusal, match=words):
            send_bid(desk, SubmitFixedOffer("CET-1", faulty))
    for prices in (first, second):
        send_bid(desk, SubmitFixedOffer("CET-1", prices))
    assert desk.call(ListBalancingUnits())[0].fixed_offers == (first, second)
    send_bid(desk, SubmitFixedOffer("CET-1", first))
    assert desk.call(ListBalancingUnits())[0].fixed_offers == (first,)


def test_no_offer_is_taken_while_the_market_is_suspended(market, tso):
    running_plant(market, tso, market.trader)
    market.operator.call(SuspendMarkets("7/2026", "Emergency", ("balancing",)))
    with pytest.raises(Refusal, match="emergency commission"):
        offer_unit(market, market.trader, "CET-1", "1x20")
    declare(market, market.trader, "CET-1", 80)
    assert market.trader.call(GetUnitDay("CET-1", DAY)).hours[0].available == 80


def test_a_new_unit_is_not_offered_on_days_that_its_owner_could_not_price(market, tso):
    market.wall.now = market.at("17:00")
    tso.call(QualifyUnit(qualification(), market.trader.eic))

    def on_offer(days):
        return market.trader.call(GetUnitDay("CET-1", DAY + timedelta(days))).hours[-1].up

    assert [on_offer(days) for days in (-1, 0, 1)] == [0, 0, 100]
    declare(market, market.trader, "CET-1", 100)
    assert on_offer(0) == 100

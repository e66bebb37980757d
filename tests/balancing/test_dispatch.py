"""The TSO's instructions, and what they come to."""

import json
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from terminal.desk.balancing.sending import send_bid
from terminal.exchange.api.balancing.dispatch import (
    DeliveredAmount,
    GetBalancingNeeds,
    GetMeritOrder,
    Instruction,
    OrderStandby,
    PreviewActivation,
    RecordDelivery,
    RecordReadiness,
    RelieveCongestion,
)
from terminal.exchange.api.balancing.notes import (
    BalancingLines,
    GetBalancingDay,
    GetBalancingNote,
    StandbyKind,
)
from terminal.exchange.api.balancing.units import (
    DeclareAvailability,
    FixedPrices,
    QualifyUnit,
    RequalifyUnit,
    SubmitFixedOffer,
)
from terminal.exchange.api.day_ahead.results import GetResults
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.trail import ListAudit
from terminal.matching.balancing.units import BalancingDirection, BalancingProduct
from tests.support.balancing import (
    AFRR,
    DOWN,
    MFRR,
    RR,
    UP,
    activate,
    all_day,
    declare,
    offer_unit,
    qualification,
    running_plant,
    set_needs,
    taken,
)
from tests.support.market import DAY, accepted, offer, told

CASES = Path(__file__).parents[1] / "cases" / "after-trading"


def _enter_case(market, tso, case):
    """Gives each unit's owner."""
    owners = {unit["id"]: market.newcomer(f"Owner {unit['id']}") for unit in case["units"]}
    for unit in case["units"]:
        desk, code = owners[unit["id"]], unit["id"]
        terms = qualification(code, 100, unit["minimum"], unit["kind"], **unit["limits"])
        tso.call(QualifyUnit(terms, desk.eic))
        declare(market, desk, code, unit["available"], unit["scheduled"])
        text = " ".join(f"{pair['price']}x{pair['quantity']}" for pair in unit["pairs"])
        if code in case["expected"]["refused"]:
            with pytest.raises(Refusal, match="Hour 1 "):
                offer_unit(market, desk, code, text)
        else:
            offer_unit(market, desk, code, text)
    for bidder, side in ((market.trader, "sell"), (desk, "buy")):
        accepted(bidder, offer((11, case["day_ahead_price"], "1"), side=side))
    set_needs(market, tso, band=case.get("band", 0))
    market.go_to("results")
    assert desk.call(GetResults(DAY))
    return owners


@pytest.mark.parametrize("name", ["balancing-afrr", "balancing-merit-order"])
def test_the_exchange_gives_the_worked_answers(open_market, name):
    case = json.loads((CASES / f"{name}.json").read_text())
    market = open_market(
        "md", practice=False, overrides=f'after_trading.band_factor = "{case["band_factor"]}"'
    )
    tso, expected, start = market.colleague("TSO", "tso", None), case["expected"], market.at("10:00", 1)
    owners, unmet = _enter_case(market, tso, case), {}
    # RR is ordered before mFRR can be. In these cases that leaves each need the same MW.
    for number, need in sorted(enumerate(case["needs"]), key=lambda entry: entry[1]["product"] != "rr"):
        product, direction = BalancingProduct(need["product"]), BalancingDirection(need["direction"])
        market.wall.now = market.at("08:30", 1) if product is RR else start
        named = {"units": tuple(need["units"]), "congestion": "A line"} if "units" in need else {}
        unmet[number] = activate(tso, product, direction, need["quantity"], 60, start, **named).unmet
    assert [str(unmet[number]) for number in sorted(unmet)] == expected["unmet"]
    market.wall.now = market.at("11:00", 1)
    for unit in case["units"]:
        for direction, energy in unit.get("delivered", {}).items():
            amount = DeliveredAmount(unit["id"], 11, BalancingDirection(direction), Decimal(energy))
            tso.call(RecordDelivery(DAY, (amount,)))
    for code, desk in owners.items():
        lines = desk.call(GetBalancingDay(DAY))
        assert sorted(
            (a.product, a.direction, *map(str, (a.price, a.megawatts, a.delivered, a.amount)))
            for a in lines.activations
        ) == sorted(tuple(line.values())[1:] for line in expected["activations"] if line["unit"] == code)
        own_hour = BalancingLines(lines.activations, tuple(band for band in lines.bands if band.hour == 11))
        assert str(own_hour.amount) == expected["payments"][code]
        assert -sum(line.amount for line in lines.penalties) == Decimal(expected["penalties"][code])


def test_instructions_keep_the_rules_timing(market, tso):
    running_plant(market, tso, market.trader)
    with pytest.raises(Refusal, match="can change until 2026-06-17 17:00"):
        activate(tso, RR, UP, 5, start=market.at("03:00", 1))
    assert tso.call(GetMeritOrder(DAY, 4, RR)) is None
    market.wall.now = market.at("10:20", 1) + timedelta(seconds=5)
    for product, minutes, start, words in (
        (MFRR, 14, None, "lasts at least 15"),
        (MFRR, 30, "10:40", "starts within 15 minutes"),
        (MFRR, 100, None, "end of the next hour"),
        (RR, 60, "11:00", "at least an hour after"),
        (RR, 90, "12:00", "whole hours"),
        (AFRR, 60, "10:30", "hours that have begun"),
        (RR, 10**6, None, "to two days"),
    ):
        with pytest.raises(Refusal, match=words):
            activate(tso, product, UP, 5, minutes, start and market.at(start, 1))
    lines = activate(tso, MFRR, UP, 12, 54).activations
    assert [(line.hour, str(line.price), str(line.ordered)) for line in lines] == [
        (11, "1500.00", "6.500"),
        (11, "2500.00", "1.300"),
        (12, "1500.00", "2.500"),
        (12, "2500.00", "0.500"),
    ]
    assert told(market.trader, "unit-activated")[0] == (
        "CET-1, 2026-06-18 10:21–11:00: Upward mFRR, 12.000 MW at 1500.00, 2500.00."
    )
    assert activate(tso, RR, DOWN, 5).activations[0].start == market.at("12:00", 1)


def test_the_band_goes_first_and_cannot_change_once_its_hour_has_orders(market, tso):
    running_plant(market, tso, desk := market.trader)
    set_needs(market, tso, band=15, mfrr_up=25)
    assert desk.call(GetBalancingNeeds(DAY)).hours == ()
    market.wall.now = market.at("18:00")
    assert desk.call(GetBalancingNeeds(DAY)).hours[0].band == 15
    assert taken(tso.call(GetMeritOrder(DAY, 6, MFRR)).up) == [("CET-1", "2500", "30")]
    outcome = activate(tso, RR, UP, 20, start=market.at("05:00", 1))
    assert taken(outcome.activations) == [("CET-1", "2500", "20")]
    assert "This leaves 20.000 MW of mFRR, and the need is 25.000 MW" in str(outcome.warnings[0])
    with pytest.raises(Refusal, match=r"Hour 6 .* band stays 15.000 MW"):
        set_needs(market, tso, band=5)
    market.wall.now = market.at("00:29", 1)
    assert [(band.hour, band.megawatts) for band in desk.call(GetBalancingDay(DAY)).bands] == [
        (1, 10),
        (6, 10),
    ]
    market.wall.now = market.at("00:30", 1)
    assert [band.hour for band in desk.call(GetBalancingDay(DAY)).bands] == [1, 2, 6]
    assert "leave 5.000 MW of the aFRR band unmet" in told(tso, "band-unmet")[0]


def test_an_order_stands_when_the_unit_shrinks_and_no_mw_is_used_twice(market, tso):
    running_plant(market, tso, desk := market.trader)
    market.wall.now, start = market.at("18:00"), market.at("05:00", 1)
    activate(tso, RR, UP, 25, start=start)
    desk.call(DeclareAvailability("CET-1", DAY, all_day(market, Decimal(80)), all_day(market, Decimal(50))))
    assert taken(tso.call(GetMeritOrder(DAY, 6, RR)).up) == [("CET-1", "2500", "5")]
    tso.call(RequalifyUnit(qualification(capacity=60, rr=60)))
    assert tso.call(GetMeritOrder(DAY, 6, RR)).up == ()
    assert taken(desk.call(GetBalancingDay(DAY)).activations) == [
        ("CET-1", "1500", "10"),
        ("CET-1", "2500", "15"),
    ]


def test_a_preview_orders_nothing_and_congestion_is_equal_or_not_at_all(market, tso):
    for code in ("NORTH", "SOUTH"):
        running_plant(market, tso, market.trader, code)
    market.wall.now = market.at("10:00", 1)
    seen = tso.call(
        PreviewActivation(Instruction(MFRR, UP, Decimal(9), market.at("10:15", 1), most_per_unit=Decimal(4)))
    )
    assert (taken(seen.activations), seen.unmet) == ([("NORTH", "1500", "4"), ("SOUTH", "1500", "4")], 1)
    with pytest.raises(Refusal, match="The reason is empty"):
        activate(tso, MFRR, UP, 5, units=("NORTH",))
    with pytest.raises(Refusal, match="never congestion"):
        activate(tso, AFRR, UP, 5, congestion="A line")
    end = market.at("13:00", 1)
    with pytest.raises(Refusal, match=r"Downward: the named units lack 5.000 MW"):
        tso.call(RelieveCongestion(RR, Decimal(35), end, ("NORTH",), ("SOUTH",), "A line"))
    assert tso.call(GetBalancingDay(DAY)) == BalancingLines()
    lines = tso.call(RelieveCongestion(RR, Decimal(8), end, ("NORTH",), ("SOUTH",), "A line")).activations
    assert [(line.unit, line.direction, line.megawatts, line.congestion) for line in lines] == [
        ("NORTH", UP, 8, "A line"),
        ("SOUTH", DOWN, 8, "A line"),
    ]


def test_delivered_energy_is_checked_whole_and_capped_at_the_order(market, tso):
    running_plant(market, tso, market.trader)
    market.wall.now = market.at("10:00", 1)
    activate(tso, MFRR, UP, 10)
    short = DeliveredAmount("CET-1", 11, UP, Decimal(4))
    with pytest.raises(Refusal, match="not ended"):
        tso.call(RecordDelivery(DAY, (short,)))
    market.wall.now = market.at("11:00", 1)
    for faulty, words in (
        (short, "given twice"),
        (DeliveredAmount("CET-1", 11, DOWN, Decimal(1)), "Downward: nothing was ordered"),
        (DeliveredAmount("CET-1", 25, UP, Decimal(1)), "has 24 hours"),
    ):
        with pytest.raises(Refusal, match=words):
            tso.call(RecordDelivery(DAY, (short, faulty)))
    assert tso.call(GetBalancingDay(DAY)).amount == 15000
    for energy, amount in (("4", 6000 - 4500), ("11", 15000), ("0", -7500), (None, 15000)):
        tso.call(RecordDelivery(DAY, (DeliveredAmount("CET-1", 11, UP, energy and Decimal(energy)),)))
        assert tso.call(GetBalancingDay(DAY)).amount == amount


def test_start_ups_and_hot_reserve_earn_the_fixed_offer_if_the_unit_was_ready(market, tso):
    running_plant(market, tso, desk := market.trader)
    later = DAY + timedelta(6)
    send_bid(desk, SubmitFixedOffer("CET-1", FixedPrices(later, Decimal(9000), Decimal("400.01"))))
    with pytest.raises(Refusal, match="offers no hot reserve"):
        tso.call(OrderStandby("CET-1", StandbyKind.HOT_RESERVE, market.at("20:00"), 60))
    market.wall.now, start = market.at("08:00", 7), market.at("20:00", 7)
    tso.call(OrderStandby("CET-1", StandbyKind.HOT_RESERVE, start, 90))
    with pytest.raises(Refusal, match="for that time already"):
        tso.call(OrderStandby("CET-1", StandbyKind.HOT_RESERVE, start + timedelta(minutes=89), 30))
    start_up = tso.call(OrderStandby("CET-1", StandbyKind.START_UP, start))
    assert desk.call(GetBalancingDay(later)).amount == 0
    market.wall.now = market.at("22:00", 7)
    assert desk.call(GetBalancingDay(later)).amount == Decimal("9600.02")
    tso.call(RecordReadiness(start_up, ready=False))
    assert desk.call(GetBalancingDay(later)).amount == Decimal("600.02")


def test_nobody_reads_anothers_orders_or_penalties(market, tso):
    running_plant(market, tso, victim := market.newcomer("Secret"), "SECRET", "1x20 4321x80")
    running_plant(market, tso, market.trader)
    set_needs(market, tso, band=20)
    market.wall.now = market.at("10:00", 1)
    activate(tso, MFRR, UP, 60)
    market.wall.now = market.at("10:00", 2)
    tso.call(RecordDelivery(DAY, (DeliveredAmount("SECRET", 11, UP, Decimal(0)),)))
    kinds = (DocumentKind.BALANCING_CONFIRMATION, DocumentKind.BALANCING_NOTE, DocumentKind.PENALTY_NOTE)
    for request in (GetBalancingDay(DAY), ListAudit(), *(GetBalancingNote(DAY, kind) for kind in kinds)):
        assert "secret" in repr(victim.call(request)).lower()
        assert "secret" not in repr(market.trader.call(request)).lower()

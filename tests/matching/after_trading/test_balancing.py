import random
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from terminal.market.calendar import DeliveryDay, load_zone
from terminal.matching.balancing.activation import BalancingHour
from terminal.matching.balancing.instructions import minutes_by_hour, period_fault
from terminal.matching.balancing.missing_prices import fill_prices
from terminal.matching.balancing.offers import Tranche, divide, offer_fault, stack
from terminal.matching.balancing.payments import BalancingFactors, FixedOffer, pay
from terminal.matching.balancing.units import (
    BalancingDirection,
    BalancingNeed,
    BalancingPair,
    BalancingProduct,
    BalancingUnit,
    BalancingUnitKind,
)

UP, DOWN = BalancingDirection
AFRR, MFRR, RR = BalancingProduct
NOON = datetime(2026, 7, 15, 12, tzinfo=UTC)


def pairs(text):
    return [BalancingPair(*map(Decimal, pair.split("x"))) for pair in text.split()]


def unit(id="a", offer="100x10 200x10", **terms):
    limits = dict.fromkeys(BalancingProduct, 99_000)
    plain = BalancingUnit(id, id, BalancingUnitKind.GENERATOR, 0, 10_000, 20_000, limits, pairs(offer))
    return replace(plain, **terms)


def paid(units, *needs, delivered=(), band=0, **factors):
    hour = BalancingHour(units, 15_000, band)
    for need in needs:
        hour.activate(need)
    return pay(hour, dict(delivered), BalancingFactors(**factors))


@pytest.mark.parametrize(
    "offer",
    [
        "",
        "-0.01x5",
        "75000.01x5",
        "1.001x5",
        "1x5 2x0",
        "1x5 2x1.0001",
        "1x5 1x5",
        "1x4",
        " ".join(f"{n}x5" for n in range(11)),
    ],
)
def test_an_offer_that_breaks_a_rule_counts_as_unsent(offer):
    assert offer_fault(pairs(offer), 5000)


def test_an_offer_may_reach_every_limit():
    assert not offer_fault(pairs(" ".join(f"{n}x5.0000" for n in range(9)) + " 75000.000x0.001"), 5000)


def on_offer(only, direction):
    return list(divide(only, stack(only, only.offer or (), 15_000))[direction])


def test_a_dear_minimum_stays_first_and_both_its_parts_are_whole_only():
    plant = unit(offer="900x5", minimum=5000, scheduled=2000)
    assert on_offer(plant, UP) == [Tranche(90_000, 3000, True), Tranche(15_000, 15_000)]
    assert on_offer(plant, DOWN) == [Tranche(90_000, 2000, True)]


def test_a_unit_that_is_available_for_less_than_its_minimum_offers_nothing_up():
    assert on_offer(unit(minimum=10_000, scheduled=0, available=9000), UP) == []


def test_a_need_for_part_of_the_hour_pays_for_its_energy_and_uses_its_megawatts():
    lines = paid([unit()], BalancingNeed(MFRR, UP, 7000, minutes=20), BalancingNeed(RR, UP, 9000)).activations
    assert [(line.delivered, line.amount) for line in lines] == [(2333, 46_660), (3000, 60_000)]


def test_the_tso_may_bound_a_units_part():
    units = [unit(), unit("b", "100x10 300x10")]
    assert paid(units, BalancingNeed(RR, UP, 5000, most_per_unit=3000)).paid() == {"a": 60_000, "b": 60_000}


def test_a_revoked_provider_obeys_and_is_never_paid():
    needs = BalancingNeed(RR, UP, 1000), BalancingNeed(RR, DOWN, 1000)
    assert paid([unit(revoked=True)], *needs).paid() == {"a": -10_000}


def test_a_penalty_takes_the_lowest_price_among_a_participants_units():
    units, need = [unit(), unit("b", "100x10 300x10", participant="a")], BalancingNeed(MFRR, UP, 20_000)
    short = {("b", UP): 9000}
    assert paid(units, need, delivered=short).penalised() == {"a": 25_000}
    assert paid(units, need, delivered=short, penalty_up=Fraction(1, 2)).penalised() == {"a": 0}


def test_a_fixed_offer_earns_only_if_the_unit_was_ready():
    offer = FixedOffer(500, 101)
    assert [
        (offer.start_up_amount(ready=r), offer.hot_reserve_amount(90, ready=r)) for r in (True, False)
    ] == [(500, 152), (0, 0)]


@pytest.mark.parametrize(
    ("product", "start", "end", "lawful"),
    [
        (MFRR, 25, 40, True), (MFRR, 26, 60, False), (MFRR, 9, 60, False), (MFRR, 10, 24, False),
        (MFRR, 10, 120, True), (MFRR, 10, 121, False), (RR, 120, 180, True), (RR, 60, 180, False),
        (RR, 120, 150, False), (AFRR, 60, 120, True), (AFRR, 0, 60, False),
    ],
)  # fmt: skip
def test_the_periods_that_can_be_ordered_at_ten_past(product, start, end, lawful):
    assert (period_fault(product, *(NOON + timedelta(minutes=m) for m in (10, start, end))) is None) == lawful


def test_an_instruction_is_split_by_hour():
    assert list(minutes_by_hour(NOON + timedelta(minutes=50), NOON + timedelta(hours=2)).values()) == [10, 60]


def test_a_missing_price_takes_its_neighbours_and_then_the_last_like_day():
    monday = [None, 10, None, 21, None, None, 40, None, None, None, *[80] * 14]
    history = {date(2026, 7, 10): [7] * 24, date(2026, 7, 12): [9] * 24, date(2026, 7, 13): monday}
    day = DeliveryDay(date(2026, 7, 13), load_zone("Europe/Chisinau"))
    assert fill_prices(day, history, "MD")[:10] == [7, 10, 16, 21, 31, 31, 40, 7, 60, 7]


def test_a_long_day_without_prices_takes_the_doubled_hour_twice():
    day = DeliveryDay(date(2026, 10, 25), load_zone("Europe/Chisinau"))
    assert fill_prices(day, {date(2026, 10, 24): list(range(24))}, "MD") == [0, 1, 2, 3, *range(3, 24)]


@pytest.mark.parametrize("seed", range(40))
def test_an_hour_that_is_resumed_goes_on_as_one_that_never_stopped(seed):
    chance = random.Random(seed)
    units = [
        unit(
            f"u{number}",
            f"{chance.randint(1, 3)}x5 {chance.randint(4, 6)}x6 {chance.randint(7, 9)}x9",
            kind=chance.choice(list(BalancingUnitKind)),
            minimum=chance.choice((0, 5000)),
            scheduled=chance.randint(0, 20) * 1000,
            limits={product: chance.randint(0, 12) * 1000 for product in BalancingProduct},
        )
        for number in range(5)
    ]
    whole = BalancingHour(units, 500, chance.randint(0, 9000))
    for _ in range(8):
        resumed = BalancingHour.resumed(units, 500, whole)
        need = BalancingNeed(
            chance.choice((AFRR, MFRR, RR)), chance.choice((UP, DOWN)), chance.randint(1, 9000)
        )
        assert resumed.merit_order(need.product, need.direction) == whole.merit_order(
            need.product, need.direction
        )
        assert resumed.activate(need) == whole.activate(need)
        assert resumed.activations == whole.activations

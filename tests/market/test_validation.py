from dataclasses import replace
from decimal import Decimal

import pytest

from terminal.market.blocks import BlockDefinition, ClockSpan
from terminal.market.terms import Terms, guarantee_value
from terminal.market.validation import check_offer
from tests.support.market import DAY, MD, RO, SHORT_DAY, TERMS, offer, rules

BASE = "Bloc_Baza"


def family(*parents):
    return [(f"b{n}", BASE, "1", "1", parent) for n, parent in enumerate(parents)]


@pytest.mark.parametrize(
    ("bids", "broken"),
    [
        (offer((1, "-3060", "0.1"), (1, "20400.00", "5.000")), []),
        (offer((1, "20", "1"), (1, "10", "1"), side="buy"), []),
        (offer(), ["malformed"]),
        (offer((1, "1", "1"), minutes=20), ["resolution"]),
        (offer((0, "1", "1"), (25, "1", "1"), (25, "2", "1")), ["bad-interval"] * 2),
        (offer((1, "1.001", "1"), (2, "1", "0.05")), ["decimals"] * 2),
        (offer((1, "1", "0"), (2, "1", "-0.55")), ["bad-quantity"] * 2),
        (offer((1, "20400.01", "1"), (1, "5", "1"), (2, "-3060.01", "1")), ["price-scale"] * 2),
        (offer((1, "20", "1"), (1, "10", "1"), (2, "5", "1"), (2, "5.00", "1")), ["not-monotone"] * 2),
        (offer((1, "10", "1"), (1, "20", "1"), side="buy"), ["not-monotone"]),
        (offer(*((1, n, "1") for n in range(32))), []),
        (offer(*((1, n, "1") for n in range(34))), ["too-many-pairs"]),
        (offer((1, "1", "99999"), (2, "1", "99999"), (2, "2", "0.1")), ["volume-limit"]),
        (offer(blocks=[("a", "Nope", "1", "1")]), ["unknown-block"]),
        (offer(blocks=[("a", BASE, "1", "400"), ("b", BASE, "1", "0.1")]), []),
        (offer(blocks=[("a", BASE, "1", "100000")]), ["block-quantity"]),
        (offer(blocks=[("a", BASE, "1", "0")]), ["bad-quantity"]),
        (offer(blocks=[("a", BASE, "1", "1"), ("a", BASE, "1", "1")]), ["block-link"]),
        (offer(blocks=family(None, "b0", "b1")), []),
        (offer(blocks=family(None, "b0", "b1", "b2")), ["block-link"]),
        (offer(blocks=family(None, "b0", "b0")), ["block-link"]),
        (offer(blocks=family("gone")), ["block-link"]),
        (offer(blocks=family("b0")), ["block-link"]),
        (offer(blocks=family("b1", "b0")), ["block-link"] * 2),
        (offer(blocks=family(*[None] * 100)), []),
        (offer(blocks=family(*[None] * 101)), ["block-count"]),
        (offer(blocks=family(*(f"b{n - 1}" if n % 3 else None for n in range(15)))), []),
        (offer(blocks=family(*(f"b{n - 1}" if n % 2 else None for n in range(16)))), ["block-count"]),
    ],
)
def test_each_fault_has_its_one_code(bids, broken):
    assert rules(check_offer(bids, TERMS)) == broken


@pytest.mark.parametrize(
    ("span", "day", "minutes", "broken"),
    [
        ("10:00-11:00", DAY, 60, ["block-period"]),
        ("10:00-11:00", DAY, 30, []),
        ("10:15-14:00", DAY, 60, ["block-period"]),
        ("01:00-03:00", SHORT_DAY, 60, ["block-period"]),
        ("02:00-03:00", SHORT_DAY, 15, ["block-period"]),
    ],
)
def test_a_blocks_period_must_suit_the_resolution_and_the_day(span, day, minutes, broken):
    terms = Terms.standard(RO, DAY, None, (BlockDefinition("Mine", ClockSpan.parse(span)),))
    assert (
        rules(check_offer(offer(day=day, minutes=minutes, blocks=[("a", "Mine", "1", "1")]), terms)) == broken
    )


def test_a_definition_holds_only_on_its_days():
    terms = Terms.standard(RO, DAY, None, (BlockDefinition("Mine", ClockSpan(0, 600), last_day=SHORT_DAY),))
    assert rules(check_offer(offer(blocks=[("a", "Mine", "1", "1")]), terms)) == ["unknown-block"]


def test_moldova_has_its_own_resolution_decimals_and_scale():
    terms = Terms.standard(MD, DAY, None)
    assert check_offer(offer((1, "75000", "0.001"), blocks=[("a", BASE, "0", "0.001")]), terms) == []
    assert rules(check_offer(offer((1, "-0.01", "1"), (2, "1", "0.0001")), terms)) == [
        "decimals",
        "price-scale",
    ]
    assert rules(check_offer(offer((1, "1", "1"), minutes=15), terms)) == ["resolution"]


def test_steps_and_blocks_count_together_against_the_volume_limit():
    terms, block = replace(TERMS, volume_limit=Decimal(10)), [("a", "Bloc_Noapte", "1", "6")]
    (problem,) = check_offer(offer((6, "1", "4.1"), (7, "1", "10"), blocks=block), terms)
    assert "Interval 6: Steps and blocks come to 10.1 MW" in str(problem.message)


def test_only_bids_that_could_cost_money_consume_the_guarantee():
    steps, block = [(1, "100", "2"), (1, "-40", "3")], [("a", "Bloc_Noapte", "-10", "1")]
    assert guarantee_value(offer(*steps, side="buy", minutes=15, blocks=block), TERMS) == 50
    assert guarantee_value(offer(*steps, side="sell", minutes=15, blocks=block), TERMS) == 30 + 60


def test_the_guarantee_is_held_to_the_last_fraction_of_a_ban():
    bids = offer((1, "0.01", "0.1"), side="buy", minutes=15)
    assert check_offer(bids, replace(TERMS, free_guarantee=Decimal("0.00025"))) == []
    assert rules(check_offer(bids, replace(TERMS, free_guarantee=Decimal("0.00024")))) == ["guarantee"]
    assert check_offer(offer((1, "5", "1")), replace(TERMS, free_guarantee=Decimal(-100))) == []

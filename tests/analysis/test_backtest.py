import json
import random
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

from terminal.analysis.backtest import backtest, backtest_json
from terminal.analysis.comparison import side_by_side
from terminal.errors import UserError
from terminal.feeds import read_price_file
from terminal.market.blocks import BlockDefinition, ClockSpan
from terminal.market.offer import Side
from terminal.market.terms import Terms
from terminal.market.transfer import moved
from terminal.xml.offer_reader import read_offer
from tests.analysis.making import DAY, LONG_DAY, RO, SHORT_DAY, TERMS, offer, prices
from tests.support.paths import CASES, shared

NEXT_DAY = DAY + timedelta(1)


def one_day(bids, day):
    return backtest(bids, TERMS, [day]).days[0]


def test_the_listed_case():
    bids = read_offer((CASES / "offers" / "sell-for-backtest.xml").read_bytes(), RO).offer
    days = read_price_file(shared("data/prices/opcom-ro-2025-10-26.csv").read_bytes(), RO).days
    result = backtest(bids, TERMS, days)
    assert (result.energy, result.value) == (64, Decimal("39102.92"))


@pytest.mark.parametrize(("side", "limits"), [(Side.SELL, (499, 500, 501)), (Side.BUY, (501, 500, 499))])
def test_a_step_at_the_price_is_filled_and_marked(side, limits):
    day = one_day(offer(zip((2, 2, 2), limits, (1, 3, 5), strict=True), side=side), prices())
    assert (day.fills.steps, day.steps_at_price) == ((1, 3, 0), (1,))
    assert day.intervals[1] == (2, 500, 4, 1, 500, True)
    assert day.value == 500


def test_a_longer_step_is_judged_on_the_exact_mean_and_paid_by_the_quarter():
    day = one_day(offer([(1, 100, 4), (2, 100, 4)], minutes=60), prices(400, 0, 0, 0, 100, 100, 100, 99.99))
    assert day.fills.steps == (4, 0)
    assert [row.value for row in day.intervals[:5]] == [400, 0, 0, 0, 0]


def test_hourly_prices_serve_each_of_their_quarters():
    assert one_day(offer([(4, 0, 4), (5, 0, 4)]), prices(100, 30, minutes=60)).value == 130


@pytest.mark.parametrize(
    ("limits", "fills", "marked"),
    [
        ((510, 480, 600), (1, 1, 0), ()),  # a child carries its parent
        ((400, 510, 600), (1, 0, 0), ()),  # a parent does not carry its child
        ((530, 480, 600), (0, 0, 0), ()),
        ((510, 510, 470), (1, 1, 1), ()),  # a grandchild carries both
        ((510, 490, 500), (1, 1, 1), (0, 2)),
    ],
)
def test_families(limits, fills, marked):
    chain = zip("ABC", ["Bloc_Baza"] * 3, limits, [1] * 3, (None, "A", "B"), strict=True)
    day = one_day(offer(blocks=chain), prices())
    assert (day.fills.blocks, day.blocks_at_price) == (fills, marked)


def test_an_offer_keeps_its_clock_times_on_other_days():
    bids = offer([(3, 0, 1), (11, 0, 2)], [("A", "Bloc_Noapte", 0, 10)], minutes=60)
    result = backtest(bids, TERMS, [prices(day=day) for day in (LONG_DAY, NEXT_DAY, SHORT_DAY)])
    assert [day.energy for day in result.days] == [52, 63, 74]
    assert len(result.notes) == 3


def test_a_block_keeps_its_hours_before_its_definition_but_not_where_it_is_too_short():
    terms = Terms.standard(RO, DAY, None, (BlockDefinition("Mine", ClockSpan.parse("02-04"), first_day=DAY),))
    bids = offer(blocks=[("A", "Mine", 0, 1), ("B", "Bloc_Baza", 0, 1, "A")], minutes=60)
    result = backtest(bids, terms, [prices(day=date(2026, 1, 5)), prices(day=SHORT_DAY)])
    assert [day.energy for day in result.days] == [26, 0]
    assert "Block A is too short on 2026-03-29" in str(result.notes[-1])


@pytest.mark.parametrize(("side", "limit", "worst"), [(Side.SELL, -500, DAY), (Side.BUY, 900, NEXT_DAY)])
def test_totals(side, limit, worst):
    days = [prices(-100, rest=200), replace(prices(700, rest=300, day=NEXT_DAY), simulated=True)]
    result = backtest(offer([(1, limit, 4)], side=side), TERMS, days)
    assert (result.energy, result.value, result.achieved_price) == (2, 600, 300)
    assert (result.base_price, result.against_base) == (Decimal("250.52"), Decimal("49.48"))
    assert result.worst_day.day == worst
    assert (result.simulated, list(map(str, result.sources))) == (True, ["OPCOM", "Simulated"])


def test_the_value_is_rounded_once():
    result = backtest(offer([(n, 0, 0.1) for n in range(1, 97)]), TERMS, [prices(rest=0.1)])
    found = json.loads(json.dumps(backtest_json(result)))
    assert (found["energy"], found["value"], found["intervals"][0]["value"]) == ("2.400", "0.24", "0.0025")


def test_two_offers_side_by_side():
    keen, dear = (backtest(offer([(1, limit, 4)]), TERMS, [prices()]) for limit in (0, 900))
    assert [figure.difference for figure in side_by_side(keen, dear)] == [-1, -500, None, 0, None, -500]
    with pytest.raises(UserError, match="same days"):
        side_by_side(keen, backtest(offer([(1, 0, 4)]), TERMS, [prices(day=NEXT_DAY)]))


@pytest.mark.parametrize(
    ("bids", "days", "words"),
    [
        (offer([(1, 0, 1)]), [replace(prices(), currency="EUR")], "in EUR, and the offer is in RON"),
        (offer([(1, 0, 1)]), [replace(prices(), currency=None)], "which currency"),
        (offer([(1, 0, 1)]), [], "no prices"),
        (offer([(1, 0, 1)]), [prices(), prices()], "two sets"),
        (offer([(1, 0, 1)]), [replace(prices(), day=LONG_DAY)], "do not cover"),
        (offer([(97, 0, 1)]), [prices()], "Interval 97"),
        (offer(blocks=[("A", "Nobody's", 0, 1)]), [prices()], "No block definition"),
        (offer(blocks=[("A", "Bloc_Baza", 0, 1, "A")]), [prices()], "back to itself"),
    ],
)
def test_refusals(bids, days, words):
    with pytest.raises(UserError, match=words):
        backtest(bids, TERMS, days)


def slow_value(bids, day):
    """The rules once more, in fractions, trying every choice of blocks."""
    bids, width = moved(bids, RO, day.day).offer, bids.minutes // 15

    def gain_and_value(bid, first, last):
        own = [Fraction(price) for price in day.prices[(first - 1) * width : last * width]]
        energy = Fraction(bid.quantity) / 4
        return bids.side.sign * energy * sum(price - Fraction(bid.price) for price in own), energy * sum(own)

    steps = [gain_and_value(step, step.interval, step.interval) for step in bids.steps]
    periods = [TERMS.period(bids, block) for block in bids.blocks]
    chain = [gain_and_value(b, period[0], period[-1]) for b, period in zip(bids.blocks, periods, strict=True)]
    lawful = [chain[:n] for n in range(4) if all(sum(g for g, _ in chain[i:n]) >= 0 for i in range(n))]
    best = max(lawful, key=lambda taken: (sum(gain for gain, _ in taken), len(taken)))
    return sum(value for gain, value in steps if gain >= 0) + sum(value for _, value in best)


@pytest.mark.parametrize(
    ("side", "minutes", "own_day"), list(product(Side, (15, 30, 60), (DAY, LONG_DAY, SHORT_DAY)))
)
def test_random_offers_agree_with_the_slow_way(side, minutes, own_day):
    draw = random.Random(f"{side}{minutes}{own_day}")
    steps = [
        (interval, price, draw.randint(1, 99) / 10)
        for interval in range(1, RO.day(own_day).count(minutes) + 1)
        for price in sorted(draw.sample(range(-3, 4), draw.randint(0, 3)))[:: side.sign]
    ]
    names = draw.sample(["Bloc_Baza", "Bloc_Varf", "Bloc_Noapte"], 3)
    limits = [draw.randint(-20, 20) / 100 for _ in names]
    bids = offer(
        steps, zip("ABC", names, limits, (1, 2, 3), (None, "A", "B"), strict=True), side, minutes, own_day
    )
    dates = [SHORT_DAY, SHORT_DAY + timedelta(1), DAY, NEXT_DAY, LONG_DAY]
    days = [prices(*draw.choices(range(-3, 4), k=92), rest=1, day=day) for day in dates]
    results = backtest(bids, TERMS, days).days
    assert [Fraction(day.exact_value) for day in results] == [slow_value(bids, day) for day in days]
    assert [day.offer for day in results] == [moved(bids, RO, day).offer for day in dates]

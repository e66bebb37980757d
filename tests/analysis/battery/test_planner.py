import random
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from terminal.analysis.battery import planner
from terminal.analysis.battery.foresight import earnings, foresight
from terminal.analysis.battery.planner import best_ticks, plan_day
from terminal.errors import UserError
from terminal.market.amounts import hours
from terminal.market.prices import DayPrices
from terminal.shipped import load_profile
from tests.analysis.battery.making import TICK, battery, random_prices
from tests.analysis.battery.oracles import by_enumeration, by_milp, ends_well
from tests.analysis.making import DAY, LONG_DAY, RO, SHORT_DAY, prices
from tests.support.seeds import cases


def small_case(seed):
    rng = random.Random(seed)
    minutes, energy = rng.choice([15, 30, 60]), rng.choice([0.15, 0.3, 0.45, 0.7])
    ends = [0, 0, 0, 0.1, 0.07, energy]
    small = battery(
        rng.choice([0.1, 0.2, 0.3, 0.35]),
        energy,
        rng.choice([0.5, 0.75, 0.88, 0.9137, 1]),
        start=rng.choice(ends),
        end=rng.choice(ends),
        cycles=rng.choice([None, None, 0.5, 1]),
        wear=rng.choice([0, 0, 40.5]),
    )
    return small, random_prices(rng, 7, *rng.choice([(-300, 900), (-500, 50)])), minutes


def assert_lawful(plan, tick=TICK):
    own = plan.battery
    assert all(abs(power) <= own.power and power % tick == 0 for power in plan.schedule)
    assert all(0 <= charge <= own.energy for charge in plan.charges)
    assert ends_well(own, plan.charges[-1], tick * hours(plan.forecast.minutes))
    assert own.cycles is None or sum(sale for sale in plan.sales if sale > 0) <= own.cycles * own.energy


@pytest.mark.parametrize("search", ["full", "near"])
def test_the_schedule_earns_what_enumeration_finds(search, monkeypatch):
    if search == "near":
        monkeypatch.setattr(planner, "can_search_fully", lambda day: False)
    compared = 0
    for seed in range(cases(30)):
        small, market, minutes = small_case(seed)
        length = hours(minutes)
        least, most = small.in_ticks(TICK).reach(length * len(market))
        best = by_enumeration(small, market, length, TICK)
        if best is None or not least <= small.end <= most:
            with pytest.raises(UserError, match="cannot go from"):
                best_ticks(small, market, minutes, TICK)
            continue
        ticks, _ = best_ticks(small, market, minutes, TICK)
        assert earnings(small, [count * TICK * length for count in ticks], market) == best, seed
        compared += 1
    assert compared > 0.7 * cases(30)


def test_foresight_earns_what_a_milp_finds():
    for seed in range(cases(15)):
        small, market, minutes = small_case(seed)
        large = replace(
            small, **{name: getattr(small, name) * 37 for name in ("power", "energy", "start", "end")}
        )
        market += random_prices(random.Random(seed), 5)
        best = by_milp(large, market, hours(minutes))
        if best is None:
            with pytest.raises(UserError, match="cannot go from"):
                foresight(large, market, minutes)
        else:
            assert float(foresight(large, market, minutes).profit) == pytest.approx(best, abs=0.01), seed


@pytest.mark.parametrize(
    ("day", "minutes", "count"), [(LONG_DAY, 15, 100), (SHORT_DAY, 15, 92), (LONG_DAY, 60, 25), (DAY, 30, 48)]
)
@pytest.mark.parametrize(
    "own",
    [battery(), battery(cycles=1.5, wear=30, start=7.5, end=20), battery(250.05, 1013.7, 0.8765)],
    ids=["plain", "all terms", "too fine for the full search"],
)
def test_a_whole_day_is_lawful_and_within_ticks_of_foresight(own, day, minutes, count):
    market = random_prices(random.Random(count), count, -100)
    plan = plan_day(own, DayPrices(day, minutes, market, "RON", "OPCOM"), RO)
    assert len(plan.schedule) == count
    assert_lawful(plan)
    assert plan.expected == pytest.approx(foresight(own, market, minutes).profit, rel=Decimal("0.01"))


def test_the_loss_is_taken_on_charging():
    plan = plan_day(battery(10, 8.8), prices(100, 1000, minutes=60), RO)
    assert plan.schedule == (-10, Decimal("8.8"), *[0] * 22)
    assert (plan.charges[:2], plan.expected, plan.optimal) == ([Decimal("8.8"), 0], 7800, True)


def test_a_negative_price_is_used_by_turns_and_never_both_ways_at_once():
    market = prices(-100, -100, rest=0, minutes=60)
    assert plan_day(battery(10, 5, 0.5, start=5, end=5), market, RO).schedule[:2] == (5, -10)


@pytest.mark.parametrize(("own", "level"), [(battery(efficiency=1), 500), (battery(), 0), (battery(), 500)])
def test_flat_prices_leave_it_idle(own, level):
    assert not any(plan_day(own, prices(rest=level), RO).schedule)


@pytest.mark.parametrize(("wear", "trades"), [(886, True), (887, False)])
def test_wear_stops_a_cycle_that_does_not_pay_for_it(wear, trades):
    assert any(plan_day(battery(wear=wear), prices(100, 1000, minutes=60), RO).schedule) == trades


def test_a_battery_smaller_than_a_tick_stays_idle():
    market = prices(*[0, 1000] * 48)
    assert not any(plan_day(battery(1, 0.02, 0.876543), market, RO).schedule)


def test_the_near_search_keeps_up_with_many_small_cycles():
    own, market = battery(300, 30, 0.876543), prices(*[0, 1000] * 48)
    plan = plan_day(own, market, RO)
    assert_lawful(plan)
    assert plan.expected > foresight(own, market.prices, 15).profit * Decimal("0.999")


def test_moldova_is_planned_by_the_hour_in_kilowatts():
    moldova = load_profile("md")
    plan = plan_day(battery(), prices(*[100] * 12, rest=900), moldova)
    assert_lawful(plan, moldova.quantity_tick)
    assert plan.forecast.minutes == 60
    assert max(plan.charges) > Decimal("19.99")


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"power": 0}, "power in MW"),
        ({"power": "NaN"}, "power in MW"),
        ({"power": 0.05}, "least that can be bid"),
        ({"energy": 1e9}, "energy in MWh"),
        ({"energy": 20.0001}, "3 decimals"),
        ({"efficiency": 88}, "like 0.88"),
        ({"start": 21}, "at the start"),
        ({"end": -1}, "at the end"),
        ({"wear": -1}, "wear"),
        ({"cycles": -1}, "cycle limit"),
        ({"power": 0.5, "end": 20}, "cannot go from 0 to 20"),
        ({"start": 20, "cycles": 0.5}, "cannot go from 20 to 0"),
    ],
)
def test_impossible_terms_are_refused(terms, words):
    with pytest.raises(UserError, match=words):
        plan_day(battery(**terms), prices(), RO)


def test_prices_of_another_kind_of_day_are_refused():
    with pytest.raises(UserError, match="do not cover"):
        plan_day(battery(), replace(prices(), day=date(2026, 10, 25)), RO)

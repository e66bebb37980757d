"""Whole months, from meters and notifications to notes, against totals worked out here."""

from datetime import timedelta
from fractions import Fraction
from random import Random

import pytest

from tests.matching.after_trading import by_the_letter
from tests.matching.after_trading.by_the_letter import cents
from tests.matching.after_trading.seeded_month import FIXED_COST, RETAINED, World, settle, settled_with_brps
from tests.matching.after_trading.sessions import imbalance_session, replayed
from tests.support.seeds import cases

IS_LONG_RUN = cases(1) > 1
MONTHS = {"march": (1, 3, 743), "october": (2, 10, 745)} | ({"february": (3, 2, 672)} if IS_LONG_RUN else {})


def set_physical_flows(world):
    """Whatever the country takes and does not make crosses its border. The unscheduled part is the flow."""
    start, zone = world.month.days[0].start, world.month.zone
    clock = [
        (start + timedelta(hours=n)).astimezone(zone).replace(tzinfo=None) for n in range(len(world.hours))
    ]
    first_pass = {time: n for n, time in reversed(list(enumerate(clock)))}

    def value(point, n):
        if n not in point.missing:
            return point.values[n]
        earlier = first_pass.get(clock[n] - timedelta(weeks=1))
        return point.notified[n] if earlier is None or earlier in point.missing else point.values[earlier]

    for n, hour in enumerate(world.hours):
        taken = sum(network.inflow[n] for network in world.networks)
        taken += sum(
            value(p, n) * (1 if p.kind == "consumption" else -1) for p in world.points if not p.network
        )
        hour.flow = taken + hour.sold.total()


@pytest.fixture(scope="module", params=MONTHS.values(), ids=MONTHS)
def month(request):
    seed, number, hours = request.param
    world = World(seed, number, parties=9, points=15)
    assert len(world.hours) == hours
    set_physical_flows(world)
    return world, *settle(world)


def test_energy_sums_to_zero_over_all_parties_and_the_tso(month):
    world, settled, payments, totals = month
    assert totals.estimates
    for hour, result, paid in zip(world.hours, settled.hours, payments, strict=True):
        balancing = sum(
            x.delivered * (1 if x.activation.need.direction == "up" else -1) for x in paid.activations
        )
        assert result.system == balancing + hour.flow
        assert sum(each.imbalance for each in result.brps.values()) + result.system == 0
        assert sum(each.imbalance for each in result.members.values()) + result.system == 0


def test_money_sums_to_zero_over_all_parties_and_the_tso(month):
    world, settled, payments, _ = month
    imbalances = 0
    for hour in settled.hours:
        for leader, charge in hour.brps.items():
            price = hour.prices.deficit.price if charge.imbalance < 0 else hour.prices.surplus.price
            assert charge.price == price or charge.imbalance == 0 or world.roles[leader] == "trader"
            imbalances += cents(Fraction(charge.imbalance * charge.price, 100_000)) * 100
    energy = sum(
        cents(Fraction(x.delivered * x.activation.price, 100_000))
        * (100 if x.activation.need.direction == "up" else -100)
        for paid in payments
        for x in paid.activations
    )
    top_ups = sum(each.amount for paid in payments for each in paid.top_ups)
    penalties = sum(each.amount for paid in payments for each in paid.penalties)
    abroad = sum(hour.flow_cost for hour in world.hours)
    assert all((imbalances, energy, top_ups, penalties, abroad))
    cost = energy + top_ups + FIXED_COST + abroad + imbalances - penalties
    tso = cents(cost * (1 - RETAINED) / 100) * 100 - cost

    notes = settled_with_brps(settled) + sum(settled.redistribution.values())
    providers = sum(paid.paid().total() - paid.penalised().total() for paid in payments) + FIXED_COST
    assert notes + providers + abroad + tso == 0
    assert (settled.additional_cost, settled.retained) == (cost, -tso)
    assert sum(settled.members.values()) == imbalances


@pytest.mark.parametrize("hours", [743, 745] if IS_LONG_RUN else [745])
def test_every_figure_of_a_month_agrees_with_the_naive_reading(hours):
    session = imbalance_session(Random(hours), hours)
    assert replayed(session) == by_the_letter.imbalance(session)

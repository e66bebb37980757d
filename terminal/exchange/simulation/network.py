"""A simulated grid: made-up capacities and flow-based constraints, which depend on the day alone."""

import random
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise

from terminal.exchange.api.day_ahead.capacities import Capacity
from terminal.market.flow_based import FlowDomain, NetworkConstraint
from terminal.market.profile import MarketProfile

_HOURS_ALIKE = 6  # for which a margin stays the same
# The zones lie in a row. A line carries this share of the export of the zone before it, of a zone further
# back, and of the zone after it. The rest takes other paths.
_NEAR, _BEHIND, _BEYOND = Decimal("0.55"), Decimal("0.35"), Decimal("-0.05")


def capacities(profile: MarketProfile, day: date) -> list[Capacity]:
    """Of every border, also one that the constraints govern."""
    return [
        Capacity(*link, _capacity(profile, day, *link), decoupled=False, simulated=True)
        for neighbour in profile.neighbours
        for link in ((profile.zone, neighbour), (neighbour, profile.zone))
    ]


def domain(profile: MarketProfile, day: date) -> FlowDomain:
    if set(profile.flow_based_zones).isdisjoint(profile.neighbours):
        return FlowDomain()
    zones = tuple(dict.fromkeys((profile.zone, *profile.flow_based_zones)))
    constraints: list[NetworkConstraint] = []
    for index, (near, beyond) in enumerate(pairwise(zones)):
        ptdf = dict.fromkeys(zones[:index], _BEHIND) | {near: _NEAR, beyond: _BEYOND}
        constraints += _line(profile, day, f"SIM {near}→{beyond}", ptdf)
        constraints += _line(profile, day, f"SIM {beyond}→{near}", {zone: -f for zone, f in ptdf.items()})
    return FlowDomain(zones, tuple(constraints))


def _capacity(profile: MarketProfile, day: date, source: str, target: str) -> tuple[Decimal, ...]:
    chance = random.Random(f"{day}/{source}>{target}")
    usual = float(profile.practice.demand) * chance.uniform(0.04, 0.1)
    hourly = [Decimal(round(usual * chance.uniform(0.8, 1.2))) for _ in range(25)]
    count = profile.day(day).count(profile.base_minutes)
    return tuple(hourly[index * profile.base_minutes // 60] for index in range(count))


def _line(
    profile: MarketProfile, day: date, name: str, ptdf: dict[str, Decimal]
) -> Iterator[NetworkConstraint]:
    chance = random.Random(f"{day}/{name}")
    usual = float(profile.practice.demand) * chance.uniform(0.025, 0.06)
    starts = range(1, 24 * 60 // profile.base_minutes, _HOURS_ALIKE * 60 // profile.base_minutes)
    for first, stop in pairwise((*starts, profile.base_count(day) + 1)):
        yield NetworkConstraint(name, first, stop - 1, Decimal(round(usual * chance.uniform(0.8, 1.2))), ptdf)

"""Simulated balancing units, and the needs of a simulated power system. All depends on the day alone.

Prices are multiples of the day-ahead price, and sizes suit a system of about 400 MW.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from terminal.exchange.api.balancing.dispatch import HourlyNeeds
from terminal.exchange.api.balancing.reserves import ReserveTerms
from terminal.exchange.api.balancing.units import HourlyPairs, Qualification
from terminal.exchange.simulation.day_ahead import Bidder
from terminal.market.amounts import rounded
from terminal.market.calendar import DeliveryDay, Interval, instant
from terminal.market.profile import MarketProfile
from terminal.matching.balancing.offers import MAX_PRICE
from terminal.matching.balancing.units import (
    HOUR_MINUTES,
    BalancingDirection,
    BalancingNeed,
    BalancingPair,
    BalancingProduct,
    BalancingUnitKind,
)
from terminal.matching.ticks import KILO, BaniPerMwh, KilowattHours, in_bani, in_lei, in_mega

_AFRR, _MFRR, _RR = BalancingProduct
_UP, _DOWN = BalancingDirection
_BAND = 12  # MW, as are the next three
_LEAST_MFRR, _LEAST_RR, _CONGESTED = 8, 26, 5
_WEEKLY_RESERVES = (_MFRR, _UP, 40), (_AFRR, _UP, _BAND), (_MFRR, _DOWN, 25)  # in turn
_DEAREST_MULTIPLE = 3
_RR_NOTICE = timedelta(minutes=90)


@dataclass(frozen=True, slots=True)
class _Plant:
    name: str
    minimum: int
    scheduled: int
    pairs: tuple[tuple[int, float], ...]  # MW, and the multiple of the day-ahead price
    limits: dict[BalancingProduct, int]
    kind: BalancingUnitKind = BalancingUnitKind.GENERATOR


_FLEET = {
    "SIM-TURBINE": _Plant(
        "gas turbine",
        minimum=60,
        scheduled=110,
        pairs=((60, 0.35), (25, 0.62), (25, 0.8), (25, 1.22), (25, 1.5)),
        limits={_AFRR: 10, _MFRR: 30, _RR: 50},
    ),
    "SIM-DAM": _Plant(
        "dam",
        minimum=0,
        scheduled=24,
        pairs=((12, 0.5), (12, 0.84), (12, 1.18), (12, 1.7)),
        limits={_AFRR: 8, _MFRR: 24, _RR: 24},
    ),
    "SIM-CHP": _Plant(
        "heat and power plant",
        minimum=30,
        scheduled=50,
        pairs=((30, 0.2), (20, 0.7), (16, 1.35)),
        limits={_MFRR: 10, _RR: 20},
    ),
    "SIM-ENGINES": _Plant(
        "gas engines", minimum=0, scheduled=0, pairs=((20, 1.6), (20, 2.3)), limits={_MFRR: 40, _RR: 40}
    ),
    "SIM-MILL": _Plant(
        "cement mill",
        minimum=5,
        scheduled=15,
        pairs=((5, 0.1), (5, 1.9), (5, 2.6)),
        limits={_MFRR: 10},
        kind=BalancingUnitKind.LOAD,
    ),
}


@dataclass(frozen=True, slots=True)
class SimulatedNeed:
    ordered_at: datetime
    need: BalancingNeed
    start: datetime
    end: datetime
    congestion: str = ""


def _megawatts(whole: int) -> Decimal:
    return in_mega(whole * KILO)


def fleet(profile: MarketProfile) -> Iterator[tuple[Bidder, Qualification]]:
    """Each unit has an owner of its own."""
    zone = profile.zone
    for number, (code, plant) in enumerate(_FLEET.items(), 1):
        name, capacity = f"Simulated {plant.name}", sum(size for size, _ in plant.pairs)
        limits = {product: _megawatts(limit) for product, limit in plant.limits.items()}
        yield (
            Bidder(f"SIM-{zone}-PLANT-{number}", f"{name} ({zone})", zone),
            Qualification(code, name, plant.kind, _megawatts(capacity), _megawatts(plant.minimum), limits),
        )


def unit_day(
    profile: MarketProfile, code: str, day: date, prices: Sequence[BaniPerMwh | None]
) -> tuple[tuple[Decimal, ...], HourlyPairs]:
    """A unit's schedule and its offer. Fuel still costs money in an hour whose day-ahead price is zero."""
    plant, mood = _FLEET[code], random.Random(f"{day}/{code}").uniform(0.95, 1.05)
    lowest, highest = (
        max(in_bani(profile.practice.price_level) // 3, 100),
        MAX_PRICE * 100 // _DEAREST_MULTIPLE,
    )
    pairs = [(_megawatts(size), multiple * mood) for size, multiple in plant.pairs]
    levels = (min(max(price or 0, lowest), highest) for price in prices)
    offer = tuple(
        tuple(BalancingPair(in_lei(round(level * multiple)), size) for size, multiple in pairs)
        for level in levels
    )
    return (_megawatts(plant.scheduled),) * len(prices), offer


def needs(profile: MarketProfile, day: date) -> tuple[HourlyNeeds, ...]:
    """More is kept at hand while the sun can surprise."""

    def of(hour: Interval) -> HourlyNeeds:
        manual = 40 if 7 <= hour.clock_start // HOUR_MINUTES < 21 else 25
        return HourlyNeeds(*map(_megawatts, (_BAND, manual, manual, 30, 20)))

    return tuple(map(of, profile.day(day).intervals(HOUR_MINUTES)))


def instructions(profile: MarketProfile, day: date) -> tuple[SimulatedNeed, ...]:
    return _instructions(profile.day(day))


@lru_cache(maxsize=8)
def _instructions(day: DeliveryDay) -> tuple[SimulatedNeed, ...]:
    """The system's shortage drifts from hour to hour. RR meets most of a large one, and mFRR the rest."""
    chance = random.Random(f"{day.date}/balancing")
    shortage, found = chance.gauss(0, 15), list[SimulatedNeed]()
    for hour in day.intervals(HOUR_MINUTES):
        shortage = 0.7 * shortage + chance.gauss(0, 13)
        direction, size = _UP if shortage > 0 else _DOWN, round(abs(shortage))
        if size >= _LEAST_RR:
            found.append(_replacement(hour, BalancingNeed(_RR, direction, size // 2 * KILO)))
            size -= size // 2
        elif chance.random() < 0.02:
            found += _congestion(hour)
        if size >= _LEAST_MFRR:
            start = hour.start + timedelta(minutes=chance.choice((0, 0, 15)))
            found.append(SimulatedNeed(start, BalancingNeed(_MFRR, direction, size * KILO), start, hour.end))
        used = round(_BAND * KILO * chance.uniform(0.02, 0.2))
        found.append(SimulatedNeed(hour.end, BalancingNeed(_AFRR, direction, used), hour.start, hour.end))
    return tuple(found)


def _replacement(hour: Interval, need: BalancingNeed, congestion: str = "") -> SimulatedNeed:
    return SimulatedNeed(hour.start - _RR_NOTICE, need, hour.start, hour.end, congestion)


def _congestion(hour: Interval) -> Iterator[SimulatedNeed]:
    for direction, code in ((_UP, "SIM-ENGINES"), (_DOWN, "SIM-TURBINE")):
        need = BalancingNeed(_RR, direction, _CONGESTED * KILO, frozenset({code}), congestion=True)
        yield _replacement(hour, need, "Simulated overload of a line")


def delivered(
    code: str, hour: datetime, direction: BalancingDirection, ordered: KilowattHours
) -> KilowattHours:
    chance = random.Random(f"{code}/{hour:%Y-%m-%d %H}/{direction}")
    return round(ordered * chance.uniform(0.5, 0.95)) if chance.random() < 0.04 else ordered


def wants_hot_reserve(day: date) -> bool:
    return random.Random(f"{day}/hot reserve").random() < 0.2


def reserve_terms(profile: MarketProfile, earliest: date) -> ReserveTerms:
    """For the first whole week from that day on. It closes on the Thursday before."""
    monday = earliest + timedelta(days=-earliest.weekday() % 7)
    closes = instant(monday - timedelta(days=4), time(12), profile.clock)
    product, direction, megawatts = _WEEKLY_RESERVES[monday.isocalendar().week % len(_WEEKLY_RESERVES)]
    sunday = monday + timedelta(days=6)
    return ReserveTerms(product, _megawatts(megawatts), monday, sunday, closes, direction=direction)


def reserve_price(profile: MarketProfile, code: str, terms: ReserveTerms) -> Decimal:
    """For one MW held for an hour. The faster the product, the dearer."""
    share = {_AFRR: 0.12, _MFRR: 0.06, _RR: 0.03}[terms.product]
    chance = random.Random(f"{code}/{terms.product}/{terms.first_day}")
    return rounded(profile.practice.price_level * Decimal(share * chance.uniform(0.7, 1.3)))

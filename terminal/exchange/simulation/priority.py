"""Simulated priority producers and suppliers. Their figures depend on the day alone."""

import math
import random
from datetime import date
from decimal import Decimal

from terminal.exchange.api.priority import PriorityEntry, PrioritySource, PriorityTerms
from terminal.market.amounts import rounded
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.profile import MarketProfile
from terminal.matching.priority.allocation import ObligedSupplier
from terminal.matching.ticks import KILO, KilowattHours

_PLANTS = (  # with the capacity, and the tariff as a share of the usual price
    (PrioritySource.COGENERATION, "60", "1.45"),
    (PrioritySource.SOLAR, "25", "0.8"),
    (PrioritySource.SOLAR, "0.9", "0.85"),
    (PrioritySource.WIND, "0.8", "0.75"),
)
_SUPPLIERS = ((0.62, True), (0.23, True), (0.1, False))  # the share of demand, and whether it is regulated
_MONTH_HOURS = 730


def producers(profile: MarketProfile) -> list[PriorityEntry]:
    rules, zone, entries = profile.require_after_trading(), profile.zone, []
    for number, (source, capacity, level) in enumerate(_PLANTS, 1):
        tariff = rounded(profile.practice.price_level * Decimal(level))
        terms = PriorityTerms(f"SIM-{number}", source, Decimal(capacity), tariff, FIRST_DAY, LAST_DAY)
        code, name = f"SIM-{zone}-PRIORITY-{number}", f"Simulated priority producer {number} ({zone})"
        is_small = terms.is_small(rules.small_priority_capacity)
        entries.append(PriorityEntry(None, code, name, terms, is_small, is_small))
    return entries


def production(profile: MarketProfile, terms: PriorityTerms, day: date) -> list[KilowattHours]:
    """By hour."""
    chance, winter = random.Random(f"{terms.plant}/{day}"), _winter(day)
    weather, hourly = chance.uniform(0.35, 1), []
    for hour in profile.day(day).intervals(60):
        if terms.source is PrioritySource.SOLAR:
            from_noon = (hour.clock_start / 60 - 12.3) / (6 - 1.7 * winter)
            load = max(1 - from_noon**2, 0) * weather * (0.62 - 0.22 * winter)
        elif terms.source is PrioritySource.COGENERATION:
            load = 0.5 + 0.4 * winter
        else:
            load = 0.5 * weather
        hourly.append(round(float(terms.capacity) * KILO * load * chance.uniform(0.95, 1.05)))
    return hourly


def suppliers(profile: MarketProfile) -> list[tuple[str, ObligedSupplier]]:
    """Each with its name. What it has supplied is one ordinary month."""
    zone, month = profile.zone, float(profile.practice.demand) * _MONTH_HOURS * KILO
    return [
        (
            f"Simulated retailer {n} ({zone})",
            ObligedSupplier(f"SIM-{zone}-RETAILER-{n}", round(month * share), regulated),
        )
        for n, (share, regulated) in enumerate(_SUPPLIERS, 1)
    ]


def deliveries(supplier: ObligedSupplier, month: date) -> KilowattHours:
    chance = random.Random(f"{supplier.id}/{month}")
    return round(supplier.supplied * (1 + 0.1 * _winter(month)) * chance.uniform(0.97, 1.03))


def _winter(day: date) -> float:
    """From 1 in the middle of January to -1 in the middle of July."""
    return math.cos((day.timetuple().tm_yday - 15) / 365 * 2 * math.pi)

"""Filling a physical notification from her forecast, and seeing what it leaves open."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.exchange.api.imbalance.notifications import PhysicalNotification
from terminal.market.amounts import mean, rounded
from terminal.market.offer import Side
from terminal.market.schedules import total
from terminal.matching.ticks import ENERGY_PLACES, in_kilo, in_mega, pro_rata

Hourly = Sequence[Decimal]


def hourly_forecasts(desk: Desk, day: date) -> dict[Side, Hourly]:
    """The forecasts that she has imported. To sell is to produce, and to buy is to consume."""
    size, forecasts = 60 // desk.profile.base_minutes, {}
    for side in Side:
        if found := desk.files.forecast(day, side).load():
            hours = (found.megawatts[first : first + size] for first in range(0, len(found.megawatts), size))
            forecasts[side] = [rounded(mean(hour), ENERGY_PLACES) for hour in hours]
    return dict(forecasts)


def by_side(net: Hourly) -> dict[Side, Hourly]:
    """What is above zero as production, and the rest as consumption."""
    return {side: [max(side.sign * megawatts, Decimal(0)) for megawatts in net] for side in Side}


def left_by(whole: Hourly, parts: Sequence[Hourly]) -> Hourly:
    """What of a total is not given by unit."""
    return [
        max(rest, Decimal(0)) for rest in total(len(whole), [(1, whole), *((-1, part) for part in parts)])
    ]


def rescaled(whole: Hourly, parts: Sequence[Hourly], when_empty: Sequence[int]) -> list[Hourly]:
    """Gives the parts a new total in each hour. They keep their proportions, or take `when_empty`."""
    hours = []
    for megawatts, *old in zip(whole, *parts, strict=True):
        weights = [max(in_kilo(each), 0) for each in old]
        hours.append(map(in_mega, pro_rata(in_kilo(megawatts), weights if any(weights) else when_empty)))
    return list(zip(*hours, strict=True))


def net_sold(notification: PhysicalNotification) -> Hourly:
    return total(len(notification.traded), [(1, notification.traded), (1, notification.matched)])


def expected_output(notification: PhysicalNotification) -> Hourly:
    """Production less consumption, by the newest that is known."""
    notified = total(len(notification.traded), [(1, notification.production), (-1, notification.consumption)])
    return notification.simulated_outlook or notified


def still_open(notification: PhysicalNotification) -> Hourly:
    """Above zero is still to sell, and below zero to buy."""
    return total(len(notification.traded), [(1, expected_output(notification)), (-1, net_sold(notification))])


def whole_group(parts: Sequence[PhysicalNotification], name: str) -> PhysicalNotification:
    """Adds the notifications up. The first one gives the day and the deadline."""
    count = len(parts[0].traded)

    def added(series: Sequence[Hourly]) -> tuple[Decimal, ...]:
        return tuple(total(count, [(1, each) for each in series]))

    has_outlook = any(part.simulated_outlook for part in parts)
    return replace(
        parts[0],
        participant="",
        company=name,
        production=added([part.production for part in parts]),
        consumption=added([part.consumption for part in parts]),
        traded=added([part.traded for part in parts]),
        exchanges=(),
        units=tuple(unit for part in parts for unit in part.units),
        loads=tuple(load for part in parts for load in part.loads),
        matched=added([part.matched for part in parts]),
        simulated_outlook=added([expected_output(part) for part in parts]) if has_outlook else None,
    )

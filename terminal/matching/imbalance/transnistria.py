"""Transnistria as a virtual BRP, whose imbalance is returned in kind. The formula is our reconstruction."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta

from terminal.market.calendar import DeliveryDay
from terminal.matching.ticks import KilowattHours

_HOUR = 60  # minutes


@dataclass(frozen=True, slots=True)
class RegionHour:
    imbalance: KilowattHours = 0
    due: KilowattHours = 0  # in return for the imbalance of a week earlier
    returned: KilowattHours = 0  # as notified

    @property
    def shortfall(self) -> KilowattHours:
        """It falls on the region's registered BRPs."""
        return self.due - self.returned


def regional_imbalance(
    perimeter: KilowattHours, contractual: KilowattHours, registered: Iterable[KilowattHours]
) -> KilowattHours:
    """`perimeter` is what flowed out of the region; `registered` are the imbalances of its own BRPs."""
    return perimeter - contractual - sum(registered)


def compensation_schedule(day: DeliveryDay, imbalances: Sequence[KilowattHours]) -> list[KilowattHours]:
    """What the region must deliver in each hour a week later; below zero, it takes.

    Nothing is lost or doubled at a clock change: a skipped hour's energy moves to the next hour, and a
    doubled hour's goes to its first pass.
    """
    later = DeliveryDay(day.date + timedelta(weeks=1), day.zone).intervals(_HOUR)
    schedule = [0] * len(later)
    for hour, imbalance in zip(day.intervals(_HOUR), imbalances, strict=True):
        same = next(each for each in later if each.clock_start >= hour.clock_start)
        schedule[same.number - 1] -= imbalance
    return schedule

"""A day's bids as MW by quarter-hour on the clock, so that any two days can be compared.

Shapes only ever judge likeness, so they are floats; no figure that is traded comes from here.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

from terminal.analysis.bids import bids_of
from terminal.market.offer import Offer
from terminal.market.terms import Terms

SLOT_MINUTES = 15
HOUR = 60 // SLOT_MINUTES
SLOTS = 24 * HOUR


def clock_slots(day: date, terms: Terms) -> list[range]:
    """For each base interval, the quarter-hours that it covers on the clock."""
    intervals = terms.profile.day(day).intervals(terms.profile.base_minutes)
    return [range(i.clock_start // SLOT_MINUTES, i.clock_end // SLOT_MINUTES) for i in intervals]


def megawatts(day: date, offers: Iterable[Offer], terms: Terms) -> list[float]:
    """What the offers bid in each of the day's base intervals, steps and blocks together."""
    totals = [0.0] * terms.profile.day(day).count(terms.profile.base_minutes)
    for offer in offers:
        for bid in bids_of(offer, terms):
            quantity = float(bid.quantity)
            for interval in range(bid.start, bid.stop):
                totals[interval] += quantity
    return totals


@dataclass(frozen=True, slots=True)
class Shape:
    day: date
    slots: tuple[float, ...]
    clock_offset: int  # slots ahead of UTC at the day's end; the sun moves on the clock when this changes

    @classmethod
    def of(cls, day: date, offers: Iterable[Offer], terms: Terms) -> Self:
        by_slot: dict[int, float] = {}
        for slots, total in zip(clock_slots(day, terms), megawatts(day, offers, terms), strict=True):
            for slot in slots:
                by_slot[slot] = max(by_slot.get(slot, 0), total)
        for slot in range(SLOTS):  # the hour that a short day drops is no gap
            by_slot.setdefault(slot, by_slot.get(slot - 1, 0))
        offset = terms.profile.day(day).end.astimezone(terms.profile.clock).utcoffset() or timedelta()
        return cls(
            day, tuple(by_slot[slot] for slot in range(SLOTS)), offset // timedelta(minutes=SLOT_MINUTES)
        )

    @property
    def peak(self) -> float:
        return max(self.slots)

    @property
    def total(self) -> float:
        return sum(self.slots)

    @property
    def covered(self) -> int:
        return sum(slot > 0 for slot in self.slots)

    @property
    def edges(self) -> tuple[int, int]:
        """Where the bids start and stop."""
        bid = [slot for slot, total in enumerate(self.slots) if total]
        return bid[0], bid[-1] + 1

    def distance(self, other: "Shape", later: int = 0) -> float:
        """The share of the energy that must move to give `other`, `later` slots on. Size plays no part."""
        theirs, my_total, their_total = other.slots[-later:] + other.slots[:-later], self.total, other.total
        return sum(abs(a / my_total - b / their_total) for a, b in zip(self.slots, theirs, strict=True)) / 2

"""When each step of a delivery day's auction happens."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from typing import Self

from terminal.market.calendar import ONE_DAY, instant
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg

_VERIFICATION = timedelta(minutes=2)
_LEAST_MATCHING = timedelta(minutes=5)


class Milestone(StrEnum):
    """In the order in which they usually fall."""

    OPEN = "open"
    CAPACITIES = "capacities"
    CLOSE = "close"
    RESULTS = "results"
    OBJECTIONS = "objections"
    NOTIFICATIONS = "notifications"

    @property
    def label(self) -> Message:
        return _LABELS[self]


_LABELS = {
    Milestone.OPEN: msg("Start of the trading day"),
    Milestone.CAPACITIES: msg("Publication of capacities"),
    Milestone.CLOSE: msg("Gate closure"),
    Milestone.RESULTS: msg("Publication of results"),
    Milestone.OBJECTIONS: msg("End of objections"),
    Milestone.NOTIFICATIONS: msg("Physical notifications"),
}


@dataclass(frozen=True, slots=True)
class Gate:
    name: Message
    opens: datetime
    closes: datetime
    changed: bool  # by the operator

    def is_open(self, now: datetime) -> bool:
        return self.opens <= now < self.closes


@dataclass(frozen=True, slots=True)
class Timetable:
    day: date
    early_open: datetime
    delivery_start: datetime
    times: dict[Milestone, datetime]
    changed: frozenset[Milestone]

    @classmethod
    def plan(cls, profile: MarketProfile, day: date, moves: Mapping[Milestone, datetime]) -> Self:
        """The profile's times with the operator's `moves`. A late step pushes back those after it."""
        gates = profile.gates

        def at(milestone: Milestone, usual: time) -> datetime:
            return moves.get(milestone) or instant(day - ONE_DAY, usual, profile.clock)

        times = {Milestone.OPEN: at(Milestone.OPEN, gates.offers_open)}
        close = max(at(Milestone.CLOSE, gates.offers_close), times[Milestone.OPEN])
        if gates.capacities:
            times[Milestone.CAPACITIES] = min(at(Milestone.CAPACITIES, gates.capacities), close)
        results = max(at(Milestone.RESULTS, gates.results), close + _LEAST_MATCHING)
        window = results + timedelta(minutes=gates.objection_minutes)
        objections = max(moves.get(Milestone.OBJECTIONS, window), window)
        times |= {Milestone.CLOSE: close, Milestone.RESULTS: results, Milestone.OBJECTIONS: objections}
        times[Milestone.NOTIFICATIONS] = max(at(Milestone.NOTIFICATIONS, gates.notifications), window)
        usual = cls.plan(profile, day, {}).times if moves else times
        return cls(
            day,
            early_open=instant(day - gates.days_ahead * ONE_DAY, time(), profile.clock),
            delivery_start=profile.day(day).start,
            times=times,
            changed=frozenset(milestone for milestone in times if times[milestone] != usual[milestone]),
        )

    @property
    def clears_before_delivery(self) -> bool:
        return self.times[Milestone.RESULTS] < self.delivery_start

    def gates(self) -> list[Gate]:
        """The gates as the exchange's portal names them."""

        def gate(name: Message, opens: Milestone | datetime, closes: Milestone | datetime) -> Gate:
            start, end = (self.times[x] if isinstance(x, Milestone) else x for x in (opens, closes))
            return Gate(name, start, max(start, end), opens in self.changed or closes in self.changed)

        verified = self.times[Milestone.CLOSE] + _VERIFICATION
        gates = [gate(msg("Early submission"), self.early_open, Milestone.OPEN)]
        if Milestone.CAPACITIES in self.times:
            gates += [
                gate(msg("ATC submission"), Milestone.OPEN, Milestone.CAPACITIES),
                gate(msg("ATC publication"), Milestone.CAPACITIES, self.delivery_start),
            ]
        return [
            *gates,
            gate(msg("Offer submission"), Milestone.OPEN, Milestone.CLOSE),
            gate(msg("Offer verification"), Milestone.CLOSE, verified),
            gate(msg("Matching"), verified, Milestone.RESULTS),
            gate(msg("Results publication"), Milestone.RESULTS, self.delivery_start),
            gate(msg("Objection"), Milestone.RESULTS, Milestone.OBJECTIONS),
            gate(msg("Physical notification"), Milestone.NOTIFICATIONS, self.delivery_start),
        ]

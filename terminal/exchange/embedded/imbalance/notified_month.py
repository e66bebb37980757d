"""A month of notifications and trades, joined into one series for each party."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from terminal.exchange.embedded.imbalance.periods import ended_days
from terminal.exchange.embedded.imbalance.physical_notifications import notified_day
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.rows import ParticipantRow
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.ticks import KilowattHours


@dataclass(frozen=True, slots=True)
class PartysMonth:
    """For each hour of the month. Those of the days that have not ended are zero."""

    production: list[KilowattHours] = field(default_factory=list)
    consumption: list[KilowattHours] = field(default_factory=list)
    sold: list[KilowattHours] = field(default_factory=list)


@dataclass(frozen=True)
class NotifiedMonth:
    """It is read on first use, since meters without gaps never need it."""

    work: Work
    month: MeteredMonth
    parties: Sequence[ParticipantRow]

    @cached_property
    def by_party(self) -> dict[str, PartysMonth]:
        joined = {party.eic: PartysMonth() for party in self.parties}
        for day in ended_days(self.work, self.month):
            for eic, own in notified_day(self.work, self.parties, day.date).items():
                joined[eic].production.extend(own.production)
                joined[eic].consumption.extend(own.consumption)
                joined[eic].sold.extend(own.sold)
        for whole in joined.values():
            for series in (whole.production, whole.consumption, whole.sold):
                series.extend([0] * (self.month.hours - len(series)))
        return joined

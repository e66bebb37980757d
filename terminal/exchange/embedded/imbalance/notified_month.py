"""A month of notifications and trades, joined into one series for each party."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from terminal.exchange.embedded.imbalance.periods import ended_days
from terminal.exchange.embedded.imbalance.physical_notifications import notified_day
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.rows import ParticipantRow
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.ticks import KilowattHours


@dataclass(frozen=True, slots=True)
class NotifiedMonth:
    """For each hour of the days that have ended."""

    production: list[KilowattHours] = field(default_factory=list)
    consumption: list[KilowattHours] = field(default_factory=list)
    sold: list[KilowattHours] = field(default_factory=list)


def notified_month(
    work: Work, month: MeteredMonth, parties: Sequence[ParticipantRow]
) -> dict[str, NotifiedMonth]:
    """By EIC."""
    joined = {party.eic: NotifiedMonth() for party in parties}
    for day in ended_days(work, month):
        for eic, own in notified_day(work, parties, day.date).items():
            joined[eic].production.extend(own.production)
            joined[eic].consumption.extend(own.consumption)
            joined[eic].sold.extend(own.sold)
    return joined

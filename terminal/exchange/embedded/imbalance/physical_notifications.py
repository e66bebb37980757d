"""A day's physical notifications as they stand, and what each party is bound to by them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from operator import add
from typing import NamedTuple

from sqlalchemy import select

from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.imbalance.figures import HOUR_MINUTES
from terminal.exchange.embedded.imbalance.traded import hourly_sales, parties_at_home
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.imbalance_tables import NotificationRow, Ticks, physical_notifications
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import mean, ticks
from terminal.market.position import Timeframe
from terminal.matching.imbalance.notifications import matched_sales
from terminal.matching.ticks import ENERGY_PLACES, Kilowatts

_n = physical_notifications.c


class NotifiedFlows(NamedTuple):
    production: Sequence[Kilowatts]
    consumption: Sequence[Kilowatts]


def implied_by(net_sales: Sequence[Kilowatts]) -> NotifiedFlows:
    """One who sent nothing is taken to produce what she sold, and to consume what she bought."""
    return NotifiedFlows([max(sale, 0) for sale in net_sales], [max(-sale, 0) for sale in net_sales])


@dataclass(frozen=True, slots=True)
class NotifiedDay:
    """By hour."""

    sent: NotificationRow | None
    production: Sequence[Kilowatts]
    consumption: Sequence[Kilowatts]
    traded: Sequence[Kilowatts]  # net sales by the exchange's figures
    matched: Sequence[Kilowatts]  # and what counts of the exchanges that she notified

    @property
    def sold(self) -> list[Kilowatts]:
        return list(map(add, self.traded, self.matched))


def notified_day(work: Work, parties: Sequence[ParticipantRow], day: date) -> dict[str, NotifiedDay]:
    """By EIC."""
    zeros, sales = [0] * work.profile.day(day).count(HOUR_MINUTES), hourly_sales(work, parties, day)
    rows = _latest(work, day, [party.eic for party in parties])
    others = {eic for row in rows.values() for eic in row.exchanges} - rows.keys()
    rows |= _latest(work, day, others) if others else {}
    matched = matched_sales({eic: row.exchanges for eic, row in rows.items()})
    days = {}
    for party in parties:
        row, traded = rows.get(party.eic), sales.get(party.id, zeros)
        made, used = (row.production, row.consumption) if row else implied_by(traded)
        days[party.eic] = NotifiedDay(row, made, used, traded, matched.get(party.eic, zeros))
    return days


def _latest(work: Work, day: date, eics: Collection[str]) -> dict[str, NotificationRow]:
    eic = t.participants.c.eic
    query = NotificationRow.query().add_columns(eic).where(_n.day == day, _n.latest, eic.in_(eics))
    return {code: NotificationRow(*row) for *row, code in work.db.execute(query)}


def notified_flows(work: Work, day: date) -> dict[int, NotifiedFlows]:
    """By participant's id. It reads the trades only of those who sent nothing."""
    sent = select(_n.participant_id, _n.production, _n.consumption).where(_n.day == day, _n.latest)
    flows = {owner: NotifiedFlows(made, used) for owner, made, used in work.db.execute(sent)}
    silent = work.find(ParticipantRow, t.participants.c.id.not_in(list(flows)))
    return flows | {owner: implied_by(sales) for owner, sales in hourly_sales(work, silent, day).items()}


def notified_units(work: Work, day: date) -> dict[int, dict[str, Ticks]]:
    """The units and loads that each party has notified apart, by its id and their names in capitals."""
    sent = select(_n.participant_id, _n.units, _n.loads).where(_n.day == day, _n.latest)
    return {
        owner: {name.upper(): hourly for name, hourly in (units | loads).items()}
        for owner, units, loads in work.db.execute(sent.where((_n.units != {}) | (_n.loads != {})))
    }


def notified_production(work: Work, participant: ParticipantRow, day: date) -> Sequence[Kilowatts] | None:
    """None if she has neither notified nor sold anything."""
    own = notified_day(work, [participant], day)[participant.eic]
    return own.production if own.sent or any(own.production) else None


@dataclass(frozen=True, slots=True)
class ScheduledTotals:
    """Of all parties, by hour."""

    production: Sequence[Kilowatts]
    consumption: Sequence[Kilowatts]
    net_exports: Sequence[Kilowatts]  # imports are negative


def scheduled_totals(work: Work, day: date) -> ScheduledTotals:
    parties = parties_at_home(work)
    days = notified_day(work, parties, day).values()
    return ScheduledTotals(
        list(map(sum, zip(*(own.production for own in days), strict=True))),
        list(map(sum, zip(*(own.consumption for own in days), strict=True))),
        scheduled_exports(work, parties, day),
    )


def scheduled_exports(work: Work, everyone: Sequence[ParticipantRow], day: date) -> list[Kilowatts]:
    """Net. Contracts at home cancel out, which leaves those abroad; a coupled auction adds its flows."""
    profile, exports = work.profile, _coupled_exports(work, day)
    contracts = hourly_sales(work, everyone, day, [Timeframe.FORWARD]).values()
    exports = exports or [0] * profile.day(day).count(HOUR_MINUTES)
    return list(map(sum, zip(exports, *contracts, strict=True)))


def _coupled_exports(work: Work, day: date) -> list[Kilowatts] | None:
    profile = work.profile
    if len(profile.zones) == 1 or not (results := results_of(work, day)):
        return None
    zone, size = results.zones[profile.zone], HOUR_MINUTES // profile.base_minutes
    net = [sold - bought for sold, bought in zip(zone.sold, zone.bought, strict=True)]
    return [ticks(mean(net[first : first + size]), ENERGY_PLACES) for first in range(0, len(net), size)]

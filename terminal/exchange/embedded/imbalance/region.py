"""Transnistria as a virtual BRP. Its imbalance is returned in kind, and is never paid for."""

from collections.abc import Sequence
from datetime import date, timedelta

from sqlalchemy import select

from terminal.exchange.embedded.imbalance.flows import flows_of
from terminal.exchange.embedded.imbalance.metered import MeterReadout, read_meters
from terminal.exchange.embedded.imbalance.periods import calendar_of, ended_days, ended_hours
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.imbalance_tables import brps
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.months import previous_month
from terminal.matching.imbalance.transnistria import RegionHour, compensation_schedule, regional_imbalance
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.ticks import KilowattHours, pro_rata

_WEEK = timedelta(weeks=1)


def registered_there(work: Work) -> list[ParticipantRow]:
    ids = select(brps.c.participant_id).where(brps.c.in_transnistria)
    return work.find(ParticipantRow, t.participants.c.id.in_(ids), order_by=[t.participants.c.id])


def region_hours(work: Work, month: MeteredMonth, meters: MeterReadout) -> list[RegionHour]:
    """For the days that have ended. `meters` must be whole for the region's own BRPs."""
    if meters.perimeter is None:
        return [RegionHour()] * ended_hours(work, month)
    there, before = registered_there(work), calendar_of(work, previous_month(month.first_day))
    earlier = read_meters(work, before, [party.eic for party in there])
    imbalances = _imbalances(work, before, earlier, there) | _imbalances(work, month, meters, there)
    hours: list[RegionHour] = []
    for flows in flows_of(work, [day.date for day in ended_days(work, month)]):
        source = flows.day - _WEEK
        due = compensation_schedule(work.profile.day(source), imbalances[source])
        hours += map(RegionHour, imbalances[flows.day], due, flows.returned)
    return hours


def _imbalances(
    work: Work, month: MeteredMonth, meters: MeterReadout, there: Sequence[ParticipantRow]
) -> dict[date, list[KilowattHours]]:
    """The registered BRPs' contracts are in the region's position and in their imbalances, and cancel out.

    So the formula needs only their meters, and what the region returned.
    """
    totals, perimeter = meters.totals, meters.perimeter
    made = [totals.production[party.eic] for party in there if party.eic in totals.production]
    used = [totals.consumption[party.eic] for party in there if party.eic in totals.consumption]

    def imbalance(hour: int, returned: KilowattHours) -> KilowattHours:
        metered = [*(series[hour] for series in made), *(-series[hour] for series in used)]
        return regional_imbalance(perimeter[hour], returned, metered) if perimeter else 0

    return {
        flows.day: list(map(imbalance, month.hours_of(flows.day), flows.returned))
        for flows in flows_of(work, [day.date for day in ended_days(work, month)])
    }


def shortfalls(work: Work, hours: Sequence[RegionHour], meters: MeterReadout) -> dict[str, Sequence[int]]:
    """What the region did not return, as sales of its BRPs: pro rata to their metered energy, or equally."""
    if not any(hour.shortfall for hour in hours) or not (there := registered_there(work)):
        return {}
    totals = meters.totals
    sizes = [
        sum(totals.production.get(party.eic, ())) + max(sum(totals.consumption.get(party.eic, ())), 0)
        for party in there
    ]
    shares = (pro_rata(hour.shortfall, sizes if any(sizes) else [1] * len(sizes)) for hour in hours)
    return dict(zip((party.eic for party in there), zip(*shares, strict=True), strict=True))

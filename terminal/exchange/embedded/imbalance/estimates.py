"""Fills the gaps in a point's month: from a week earlier, or else from its party's notification."""

from collections.abc import Sequence
from functools import cached_property

from sqlalchemy import select

from terminal.exchange.api.metering import Measures
from terminal.exchange.embedded.imbalance.meter_points import covering
from terminal.exchange.embedded.imbalance.meter_series import PointSeries, stored_series
from terminal.exchange.embedded.imbalance.notified_month import NotifiedMonth
from terminal.exchange.embedded.imbalance.periods import ended_hours
from terminal.exchange.storage.imbalance_tables import MeterPointRow, meter_points
from terminal.market.months import previous_month
from terminal.matching.metering.points import MeterEstimate, MeterPoint, PointKind, completed
from terminal.matching.ticks import KilowattHours

_FIRST_WEEK = 7 * 24 + 1  # hours, at the most
_Sharing = tuple[int | None, Measures]


class GapFiller:
    def __init__(self, notified: NotifiedMonth) -> None:
        self._notified, self._work, self._month = notified, notified.work, notified.month
        self._eics = {party.id: party.eic for party in notified.parties}
        self._ended = ended_hours(self._work, self._month)

    def filled(
        self, point: MeterPointRow, series: PointSeries
    ) -> tuple[Sequence[KilowattHours], list[MeterEstimate]]:
        """Zero outside the days of this connection, and in the days that have not ended."""
        own, values = self._month.hours_from(point.first_day, point.last_day), series.energy
        own = range(own.start, min(own.stop, self._ended))
        estimates: list[MeterEstimate] = []
        if any(hour in own for hour in series.gaps(own.stop)):
            values, estimates = completed(self._with_gaps(point, series, own), self._month)
        if len(own) < len(values):
            values = [energy if hour in own else 0 for hour, energy in enumerate(values)]
        return values, [estimate for estimate in estimates if estimate.hour in own]

    def _with_gaps(self, point: MeterPointRow, series: PointSeries, own: range) -> MeterPoint:
        gaps, before = series.gaps(own.stop), None
        if gaps[0] < _FIRST_WEEK:
            before = stored_series(self._work, point.code, previous_month(self._month.first_day))
        return MeterPoint(
            point.code,
            party="",
            kind=PointKind.PRODUCTION,  # neither bears on an estimate
            values=series.energy,
            missing=frozenset(gaps),
            previous=before.entered() if before else (),
            notified=self._part_of_notification(point, gaps),
        )

    def _part_of_notification(self, point: MeterPointRow, gaps: Sequence[int]) -> list[KilowattHours] | None:
        """A party notifies its total, which its points of that kind share equally in each hour."""
        if point.owner_id is None:
            return None
        own = self._notified.by_party[self._eics[point.owner_id]]
        total = own.production if point.measures is Measures.PRODUCTION else own.consumption
        part, fellows = [0] * len(total), self._fellows[point.owner_id, point.measures]
        for hour in gaps:
            sharing = [fellow for fellow, hours in fellows if hour in hours]
            if point.id in sharing:
                each, odd = divmod(total[hour], len(sharing))
                part[hour] = each + (sharing.index(point.id) < odd)
        return part

    @cached_property
    def _fellows(self) -> dict[_Sharing, list[tuple[int, range]]]:
        """The ids of each party's points of each kind, with their hours."""
        p, month = meter_points.c, self._month
        query = select(p.id, p.owner_id, p.measures, p.first_day, p.last_day).order_by(p.code)
        fellows: dict[_Sharing, list[tuple[int, range]]] = {}
        for row in self._work.db.execute(query.where(covering(month.first_day, month.last_day))):
            hours = month.hours_from(row.first_day, row.last_day)
            fellows.setdefault((row.owner_id, row.measures), []).append((row.id, hours))
        return fellows

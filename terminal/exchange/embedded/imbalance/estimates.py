"""Fills the gaps in a point's month: from a week earlier, or else from its party's notification."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache, cached_property, partial
from typing import NamedTuple

from terminal.exchange.api.imbalance.metering import Measures
from terminal.exchange.embedded.imbalance.meter_points import connections, covering
from terminal.exchange.embedded.imbalance.meter_series import PointSeries, stored_series
from terminal.exchange.embedded.imbalance.periods import ended_hours
from terminal.exchange.embedded.imbalance.physical_notifications import notified_flows, notified_units
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.imbalance_tables import MeterPointRow
from terminal.market.months import previous_month
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.metering.points import MeterEstimate, MeterPoint, PointKind, completed
from terminal.matching.ticks import KilowattHours

_FIRST_WEEK = 7 * 24 + 1  # hours, at the most


class _Shares(NamedTuple):
    """How a party's notification for a day falls on its points of one kind."""

    named: Mapping[str, Sequence[KilowattHours]]  # the points that it names as units, by code
    rest: Sequence[KilowattHours]
    places: Mapping[str, int]  # of the other points, which share the rest equally

    def of(self, code: str, hour: int) -> KilowattHours:
        if code in self.named:
            return self.named[code][hour]
        if code not in self.places:
            return 0
        each, odd = divmod(self.rest[hour], len(self.places))
        return each + (self.places[code] < odd)


class GapFiller:
    def __init__(self, work: Work, month: MeteredMonth) -> None:
        self._work, self._month, self._ended = work, month, ended_hours(work, month)
        self._notified = cache(partial(notified_flows, work))
        self._units = cache(partial(notified_units, work))
        self._shares, self._hours = cache(self._shares_on), cache(month.hours_from)

    def filled(
        self, point: MeterPointRow, series: PointSeries
    ) -> tuple[Sequence[KilowattHours], list[MeterEstimate]]:
        """Zero outside the days of this connection, and in the days that have not ended."""
        own, values = self._hours(point.first_day, point.last_day), series.energy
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
        if point.owner_id is None:
            return None
        part = [0] * self._month.hours
        for hour in gaps:
            day, number = self._month.labels[hour]
            if shares := self._shares(point.owner_id, point.measures, day):
                part[hour] = shares.of(point.code, number - 1)
        return part

    def _shares_on(self, owner_id: int, measures: Measures, day: date) -> _Shares | None:
        if not (flows := self._notified(day).get(owner_id)):
            return None
        codes = [
            p.code for p in self._points[owner_id, measures] if p.first_day <= day <= (p.last_day or day)
        ]
        units, named = self._units(day).get(owner_id), {}
        rest = flows.production if measures is Measures.PRODUCTION else flows.consumption
        if units and (named := {code: units[code] for code in codes if code in units}):
            rest = [max(total - sum(parts), 0) for total, *parts in zip(rest, *named.values(), strict=True)]
            codes = [code for code in codes if code not in named]
        return _Shares(named, rest, {code: place for place, code in enumerate(codes)})

    @cached_property
    def _points(self) -> dict[tuple[int | None, Measures], list[MeterPointRow]]:
        points: dict[tuple[int | None, Measures], list[MeterPointRow]] = {}
        for point in connections(self._work, covering(self._month.first_day, self._month.last_day)):
            points.setdefault((point.owner_id, point.measures), []).append(point)
        return points

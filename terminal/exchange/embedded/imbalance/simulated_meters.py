"""A practice exchange's meters and unplanned flow, for a day that has ended."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime

from terminal.exchange.api.imbalance.metering import (
    ConnectMeterPoint,
    Measures,
    MeterConnection,
    ValueQuality,
)
from terminal.exchange.embedded.balancing.ledger import balancing_ledger
from terminal.exchange.embedded.imbalance import flows, meter_series
from terminal.exchange.embedded.imbalance.day_ahead_prices import prices_of
from terminal.exchange.embedded.imbalance.figures import HOUR_MINUTES
from terminal.exchange.embedded.imbalance.meter_points import connect_meter_point, connections
from terminal.exchange.embedded.imbalance.meter_series import GAP, LETTERS, PointSeries
from terminal.exchange.embedded.imbalance.periods import calendar_of
from terminal.exchange.embedded.imbalance.physical_notifications import notified_day, scheduled_exports
from terminal.exchange.embedded.imbalance.simulated_outlook import expected, within_capacity
from terminal.exchange.embedded.imbalance.simulated_parties import simulated_supplier
from terminal.exchange.embedded.imbalance.traded import parties_at_home
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation.meters import LAST_HOURS, spells, strayed
from terminal.exchange.storage.imbalance_tables import MeterPointRow, meter_points
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import FIRST_DAY
from terminal.matching.imbalance.hours import BalancingTransaction
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.ticks import KilowattHours, pro_rata, worth

_SIMULATED = LETTERS[ValueQuality.SIMULATED]
_SIDES = Measures.PRODUCTION, Measures.CONSUMPTION
_FLOW_SPREAD = 150  # kWh
_MOST = 2**31 - 1  # kWh that the store can hold; the supplier's load offsets even absurd notifications
_Hourly = list[KilowattHours]


def give_points(work: Work, party: ParticipantRow) -> None:
    """One for production and one for consumption, unless the TSO has registered any of that kind."""
    has = {point.measures for point in connections(work, meter_points.c.owner_id == party.id)}
    for measures in _SIDES:
        code = f"{party.eic}/{measures[0].upper()}"
        if measures not in has and not connections(work, meter_points.c.code == code):
            connection = MeterConnection(code, party.name, measures, party.eic, FIRST_DAY)
            connect_meter_point(work, ConnectMeterPoint(connection))


def start_meters(work: Work, party: ParticipantRow) -> None:
    """Fills the month's days before a rehearsal with zeros, so that they do not show as gaps."""
    month = calendar_of(work, work.today)
    for point in connections(work, meter_points.c.owner_id == party.id):
        meter_series.keep(work, point.code, month, _series_from(work, point, month, work.today))


def _series_from(work: Work, point: MeterPointRow, month: MeteredMonth, day: date) -> PointSeries:
    """A point that has no values yet was idle before that day."""
    idle = ((hour, 0, _SIMULATED) for hour in range(month.hours_of(day).start))
    stored = meter_series.stored_series(work, point.code, month.first_day)
    return stored or PointSeries.empty(month).changed(idle)


class SimulatedMeters:
    """For some days of one month. Values that somebody has entered are left as they are."""

    def __init__(self, work: Work, days: Sequence[date]) -> None:
        self._work, self._days, self._month = work, days, calendar_of(work, days[0])
        self._supplier = simulated_supplier(work)
        self._parties = parties_at_home(work)
        metered = {point.owner_id for point in connections(work)}
        for party in self._parties:
            if party.id not in metered:
                give_points(work, party)
        self._points: defaultdict[tuple[int | None, Measures], list[MeterPointRow]] = defaultdict(list)
        self._series: dict[str, PointSeries] = {}
        for point in connections(work, meter_points.c.owner_id.is_not(None)):
            self._points[point.owner_id, point.measures].append(point)
            self._series[point.code] = _series_from(work, point, self._month, days[0])

    def run(self) -> None:
        work, days = self._work, self._days
        transactions = balancing_ledger(work, days[0], days[-1]).transactions
        prices, _ = prices_of(work, days)
        for entered in flows.flows_of(work, days):
            flow = self._meter(entered.day, transactions)
            if not any(entered.flow):
                cost = tuple(map(worth, flow, prices[entered.day]))
                flows.keep(work, replace(entered, flow=tuple(flow), cost=cost))
        for code, series in self._series.items():
            meter_series.keep(work, code, self._month, series)

    def _meter(self, day: date, transactions: Mapping[datetime, Sequence[BalancingTransaction]]) -> _Hourly:
        """Gives the unplanned flow. It stays small, since the simulated supplier's load takes up the rest."""
        work, hours = self._work, self._work.profile.day(day).intervals(HOUR_MINUTES)
        notified = notified_day(work, self._parties, day)
        delivered: defaultdict[str, _Hourly] = defaultdict(lambda: [0] * len(hours))
        for index, hour in enumerate(hours):
            for each in transactions.get(hour.start, ()):
                delivered[each.party][index] += each.direction.sign * each.delivered
        exports = scheduled_exports(work, self._parties, day)
        left = list(exports)  # what the meters not yet read must add up to, if there were no flow
        for party in self._parties:
            if party.id != self._supplier.id:
                plans = expected(work, party, day, notified[party.eic])
                made, used = (
                    strayed(plan, LAST_HOURS, f"{party.eic}/{n}", day) for n, plan in enumerate(plans)
                )
                made = [
                    sum(pair) for pair in zip(within_capacity(party, made), delivered[party.eic], strict=True)
                ]
                left = _less(left, self._fill(party, day, made, used))
        wanted = [round(_FLOW_SPREAD * error) for error in spells(len(hours), "flow", day)]
        wanted = wanted if any(left) else [0] * len(hours)  # a day on which nothing happened
        return _less(left, self._fill(self._supplier, day, _less(left, wanted), [0] * len(hours)))

    def _fill(self, party: ParticipantRow, day: date, made: _Hourly, used: _Hourly) -> _Hourly:
        """Production below zero is consumption. Gives what her meters then show, net."""
        used = [own - min(other, 0) for own, other in zip(used, made, strict=True)]
        produced = self._share(party, Measures.PRODUCTION, day, [max(energy, 0) for energy in made])
        return _less(produced, self._share(party, Measures.CONSUMPTION, day, used))

    def _share(self, party: ParticipantRow, measures: Measures, day: date, energies: _Hourly) -> _Hourly:
        hours, shown = self._month.hours_of(day), [0] * len(energies)
        points = [p for p in self._points[party.id, measures] if p.first_day <= day <= (p.last_day or day)]
        parts = zip(*(pro_rata(min(energy, _MOST), [1] * len(points)) for energy in energies), strict=True)
        for point, part in zip(points, parts, strict=True):
            old = self._series[point.code]
            gaps = (
                (hour, e, _SIMULATED) for hour, e in zip(hours, part, strict=True) if old.quality[hour] == GAP
            )
            new = self._series[point.code] = old.changed(gaps)
            shown = [total + new.energy[hour] for total, hour in zip(shown, hours, strict=True)]
        return shown


def _less(one: Sequence[int], other: Sequence[int]) -> _Hourly:
    return [first - second for first, second in zip(one, other, strict=True)]

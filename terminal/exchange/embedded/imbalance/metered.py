"""Adds a month's stored meter values up to each party's production and consumption."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from operator import add

from sqlalchemy import ColumnElement, select, true

from terminal.exchange.api.imbalance.metering import Measures
from terminal.exchange.embedded.imbalance.estimates import GapFiller
from terminal.exchange.embedded.imbalance.meter_points import connections, covering
from terminal.exchange.embedded.imbalance.meter_series import every_series
from terminal.exchange.embedded.imbalance.periods import settled_totals
from terminal.exchange.embedded.imbalance.traded import parties_at_home
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.imbalance_tables import (
    MeterPointRow,
    NetworkRow,
    ReadingRow,
    meter_points,
    networks,
    readings,
)
from terminal.market.amounts import ticks
from terminal.market.months import previous_month
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.metering.points import MeterEstimate, MeterPoint, PointKind
from terminal.matching.metering.residual import DistributionNetwork, PeriodReading
from terminal.matching.metering.totals import MeteredTotals, add_up
from terminal.matching.ticks import ENERGY_PLACES, KilowattHours

_p = meter_points.c
_PROVISIONAL_MONTHS = 3


@dataclass(frozen=True, slots=True)
class MeterReadout:
    totals: MeteredTotals
    networks: Sequence[DistributionNetwork]
    perimeter: Sequence[KilowattHours] | None  # out of Transnistria; None where no point measures it
    estimated: Mapping[str, set[int]]  # the hours in which a party's own points have gaps


def read_meters(work: Work, month: MeteredMonth, only: Collection[str] | None = None) -> MeterReadout:
    """With `only`, just those parties' totals are whole, and far fewer points may have to be read."""
    eics = {party.id: party.eic for party in parties_at_home(work)}
    grids = [_network(work, row, month, eics) for row in work.find(NetworkRow, order_by=[networks.c.name])]
    wanted: ColumnElement[bool] = true()
    if only is not None:
        grids = [grid for grid in grids if not sharing_residual(grid).isdisjoint(only)]
        owners = [owner for owner, eic in eics.items() if eic in only]
        in_grids = _p.network.in_([grid.id for grid in grids])
        wanted = _p.owner_id.in_(owners) | in_grids | (_p.measures == Measures.PERIMETER)
    points = _Points(work, month, wanted & covering(month.first_day, month.last_day), eics)
    inflows, perimeter = points.flows()
    grids = [replace(grid, inflow=inflows.get(grid.id, grid.inflow)) for grid in grids]
    totals = add_up(month, points.of_parties({grid.id for grid in grids}), grids)
    return MeterReadout(replace(totals, estimates=points.estimates), grids, perimeter, points.estimated)


def sharing_residual(network: DistributionNetwork) -> set[str]:
    return {
        network.operator,
        *(reading.supplier for reading in network.readings),
        *(network.provisional or ()),
    }


def readings_in(work: Work, network: str, month: MeteredMonth) -> list[ReadingRow]:
    r = readings.c
    wanted = r.network == network, r.first_day <= month.last_day, r.last_day >= month.first_day
    return work.find(ReadingRow, *wanted, order_by=[r.participant_id, r.reference, r.first_day])


def _network(
    work: Work, row: NetworkRow, month: MeteredMonth, eics: Mapping[int, str]
) -> DistributionNetwork:
    taken = [
        PeriodReading(eics[r.participant_id], r.first_day, r.last_day, ticks(r.energy, ENERGY_PLACES))
        for r in readings_in(work, row.name, month)
    ]
    # A reading that only runs over from the month before does not make this month's readings complete.
    are_in = any(reading.last >= month.last_day for reading in taken)
    earlier = None if are_in else _earlier_shares(work, row.name, month.first_day)
    return DistributionNetwork(row.name, eics[row.participant_id], [0] * month.hours, taken, earlier or None)


def _earlier_shares(work: Work, network: str, month: date) -> dict[str, KilowattHours]:
    shares: Counter[str] = Counter()
    for _ in range(_PROVISIONAL_MONTHS):
        if totals := settled_totals(work, month := previous_month(month)):
            shares.update(totals.residuals.get(network, {}))
    return dict(shares)


class _Points:
    """Some of a month's points, which are read from the store as they are added up."""

    def __init__(
        self, work: Work, month: MeteredMonth, wanted: ColumnElement[bool], eics: Mapping[int, str]
    ) -> None:
        self._work, self._month, self._wanted, self._eics = work, month, wanted, eics
        self._filler = GapFiller(work, month)
        self.estimates: list[MeterEstimate] = []
        self.estimated: defaultdict[str, set[int]] = defaultdict(set)

    def flows(self) -> tuple[dict[str, list[KilowattHours]], list[KilowattHours] | None]:
        """Into each network, and out of Transnistria."""
        totals: dict[str, list[KilowattHours]] = {}
        for point, values in self._filled(_p.owner_id.is_(None)):
            network = point.network or ""
            totals[network] = list(map(add, totals.get(network, [0] * len(values)), values))
        return totals, totals.pop("", None)

    def of_parties(self, grids: Collection[str]) -> Iterator[MeterPoint]:
        for point, values in self._filled(_p.owner_id.is_not(None)):
            network = point.network if point.network in grids else None
            yield MeterPoint(str(point.id), self._party(point), PointKind(point.measures), values, network)

    def _party(self, point: MeterPointRow) -> str:
        return "" if point.owner_id is None else self._eics[point.owner_id]

    def _filled(self, condition: ColumnElement[bool]) -> Iterator[tuple[MeterPointRow, Sequence[int]]]:
        by_code: defaultdict[str, list[MeterPointRow]] = defaultdict(list)
        for point in connections(self._work, self._wanted, condition):
            by_code[point.code].append(point)
        among = select(_p.code).where(self._wanted, condition)
        for code, series in every_series(self._work, by_code, self._month, among):
            for point in by_code[code]:
                values, estimates = self._filler.filled(point, series)
                self.estimates += estimates
                self.estimated[self._party(point)].update(estimate.hour for estimate in estimates)
                yield point, values

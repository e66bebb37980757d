"""Adds a month's meter points up to each party's hourly production and consumption."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import add, sub

from terminal.errors import UserError
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.metering.points import MeterEstimate, MeterPoint, PointKind, check_hours, completed
from terminal.matching.metering.residual import DistributionNetwork, share_residual
from terminal.matching.ticks import KilowattHours
from terminal.text import excerpt, msg

_ByHour = Mapping[str, Sequence[KilowattHours]]


@dataclass(frozen=True, slots=True)
class MeteredTotals:
    production: _ByHour  # by party; one that has none is left out
    consumption: _ByHour  # with its parts of the residuals
    residuals: Mapping[str, _ByHour]  # those parts, by network and party
    estimates: Sequence[MeterEstimate]


def add_up(
    month: MeteredMonth, points: Iterable[MeterPoint], networks: Sequence[DistributionNetwork] = ()
) -> MeteredTotals:
    """Reads `points` once and keeps none, so they can come straight from a store."""
    totals: dict[PointKind, defaultdict[str, list[KilowattHours]]] = {
        kind: defaultdict(lambda: [0] * month.hours) for kind in PointKind
    }
    for network in networks:
        check_hours(network.id, network.inflow, month)
    left = {network.id: list(network.inflow) for network in networks}
    estimates: list[MeterEstimate] = []
    seen: set[str] = set()
    for point in points:
        if point.id in seen:
            raise UserError(msg("“{name}” is given twice.", name=excerpt(point.id)))
        seen.add(point.id)
        values, flags = completed(point, month)
        estimates += flags
        _apply(totals[point.kind][point.party], values)
        if point.network is not None:
            _apply(left[point.network], values, subtract=point.kind is PointKind.CONSUMPTION)
    residuals = {network.id: share_residual(network, left[network.id], month) for network in networks}
    for shares in residuals.values():
        for party, part in shares.items():
            _apply(totals[PointKind.CONSUMPTION][party], part)
    production, consumption = dict(totals[PointKind.PRODUCTION]), dict(totals[PointKind.CONSUMPTION])
    return MeteredTotals(production, consumption, residuals, estimates)


def _apply(total: list[int], values: Sequence[int], *, subtract: bool = False) -> None:
    total[:] = map(sub if subtract else add, total, values)

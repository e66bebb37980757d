"""Hourly meter points, and the estimates that fill their gaps."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from terminal.errors import UserError
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.ticks import KilowattHours
from terminal.text import excerpt, msg


class PointKind(StrEnum):
    PRODUCTION = "production"
    CONSUMPTION = "consumption"


class EstimateSource(StrEnum):
    WEEK_EARLIER = "week-earlier"
    NOTIFICATION = "notification"
    NOTHING = "nothing"  # neither was there, so it counts as zero


@dataclass(frozen=True, slots=True)
class MeterPoint:
    id: str
    party: str
    kind: PointKind
    values: Sequence[KilowattHours]  # one for each hour of the month; those in `missing` are ignored
    network: str | None = None  # the distribution network whose residual it bears on
    missing: Set[int] = frozenset()
    previous: Sequence[KilowattHours | None] = ()  # the hours up to the end of the month before
    notified: Sequence[KilowattHours] | None = None  # its part of the final notification


class MeterEstimate(NamedTuple):
    point: str
    hour: int
    energy: KilowattHours
    source: EstimateSource


def check_hours(name: str, values: Sequence[object], month: MeteredMonth) -> None:
    if len(values) != month.hours:
        raise UserError(
            msg(
                "“{name}” must have one value for each hour of the month: {hours}, not {given}.",
                name=excerpt(name),
                hours=month.hours,
                given=len(values),
            )
        )


def completed(point: MeterPoint, month: MeteredMonth) -> tuple[Sequence[KilowattHours], list[MeterEstimate]]:
    """The point's values with every gap filled, and a flag for each."""
    check_hours(point.id, point.values, month)
    if not point.missing:
        return point.values, []
    if point.notified is not None:
        check_hours(point.id, point.notified, month)
    if min(point.missing) < 0 or max(point.missing) >= month.hours:
        raise ValueError(f"A missing hour of {point.id} is outside the month.")
    estimates = [_estimate(point, hour, month.week_earlier[hour]) for hour in sorted(point.missing)]
    values = list(point.values)
    for estimate in estimates:
        values[estimate.hour] = estimate.energy
    return values, estimates


def _estimate(point: MeterPoint, hour: int, earlier: int | None) -> MeterEstimate:
    if earlier is not None and (energy := _entered(point, earlier)) is not None:
        return MeterEstimate(point.id, hour, energy, EstimateSource.WEEK_EARLIER)
    if point.notified is not None:
        return MeterEstimate(point.id, hour, point.notified[hour], EstimateSource.NOTIFICATION)
    return MeterEstimate(point.id, hour, 0, EstimateSource.NOTHING)


def _entered(point: MeterPoint, hour: int) -> KilowattHours | None:
    """Never one of our own estimates, or a dead meter would repeat its last week for ever."""
    if hour < 0:
        return point.previous[hour] if -hour <= len(point.previous) else None
    return None if hour in point.missing else point.values[hour]

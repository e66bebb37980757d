"""The constraints of a flow-based region in whole numbers."""

from __future__ import annotations

from array import array
from collections import Counter
from dataclasses import dataclass, field

from terminal.matching.day_ahead.check.limits import (
    FINEST_FACTOR,
    FINEST_TICK,
    MAX_CONSTRAINED_INTERVALS,
    MAX_TICKS,
    count_of,
)
from terminal.matching.day_ahead.check.values import FaultyValue, WholeNumbers, quoted
from terminal.matching.day_ahead.contents import BookContents, Constraint, FlowBasedRegion
from terminal.matching.day_ahead.errors import BrokenBook, broken_constraint, broken_region
from terminal.text import msg


@dataclass(frozen=True, slots=True)
class ConstraintTable:
    margins: list[int] = field(default_factory=list)  # in units of FINEST_TICK
    # In units of FINEST_FACTOR: constraint after constraint, each with every zone of the region.
    factors: array[int] = field(default_factory=lambda: array("q"))


def tabulate_constraints(book: BookContents, numbers: WholeNumbers) -> ConstraintTable:
    table, region = ConstraintTable(), book.flow_based
    if region is None:
        return table
    try:
        _check_region(region, numbers)
    except FaultyValue as fault:
        raise broken_region(fault.message) from None
    constrained = 0
    for constraint in region.constraints:
        try:
            constrained += _length(constraint, numbers)
            table.margins.append(_margin(constraint, book))
            table.factors.extend(_factors(constraint, region))
        except FaultyValue as fault:
            raise broken_constraint(constraint.id, fault.message) from None
        if constrained > MAX_CONSTRAINED_INTERVALS:
            raise too_many_constraints()
    return table


def too_many_constraints() -> BrokenBook:
    return broken_region(
        msg("its constraints cover more than {most} intervals in all.", most=MAX_CONSTRAINED_INTERVALS)
    )


def _check_region(region: FlowBasedRegion, numbers: WholeNumbers) -> None:
    for zone, uses in Counter(region.zones).items():
        numbers.zone(zone)
        if uses > 1:
            raise FaultyValue(msg("the zone {zone} is listed twice.", zone=quoted(zone)))
    if region.constraints and not region.zones:
        raise FaultyValue(msg("it has constraints but no zones."))
    for name, uses in Counter(constraint.id for constraint in region.constraints).items():
        if uses > 1:
            raise broken_constraint(name, msg("its id is used twice."))


def _length(constraint: Constraint, numbers: WholeNumbers) -> int:
    first, last = numbers.interval(constraint.first), numbers.interval(constraint.last)
    if last < first:
        raise FaultyValue(msg("its last interval is before its first."))
    return last - first + 1


def _margin(constraint: Constraint, book: BookContents) -> int:
    most = book.quantity_tick * MAX_TICKS
    if (margin := count_of(constraint.ram, FINEST_TICK, 0, most)) is None:
        raise FaultyValue(
            msg(
                "the margin {ram} MW is not from 0 to {most}, with at most six decimals.",
                ram=quoted(constraint.ram),
                most=f"{most:.0f}",
            )
        )
    return margin


def _factors(constraint: Constraint, region: FlowBasedRegion) -> list[int]:
    factors = dict.fromkeys(region.zones, 0)
    for zone, factor in constraint.ptdf.items():
        if zone not in factors:
            raise FaultyValue(msg("the zone {zone} is not in the flow-based region.", zone=quoted(zone)))
        if (count := count_of(factor, FINEST_FACTOR, -1, 1)) is None:
            raise FaultyValue(
                msg(
                    "the factor {factor} for {zone} is not from −1 to 1, with at most nine decimals.",
                    factor=quoted(factor),
                    zone=quoted(zone),
                )
            )
        factors[zone] = count
    return list(factors.values())

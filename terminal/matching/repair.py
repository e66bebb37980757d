"""The best lawful fills of one cluster, where the relaxation's own are not.

That happens only with long steps, in two ways: together with links they can end up between
ticks, and the prices that would explain them can lie off the scale. Both call for rule 3's
exception, and sometimes for trading less. This is a small branch and bound that finds how much.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from terminal.matching.conditions import Demand, Demands
from terminal.matching.dispatch import Dispatch, Limits, Outcome
from terminal.matching.model import Grid, Ints, between_ticks, whole
from terminal.matching.prices import contradiction
from terminal.matching.solver import Meter

_SOLVES = 400  # then settle for the best found, and say so in the ceiling
_PRICING_WORK = 100  # for each demand that is checked exactly


@dataclass(frozen=True)
class Repair:
    fills: Ints | None  # None if no lawful fills were found
    ceiling: int | None  # on the welfare of any that the search had no time for
    excused: bool  # whether the fills need rule 3's exception


def repair(cluster: Grid, supply: Ints, meter: Meter) -> Repair:
    """Fill `cluster` so that it gives each cell the net `supply` that the accepted blocks call for."""
    dispatch = Dispatch(cluster, supply, cluster.value, meter)
    everywhere = np.ones(cluster.cells, dtype=bool)
    limit = meter.solves + _SOLVES
    best: Outcome | None = None
    stack = dispatch.ranked([dispatch.limits])
    while stack and meter.solves < limit:
        node = stack.pop()
        if best and node.value <= best.value:
            continue
        if between_ticks(node.fills).any():
            stack += dispatch.ranked(dispatch.rounded(node))
            continue
        meter.work += _PRICING_WORK * (len(cluster.curves) + len(cluster.lines))
        if conflict := contradiction(Demands(cluster, whole(node.fills), everywhere)):
            stack += dispatch.ranked(_escapes(cluster, node.limits, conflict))
        else:
            best = node
    if stack and not best:
        best = _without_long_steps(cluster, dispatch)
    ceiling = max((node.value for node in stack), default=None)
    if best is None:
        return Repair(None, ceiling, excused=False)
    fills = whole(best.fills)
    return Repair(fills, ceiling, excused=bool(contradiction(Demands(cluster, fills))))


def _escapes(cluster: Grid, limits: Limits, conflict: list[Demand]) -> Iterator[Limits]:
    """Lawful fills lift one of the demands in conflict: its column is then empty, or full."""
    lower, upper = limits.lower.copy(), limits.upper.copy()
    for demand in conflict:
        column = demand.column
        escape = Limits(lower.copy(), upper.copy())
        if demand.used:
            escape.upper[_in_merit_order(cluster, column, worse=True)] = 0
            lower[column] = max(lower[column], 1)
        else:
            better = _in_merit_order(cluster, column, worse=False)
            escape.lower[better] = cluster.size[better]
            upper[column] = min(upper[column], cluster.size[column] - 1)
        if (escape.lower <= escape.upper).all():
            yield escape


def _in_merit_order(cluster: Grid, column: int, *, worse: bool) -> Ints:
    """The column, with the levels of its curve and side that are priced worse, or better."""
    levels = cluster.levels
    if column >= len(levels):
        return np.array([column])
    rivals = (cluster.curve_of == cluster.curve_of[column]) & (levels.sign == levels.sign[column])
    lead = levels.value - levels.value[column]
    return np.flatnonzero(rivals & (lead <= 0 if worse else lead >= 0))


def _without_long_steps(cluster: Grid, dispatch: Dispatch) -> Outcome | None:
    """The last resort: single-interval steps and lines alone always have whole fills and lawful prices."""
    upper = cluster.size.copy()
    upper[np.flatnonzero(cluster.levels.length > 1)] = 0
    return dispatch.solve(Limits(dispatch.limits.lower, upper))

"""The best lawful fills of one cluster, where the relaxation's own are not lawful.

That happens only with long steps, in two ways: together with links they can end up between
ticks, and the prices that would explain them can lie off the scale. Both call for rule 3's
exception, and sometimes for trading less. This is a small branch and bound that finds how much.
"""

from collections.abc import Iterator

import numpy as np

from terminal.matching.conditions import Demand, Demands
from terminal.matching.dispatch import Dispatch, Limits, Outcome
from terminal.matching.meter import Meter
from terminal.matching.model import Grid, Ints, between_ticks, whole
from terminal.matching.prices import contradiction

_SOLVES_A_ROUND = 60


class Repair:
    """Fills `cluster` so that each cell gets the net `supply` that the accepted blocks call for."""

    def __init__(self, cluster: Grid, supply: Ints, meter: Meter) -> None:
        self._cluster, self._meter = cluster, meter
        self._dispatch = Dispatch(cluster, supply, cluster.value, meter)
        self._open = self._dispatch.ranked([self._dispatch.limits])
        self._best: Outcome | None = None
        self.fills: Ints | None = None  # the best found so far
        self.excused = False  # whether they need rule 3's exception

    @property
    def finished(self) -> bool:
        return not self._open

    def advance(self) -> None:
        """Search for one more round."""
        limit, everywhere = self._meter.solves + _SOLVES_A_ROUND, np.ones(self._cluster.cells, dtype=bool)
        while self._open and self._meter.solves < limit:
            node = self._open.pop()
            if between_ticks(node.fills).any():
                branches = list(self._dispatch.rounded(node))
            elif conflict := contradiction(
                Demands(self._cluster, whole(node.fills), everywhere), self._meter
            ):
                branches = list(_escapes(self._cluster, node.limits, conflict))
            else:
                self._keep(node)
                continue
            self._open += filter(self._promises, self._dispatch.ranked(branches))
        if self._open and not self._best and (fallback := self._without_long_steps()):
            self._keep(fallback)
        self._open.sort(key=lambda node: node.value)  # the next round starts from the best branch

    def _promises(self, node: Outcome) -> bool:
        return self._best is None or node.value > self._best.value

    def _keep(self, node: Outcome) -> None:
        self._best, self.fills = node, whole(node.fills)
        self.excused = bool(contradiction(Demands(self._cluster, self.fills), self._meter))
        self._open = list(filter(self._promises, self._open))

    def _without_long_steps(self) -> Outcome | None:
        """The last resort: short steps and lines alone always have whole fills and lawful prices."""
        lower, upper = self._dispatch.limits.lower, self._cluster.size.copy()
        upper[np.flatnonzero(self._cluster.levels.length > 1)] = 0
        return self._dispatch.solve(Limits(lower, upper))


def _escapes(cluster: Grid, limits: Limits, conflict: list[Demand]) -> Iterator[Limits]:
    """Lawful fills lift one of the demands in conflict: its column is then empty, or full.

    Each branch keeps the demands that the earlier branches lift, so no two overlap.
    """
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

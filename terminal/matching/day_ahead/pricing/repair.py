"""The best lawful fills of one cluster, where the relaxation's own are not lawful.

That happens only with long steps, in two ways: together with links they can end up between
ticks, and the prices that would explain them can lie off the scale. Both call for rule 3's
exception, and sometimes for trading less. This is a small branch and bound that finds how much.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from terminal.matching.day_ahead.model.arrays import Ints, between_ticks, whole
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.pricing.conditions import Demand, Demands
from terminal.matching.day_ahead.pricing.prices import contradiction
from terminal.matching.day_ahead.solving.dispatch import Dispatch, Dispatched, FillLimits
from terminal.matching.day_ahead.solving.work_budget import WorkBudget

_SOLVES_A_ROUND = 40


class Repair:
    """Fills `cluster` so that each cell gets the net `supply` that the accepted blocks call for."""

    def __init__(self, cluster: Divisibles, supply: Ints, budget: WorkBudget) -> None:
        self._cluster, self._budget = cluster, budget
        self._long_levels = np.flatnonzero(cluster.levels.length > 1)
        self._dispatch = Dispatch(cluster, supply, cluster.value, budget)
        self._open = self._dispatch.ranked([self._dispatch.limits])
        self._best: Dispatched | None = None
        self.fills: Ints | None = None  # the best found so far
        self.excused = False  # whether they need rule 3's exception

    @property
    def finished(self) -> bool:
        return not self._open

    def advance(self) -> None:
        """Search for one more round."""
        if self._open and not self._best:
            self._search(list(self._open), self._retreats)
        if self._open and not self._best and (fallback := self._without_long_steps()):
            self._keep(fallback)
        self._search(self._open, _escapes)
        # The next round starts from the best branch.
        self._open = sorted(filter(self._promises, self._open), key=lambda node: node.value)

    def _search(
        self, stack: list[Dispatched], ways_out: Callable[[FillLimits, list[Demand]], Iterator[FillLimits]]
    ) -> None:
        limit, everywhere = self._budget.solves + _SOLVES_A_ROUND, np.ones(self._cluster.cells, dtype=bool)
        while stack and self._budget.solves < limit:
            node = stack.pop()
            if not self._promises(node):
                continue
            if between_ticks(node.fills).any():
                stack += self._dispatch.ranked(self._dispatch.rounded(node))
            elif conflict := contradiction(
                Demands.of(self._cluster, whole(node.fills), everywhere), self._budget
            ):
                stack += self._dispatch.ranked(ways_out(node.limits, conflict))
            else:
                self._keep(node)

    def _promises(self, node: Dispatched) -> bool:
        return self._best is None or node.value > self._best.value

    def _keep(self, node: Dispatched) -> None:
        self._best, self.fills = node, whole(node.fills)
        self.excused = bool(contradiction(Demands.of(self._cluster, self.fills), self._budget))

    def _retreats(self, limits: FillLimits, conflict: list[Demand]) -> Iterator[FillLimits]:
        """Drop one of the long steps in conflict. This proves nothing, but soon finds good fills."""
        return (limits.at_most(demand.column, 0) for demand in conflict if demand.column in self._long_levels)

    def _without_long_steps(self) -> Dispatched | None:
        """The last resort: short steps and lines alone always have whole fills and lawful prices."""
        upper = self._cluster.size.copy()
        upper[self._long_levels] = 0
        return self._dispatch.solve(replace(self._dispatch.limits, upper=upper))


def _escapes(limits: FillLimits, conflict: list[Demand]) -> Iterator[FillLimits]:
    """Any lawful fills lift one of the demands in conflict: its column is then empty, or full.

    Each branch keeps the demands that the earlier branches lift, so no two overlap.
    """
    for demand in conflict:
        column, full = demand.column, int(limits.grid.size[demand.column])
        yield limits.at_most(column, 0) if demand.used else limits.at_least(column, full)
        limits = limits.at_least(column, 1) if demand.used else limits.at_most(column, full - 1)

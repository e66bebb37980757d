"""Filling a small grid, column by column, so that each cell gets a given net supply."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from terminal.matching.day_ahead.model.arrays import Floats, Ints, Numbers, between_ticks, whole, whole_value
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.model.network import Network
from terminal.matching.day_ahead.solving.network_rows import NetworkRows
from terminal.matching.day_ahead.solving.solver import INFINITY, Programme, Vectors, quantity_unit
from terminal.matching.day_ahead.solving.work_budget import WorkBudget

_WHOLE_SOLVES = 200  # more than one is needed only when the optimum lies between ticks


@dataclass(frozen=True)
class FillLimits:
    """The least and the most that each column may be filled.

    Of two levels on the same side of a curve, the better is always filled first, so a limit on one
    level is also a limit on its rivals.
    """

    grid: Divisibles
    lower: Ints
    upper: Ints

    def at_least(self, column: int, ticks: int) -> Self:
        lower, better = self.lower.copy(), self.grid.rivals(column, better=True)
        lower[column], lower[better] = max(lower[column], ticks), self.grid.size[better]
        return replace(self, lower=lower)

    def at_most(self, column: int, ticks: int) -> Self:
        upper = self.upper.copy()
        upper[column], upper[self.grid.rivals(column, better=False)] = min(upper[column], ticks), 0
        return replace(self, upper=upper)


@dataclass(frozen=True)
class Dispatched:
    limits: FillLimits
    fills: Floats
    value: int


class Dispatch:
    """Maximises `value` a tick, within limits that a branch and bound narrows."""

    def __init__(self, grid: Divisibles, supply: Numbers, value: Ints, budget: WorkBudget) -> None:
        self.limits = FillLimits(grid, np.zeros_like(grid.size), grid.size)
        self._value, self._unit, self._budget = value, quantity_unit(grid.size), budget
        self._network: NetworkRows | None = None
        self._programme = Programme(budget)
        self._programme.add_rows(supply / self._unit, supply / self._unit)
        levels, count, zero = grid.levels, len(grid.levels), self.limits.lower
        spans = Vectors.spans(levels.cell, levels.length, levels.sign)
        self._programme.add_columns(-value[:count], zero[:count], zero[:count], spans)
        self._programme.add_columns(-value[count:], zero[count:], zero[count:], Vectors.lines(grid.lines))

    def couple(self, network: Network) -> NetworkRows:
        """Let the zones of a flow-based region trade with one another."""
        self._network = NetworkRows(self._programme, network, self._unit)
        return self._network

    def solve(self, limits: FillLimits) -> Dispatched | None:
        if (limits.lower > limits.upper).any():
            return None
        columns = np.arange(len(self._value))
        self._programme.set_bounds(columns, limits.lower / self._unit, limits.upper / self._unit)
        while self._programme.solve():
            values = self._programme.values() * self._unit
            if not (self._network and self._network.watch_overloads(values)):
                return Dispatched(limits, values[columns], whole_value(self._value, values[columns]))
        return None

    def best_whole(self, to_beat: float = -INFINITY) -> Ints | None:
        """The best whole fills that a short branch and bound finds, if they are worth more than this."""
        best, limit = None, self._budget.solves + _WHOLE_SOLVES
        stack = self.ranked([self.limits])
        while stack and self._budget.solves < limit:
            node = stack.pop()
            if node.value <= to_beat:
                continue
            if between_ticks(node.fills).any():
                stack += self.ranked(self.rounded(node))
            else:
                best, to_beat = whole(node.fills), node.value
        return best

    def ranked(self, branches: Iterable[FillLimits]) -> list[Dispatched]:
        """The outcomes of the feasible branches, the best last."""
        return sorted(filter(None, map(self.solve, branches)), key=lambda outcome: outcome.value)

    def rounded(self, outcome: Dispatched) -> tuple[FillLimits, FillLimits]:
        """The branches that round one level down and up. Once long steps are whole, all else is."""
        levels = self.limits.grid.levels
        level = int(np.argmax(between_ticks(outcome.fills[: len(levels)]) * levels.length))
        below = int(outcome.fills[level])
        return outcome.limits.at_most(level, below), outcome.limits.at_least(level, below + 1)

"""Filling a small grid, column by column, so that each cell gets a given net supply."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate
from math import lcm
from typing import Self

import numpy as np

from terminal.matching.day_ahead.model.arrays import Floats, Ints, between_ticks, whole, whole_value
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.solving.solver import Programme, Vectors, quantity_unit
from terminal.matching.day_ahead.solving.work_budget import WorkBudget

_VOLUME_SOLVES = 200  # more than one is needed only when the most volume lies between ticks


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

    def __init__(self, grid: Divisibles, supply: Ints, value: Ints, budget: WorkBudget) -> None:
        self.limits = FillLimits(grid, np.zeros_like(grid.size), grid.size)
        self._value, self._unit = value, quantity_unit(grid.size)
        self._programme = Programme(budget)
        self._programme.add_rows(supply / self._unit, supply / self._unit)
        levels, count, zero = grid.levels, len(grid.levels), self.limits.lower
        spans = Vectors.spans(levels.cell, levels.length, levels.sign)
        self._programme.add_columns(-value[:count], zero[:count], zero[:count], spans)
        self._programme.add_columns(-value[count:], zero[count:], zero[count:], Vectors.lines(grid.lines))

    def solve(self, limits: FillLimits) -> Dispatched | None:
        if (limits.lower > limits.upper).any():
            return None
        columns = np.arange(self._programme.columns)
        self._programme.set_bounds(columns, limits.lower / self._unit, limits.upper / self._unit)
        if not self._programme.solve():
            return None
        fills = self._programme.values() * self._unit
        return Dispatched(limits, fills, whole_value(self._value, fills))

    def ranked(self, branches: Iterable[FillLimits]) -> list[Dispatched]:
        """The outcomes of the feasible branches, the best last."""
        return sorted(filter(None, map(self.solve, branches)), key=lambda outcome: outcome.value)

    def rounded(self, outcome: Dispatched) -> tuple[FillLimits, FillLimits]:
        """The branches that round one level down and up. Once long steps are whole, all else is."""
        levels = self.limits.grid.levels
        level = int(np.argmax(between_ticks(outcome.fills[: len(levels)]) * levels.length))
        below = int(outcome.fills[level])
        return outcome.limits.at_most(level, below), outcome.limits.at_least(level, below + 1)


def most_volume(grid: Divisibles, fills: Ints, prices: list[Fraction], budget: WorkBudget) -> Ints:
    """Rule 2: trade the most that these prices leave open, and send no power round for nothing.

    Only columns that neither gain nor lose are moved, so welfare stays and the prices stay lawful.
    """
    columns = _indifferent(grid, prices)
    if not len(columns):
        return fills
    face = grid.part(columns)
    # One more tick traded outweighs any flows that it takes.
    value = np.concatenate((face.levels.length * (len(face.lines) + 1), np.full(len(face.lines), -1)))
    dispatch = Dispatch(face, face.supply(fills[columns]), value, budget)
    best, limit = fills[columns], budget.solves + _VOLUME_SOLVES
    stack = dispatch.ranked([dispatch.limits])
    while stack and budget.solves < limit:
        node = stack.pop()
        if node.value <= value @ best:
            continue
        if between_ticks(node.fills).any():
            stack += dispatch.ranked(dispatch.rounded(node))
        else:
            best = whole(node.fills)
    result = fills.copy()
    result[columns] = best
    return result


def _indifferent(grid: Divisibles, prices: list[Fraction]) -> Ints:
    """The levels at exactly their mean price, and the lines between equal prices."""
    scale = lcm(*(price.denominator for price in prices))
    scaled = [price.numerator * (scale // price.denominator) for price in prices]
    running = [0, *accumulate(scaled)]
    off_scale = grid.highest + 1
    means = []
    for first, length in zip(grid.curves.cell.tolist(), grid.curves.length.tolist(), strict=True):
        mean, rest = divmod(running[first + length] - running[first], length * scale)
        means.append(off_scale if rest else mean)
    levels = grid.levels.price == np.array(means, dtype=np.int64)[grid.curve_of]
    ends = zip(grid.lines.source.tolist(), grid.lines.target.tolist(), strict=True)
    lines = np.array([scaled[source] == scaled[target] for source, target in ends], dtype=bool)
    return np.flatnonzero(np.concatenate((levels, lines)))

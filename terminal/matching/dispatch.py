"""Filling a small grid, column by column, so that each cell gets a given net supply."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from math import lcm

import numpy as np

from terminal.matching.meter import Meter
from terminal.matching.model import Floats, Grid, Ints, between_ticks, whole, whole_value
from terminal.matching.solver import Programme, Vectors, quantity_unit

_VOLUME_SOLVES = 200  # more than one is needed only when the most volume lies between ticks


@dataclass(frozen=True)
class Limits:
    lower: Ints
    upper: Ints


@dataclass(frozen=True)
class Outcome:
    limits: Limits
    fills: Floats
    value: int


class Dispatch:
    """Maximises `value` a tick, within limits that a branch and bound narrows."""

    def __init__(self, grid: Grid, supply: Ints, value: Ints, meter: Meter) -> None:
        self.limits = Limits(np.zeros_like(grid.size), grid.size)
        self._value, self._unit = value, quantity_unit(grid.size)
        self._programme = Programme(meter)
        self._programme.add_rows(supply / self._unit, supply / self._unit)
        levels, count, zero = grid.levels, len(grid.levels), self.limits.lower
        spans = Vectors.spans(levels.cell, levels.length, levels.sign)
        self._programme.add_columns(-value[:count], zero[:count], zero[:count], spans)
        self._programme.add_columns(-value[count:], zero[count:], zero[count:], Vectors.lines(grid.lines))

    def solve(self, limits: Limits) -> Outcome | None:
        columns = np.arange(self._programme.columns)
        self._programme.set_bounds(columns, limits.lower / self._unit, limits.upper / self._unit)
        if not self._programme.solve():
            return None
        fills = self._programme.values() * self._unit
        return Outcome(limits, fills, whole_value(self._value, fills))

    def ranked(self, branches: Iterable[Limits]) -> list[Outcome]:
        """The outcomes of the feasible branches, the best last."""
        return sorted(filter(None, map(self.solve, branches)), key=lambda outcome: outcome.value)

    def rounded(self, outcome: Outcome) -> tuple[Limits, Limits]:
        """The two branches that put the most valuable column that is between ticks on one."""
        column = np.argmax(between_ticks(outcome.fills) * (1 + np.abs(self._value)))
        lower, upper = outcome.limits.lower.copy(), outcome.limits.upper.copy()
        upper[column] = np.floor(outcome.fills[column])
        lower[column] = upper[column] + 1
        return Limits(lower, outcome.limits.upper), Limits(outcome.limits.lower, upper)


def most_volume(grid: Grid, fills: Ints, prices: list[Fraction], meter: Meter) -> Ints:
    """Rule 2: trade the most that these prices leave open, and send no power round for nothing.

    Only columns that neither gain nor lose are moved, so welfare stays and the prices stay lawful.
    """
    columns = _indifferent(grid, prices)
    if not len(columns):
        return fills
    face = grid.part(columns)
    # One more tick traded outweighs any flows that it takes.
    value = np.concatenate((face.levels.length * (len(face.lines) + 1), np.full(len(face.lines), -1)))
    dispatch = Dispatch(face, face.supply(fills[columns]), value, meter)
    best, limit = fills[columns], meter.solves + _VOLUME_SOLVES
    stack = dispatch.ranked([dispatch.limits])
    while stack and meter.solves < limit:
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


def _indifferent(grid: Grid, prices: list[Fraction]) -> Ints:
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

"""Rule 2: trade the most that the prices leave open, and send no power round for nothing."""

from fractions import Fraction
from itertools import accumulate
from math import lcm

import numpy as np

from terminal.matching.day_ahead.model.arrays import Ints
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.solving.dispatch import Dispatch
from terminal.matching.day_ahead.solving.work_budget import WorkBudget


def most_volume(grid: Divisibles, fills: Ints, prices: list[Fraction], budget: WorkBudget) -> Ints:
    """Only columns that neither gain nor lose are moved, so welfare stays and the prices stay lawful."""
    columns = _indifferent(grid, prices)
    if not len(columns):
        return fills
    face = grid.part(columns)
    value = volume_value(face)
    more = Dispatch(face, face.supply(fills[columns]), value, budget).best_whole(int(value @ fills[columns]))
    result = fills.copy()
    if more is not None:
        result[columns] = more
    return result


def volume_value(face: Divisibles) -> Ints:
    """One more tick traded outweighs any flows that it takes."""
    return np.concatenate((face.levels.length * (len(face.lines) + 1), np.full(len(face.lines), -1)))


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

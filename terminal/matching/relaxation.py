"""The welfare problem with blocks that may be accepted in part: a ceiling for any choice of blocks.

Each curve is read as one rising supply curve that starts with all of its buyers served: going
up it either fills a seller or drops a buyer. A curve's *position* is how far up it the market is.

Most levels are far from the price, so the solver sees *segments* of many levels at their mean
price. After each solve the segments that straddle the price are cut finer, until none does. The
optimum is then that of the full problem, from a fraction of its columns.
"""

from dataclasses import dataclass

import numpy as np

from terminal.matching.model import WHOLE, Floats, Ints, Model, runs, whole_value
from terminal.matching.solver import INFINITY, Meter, Programme, Vectors, quantity_unit

FREE = -1  # a block's choice is 0, 1 or this

_FIRST_SEGMENTS = 8
_CUTS_AROUND = np.array([-64, -16, -6, -3, -2, -1, 0, 1, 2, 3, 6, 16, 64])  # levels from the marginal one
_SAME_PRICE = 1e-6


@dataclass(frozen=True)
class Optimum:
    bound: int  # on welfare
    blocks: Floats  # ticks accepted
    regret: Floats  # the least welfare lost by moving each block to its other end
    prices: Floats
    positions: Floats
    flows: Floats


class Relaxation:
    def __init__(self, model: Model, meter: Meter) -> None:
        self._model = model
        grid, blocks = model.grid, model.blocks
        levels, buying = grid.levels, grid.levels.sign < 0
        self._unit = quantity_unit(np.concatenate((grid.size, blocks.size)))
        self._volume = np.concatenate(([0], np.cumsum(levels.size)))  # below each level, over all curves
        self._cost = np.concatenate(([0], np.cumsum(levels.size * levels.price * levels.length)))
        self._origin = self._volume[grid.curve_starts]
        self._start_welfare = int(levels.value @ (levels.size * buying)) + sum(
            self._cost[grid.curve_starts].tolist()
        )
        self._key_width = grid.highest - grid.lowest + 2
        self._keys = grid.curve_of * self._key_width + levels.price - grid.lowest

        self._programme = Programme(meter)
        demand = -levels.supply(levels.size * buying, grid.cells) / self._unit
        self._programme.add_rows(demand, demand)
        self._add_columns(-blocks.value, blocks.size, Vectors.spans(blocks.cell, blocks.length, blocks.sign))
        self._line_columns = self._add_columns(
            0 * grid.lines.size, grid.lines.size, Vectors.lines(grid.lines)
        )
        self._add_family_rows()
        self._choices = np.full(len(blocks), FREE, dtype=np.int64)

        self._starts = self._columns = np.zeros(0, dtype=np.int64)  # of the segments, in order
        counts = grid.curve_ends - grid.curve_starts
        pieces = np.minimum(counts, _FIRST_SEGMENTS)
        curve = np.repeat(np.arange(len(counts)), pieces)
        self._cut(grid.curve_starts[curve] + runs(0 * pieces, pieces) * counts[curve] // pieces[curve])

    def solve(self, choices: Ints) -> Optimum | None:
        """The optimum with some blocks chosen, or None if the market cannot absorb them."""
        blocks = self._model.blocks
        changed = np.flatnonzero(choices != self._choices)
        size = blocks.size[changed] / self._unit
        self._programme.set_bounds(changed, size * (choices[changed] == 1), size * (choices[changed] != 0))
        self._choices = choices
        while self._programme.solve():
            values, duals = self._programme.values() * self._unit, self._programme.duals()
            prices = duals[: self._model.grid.cells]
            positions = np.bincount(self._segment_curve, values[self._columns], len(self._origin))
            if not self._refine(positions, prices):
                ticks = values[: len(blocks)]
                bound = self._welfare(positions, ticks)
                return Optimum(
                    bound, ticks, self._regret(duals), prices, positions, values[self._line_columns]
                )
        return None

    def fills(self, optimum: Optimum) -> Floats:
        grid = self._model.grid
        size = grid.levels.size
        climbed = np.clip(
            (self._origin[grid.curve_of] - self._volume[:-1]) + optimum.positions[grid.curve_of], 0, size
        )
        return np.concatenate((np.where(grid.levels.sign > 0, climbed, size - climbed), optimum.flows))

    def _add_columns(self, cost: Floats | Ints, size: Ints, columns: Vectors) -> Ints:
        return self._programme.add_columns(cost, 0 * size, size / self._unit, columns)

    def _add_family_rows(self) -> None:
        """No greater share of a child is accepted than of its parent."""
        size = self._model.blocks.size
        self._child = np.flatnonzero(self._model.parent >= 0)
        self._parent = self._model.parent[self._child]
        self._ratio = np.sqrt(size[self._parent] / size[self._child])
        rows = Vectors.pairs(self._child, self._parent, self._ratio, -1 / self._ratio)
        self._programme.add_rows(np.full(len(self._child), -INFINITY), np.zeros(len(self._child)), rows)

    def _cut(self, levels: Ints) -> bool:
        """Start a segment at each of these levels. Returns whether any is new."""
        grid = self._model.grid
        starts = np.union1d(self._starts, levels)
        kept = np.searchsorted(starts, self._starts)
        new = np.ones(len(starts), dtype=bool)
        new[kept] = False
        ends = np.append(starts, len(grid.levels))[1:]
        size = self._volume[ends] - self._volume[starts]
        cost = (self._cost[ends] - self._cost[starts]) / size

        columns = np.empty_like(starts)
        columns[kept] = self._columns
        shortened = np.flatnonzero(~new[:-1] & new[1:])
        self._programme.set_bounds(columns[shortened], 0 * shortened, size[shortened] / self._unit)
        self._programme.set_costs(columns[shortened], cost[shortened])
        first = grid.levels.take(starts[new])
        spans = Vectors.spans(first.cell, first.length, np.ones_like(first.sign))
        columns[new] = self._add_columns(cost[new], size[new], spans)
        self._starts, self._columns, self._segment_curve = starts, columns, grid.curve_of[starts]
        return bool(new.any())

    def _refine(self, positions: Floats, prices: Floats) -> bool:
        """Cut the curves whose true levels disagree with the solution. Returns whether any did."""
        grid = self._model.grid
        mean = grid.curves.totals(prices) / grid.curves.length
        below = self._first_level_from(np.ceil(mean - _SAME_PRICE))
        above = self._first_level_from(np.floor(mean + _SAME_PRICE) + 1)
        least, most = self._volume[below] - self._origin, self._volume[above] - self._origin
        wrong = np.flatnonzero((positions < least - WHOLE) | (positions > most + WHOLE))
        if not len(wrong):
            return False
        cuts = np.column_stack((np.add.outer(below[wrong], _CUTS_AROUND), above[wrong]))
        return self._cut(
            np.clip(cuts, grid.curve_starts[wrong, None], grid.curve_ends[wrong, None] - 1).ravel()
        )

    def _first_level_from(self, price: Floats) -> Ints:
        """In each curve, the first level at this price or above."""
        offset = (price - self._model.grid.lowest).clip(0, self._key_width - 1).astype(np.int64)
        return np.searchsorted(self._keys, np.arange(len(price)) * self._key_width + offset)

    def _welfare(self, positions: Floats, blocks: Floats) -> int:
        grid = self._model.grid
        level = np.searchsorted(self._volume, self._origin + positions.astype(np.int64), side="right") - 1
        level = np.minimum(level, grid.curve_ends - 1)
        into_level = positions - (self._volume[level] - self._origin)
        values = np.concatenate((-grid.levels.price[level] * grid.curves.length, self._model.blocks.value))
        marginal = whole_value(values, np.concatenate((into_level, blocks)))
        return self._start_welfare - sum(self._cost[level].tolist()) + marginal

    def _regret(self, duals: Floats) -> Floats:
        blocks, cells = self._model.blocks, self._model.grid.cells
        gains = blocks.gains(duals[:cells]).astype(float)
        gains[self._child] += duals[cells:] * self._ratio
        np.subtract.at(gains, self._parent, duals[cells:] / self._ratio)
        return np.maximum(np.abs(gains) - _SAME_PRICE * blocks.length, 0) * blocks.size

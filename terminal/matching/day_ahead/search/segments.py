"""The curves of a book as columns of a programme whose first rows balance the cells.

Each curve is read as one rising supply curve that starts with all of its buyers served: going
up it either fills a seller or drops a buyer. A curve's *position* is how far up it the market is.

Most levels are far from the price, so the solver sees *segments* of many levels at their mean
price. After each solve the segments that straddle the price are cut finer, until none does. The
optimum is then that of the full problem, from a fraction of its columns.
"""

import numpy as np

from terminal.matching.day_ahead.model.arrays import WHOLE, Floats, Ints, runs, whole_value
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.solving.solver import Programme, Vectors

SAME_PRICE = 1e-6

_FIRST_SEGMENTS = 6
_CUTS_AROUND = np.array([-32, -8, -3, -1, 0, 1, 2, 4, 9, 33])  # in levels from the marginal one


def supply_at_the_start(grid: Divisibles) -> Ints:
    """What the curves give each cell at position zero."""
    return grid.levels.supply(grid.levels.size * (grid.levels.sign < 0), grid.cells)


class Segments:
    def __init__(self, grid: Divisibles, programme: Programme, unit: float, prices: Floats | None) -> None:
        """`unit` is how many ticks the programme counts as one. `prices` says where to cut first."""
        self._grid, self._programme, self._unit, levels = grid, programme, unit, grid.levels
        self._volume = np.concatenate(([0], np.cumsum(levels.size)))  # below each level, over all curves
        self._cost = np.concatenate(([0], np.cumsum(levels.size * levels.price * levels.length)))
        self._origin = self._volume[grid.curve_starts]
        self._start_welfare = int(levels.value @ (levels.size * (levels.sign < 0)))
        self._key_width = grid.highest - grid.lowest + 2
        self._keys = grid.curve_of * self._key_width + levels.price - grid.lowest

        self._begins_segment = np.zeros(len(levels), dtype=bool)
        self._starts = self._columns = np.zeros(0, dtype=np.int64)  # of the segments, in order
        self._cut(self._first_cuts(prices))

    def positions(self, values: Floats) -> Floats:
        """`values` are a solution's, in ticks."""
        positions = np.zeros(len(self._grid.curves))
        np.add.at(positions, self._grid.curve_of[self._starts], values[self._columns])
        return positions

    def fills(self, positions: Floats) -> Floats:
        size, curve = self._grid.levels.size, self._grid.curve_of
        climbed = np.clip((self._origin[curve] - self._volume[:-1]) + positions[curve], 0, size)
        fills: Floats = np.where(self._grid.levels.sign > 0, climbed, size - climbed)
        return fills

    def levels_around(self, positions: Ints) -> tuple[Ints, Ints]:
        """For each curve, the last level that is climbed at all, and the first that is not climbed wholly."""
        reached = self._origin + positions
        floor = np.searchsorted(self._volume, reached, side="left") - 1
        return floor, np.searchsorted(self._volume, reached, side="right") - 1

    def welfare(self, positions: Floats, rest: float) -> int:
        """That of the levels, with `rest` added before it is rounded."""
        grid = self._grid
        level = np.searchsorted(self._volume, self._origin + positions.astype(np.int64), side="right") - 1
        level = level.clip(grid.curve_starts, grid.curve_ends - 1)
        passed = int((self._cost[level] - self._cost[grid.curve_starts]).sum())
        into_level = positions - (self._volume[level] - self._origin)
        value = -grid.levels.price[level] * grid.curves.length
        return self._start_welfare - passed + whole_value(value, into_level, rest)

    def _first_cuts(self, prices: Floats | None) -> Ints:
        grid = self._grid
        if prices is not None:
            around = self._cuts_around(np.arange(len(grid.curves)), *self._marginal_levels(prices))
            return np.concatenate((grid.curve_starts, around))
        counts = grid.curve_ends - grid.curve_starts
        pieces = np.minimum(counts, _FIRST_SEGMENTS)
        curve = np.repeat(np.arange(len(counts)), pieces)
        evenly: Ints = grid.curve_starts[curve] + runs(0 * pieces, pieces) * counts[curve] // pieces[curve]
        return evenly

    def _cut(self, levels: Ints) -> bool:
        """Start a segment at each of these levels. Returns whether any is new."""
        grid = self._grid
        self._begins_segment[levels] = True
        starts = np.flatnonzero(self._begins_segment)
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
        columns[new] = self._programme.add_columns(cost[new], 0 * size[new], size[new] / self._unit, spans)
        self._starts, self._columns = starts, columns
        return bool(new.any())

    def refine(self, positions: Floats, prices: Floats) -> bool:
        """Cut the curves whose true levels disagree with the solution. Returns whether any did."""
        first, beyond = self._marginal_levels(prices)
        least, most = self._volume[first] - self._origin, self._volume[beyond] - self._origin
        wrong = np.flatnonzero((positions < least - WHOLE) | (positions > most + WHOLE))
        return len(wrong) > 0 and self._cut(self._cuts_around(wrong, first[wrong], beyond[wrong]))

    def _marginal_levels(self, prices: Floats) -> tuple[Ints, Ints]:
        """In each curve, the first level at the mean price or above, and the first above it."""
        grid = self._grid
        mean = grid.curves.totals(prices) / grid.curves.length - grid.lowest
        cents = np.stack((np.ceil(mean - SAME_PRICE), np.floor(mean + SAME_PRICE) + 1))
        keys = np.arange(len(mean)) * self._key_width + cents.clip(0, self._key_width - 1).astype(np.int64)
        first, beyond = np.searchsorted(self._keys, keys)
        return first, beyond

    def _cuts_around(self, curves: Ints, first: Ints, beyond: Ints) -> Ints:
        grid = self._grid
        cuts = np.column_stack((np.add.outer(first, _CUTS_AROUND), beyond))
        return cuts.clip(grid.curve_starts[curves, None], grid.curve_ends[curves, None] - 1).ravel()

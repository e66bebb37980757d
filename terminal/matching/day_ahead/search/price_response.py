"""How one family's earnings answer to what the blocks supply, in a book without links or a region.

Where the curves nest, as quarters do in hours, the cost of the steps is L-natural convex in the supply.
Within a cluster, that means two things:

* Less supply in one cell raises its own price, lowers the others, and raises their sum. So it cannot
  hurt a family that sells the most in that cell, and cannot help one that sells the least there.
* Equally less supply in every cell raises every price.
"""

import numpy as np

from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints, run_starts
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.pricing.price_programme import PRICE_NOISE
from terminal.matching.day_ahead.search.segments import Segments, supply_at_the_start
from terminal.matching.day_ahead.solving.solver import Programme, Vectors, quantity_unit
from terminal.matching.day_ahead.solving.work_budget import WorkBudget


class PriceResponse:
    """For the family that sells `sold` ticks in each cell, and adds `value` to welfare."""

    def __init__(self, grid: Divisibles, sold: Ints, value: int, prices: Floats, budget: WorkBudget) -> None:
        cluster = grid.cell_cluster
        self.cells = np.flatnonzero(np.isin(cluster, cluster[sold != 0]))  # no other cell matters to it
        self.sold, self._value = sold[self.cells], value
        self._starts = run_starts(cluster[self.cells])
        self._least = np.minimum(self._by_cluster(np.minimum, self.sold), 0)
        self._most = np.maximum(self._by_cluster(np.maximum, self.sold), 0)

        # Of all the prices that fit a supply, the kindest are those that still fit once a fraction of a
        # tick less is supplied, and the more so where the family sells more.
        ranked = np.unique(np.append(self.sold, 0))
        self._nudge = (np.searchsorted(ranked, self.sold) - np.searchsorted(ranked, 0)) / (2 * len(ranked))

        part = grid.part(np.flatnonzero(np.isin(grid.column_cell, self.cells)))
        self._start, self._unit = supply_at_the_start(part)[self.cells], quantity_unit(part.size)
        self._programme = Programme(budget)
        self._programme.add_rows(np.zeros(grid.cells), np.zeros(grid.cells))
        nothing, entries = 0 * self.cells, Vectors.singles(self.cells, 1)
        self._supply = self._programme.add_columns(nothing, nothing, nothing, entries)
        self._segments = Segments(part, self._programme, self._unit, prices)

    def most_help(self, changes: Ints) -> tuple[Ints, Flags]:
        """For each row of changes in supply, a change that helps at least as much as it, and as none.

        The flags mark the rows for which no such change is known.
        """
        even = self._by_cluster(np.minimum, changes) == self._by_cluster(np.maximum, changes)
        even &= (self._least == 0) | (self._most == 0)
        less_may_help = np.where(even, self._most > 0, self.sold > self._least)
        more_may_help = np.where(even, self._least < 0, self.sold < self._most)
        helps = changes * np.where(changes < 0, less_may_help, more_may_help)
        return helps, ((changes != 0) & less_may_help & more_may_help).any(axis=1)

    def loses(self, supply: Ints) -> bool:
        """Whether the family is proven to lose if the blocks, its own included, supply this to its cells."""
        given = (self._start + supply - self._nudge) / self._unit
        self._programme.set_bounds(self._supply, given, given)
        while self._programme.solve():
            prices = self._programme.duals()
            if not self._segments.refine(
                self._segments.positions(self._programme.values() * self._unit), prices
            ):
                return bool(
                    self.sold @ prices[self.cells] + self._value < -PRICE_NOISE * np.abs(self.sold).sum()
                )
        return False

    def _by_cluster(self, combine: np.ufunc, values: Ints) -> Ints:
        """Each cell gets the values of its whole cluster, combined."""
        combined: Ints = combine.reduceat(values, self._starts, axis=-1)
        return combined.repeat(np.diff(self._starts, append=len(self.cells)), axis=-1)

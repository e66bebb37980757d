"""How one family's earnings answer to what the blocks supply, in a book without links or a region.

Where the curves nest, as quarters do in hours, less supply in a cell raises its own price, lowers the
others of its cluster, and raises their sum. (The cost of the steps is L-natural convex in the supply.)
So less supply cannot hurt a family in the cells of a cluster where it sells the most, and more supply
cannot hurt it where it sells the least.
"""

import numpy as np

from terminal.matching.day_ahead.model.arrays import Floats, Ints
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
        least, most = np.zeros_like(sold), np.zeros_like(sold)
        np.minimum.at(least, cluster, sold)
        np.maximum.at(most, cluster, sold)
        self.less_may_help = (sold > least[cluster])[self.cells]
        self.more_may_help = (sold < most[cluster])[self.cells]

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

"""The price programme, with the shadow prices that must explain the region's prices."""

import numpy as np

from terminal.matching.day_ahead.errors import ClearingFailed
from terminal.matching.day_ahead.model.arrays import Floats, Ints, Numbers
from terminal.matching.day_ahead.model.network import Network
from terminal.matching.day_ahead.pricing.conditions import Demands
from terminal.matching.day_ahead.pricing.price_programme import PriceProgramme
from terminal.matching.day_ahead.solving.solver import INFINITY, Vectors
from terminal.matching.day_ahead.solving.work_budget import WorkBudget


class RegionProgramme(PriceProgramme):
    """A zone's price is a common price less shadow price x factor, summed over the `full` limits.

    Where that lies off the scale, the zone's price is *clipped* to the scale's end.
    """

    def __init__(self, network: Network, full: Ints, low: Numbers, high: Numbers, budget: WorkBudget) -> None:
        super().__init__(low, high, budget)
        self._network, self._full = network, full
        cells, programme = network.cells.ravel(), self._programme
        own_price = Vectors.singles(cells, 1)
        rows = programme.add_rows(0 * cells, 0 * cells, own_price)
        self._row_of = np.full(len(low), -1)
        self._row_of[cells] = rows

        by_interval = rows.reshape(network.cells.shape).T
        free = np.full(network.intervals, INFINITY)
        common = Vectors.dense(by_interval, np.full(by_interval.shape, -1.0))
        programme.add_columns(np.zeros(len(free)), -free, free, common)
        congestion = Vectors.dense(by_interval[network.interval[full]], network.factors[full])
        self._shadows = programme.add_columns(0 * full, 0 * full, np.full(len(full), INFINITY), congestion)

    @property
    def shadow_prices(self) -> Floats:
        """Those of the last optimum, for every limit."""
        prices = np.zeros(len(self._network.margin))
        prices[self._full] = np.maximum(self._values[self._shadows], 0)
        return prices

    def minimise(self, columns: Ints) -> Floats | None:
        """Nearly parallel limits can defeat the solver. No prices are then found, which proves nothing."""
        try:
            return super().minimise(columns)
        except ClearingFailed:
            return None

    def allow_clipping(self, cells: Ints, way: Ints) -> Ints:
        """Let each cell's explained price lie above its own (+1) or below (-1). Returns the columns."""
        return self.loosen(self._row_of[cells], way)

    def hold(self, columns: Ints, values: Numbers) -> None:
        """Keep these columns at these values. A cell's number is that of its column."""
        self._programme.set_bounds(columns, values, values)

    def keep_optimum(self) -> None:
        """Let none of the columns just minimised grow again."""
        self._programme.set_bounds(self._goal, 0 * self._goal, np.maximum(self._values[self._goal], 0))

    def distances(self, low: Numbers, high: Numbers) -> Ints:
        """Columns that sum to how far the prices lie outside these ranges."""
        rows = self._programme.add_rows(low, high, Vectors.singles(self._cells, 1))
        return self.loosen(np.tile(rows, 2), np.repeat([1, -1], len(rows)))

    def settle(self, demands: Demands) -> bool:
        """Of the prices still allowed, take those nearest the mid-points, with the least congestion."""
        middle = np.add(*demands.ranges) / 2
        if self.minimise(self.distances(middle, middle)) is None:
            return False
        self.keep_optimum()
        self.minimise(self._shadows)  # should noise defeat this, the optimum before it stands
        return True

"""Rule 7 in a programme whose first rows balance the cells.

Of a hundred limits in an interval about one binds, so a limit gets a row only once it is overloaded.
"""

import numpy as np

from terminal.matching.day_ahead.model.arrays import Floats, Ints
from terminal.matching.day_ahead.model.network import Network
from terminal.matching.day_ahead.solving.solver import INFINITY, Programme, Vectors

_ADDED_AN_INTERVAL = 2  # in one round: the worst overloads, whose cure often cures the rest
_OVERLOADED = 1e-5  # ticks


class NetworkRows:
    def __init__(self, programme: Programme, network: Network, unit: float) -> None:
        """`unit` is how many ticks the programme counts as one."""
        self._programme, self._network, self._unit = programme, network, unit
        zones, intervals = network.cells.shape
        sums = np.tile(programme.add_rows(np.zeros(intervals), np.zeros(intervals)), zones)
        free = np.full(network.cells.size, INFINITY)
        exports = Vectors.pairs(network.cells.ravel(), sums, -1, 1)
        self._exports = programme.add_columns(np.zeros(len(free)), -free, free, exports).reshape(zones, -1)
        self.watched = np.zeros(len(network.margin), dtype=bool)  # the limits that have a row

    def bound_exports(self, lowest: Floats, highest: Floats) -> None:
        lower, upper = lowest.ravel() / self._unit, highest.ravel() / self._unit
        self._programme.set_bounds(self._exports.ravel(), lower, upper)

    def watch(self, limits: Ints, least_load: Floats | None = None) -> None:
        network = self._network
        columns = self._exports.T[network.interval[limits]]
        lower = np.full(len(limits), -INFINITY) if least_load is None else least_load / self._unit
        self._programme.add_rows(
            lower, network.margin[limits] / self._unit, Vectors.dense(columns, network.factors[limits])
        )
        self.watched[limits] = True

    def watch_overloads(self, values: Floats) -> bool:
        """`values` are a solution's, in ticks. Returns whether it overloads a limit that had no row."""
        network = self._network
        overloads = network.overloads(values[self._exports])
        limits = np.flatnonzero((overloads > _OVERLOADED) & ~self.watched)
        if not len(limits):
            return False
        limits = limits[np.lexsort((-overloads[limits], network.interval[limits]))]
        interval = network.interval[limits]
        rank = np.arange(len(limits)) - np.searchsorted(interval, interval)
        self.watch(limits[rank < _ADDED_AN_INTERVAL])
        return True

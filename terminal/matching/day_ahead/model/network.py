"""A flow-based region, for the solver. Exports are net positions, with a row for each zone."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from terminal.matching.day_ahead.model.arrays import WHOLE, Floats, Ints, Numbers


@dataclass(frozen=True)
class Network:
    """Exports sum to zero, so only the differences between a limit's factors matter.

    Each limit is therefore restated with factors that span exactly one. That keeps the solver's
    tolerances meaningful, and makes overloads comparable.
    """

    cells: Ints  # a row for each zone of the region, a column for each interval
    interval: Ints  # of each limit, from 0
    factors: Floats  # a row for each limit, a column for each zone
    margin: Floats  # of each limit, in ticks
    span: Floats  # of each limit's own factors, by which it was divided

    @property
    def intervals(self) -> int:
        return int(self.cells.shape[1])

    def overloads(self, exports: Numbers) -> Floats:
        """By how many ticks each limit is passed. Negative where there is margin to spare."""
        loads: Floats = np.einsum("lz,lz->l", self.factors, exports.T[self.interval])
        return loads - self.margin

    def without_limits(self) -> Self:
        return type(self)(self.cells, self.interval[:0], self.factors[:0], self.margin[:0], self.span[:0])

    def full(self, exports: Numbers) -> Ints:
        return np.flatnonzero(self.overloads(exports) > -WHOLE)

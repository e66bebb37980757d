"""A small programme, in floating point, with a column for the price of each cell."""

from itertools import chain

import numpy as np

from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints, Numbers
from terminal.matching.day_ahead.model.blocks import Blocks
from terminal.matching.day_ahead.model.grid import OrderArrays
from terminal.matching.day_ahead.pricing.conditions import Demands, family_conditions
from terminal.matching.day_ahead.solving.solver import INFINITY, Programme, Vectors
from terminal.matching.day_ahead.solving.work_budget import WorkBudget

PRICE_NOISE = 1e-4  # cents a MWh


class PriceProgramme:
    """A condition is either hard, or has a column that says by how many cents a MWh it is missed."""

    def __init__(self, low: Numbers, high: Numbers, budget: WorkBudget) -> None:
        self._programme, self._budget = Programme(budget), budget
        self._cells = self._programme.add_columns(np.zeros(len(low)), low, high)
        self._goal = self._cells[:0]
        self._values = np.zeros(0)

    @property
    def prices(self) -> Floats:
        """Those of the last optimum."""
        return self._values[self._cells]

    def require(self, demands: Demands) -> None:
        """The long steps bound mean prices, and the lines put prices in order."""
        long = demands.grid.curves.length > 1
        self.bound_means(demands.grid.curves.take(long), demands.floor[long], demands.ceiling[long])
        self.order_along_lines(demands)

    def order_along_lines(self, demands: Demands) -> None:
        count = len(demands.dearer)
        spreads = Vectors.pairs(demands.dearer, demands.cheaper, 1, -1)
        self._programme.add_rows(np.zeros(count), np.full(count, INFINITY), spreads)

    def bound_means(self, spans: OrderArrays, floor: Numbers, ceiling: Numbers) -> Ints:
        """Keep the mean price of each span between these. Returns the rows."""
        sums = Vectors.spans(spans.cell, spans.length, np.ones_like(spans.length))
        return self._programme.add_rows(floor * spans.length, ceiling * spans.length, sums)

    def loosen(self, rows: Ints, way: Numbers | int) -> Ints:
        """Add a column from zero up to each of these rows, with the weight `way`. Returns the columns."""
        count = len(rows)
        entries = Vectors.singles(rows, way)
        return self._programme.add_columns(
            np.zeros(count), np.zeros(count), np.full(count, INFINITY), entries
        )

    def least_losses(self, blocks: Blocks, accepted: Flags, box: tuple[Ints, Ints]) -> Floats | None:
        """What each block's family loses a MWh at the kindest prices, if there are any prices."""
        families = family_conditions(blocks, accepted, box)
        heads, conditions = np.array(list(families), dtype=np.int64), families.values()
        lengths = np.array([len(condition.terms) for condition in conditions], dtype=np.int64)
        self._budget.count_exact(int(lengths.sum()) // 8)
        energy = blocks.with_descendants((blocks.energy * accepted).astype(float))[heads]
        cells = np.fromiter(chain.from_iterable(condition.terms for condition in conditions), np.int64)
        weights = np.fromiter(
            chain.from_iterable(condition.terms.values() for condition in conditions), float
        )
        least = np.array([condition.least for condition in conditions], dtype=float) / energy
        means = Vectors(lengths, cells, weights / np.repeat(energy, lengths))
        rows = self._programme.add_rows(least, np.full(len(least), INFINITY), means)
        shortfalls = self.minimise(self.loosen(rows, 1))
        if shortfalls is None:
            return None
        losses = np.zeros(len(blocks))
        losses[heads] = shortfalls
        return losses

    def minimise(self, columns: Ints) -> Floats | None:
        """The values of these columns where their sum is least, less noise. None if there are no prices."""
        self._programme.set_costs(self._goal, np.zeros(len(self._goal)))
        self._programme.set_costs(columns, np.ones(len(columns)))
        self._goal = columns
        if not self._programme.solve():
            return None
        self._values = self._programme.values()
        return np.where(self._values[columns] > PRICE_NOISE, self._values[columns], 0)

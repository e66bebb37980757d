"""Whether one choice of blocks is lawful in a book with a flow-based region."""

from fractions import Fraction
from itertools import count

import numpy as np

from terminal.matching.day_ahead.flow_based.region_fills import RegionFills
from terminal.matching.day_ahead.flow_based.region_prices import LosingBlocks, RegionPrices, RegionPricing
from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints, between_ticks, runs, snapped, whole
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.model.network import Network
from terminal.matching.day_ahead.pricing.verdict import Solution, Verdict
from terminal.matching.day_ahead.solving.dispatch import FillLimits
from terminal.matching.day_ahead.solving.work_budget import WorkBudget

_GENTLE_RETREATS = 12  # after so many, a troubled stretch loses all of its long steps
_PARTS_OF_A_CENT = 1024  # prices are snapped to these, so that noise cannot part two equal ones in rounding


class RegionReferee:
    """Where long steps must lose or cannot be whole, it cuts them back until the rest is lawful.

    That always ends, since short steps and links have whole fills and lawful prices, but it proves nothing.
    """

    def __init__(self, model: Model, network: Network, budget: WorkBudget) -> None:
        self._model, self._network, self._budget = model, network, budget

    def judge(self, accepted: Flags, fills: Floats) -> Verdict:
        """`fills` are the relaxation's optimum for this choice of blocks."""
        model, grid = self._model, self._model.grid
        filling = RegionFills(grid, self._network, -model.blocks.supply(accepted, grid.cells), self._budget)
        offered, best = grid.size, snapped(fills)
        troubled = np.zeros(grid.cells)
        for retreats in count():
            pricing = RegionPricing(model, self._network, accepted, best, self._budget)
            outcome = pricing.ordinary() or pricing.with_exception(offered)
            if isinstance(outcome, LosingBlocks):
                return Verdict(None, outcome.losses, proven=outcome.proven and not retreats)
            if isinstance(outcome, RegionPrices):
                rounded = filling.rounded(filling.most_volume(best, offered, outcome))
                if not between_ticks(rounded).any():
                    solution = self._solution(accepted, whole(rounded), outcome)
                    # Its welfare proves it the best only by reaching the relaxation's bound.
                    return Verdict(solution, self._blame(accepted, troubled), proven=False)
                levels = np.flatnonzero(between_ticks(rounded[: len(grid.levels)]) & (grid.levels.length > 1))
                ticks = rounded[levels].astype(np.int64)
            else:
                levels = outcome.levels if outcome else np.zeros(0, dtype=np.int64)
                ticks = 0 * levels
            if retreats >= _GENTLE_RETREATS:
                levels = np.flatnonzero(
                    filling.alongside(levels)[: len(grid.levels)] & (grid.levels.length > 1)
                )
                ticks = 0 * levels
            less = _cut_back(grid, offered, levels, ticks)
            troubled[runs(grid.levels.cell[levels], grid.levels.length[levels])] = 1
            if (less == offered).all() or (refilled := filling.best(best, less, levels)) is None:
                break
            offered, best = less, refilled
        return Verdict(None, self._blame(accepted, troubled), proven=False)

    def with_most_volume(self, solution: Solution) -> Solution:
        """`judge` has seen to it, since that must come before the rounding."""
        return solution

    def _solution(self, accepted: Flags, fills: Ints, priced: RegionPrices) -> Solution:
        parts = whole(priced.prices * _PARTS_OF_A_CENT).tolist()
        prices = [Fraction(part, _PARTS_OF_A_CENT) for part in parts]
        welfare = self._model.welfare(accepted, fills)
        return Solution(
            accepted, fills, prices, welfare, shadow_prices=priced.shadow_prices / self._network.span
        )

    def _blame(self, accepted: Flags, troubled: Floats) -> Floats:
        """Never quite zero, so that rejecting blocks is always a way out."""
        return accepted * (self._model.blocks.totals(troubled) + 1e-3)


def _cut_back(grid: Divisibles, offered: Ints, levels: Ints, ticks: Ints) -> Ints:
    limits = FillLimits(grid, 0 * offered, offered)
    for level, most in zip(levels.tolist(), ticks.tolist(), strict=True):
        limits = limits.at_most(level, most)
    return limits.upper

"""Lawful prices for the fills of a book with a flow-based region."""

from dataclasses import dataclass, replace

import numpy as np

from terminal.matching.day_ahead.flow_based.region_programme import RegionProgramme
from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints, Numbers, run_starts
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.model.network import Network
from terminal.matching.day_ahead.pricing.conditions import Demands
from terminal.matching.day_ahead.pricing.price_programme import PRICE_NOISE
from terminal.matching.day_ahead.solving.solver import INFINITY
from terminal.matching.day_ahead.solving.work_budget import WorkBudget


@dataclass(frozen=True)
class RegionPrices:
    prices: Floats  # of each cell, in cents
    shadow_prices: Floats  # of each limit
    clipped: Flags  # of each cell


@dataclass(frozen=True)
class LosingBlocks:
    losses: Floats  # of each block's family, a MWh
    proven: bool


@dataclass(frozen=True)
class LosingSteps:
    """Long steps that are filled and must lose."""

    levels: Ints


class RegionPricing:
    def __init__(
        self, model: Model, network: Network, accepted: Flags, fills: Floats, budget: WorkBudget
    ) -> None:
        self._blocks, self._grid, self._network = model.blocks, model.grid, network
        self._accepted, self._fills, self._budget = accepted, fills, budget
        supply = model.grid.supply(fills) + model.blocks.supply(accepted, model.grid.cells)
        self._full = network.full(supply[network.cells])
        self._demands = Demands.of(model.grid, fills)

    def ordinary(self) -> RegionPrices | LosingBlocks | None:
        """Prices that honour every step. None if none are found.

        At first any price that could be at an end of the scale may be clipped without being there.
        That is kinder than the rule, so a block that loses even then is proven to lose.
        """
        grid, demands, region = self._grid, self._demands, self._network.cells.ravel()
        low, high = demands.box
        if (low > high).any():
            return None
        programme = self._programme(low, high)
        programme.require(demands)
        cells, way = _with_ways(region[high[region] == grid.highest], region[low[region] == grid.lowest])
        clipping = programme.allow_clipping(cells, way)
        losses = programme.least_losses(self._blocks, self._accepted, demands.box)
        if losses is None:
            return None
        if losses.any():
            return LosingBlocks(losses, proven=True)

        programme.keep_optimum()
        if (clipped := programme.minimise(clipping)) is None:
            return None
        programme.hold(clipping[clipped == 0], clipped[clipped == 0])
        programme.hold(cells[clipped > 0], self._end(way[clipped > 0]))
        return self._settled(programme, cells[clipped > 0])

    def with_exception(self, offered: Ints) -> RegionPrices | LosingBlocks | LosingSteps | None:
        """Prices that pass over long steps as little as they can. The blocks have no say in that.

        The fills must be the best for a book whose columns have the sizes `offered`.
        """
        if (off_scale := self._off_scale(offered)) is None:
            return None
        cells, way = off_scale
        demands, programme = self._demands, self._programme(*self._demands.ranges)
        programme.order_along_lines(demands)
        programme.allow_clipping(cells, way)
        programme.hold(cells, self._end(way))

        levels, fills = self._grid.levels, self._fills[: len(self._grid.levels)]
        used = _marginal(self._grid, fills > 0, worst=True)
        if (step_losses := programme.minimise(self._breaches(programme, used, 1))) is None:
            return None
        if step_losses.any():
            return LosingSteps(used[step_losses > 0])
        programme.keep_optimum()
        claims = _marginal(self._grid, fills < levels.size, worst=False)
        if programme.minimise(self._breaches(programme, claims, -1)) is None:
            return None
        programme.keep_optimum()

        if (losses := programme.least_losses(self._blocks, self._accepted, demands.ranges)) is None:
            return None
        if losses.any():
            return LosingBlocks(losses, proven=False)
        programme.keep_optimum()
        return self._settled(programme, cells)

    def _programme(self, low: Numbers, high: Numbers) -> RegionProgramme:
        return RegionProgramme(self._network, self._full, low, high, self._budget)

    def _settled(self, programme: RegionProgramme, clipped: Ints) -> RegionPrices | None:
        if not programme.settle(self._demands):
            return None
        return RegionPrices(
            programme.prices, programme.shadow_prices, np.isin(np.arange(self._grid.cells), clipped)
        )

    def _end(self, way: Ints) -> Ints:
        return np.where(way > 0, self._grid.highest, self._grid.lowest)

    def _breaches(self, programme: RegionProgramme, long_levels: Ints, way: int) -> Ints:
        """Columns for what these levels lose a MWh (+1), or for what they gain (-1)."""
        levels = self._grid.levels.take(long_levels)
        lifts = levels.sign * way > 0
        floor, ceiling = np.where(lifts, levels.price, -INFINITY), np.where(lifts, INFINITY, levels.price)
        return programme.loosen(
            programme.bound_means(levels, floor, ceiling), levels.sign * way * levels.length
        )

    def _off_scale(self, offered: Ints) -> tuple[Ints, Ints] | None:
        """The cells of the region that must be clipped, and which way.

        Were there no scale, some prices would explain the best fills. These are the ones nearest to it.
        """
        grid, region = self._grid, self._network.cells.ravel()
        wider = replace(grid.resized(offered), lowest=grid.lowest - 1, highest=grid.highest + 1)
        demands, long = Demands.of(wider, self._fills), grid.curves.length > 1

        def unbounded(low: Ints, high: Ints) -> tuple[Floats, Floats]:
            return np.where(low < grid.lowest, -INFINITY, low), np.where(high > grid.highest, INFINITY, high)

        programme = self._programme(*unbounded(*demands.ranges))
        programme.bound_means(grid.curves.take(long), *unbounded(demands.floor[long], demands.ceiling[long]))
        programme.order_along_lines(demands)
        scale = np.full(grid.cells, grid.lowest), np.full(grid.cells, grid.highest)
        if programme.minimise(programme.distances(*scale)) is None:
            return None
        prices = programme.prices[region]
        return _with_ways(
            region[prices > grid.highest + PRICE_NOISE], region[prices < grid.lowest - PRICE_NOISE]
        )


def _with_ways(above: Ints, below: Ints) -> tuple[Ints, Ints]:
    return np.concatenate((above, below)), np.repeat([1, -1], [len(above), len(below)])


def _marginal(grid: Divisibles, among: Flags, *, worst: bool) -> Ints:
    """On each side of each long curve, the worst priced of these levels, or the best."""
    levels = grid.levels
    chosen = np.flatnonzero(among & (levels.length > 1))
    side = 2 * grid.curve_of[chosen] + (levels.sign[chosen] > 0)
    order = np.lexsort((levels.value[chosen] * (1 if worst else -1), side))
    marginal: Ints = chosen[order][run_starts(side[order])]
    return marginal

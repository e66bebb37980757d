"""From the best fills of a book with a flow-based region to those that are published."""

import numpy as np

from terminal.matching.day_ahead.flow_based.region_prices import RegionPrices
from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints, between_ticks, snapped
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.model.network import Network
from terminal.matching.day_ahead.pricing.price_programme import PRICE_NOISE
from terminal.matching.day_ahead.pricing.volume import volume_value
from terminal.matching.day_ahead.solving.dispatch import Dispatch
from terminal.matching.day_ahead.solving.solver import INFINITY
from terminal.matching.day_ahead.solving.work_budget import WorkBudget


class RegionFills:
    """For one choice of blocks, which leave the steps, lines and exports to give each cell `supply`."""

    def __init__(self, grid: Divisibles, network: Network, supply: Ints, budget: WorkBudget) -> None:
        self._grid, self._network, self._supply, self._budget = grid, network, supply, budget
        self._cell_stretch = grid.cell_stretch(network.intervals)
        self._stretch = self._cell_stretch[grid.column_cell]

    def alongside(self, columns: Ints) -> Flags:
        """Every column in the stretches of these."""
        return np.isin(self._stretch, self._stretch[columns])

    def best(self, fills: Floats, offered: Ints, changed: Ints) -> Floats | None:
        """The most welfare, now that the `changed` columns offer less. None if the blocks no longer fit."""
        columns = np.flatnonzero(self.alongside(changed))
        part = self._grid.resized(offered).part(columns)
        supply = self._supply * np.isin(self._cell_stretch, self._stretch[changed])
        dispatch = Dispatch(part, supply, part.value, self._budget)
        dispatch.couple(self._network)
        outcome = dispatch.solve(dispatch.limits)
        return None if outcome is None else _with(fills, columns, outcome.fills)

    def most_volume(self, fills: Floats, offered: Ints, priced: RegionPrices) -> Floats:
        """Rule 2. Only what neither gains nor loses is moved, and a limit that has a price stays full."""
        grid, network, prices = self._grid, self._network, priced.prices
        spreads = prices[grid.lines.target] - prices[grid.lines.source]
        gains = np.concatenate((grid.levels.gains(prices) / grid.levels.length, spreads))
        columns = np.flatnonzero(np.abs(gains) < PRICE_NOISE)
        face, exports = grid.resized(offered).part(columns), self._exports(fills)
        dispatch = Dispatch(
            face, self._asked_of(face, fills[columns], exports), volume_value(face), self._budget
        )
        rows = dispatch.couple(network)
        binding = np.flatnonzero(priced.shadow_prices > 0)
        rows.watch(binding, network.margin[binding] + np.minimum(network.overloads(exports)[binding], 0))
        # A clipped price hides what the zone's exports are worth, so moving them could cost welfare.
        leeway = np.where(priced.clipped[network.cells], 0, INFINITY)
        rows.bound_exports(exports - leeway, exports + leeway)
        outcome = dispatch.solve(dispatch.limits)
        return fills if outcome is None else _with(fills, columns, outcome.fills)

    def rounded(self, fills: Floats) -> Floats:
        """Whole ticks, except in a stretch that has none. The prices stay lawful.

        Each fill and each net position goes to the tick below or above, whichever gives more welfare.
        So no load moves by as much as a tick for each zone.
        """
        split = np.flatnonzero(between_ticks(fills))
        if not len(split):
            return fills
        whole_day = self._rounding(fills, split)
        outcome = whole_day.solve(whole_day.limits)
        result = fills if outcome is None else _with(fills, split, np.floor(fills[split]) + outcome.fills)
        for stretch in np.unique(self._stretch[between_ticks(result)]).tolist():
            columns = split[self._stretch[split] == stretch]
            ups = self._rounding(fills, columns).best_whole()
            result = _with(result, columns, fills[columns] if ups is None else np.floor(fills[columns]) + ups)
        return result

    def _rounding(self, fills: Floats, columns: Ints) -> Dispatch:
        """A programme that says which of these columns to round up."""
        part, exports = self._grid.part(columns).resized(np.ones_like(columns)), self._exports(fills)
        asked = self._asked_of(part, fills[columns] % 1, exports)
        dispatch = Dispatch(part, snapped(asked), part.value, self._budget)
        dispatch.couple(self._network.without_limits()).bound_exports(np.floor(exports), np.ceil(exports))
        return dispatch

    def _exports(self, fills: Floats) -> Floats:
        return snapped(self._grid.supply(fills) - self._supply)[self._network.cells]

    def _asked_of(self, part: Divisibles, fills: Floats, exports: Floats) -> Floats:
        """What these columns and the exports give each cell now, and so must go on giving."""
        supply = part.supply(fills)
        supply[self._network.cells] -= exports
        return supply


def _with(fills: Floats, columns: Ints, values: Floats) -> Floats:
    changed = fills.copy()
    changed[columns] = snapped(values)
    return changed

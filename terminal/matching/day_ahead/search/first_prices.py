"""A quick guess at the prices of a book whose zones do not trade, to say where to cut its curves first."""

from dataclasses import replace

import numpy as np

from terminal.matching.day_ahead.model.arrays import Floats
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.search.segments import supply_at_the_start


def guessed_prices(model: Model) -> Floats | None:
    """Each cell's range is halved towards its own balance, as if the other cells stood still."""
    grid, blocks = model.grid, model.blocks
    if model.network or grid.lines.size.any():
        return None
    curves, width = grid.curves, grid.highest - grid.lowest + 1
    keys = grid.curve_of * width + grid.levels.price - grid.lowest
    origins, volume = np.arange(len(curves)) * width, np.concatenate(([0], np.cumsum(grid.levels.size)))
    start, selling = supply_at_the_start(grid), replace(curves, sign=np.ones_like(curves.sign))
    low, high = np.full(grid.cells, grid.lowest), np.full(grid.cells, grid.highest)
    for _ in range(width.bit_length()):
        prices = (low + high) // 2
        passed = np.searchsorted(keys, origins + curves.totals(prices) // curves.length - grid.lowest)
        supply = start + selling.supply(volume[passed] - volume[grid.curve_starts], grid.cells)
        short = supply + blocks.supply(blocks.gains(prices) > 0, grid.cells) < 0
        low, high = np.where(short, prices, low), np.where(short, high, prices)
    return low.astype(float)

"""Whether `PriceResponse` may be trusted in all the results that could still beat the best one."""

import numpy as np

from terminal.matching.day_ahead.model.arrays import Floats, Ints, run_starts, runs
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.search.relaxation import Choices

_OUT_OF_SIGHT = 2**40  # cents: further than any price, yet small enough to sum


def responds_in_order(model: Model, choices: Choices, prices: Floats, headroom: int) -> bool:
    """`prices` are those of an optimum, and a result that falls `headroom` below it is of no interest.

    Rule 3's exception would upset the order. It arises only where a price under a long step would
    have to leave the scale, so that is ruled out, at each end in turn.
    """
    grid, blocks = model.grid, model.blocks
    if model.network or grid.lines.size.any() or not grid.nested:
        return False
    long = grid.curves.take(grid.curves.length > 1)
    under_long_steps = np.bincount(runs(long.cell, long.length), minlength=grid.cells) > 0
    reach = {way: _reach(grid, prices, headroom, way) for way in (1, -1)}
    for way in (1, -1):
        unbounded = np.flatnonzero((reach[way] == _OUT_OF_SIGHT) & under_long_steps)
        if not len(unbounded):
            continue
        absorbed = -way * blocks.supply((choices != 0) & (blocks.sign != way), grid.cells)
        if (_excess_off_scale(grid, -reach[-way], way) <= absorbed)[unbounded].any():
            return False
    return True


def _reach(grid: Divisibles, prices: Floats, headroom: int, way: int) -> Ints:
    """The most that `way` x price can be in each cell. Each level that the price passes costs welfare."""
    short = grid.levels.take(np.flatnonzero(grid.levels.length == 1)[::way])
    cost = np.maximum(way * (short.price - prices[short.cell]), 0) * short.size
    starts, running = run_starts(short.cell), np.cumsum(cost)
    before = np.repeat((running - cost)[starts], np.diff(starts, append=len(short)))
    impassable = short.take(running - before > headroom)
    reach = np.full(grid.cells, _OUT_OF_SIGHT)
    np.minimum.at(reach, impassable.cell, way * impassable.price)
    return reach


def _excess_off_scale(grid: Divisibles, least: Ints, way: int) -> Ints:
    """The least `way` x supply of the steps in a cell whose price is past that end of the scale.

    `least` is the least that `way` x price can be in each cell.
    """
    curves, levels, end = grid.curves, grid.levels, grid.highest if way > 0 else -grid.lowest
    highest = np.maximum.reduceat(
        least[runs(curves.cell, curves.length)], np.cumsum(curves.length) - curves.length
    )
    total = end + curves.totals(least) - highest  # which the sum over the curve's cells then exceeds
    passed = way * levels.price * levels.length <= total[grid.curve_of]
    fills: Ints = levels.size * (passed == (levels.sign == way))
    return way * levels.supply(fills, grid.cells)

"""The welfare problem with blocks that may be accepted in part: a ceiling for any choice of blocks.

Each curve is read as one rising supply curve that starts with all of its buyers served: going
up it either fills a seller or drops a buyer. A curve's *position* is how far up it the market is.

Most levels are far from the price, so the solver sees *segments* of many levels at their mean
price. After each solve the segments that straddle the price are cut finer, until none does. The
optimum is then that of the full problem, from a fraction of its columns.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from terminal.matching.day_ahead.model.arrays import (
    WHOLE,
    Flags,
    Floats,
    Ints,
    Numbers,
    between_ticks,
    run_starts,
    runs,
    whole,
    whole_value,
)
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.pricing.conditions import Demands
from terminal.matching.day_ahead.solving.network_rows import NetworkRows
from terminal.matching.day_ahead.solving.solver import INFINITY, Programme, Vectors, quantity_unit
from terminal.matching.day_ahead.solving.work_budget import WorkBudget

Choices = NDArray[np.int8]  # for each block: 0 rejected, 1 accepted, or FREE
FREE = -1

_FIRST_SEGMENTS = 6
_CUTS_AROUND = np.array([-32, -8, -3, -1, 0, 1, 2, 4, 9, 33])  # in levels from the marginal one
_SAME_PRICE = 1e-6


@dataclass(frozen=True)
class Optimum:
    bound: int  # on welfare
    blocks: Floats  # ticks accepted
    regret: Floats  # the least welfare lost by changing each block; infinite where it cannot change
    prices: Floats
    positions: Floats
    flows: Floats


class Relaxation:
    def __init__(
        self, model: Model, budget: WorkBudget, settled: Choices, prices: Floats | None = None
    ) -> None:
        """The choices in `settled` hold for good. `prices` says where to cut the curves first."""
        self._model, self._programme = model, Programme(budget)
        grid, blocks = model.grid, model.blocks
        levels, buying = grid.levels, grid.levels.sign < 0
        self._unit = quantity_unit(np.concatenate((grid.size, blocks.size)))
        self._volume = np.concatenate(([0], np.cumsum(levels.size)))  # below each level, over all curves
        self._cost = np.concatenate(([0], np.cumsum(levels.size * levels.price * levels.length)))
        self._origin = self._volume[grid.curve_starts]
        self._start_welfare = int(levels.value @ (levels.size * buying))
        self._key_width = grid.highest - grid.lowest + 2
        self._keys = grid.curve_of * self._key_width + levels.price - grid.lowest

        in_play = blocks.with_next_of_kin(settled == FREE)
        self._live = np.flatnonzero(in_play)  # the blocks that have a column; theirs come first
        self._choices = np.full(len(self._live), FREE, dtype=np.int8)
        taken = (settled == 1) & ~in_play
        self._settled_ticks = blocks.size * taken
        supply = levels.supply(levels.size * buying, grid.cells) + blocks.supply(taken, grid.cells)
        self._programme.add_rows(-supply / self._unit, -supply / self._unit)
        self._add_block_columns(in_play)
        self._line_columns = self._add_columns(
            0 * grid.lines.size, grid.lines.size, Vectors.lines(grid.lines)
        )
        self._descents = [
            (child, parent) for child, parent in blocks.descents if in_play[child] and in_play[parent]
        ]
        self._add_family_rows()
        self._grouped, self._group_rows = self._add_group_rows()
        self._network = model.network and NetworkRows(self._programme, model.network, self._unit)

        self._begins_segment = np.zeros(len(levels), dtype=bool)
        self._starts = self._columns = np.zeros(0, dtype=np.int64)  # of the segments, in order
        self._cut(self._first_cuts(prices))

    def solve(self, choices: Choices) -> Optimum | None:
        """The optimum with some blocks chosen, or None if the market cannot absorb them."""
        grid, wanted = self._model.grid, choices[self._live]
        changed = np.flatnonzero(wanted != self._choices)
        size = self._model.blocks.size[self._live[changed]] / self._unit
        self._programme.set_bounds(changed, size * (wanted[changed] == 1), size * (wanted[changed] != 0))
        self._choices = wanted
        while self._programme.solve():
            values, duals = self._programme.values() * self._unit, self._programme.duals()
            prices = duals[: grid.cells]
            positions = np.zeros(len(grid.curves))
            np.add.at(positions, grid.curve_of[self._starts], values[self._columns])
            overloaded = self._network and self._network.watch_overloads(values)
            if not (self._refine(positions, prices) or overloaded):
                ticks = self._settled_ticks.astype(float)
                ticks[self._live] = values[: len(self._live)]
                bound, flows = self._welfare(positions, ticks), values[self._line_columns]
                return Optimum(bound, ticks, self._regret(duals, choices), prices, positions, flows)
        return None

    def fills(self, optimum: Optimum) -> Floats:
        grid = self._model.grid
        size, curve = grid.levels.size, grid.curve_of
        climbed = np.clip((self._origin[curve] - self._volume[:-1]) + optimum.positions[curve], 0, size)
        return np.concatenate((np.where(grid.levels.sign > 0, climbed, size - climbed), optimum.flows))

    def demands(self, optimum: Optimum) -> Demands | None:
        """Those of `fills`, found without a pass over every level. None if the fills are not whole."""
        if between_ticks(optimum.positions).any() or between_ticks(optimum.flows).any():
            return None
        reached = self._origin + whole(optimum.positions)
        floor = np.searchsorted(self._volume, reached, side="left") - 1
        ceiling = np.searchsorted(self._volume, reached, side="right") - 1
        return Demands(self._model.grid, floor, ceiling, whole(optimum.flows))

    def _add_columns(self, cost: Numbers, size: Ints, columns: Vectors) -> Ints:
        return self._programme.add_columns(cost, 0 * size, size / self._unit, columns)

    def _add_block_columns(self, in_play: Flags) -> None:
        """A column counts the ticks of its block's largest piece."""
        blocks = self._model.blocks
        owner, pieces = blocks.owner[in_play[blocks.owner]], blocks.pieces.take(in_play[blocks.owner])
        spans = Vectors.spans(pieces.cell, pieces.length, pieces.sign * pieces.size / blocks.size[owner])
        columns = replace(spans, lengths=np.add.reduceat(pieces.length, run_starts(owner)))
        self._add_columns(-(blocks.value / blocks.size)[in_play], blocks.size[in_play], columns)

    def _add_group_rows(self) -> tuple[Ints, Ints]:
        """The shares of a group's blocks sum to at most one. Returns those blocks, and the row of each."""
        blocks = self._model.blocks
        members = self._live[blocks.group[self._live] >= 0]
        members = members[np.argsort(blocks.group[members], kind="stable")]
        counts = np.diff(run_starts(blocks.group[members]), append=len(members))
        largest = np.maximum.reduceat(blocks.size[members], np.cumsum(counts) - counts)
        weights = np.repeat(largest, counts) / blocks.size[members]
        rows = Vectors(counts, np.searchsorted(self._live, members), weights)
        numbers = self._programme.add_rows(np.full(len(counts), -INFINITY), largest / self._unit, rows)
        self._group_sizes = np.repeat(largest, counts)
        return members, np.repeat(numbers, counts)

    def _add_family_rows(self) -> None:
        """No greater share of a child is accepted than of its parent."""
        size = self._model.blocks.size
        child, parent = np.array(self._descents, dtype=np.int64).reshape(-1, 2).T
        ratio = np.sqrt(size[parent] / size[child])
        rows = Vectors.pairs(
            np.searchsorted(self._live, child), np.searchsorted(self._live, parent), ratio, -1 / ratio
        )
        self._programme.add_rows(np.full(len(child), -INFINITY), np.zeros(len(child)), rows)

    def _first_cuts(self, prices: Floats | None) -> Ints:
        grid = self._model.grid
        if prices is not None:
            around = self._cuts_around(np.arange(len(grid.curves)), *self._marginal_levels(prices))
            return np.concatenate((grid.curve_starts, around))
        counts = grid.curve_ends - grid.curve_starts
        pieces = np.minimum(counts, _FIRST_SEGMENTS)
        curve = np.repeat(np.arange(len(counts)), pieces)
        evenly: Ints = grid.curve_starts[curve] + runs(0 * pieces, pieces) * counts[curve] // pieces[curve]
        return evenly

    def _cut(self, levels: Ints) -> bool:
        """Start a segment at each of these levels. Returns whether any is new."""
        grid = self._model.grid
        self._begins_segment[levels] = True
        starts = np.flatnonzero(self._begins_segment)
        kept = np.searchsorted(starts, self._starts)
        new = np.ones(len(starts), dtype=bool)
        new[kept] = False
        ends = np.append(starts, len(grid.levels))[1:]
        size = self._volume[ends] - self._volume[starts]
        cost = (self._cost[ends] - self._cost[starts]) / size

        columns = np.empty_like(starts)
        columns[kept] = self._columns
        shortened = np.flatnonzero(~new[:-1] & new[1:])
        self._programme.set_bounds(columns[shortened], 0 * shortened, size[shortened] / self._unit)
        self._programme.set_costs(columns[shortened], cost[shortened])
        first = grid.levels.take(starts[new])
        spans = Vectors.spans(first.cell, first.length, np.ones_like(first.sign))
        columns[new] = self._add_columns(cost[new], size[new], spans)
        self._starts, self._columns = starts, columns
        return bool(new.any())

    def _refine(self, positions: Floats, prices: Floats) -> bool:
        """Cut the curves whose true levels disagree with the solution. Returns whether any did."""
        first, beyond = self._marginal_levels(prices)
        least, most = self._volume[first] - self._origin, self._volume[beyond] - self._origin
        wrong = np.flatnonzero((positions < least - WHOLE) | (positions > most + WHOLE))
        return len(wrong) > 0 and self._cut(self._cuts_around(wrong, first[wrong], beyond[wrong]))

    def _marginal_levels(self, prices: Floats) -> tuple[Ints, Ints]:
        """In each curve, the first level at the mean price or above, and the first above it."""
        grid = self._model.grid
        mean = grid.curves.totals(prices) / grid.curves.length - grid.lowest
        cents = np.stack((np.ceil(mean - _SAME_PRICE), np.floor(mean + _SAME_PRICE) + 1))
        keys = np.arange(len(mean)) * self._key_width + cents.clip(0, self._key_width - 1).astype(np.int64)
        first, beyond = np.searchsorted(self._keys, keys)
        return first, beyond

    def _cuts_around(self, curves: Ints, first: Ints, beyond: Ints) -> Ints:
        grid = self._model.grid
        cuts = np.column_stack((np.add.outer(first, _CUTS_AROUND), beyond))
        return cuts.clip(grid.curve_starts[curves, None], grid.curve_ends[curves, None] - 1).ravel()

    def _welfare(self, positions: Floats, blocks: Floats) -> int:
        grid = self._model.grid
        level = np.searchsorted(self._volume, self._origin + positions.astype(np.int64), side="right") - 1
        level = level.clip(grid.curve_starts, grid.curve_ends - 1)
        passed = int((self._cost[level] - self._cost[grid.curve_starts]).sum())
        into_level = positions - (self._volume[level] - self._origin)
        size, value = self._model.blocks.size, self._model.blocks.value
        mostly = blocks > size / 2  # whole blocks are summed in integers, where nothing is lost
        rest = float(value @ (blocks / size - mostly))
        steps = whole_value(-grid.levels.price[level] * grid.curves.length, into_level, rest)
        return self._start_welfare - passed + int(value @ mostly) + steps

    def _regret(self, duals: Floats, choices: Choices) -> Floats:
        """At these prices, how much the best choice with each block differs from the best without it."""
        blocks = self._model.blocks
        gains = blocks.gains(duals[: self._model.grid.cells])
        gains[self._grouped] += (
            duals[self._group_rows] * self._group_sizes
        )  # the price of a group's one place
        lead = np.where(choices == FREE, gains, (choices - 0.5) * INFINITY).tolist()
        for child, parent in self._descents:
            lead[parent] += max(lead[child], 0)
        for child, parent in reversed(self._descents):
            own, above = lead[child], lead[parent]
            lead[child] = min(own, above) if above >= 0 else above + min(own, 0)
        regret: Floats = np.maximum(np.abs(lead) - _SAME_PRICE * blocks.energy, 0)
        return regret

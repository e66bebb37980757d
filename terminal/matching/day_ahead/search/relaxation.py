"""The welfare problem with blocks that may be accepted in part: a ceiling for any choice of blocks."""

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
    whole,
)
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.pricing.conditions import Demands
from terminal.matching.day_ahead.search.segments import SAME_PRICE, Segments, supply_at_the_start
from terminal.matching.day_ahead.solving.network_rows import NetworkRows
from terminal.matching.day_ahead.solving.solver import INFINITY, Programme, Vectors, quantity_unit
from terminal.matching.day_ahead.solving.work_budget import WorkBudget

Choices = NDArray[np.int8]  # for each block: 0 rejected, 1 accepted, or FREE
FREE = -1


@dataclass(frozen=True)
class Optimum:
    bound: int  # on welfare
    accepted: Flags  # the blocks that are more than half accepted
    undecided: Floats  # how many ticks each block is from being wholly accepted or rejected
    regret: Floats  # the least welfare lost by changing each block; infinite where it cannot change
    prices: Floats
    positions: Floats
    flows: Floats

    @property
    def split(self) -> Flags:
        return self.undecided > WHOLE


class Relaxation:
    def __init__(
        self, model: Model, budget: WorkBudget, settled: Choices, prices: Floats | None = None
    ) -> None:
        """The choices in `settled` hold for good. `prices` says where to cut the curves first."""
        self._model, self._programme = model, Programme(budget)
        grid, blocks = model.grid, model.blocks
        self._unit = quantity_unit(np.concatenate((grid.size, blocks.size)))
        in_play = blocks.with_next_of_kin(settled == FREE)
        self._live = np.flatnonzero(in_play)  # the blocks that have a column; theirs come first
        self._choices = np.full(len(self._live), FREE, dtype=np.int8)
        taken = (settled == 1) & ~in_play
        self._settled_ticks = blocks.size * taken
        supply = supply_at_the_start(grid) + blocks.supply(taken, grid.cells)
        self._programme.add_rows(-supply / self._unit, -supply / self._unit)
        self._add_block_columns(in_play)
        self._line_columns = self._add_columns(
            0 * grid.lines.size, grid.lines.size, Vectors.lines(grid.lines)
        )
        self._descents = [
            (child, parent) for child, parent in blocks.descents if in_play[child] and in_play[parent]
        ]
        self._add_family_rows()
        self._grouped, self._group_rows, self._group_sizes = self._add_group_rows()
        self._network = model.network and NetworkRows(self._programme, model.network, self._unit)
        self._segments = Segments(grid, self._programme, self._unit, prices)

    def solve(self, choices: Choices) -> Optimum | None:
        """The optimum with some blocks chosen, or None if the market cannot absorb them."""
        wanted = choices[self._live]
        changed = np.flatnonzero(wanted != self._choices)
        size = self._model.blocks.size[self._live[changed]] / self._unit
        self._programme.set_bounds(changed, size * (wanted[changed] == 1), size * (wanted[changed] != 0))
        self._choices = wanted
        while self._programme.solve():
            values, duals = self._programme.values() * self._unit, self._programme.duals()
            positions, prices = self._segments.positions(values), duals[: self._model.grid.cells]
            overloaded = self._network and self._network.watch_overloads(values)
            if not (self._segments.refine(positions, prices) or overloaded):
                return self._optimum(choices, values, duals, positions)
        return None

    def fills(self, optimum: Optimum) -> Floats:
        return np.concatenate((self._segments.fills(optimum.positions), optimum.flows))

    def demands(self, optimum: Optimum) -> Demands | None:
        """Those of `fills`, found without a pass over every level. None if the fills are not whole."""
        if between_ticks(optimum.positions).any() or between_ticks(optimum.flows).any():
            return None
        floor, ceiling = self._segments.levels_around(whole(optimum.positions))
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

    def _add_group_rows(self) -> tuple[Ints, Ints, Ints]:
        """The shares of a group's blocks sum to at most one, which its row counts as its largest block.

        Returns those blocks, and for each the row and that size.
        """
        blocks = self._model.blocks
        members = self._live[blocks.group[self._live] >= 0]
        members = members[np.argsort(blocks.group[members], kind="stable")]
        counts = np.diff(run_starts(blocks.group[members]), append=len(members))
        largest = np.maximum.reduceat(blocks.size[members], np.cumsum(counts) - counts)
        weights = np.repeat(largest, counts) / blocks.size[members]
        rows = Vectors(counts, np.searchsorted(self._live, members), weights)
        numbers = self._programme.add_rows(np.full(len(counts), -INFINITY), largest / self._unit, rows)
        return members, np.repeat(numbers, counts), np.repeat(largest, counts)

    def _add_family_rows(self) -> None:
        """No greater share of a child is accepted than of its parent."""
        size = self._model.blocks.size
        child, parent = np.array(self._descents, dtype=np.int64).reshape(-1, 2).T
        ratio = np.sqrt(size[parent] / size[child])
        rows = Vectors.pairs(
            np.searchsorted(self._live, child), np.searchsorted(self._live, parent), ratio, -1 / ratio
        )
        self._programme.add_rows(np.full(len(child), -INFINITY), np.zeros(len(child)), rows)

    def _optimum(self, choices: Choices, values: Floats, duals: Floats, positions: Floats) -> Optimum:
        size, value = self._model.blocks.size, self._model.blocks.value
        ticks = self._settled_ticks.astype(float)
        ticks[self._live] = values[: len(self._live)]
        accepted = ticks > size / 2
        beyond = ticks - size * accepted  # whole blocks are summed in integers, where nothing is lost
        return Optimum(
            bound=int(value @ accepted) + self._segments.welfare(positions, float(value @ (beyond / size))),
            accepted=accepted,
            undecided=np.abs(beyond) * (choices == FREE),
            regret=self._regret(duals, choices),
            prices=duals[: self._model.grid.cells],
            positions=positions,
            flows=values[self._line_columns],
        )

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
        regret: Floats = np.maximum(np.abs(lead) - SAME_PRICE * blocks.energy, 0)
        return regret

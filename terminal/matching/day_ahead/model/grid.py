"""The steps and links of a book: all that can be accepted in part."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from terminal.matching.day_ahead.model.arrays import Flags, Ints, Numbers, Quantities, run_starts, runs


@dataclass(frozen=True)
class OrderArrays:
    """Levels, or the pieces of blocks, one array a field."""

    cell: Ints  # the first of `length` consecutive cells
    length: Ints
    sign: Ints  # +1 sells, -1 buys
    price: Ints
    size: Ints

    def __len__(self) -> int:
        return len(self.cell)

    def take(self, index: Ints | Flags | slice) -> Self:
        return type(self)(
            self.cell[index], self.length[index], self.sign[index], self.price[index], self.size[index]
        )

    @cached_property
    def value(self) -> Ints:
        """What one accepted tick adds to welfare."""
        return -self.sign * self.price * self.length

    def totals(self, prices: Numbers) -> Numbers:
        """The sum of the prices over each order's cells."""
        running = np.concatenate(([0], np.cumsum(prices)))
        totals: Numbers = running[self.cell + self.length] - running[self.cell]
        return totals

    def gains(self, prices: Numbers) -> Numbers:
        """What one accepted tick earns its owner."""
        return self.sign * self.totals(prices) + self.value

    def supply(self, fills: Quantities, cells: int) -> Quantities:
        """Sales less purchases in each cell."""
        change = np.zeros(cells + 1, dtype=fills.dtype)
        np.add.at(change, self.cell, self.sign * fills)
        np.add.at(change, self.cell + self.length, -self.sign * fills)
        return np.cumsum(change[:-1])


@dataclass(frozen=True)
class Lines:
    source: Ints
    target: Ints
    size: Ints

    def __len__(self) -> int:
        return len(self.size)

    def take(self, index: Ints | Flags) -> Self:
        return type(self)(self.source[index], self.target[index], self.size[index])


@dataclass(frozen=True)
class Divisibles:
    """All that can be accepted in part: the levels, by curve and then price, and the lines."""

    cells: int
    lowest: int  # the ends of the price scale
    highest: int
    levels: OrderArrays
    lines: Lines

    @cached_property
    def size(self) -> Ints:
        return np.concatenate((self.levels.size, self.lines.size))

    @cached_property
    def value(self) -> Ints:
        return np.concatenate((self.levels.value, np.zeros_like(self.lines.size)))

    @cached_property
    def curve_starts(self) -> Ints:
        return run_starts(self.levels.cell * (self.cells + 1) + self.levels.length)

    @cached_property
    def curve_ends(self) -> Ints:
        return np.append(self.curve_starts, len(self.levels))[1:]

    @cached_property
    def curves(self) -> OrderArrays:
        """The first level of each curve, which gives the curve's cells."""
        return self.levels.take(self.curve_starts)

    @cached_property
    def curve_of(self) -> Ints:
        """The curve of each level."""
        return np.repeat(np.arange(len(self.curve_starts)), self.curve_ends - self.curve_starts)

    @cached_property
    def cell_cluster(self) -> Ints:
        """A label for each cell, shared by the cells that long steps and open lines tie together.

        Once the blocks are chosen, each cluster is a market of its own.
        """
        curves, lines = self.curves, self.lines.take(self.lines.size > 0)
        inner = np.unique(runs(curves.cell, curves.length - 1))
        one, other = np.concatenate((inner, lines.source)), np.concatenate((inner + 1, lines.target))
        label = np.arange(self.cells)
        while (label[one] != label[other]).any():
            np.minimum.at(label, one, label[other])
            np.minimum.at(label, other, label[one])
            label = label[label]
        return label

    @cached_property
    def column_cell(self) -> Ints:
        """One of each column's cells."""
        return np.concatenate((self.levels.cell, self.lines.source))

    @cached_property
    def column_cluster(self) -> Ints:
        return self.cell_cluster[self.column_cell]

    @cached_property
    def nested(self) -> bool:
        """Whether of any two curves that share a cell, one lies within the other."""
        open_ends: list[int] = []
        for start, shortness in sorted(
            zip(self.curves.cell.tolist(), (-self.curves.length).tolist(), strict=True)
        ):
            while open_ends and open_ends[-1] <= start:
                open_ends.pop()
            if open_ends and open_ends[-1] < start - shortness:
                return False
            open_ends.append(start - shortness)
        return True

    def cell_stretch(self, intervals: int) -> Ints:
        """A label for each cell, shared by the cells of one stretch."""
        begins = np.ones(intervals, dtype=np.int64)
        begins[runs(self.curves.cell % intervals + 1, self.curves.length - 1)] = 0
        return np.tile(np.cumsum(begins), self.cells // intervals)

    def rivals(self, column: int, *, better: bool) -> Ints:
        """The levels on the same side of the column's curve that are priced better, or worse."""
        if column >= len(self.levels):
            return np.zeros(0, dtype=np.int64)
        curve, sign, value = self.curve_of[column], self.levels.sign, self.levels.value
        others = np.arange(self.curve_starts[curve], self.curve_ends[curve])
        ranked = value[others] > value[column] if better else value[others] < value[column]
        rivals: Ints = others[ranked & (sign[others] == sign[column])]
        return rivals

    def part(self, columns: Ints) -> Self:
        """The grid of these columns alone, which must be in order. Cells keep their numbers."""
        count = len(self.levels)
        levels, lines = (
            self.levels.take(columns[columns < count]),
            self.lines.take(columns[columns >= count] - count),
        )
        return type(self)(self.cells, self.lowest, self.highest, levels, lines)

    def resized(self, size: Ints) -> Self:
        count = len(self.levels)
        levels, lines = replace(self.levels, size=size[:count]), replace(self.lines, size=size[count:])
        return replace(self, levels=levels, lines=lines)

    def supply(self, fills: Quantities) -> Quantities:
        """Sales and imports less purchases and exports in each cell."""
        count = len(self.levels)
        supply = self.levels.supply(fills[:count], self.cells)
        np.add.at(supply, self.lines.target, fills[count:])
        np.subtract.at(supply, self.lines.source, fills[count:])
        return supply

"""What a set of fills demands of the prices (rules 2, 3 and 5), and what accepted blocks do (rule 4).

Every column has two possible demands: if it is used it must not lose, and if it has room left it
must not gain. Rule 3 can *excuse* a long step from the second, and from that one alone.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints, Numbers
from terminal.matching.day_ahead.model.blocks import Blocks
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.solving.projection import Condition


@dataclass(eq=False, slots=True)
class Demand(Condition):
    """A condition that lasts as long as `column` is used, or as long as it has room."""

    column: int
    used: bool


def demand(grid: Divisibles, column: int, *, used: bool) -> Demand:
    levels, way = grid.levels, 1 if used else -1
    if column >= len(levels):
        line = column - len(levels)
        return Demand(
            {int(grid.lines.target[line]): way, int(grid.lines.source[line]): -way}, 0, column, used
        )
    first, length, weight = (
        int(levels.cell[column]),
        int(levels.length[column]),
        way * int(levels.sign[column]),
    )
    terms = dict.fromkeys(range(first, first + length), weight)
    return Demand(terms, weight * length * int(levels.price[column]), column, used)


class Demands:
    """The tightest demands of some fills, curve by curve and line by line."""

    def __init__(
        self, grid: Divisibles, floor: Ints, ceiling: Ints, flows: Numbers, waived: Ints | None = None
    ) -> None:
        """`floor` and `ceiling` are the levels that bound each curve's mean price, if they lie in it."""
        self.grid, price, lines = grid, grid.levels.price, grid.lines
        self.waived = floor[:0] if waived is None else waived  # the levels whose room is excused
        self._floor_level = np.where(floor >= grid.curve_starts, floor, -1)
        self._ceiling_level = np.where(ceiling < grid.curve_ends, ceiling, -1)
        self.floor = np.where(self._floor_level < 0, grid.lowest, price[self._floor_level])
        self.ceiling = np.where(self._ceiling_level < 0, grid.highest, price[self._ceiling_level])

        self._used_lines, self._open_lines = np.flatnonzero(flows > 0), np.flatnonzero(flows < lines.size)
        # Pairs of cells: the first may not be cheaper than the second.
        self.dearer = np.concatenate((lines.target[self._used_lines], lines.source[self._open_lines]))
        self.cheaper = np.concatenate((lines.source[self._used_lines], lines.target[self._open_lines]))

    @classmethod
    def of(cls, grid: Divisibles, fills: Numbers, excused: Flags | None = None) -> Self:
        """`excused` marks the cells in which long steps may be left unfilled at a gain."""
        levels, count, waived = grid.levels, len(grid.levels), None
        used, room, sells = fills[:count] > 0, fills[:count] < levels.size, levels.sign > 0
        if excused is not None and excused.any():
            waived = np.flatnonzero(room & (levels.length > 1) & excused[levels.cell])
            room[waived] = False
        lifting = np.append(-1, np.flatnonzero(np.where(sells, used, room)))
        capping = np.append(np.flatnonzero(np.where(sells, room, used)), count)
        floor = lifting[np.searchsorted(lifting, grid.curve_ends) - 1]
        ceiling = capping[np.searchsorted(capping, grid.curve_starts)]
        return cls(grid, floor, ceiling, fills[count:], waived)

    @cached_property
    def ranges(self) -> tuple[Ints, Ints]:
        """The prices that fit each cell's own single-interval steps: lowest and highest."""
        grid, short = self.grid, self.grid.curves.length == 1
        low, high = np.full(grid.cells, grid.lowest), np.full(grid.cells, grid.highest)
        low[grid.curves.cell[short]], high[grid.curves.cell[short]] = self.floor[short], self.ceiling[short]
        return low, high

    @cached_property
    def box(self) -> tuple[Ints, Ints]:
        """The ranges, narrowed by what the lines carry over from other zones."""
        low, high = (end.copy() for end in self.ranges)
        while (low[self.dearer] < low[self.cheaper]).any() or (high[self.cheaper] > high[self.dearer]).any():
            np.maximum.at(low, self.dearer, low[self.cheaper])
            np.minimum.at(high, self.cheaper, high[self.dearer])
        return low, high

    def beyond_box(self) -> list[Demand]:
        """The demands that some prices in the box would break."""
        low, high = self.box
        curves = self.grid.curves
        return self._listed(
            curves.totals(low) < self.floor * curves.length,
            curves.totals(high) > self.ceiling * curves.length,
            low[self.dearer] < high[self.cheaper],
        )

    def every(self) -> list[Demand]:
        return self._listed(self._floor_level >= 0, self._ceiling_level >= 0, self.dearer >= 0)

    def _listed(self, floors: Flags, ceilings: Flags, lines: Flags) -> list[Demand]:
        sign, count = self.grid.levels.sign, len(self.grid.levels)
        floor, ceiling = self._floor_level[floors], self._ceiling_level[ceilings]
        line = np.concatenate((self._used_lines, self._open_lines))
        line_used = np.arange(len(line)) < len(self._used_lines)
        columns = np.concatenate((floor, ceiling, count + line[lines]))
        used = np.concatenate((sign[floor] > 0, sign[ceiling] < 0, line_used[lines]))
        return [demand(self.grid, c, used=u) for c, u in zip(columns.tolist(), used.tolist(), strict=True)]


def family_gains(blocks: Blocks, accepted: Flags, for_sellers: Numbers, for_buyers: Numbers) -> Floats:
    """What each accepted block earns together with its accepted descendants, each side at its own prices."""
    gains = np.where(blocks.sign > 0, blocks.gains(for_sellers), blocks.gains(for_buyers))
    return blocks.with_descendants(gains * accepted)


def family_conditions(blocks: Blocks, accepted: Flags, box: tuple[Ints, Ints]) -> dict[int, Condition]:
    """Rule 4 for each accepted block whose family could lose at some prices in the box."""
    worst = family_gains(blocks, accepted, *box)
    noise = 1e-9 * blocks.with_descendants(np.abs(blocks.value.astype(float)) * accepted)
    at_risk = (accepted & (worst <= noise)).tolist()
    conditions: dict[int, Condition] = {}
    for head in filter(at_risk.__getitem__, blocks.youngest_first):
        terms: dict[int, int] = {}
        least, members = 0, [head]
        for member in members:
            branch = conditions.get(member)
            if branch is None:
                branch = Condition(blocks.terms[member], -int(blocks.value[member]))
                members += [child for child in blocks.children[member] if accepted[child]]
            least += branch.least
            for cell, weight in branch.terms.items():
                terms[cell] = terms.get(cell, 0) + weight
        conditions[head] = Condition({cell: weight for cell, weight in terms.items() if weight}, least)
    return conditions

"""The blocks of a book, and their ties to one another."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints
from terminal.matching.day_ahead.model.grid import Divisibles, OrderArrays


@dataclass(frozen=True)
class Model:
    grid: Divisibles
    blocks: OrderArrays
    parent: Ints  # of each block; -1 for none

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in range(len(self.blocks))]
        for child in np.flatnonzero(self.parent >= 0).tolist():
            children[self.parent[child]].append(child)
        return children

    @cached_property
    def youngest_first(self) -> list[int]:
        """Every block, after all of its descendants."""
        order: list[int] = np.flatnonzero(self.parent < 0).tolist()
        for block in order:
            order.extend(self.children[block])
        return order[::-1]

    @cached_property
    def descents(self) -> list[tuple[int, int]]:
        """Each child and its parent, youngest first."""
        parents = self.parent.tolist()
        return [(block, parents[block]) for block in self.youngest_first if parents[block] >= 0]

    def with_descendants(self, amounts: Floats) -> Floats:
        """Each block's amount plus those of its descendants."""
        totals = amounts.tolist()
        for child, parent in self.descents:
            totals[parent] += totals[child]
        return np.array(totals)

    def welfare(self, accepted: Flags, fills: Ints) -> int:
        return int(self.grid.value @ fills) + int(self.blocks.value @ (self.blocks.size * accepted))

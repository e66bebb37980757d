"""The blocks of a book, and their ties to one another."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints, Numbers, run_starts
from terminal.matching.day_ahead.model.grid import OrderArrays


@dataclass(frozen=True)
class Blocks:
    """A block is a row of *pieces*, each with one quantity. Only a profile has more than one piece.

    Amounts are for the whole block, where those of a level are for one tick.
    """

    pieces: OrderArrays  # block after block
    owner: Ints  # the block of each piece
    parent: Ints  # of each block; -1 for none
    group: Ints  # of each block; -1 for none

    def __len__(self) -> int:
        return len(self.parent)

    @cached_property
    def starts(self) -> Ints:
        """Each block's first piece."""
        return run_starts(self.owner)

    @cached_property
    def sign(self) -> Ints:
        return self.pieces.sign[self.starts]

    @cached_property
    def size(self) -> Ints:
        """The most ticks in any interval."""
        return np.maximum.reduceat(self.pieces.size, self.starts)

    @cached_property
    def energy(self) -> Ints:
        return np.add.reduceat(self.pieces.size * self.pieces.length, self.starts)

    @cached_property
    def value(self) -> Ints:
        """What each adds to welfare."""
        return np.add.reduceat(self.pieces.size * self.pieces.value, self.starts)

    @cached_property
    def terms(self) -> list[dict[int, int]]:
        """What each sells in each of its cells. Purchases are negative."""
        terms: list[dict[int, int]] = [{} for _ in range(len(self))]
        pieces = self.pieces
        columns = self.owner, pieces.cell, pieces.length, pieces.sign * pieces.size
        for block, cell, length, ticks in np.column_stack(columns).tolist():
            terms[block] |= dict.fromkeys(range(cell, cell + length), ticks)
        return terms

    def totals(self, prices: Numbers) -> Floats:
        """The sum of price x ticks over each block's cells."""
        return self._summed(self.pieces.totals(prices))

    def gains(self, prices: Numbers) -> Floats:
        """What each earns its owner."""
        return self._summed(self.pieces.gains(prices))

    def exact_gain(self, block: int, cents: list[int]) -> int:
        return int(self.value[block]) + sum(cents[cell] * ticks for cell, ticks in self.terms[block].items())

    def supply(self, accepted: Flags, cells: int) -> Ints:
        """Sales less purchases in each cell."""
        return self.pieces.supply(self.pieces.size * accepted[self.owner], cells)

    def supplies(self, chosen: Flags, cells: Ints) -> Ints:
        """A row for each chosen block: what it sells in each of these cells, which must be in order."""
        among = chosen[self.owner]
        pieces, row = self.pieces.take(among), np.cumsum(chosen)[self.owner[among]] - 1
        change = np.zeros((np.count_nonzero(chosen), len(cells) + 1), dtype=np.int64)
        np.add.at(change, (row, np.searchsorted(cells, pieces.cell)), pieces.sign * pieces.size)
        np.add.at(
            change, (row, np.searchsorted(cells, pieces.cell + pieces.length)), -pieces.sign * pieces.size
        )
        return change[:, :-1].cumsum(axis=1)

    def family(self, head: int) -> Flags:
        """The block and its descendants."""
        members = [head]
        for member in members:
            members += self.children[member]
        flags = np.zeros(len(self), dtype=bool)
        flags[members] = True
        return flags

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in range(len(self))]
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

    def with_next_of_kin(self, chosen: Flags) -> Flags:
        """These blocks, with their parents, their children and the others of their groups."""
        has_parent = self.parent >= 0
        kin: Flags = chosen | (has_parent & chosen[self.parent])
        kin[self.parent[chosen & has_parent]] = True
        return kin | np.isin(self.group, self.group[chosen & (self.group >= 0)])

    def _summed(self, per_tick: Numbers) -> Floats:
        return np.add.reduceat(per_tick.astype(float) * self.pieces.size, self.starts)

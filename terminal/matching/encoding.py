"""From a book to the engine's model, and from the model's fills back to the book's orders."""

from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from itertools import compress
from typing import TypeVar

import numpy as np

from terminal.market.offer import Side
from terminal.matching.book import CENT, Book, BrokenBook, Order
from terminal.matching.model import Flags, Grid, Ints, Lines, Model, Orders, run_starts
from terminal.text import msg

_MAX_TURNOVER = 2.0**61  # keeps every sum of welfare inside 64 bits

_Key = TypeVar("_Key", bound=Hashable)


class Encoding:
    """A book, its model, and the way between them. Use it under the `EXACT` decimal context."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._first_cell = {zone: number * book.intervals for number, zone in enumerate(book.zones)}
        self._steps, blocks = self._orders(book.steps), self._orders(book.blocks)
        if _turnover(self._steps) + _turnover(blocks) > _MAX_TURNOVER:
            raise BrokenBook(
                msg("The book’s total value is too large to clear exactly. Use a coarser quantity tick.")
            )

        cells = len(book.zones) * book.intervals
        lowest, highest = int(book.price_min / CENT), int(book.price_max / CENT)
        levels, self._level_of = _merged(self._steps, book.intervals, lowest, highest)
        numbers = {block.id: number for number, block in enumerate(book.blocks)}
        parents = [-1 if block.parent is None else numbers[block.parent] for block in book.blocks]
        grid = Grid(cells, lowest, highest, levels, self._lines())
        self.model = Model(grid, blocks, np.array(parents, dtype=np.int64))

    def accepted(self, blocks: Flags, fills: Ints) -> dict[str, Decimal]:
        ticks = np.concatenate((self._shares(fills), self.model.blocks.size * blocks))
        orders = compress((*self._book.steps, *self._book.blocks), (ticks > 0).tolist())
        return dict(zip([order.id for order in orders], self._megawatts(ticks[ticks > 0]), strict=True))

    def flows(self, fills: Ints) -> tuple[tuple[Decimal, ...], ...]:
        rows = fills[len(self.model.grid.levels) :].reshape(-1, self._book.intervals)
        return tuple(tuple(self._megawatts(row)) for row in rows)

    def prices(self, cents: Sequence[int]) -> dict[str, tuple[Decimal, ...]]:
        return {
            zone: tuple(price * CENT for price in cents[first : first + self._book.intervals])
            for zone, first in self._first_cell.items()
        }

    def money(self, welfare: int) -> Decimal:
        return welfare * CENT * self._book.quantity_tick * self._book.minutes / 60

    def _orders(self, orders: Sequence[Order]) -> Orders:
        first = np.array([order.first for order in orders], dtype=np.int64)
        last = np.array([order.last for order in orders], dtype=np.int64)
        return Orders(
            cell=_mapped([order.zone for order in orders], self._first_cell.__getitem__) + first - 1,
            length=last - first + 1,
            sign=_mapped([order.side for order in orders], lambda side: Side(side).sign),
            price=_mapped([order.price for order in orders], lambda price: int(price * 100)),
            size=self._ticks([order.quantity for order in orders]),
        )

    def _lines(self) -> Lines:
        links, day = self._book.links, np.arange(self._book.intervals)
        sources = _mapped([link.source for link in links], self._first_cell.__getitem__)
        targets = _mapped([link.target for link in links], self._first_cell.__getitem__)
        capacities = self._ticks([capacity for link in links for capacity in link.capacity])
        return Lines(np.add.outer(sources, day).ravel(), np.add.outer(targets, day).ravel(), capacities)

    def _ticks(self, quantities: list[Decimal]) -> Ints:
        tick = self._book.quantity_tick
        return _mapped(quantities, lambda quantity: int(quantity // tick))

    def _megawatts(self, ticks: Ints) -> list[Decimal]:
        counts = ticks.tolist()
        amounts = {count: count * self._book.quantity_tick for count in set(counts)}
        return [amounts[count] for count in counts]

    def _shares(self, fills: Ints) -> Ints:
        """The ticks of each step: its level's fill, shared pro rata."""
        filled, offered = fills[self._level_of], self.model.grid.levels.size[self._level_of]
        shares = np.where(filled == offered, self._steps.size, 0)
        cut = np.flatnonzero((filled > 0) & (filled < offered))
        cut = cut[np.argsort(self._level_of[cut], kind="stable")]
        for steps in np.split(cut, run_starts(self._level_of[cut]))[1:]:
            shares[steps] = pro_rata(int(filled[steps[0]]), self._steps.size[steps].tolist())
        return shares


def pro_rata(ticks: int, sizes: Sequence[int]) -> list[int]:
    """Share `ticks` by size. Odd ticks go to the largest remainder, then to the earlier order."""
    total = sum(sizes)
    shares = [ticks * size // total for size in sizes]
    by_remainder = sorted(range(len(sizes)), key=lambda order: -(ticks * sizes[order] % total))
    for order in by_remainder[: ticks - sum(shares)]:
        shares[order] += 1
    return shares


def _mapped(keys: list[_Key], number: Callable[[_Key], int]) -> Ints:
    """`number` of each key, worked out once for keys that recur."""
    numbers = {key: number(key) for key in set(keys)}
    return np.fromiter(map(numbers.__getitem__, keys), np.int64, len(keys))


def _turnover(orders: Orders) -> float:
    return float((np.abs(orders.value) + orders.length) @ orders.size.astype(float))


def _merged(steps: Orders, intervals: int, lowest: int, highest: int) -> tuple[Orders, Ints]:
    """The levels, by curve, then price, then sellers first; and the level of each step."""
    curve = steps.cell * (intervals + 1) + steps.length
    key = (curve * (highest - lowest + 1) + steps.price - lowest) * 2 + (steps.sign < 0)
    _, example, level_of = np.unique(key, return_index=True, return_inverse=True)
    size = np.zeros(len(example), dtype=np.int64)
    np.add.at(size, level_of, steps.size)
    like = steps.take(example)
    return Orders(like.cell, like.length, like.sign, like.price, size), level_of

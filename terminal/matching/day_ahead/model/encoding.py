"""From a book to the engine's model, and from the model's fills back to the book's orders."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import compress, groupby, islice

import numpy as np

from terminal.matching.day_ahead.book import Book
from terminal.matching.day_ahead.check.book_in_ticks import BookInTicks
from terminal.matching.day_ahead.check.limits import CENT, FINEST_FACTOR, FINEST_TICK, SHADOW_PRICE_STEP
from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints, run_starts, runs
from terminal.matching.day_ahead.model.blocks import Blocks
from terminal.matching.day_ahead.model.grid import Divisibles, Lines, OrderArrays
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.model.network import Network
from terminal.matching.memo import map_recurring


class Encoding:
    """A book, its model, and the way between them. Use it under the `EXACT` decimal context."""

    def __init__(self, book: Book) -> None:
        self._book, table = book, book.table
        self._first_cell = {zone: number * book.intervals for number, zone in enumerate(book.zones)}
        first = np.frombuffer(table.first, np.int64)
        orders = OrderArrays(
            cell=np.frombuffer(table.zone, np.int64) * book.intervals + first - 1,
            length=np.frombuffer(table.last, np.int64) - first + 1,
            sign=np.frombuffer(table.sign, np.int64),
            price=np.frombuffer(table.cents, np.int64),
            size=np.frombuffer(table.ticks, np.int64),
        )
        self._steps, blocks = orders.take(slice(len(book.steps))), orders.take(slice(len(book.steps), None))
        lowest, highest = int(book.price_min / CENT), int(book.price_max / CENT)
        levels, self._level_of = _merged(self._steps, book.intervals, lowest, highest)
        grid = Divisibles(len(book.zones) * book.intervals, lowest, highest, levels, self._lines())
        self.model = Model(grid, _in_pieces(blocks, table), self._network())

    def accepted(self, blocks: Flags, fills: Ints) -> dict[str, Decimal]:
        ticks = np.concatenate((self._shares(fills), self.model.blocks.size * blocks))
        ids = compress(self._book.table.ids, (ticks > 0).tolist())
        return dict(zip(ids, self._megawatts(ticks[ticks > 0]), strict=True))

    def flows(self, fills: Ints) -> tuple[tuple[Decimal, ...], ...]:
        return tuple(
            map(self._megawatts, fills[len(self.model.grid.levels) :].reshape(-1, self._book.intervals))
        )

    def prices(self, cents: Sequence[int]) -> dict[str, tuple[Decimal, ...]]:
        return {
            zone: tuple(price * CENT for price in cents[first : first + self._book.intervals])
            for zone, first in self._first_cell.items()
        }

    def net_positions(self, blocks: Flags, fills: Ints) -> dict[str, tuple[Decimal, ...]]:
        model, region = self.model, self._book.flow_based
        if region is None or model.network is None:
            return {}
        supply = model.grid.supply(fills) + model.blocks.supply(blocks, model.grid.cells)
        return dict(zip(region.zones, map(self._megawatts, supply[model.network.cells]), strict=True))

    def shadow_prices(self, cents: Floats) -> dict[str, tuple[Decimal, ...]]:
        """`cents` has a price for each limit."""
        region, rows = self._book.flow_based, {}
        steps = map(round, (cents * float(CENT / SHADOW_PRICE_STEP)).tolist())
        for constraint in region.constraints if region else ():
            if any(row := list(islice(steps, constraint.last - constraint.first + 1))):
                rows[constraint.id] = tuple(count * SHADOW_PRICE_STEP for count in row)
        return rows

    def money(self, welfare: int) -> Decimal:
        return welfare * CENT * self._book.quantity_tick * self._book.minutes / 60

    def _lines(self) -> Lines:
        links, day = self._book.links, np.arange(self._book.intervals)
        sources = np.array([self._first_cell[link.source] for link in links], dtype=np.int64)
        targets = np.array([self._first_cell[link.target] for link in links], dtype=np.int64)
        capacities = np.frombuffer(self._book.table.capacity, np.int64)
        return Lines(np.add.outer(sources, day).ravel(), np.add.outer(targets, day).ravel(), capacities)

    def _network(self) -> Network | None:
        book, region, table = self._book, self._book.flow_based, self._book.table.constraints
        if region is None or not region.zones:
            return None
        cells = np.add.outer([self._first_cell[zone] for zone in region.zones], np.arange(book.intervals))
        periods = [(one.first - 1, one.last - one.first + 1) for one in region.constraints]
        first, lengths = np.array(periods, dtype=np.int64).reshape(-1, 2).T
        factors = np.frombuffer(table.factors, np.int64).reshape(-1, len(cells))
        span = np.maximum(np.ptp(factors, axis=1), 1)
        restated = (factors - np.sort(factors)[:, len(cells) // 2, None]) / span[:, None]
        true_span = span * float(FINEST_FACTOR)
        margin = np.array(table.margins, dtype=float) / int(book.quantity_tick / FINEST_TICK) / true_span
        by_limit = (values.repeat(lengths, axis=0) for values in (restated, margin, true_span))
        return Network(cells, runs(first, lengths), *by_limit)

    def _megawatts(self, ticks: Ints) -> tuple[Decimal, ...]:
        return tuple(map_recurring(Decimal(self._book.quantity_tick).__mul__, ticks.tolist()))

    def _shares(self, fills: Ints) -> Ints:
        """The ticks of each step: its level's fill, shared pro rata."""
        filled, offered = fills[self._level_of], self.model.grid.levels.size[self._level_of]
        shares = np.minimum(filled, self._steps.size)  # right unless several steps share a part of a level
        cut = np.flatnonzero((filled > 0) & (filled < offered) & (self._steps.size < offered))
        cut = cut[np.argsort(self._level_of[cut], kind="stable")]
        for steps in np.split(cut, run_starts(self._level_of[cut]))[1:]:
            shares[steps] = _pro_rata(int(filled[steps[0]]), self._steps.size[steps].tolist())
        return shares


def _in_pieces(blocks: OrderArrays, table: BookInTicks) -> Blocks:
    """Each profile is cut where its quantity changes, and its zeros are left out."""
    sizes = blocks.size.tolist()
    rows = []
    for block, (cell, length) in enumerate(zip(blocks.cell.tolist(), blocks.length.tolist(), strict=True)):
        if block not in table.profiles:
            rows.append((block, cell, length, sizes[block]))
        for ticks, run in groupby(table.profiles.get(block, ())):
            length = len(list(run))
            rows += [(block, cell, length, ticks)] if ticks else []
            cell += length
    owner, cells, lengths, size = np.array(rows, dtype=np.int64).reshape(-1, 4).T
    pieces = OrderArrays(cells, lengths, blocks.sign[owner], blocks.price[owner], size)
    return Blocks(pieces, owner, np.frombuffer(table.parent, np.int64), np.frombuffer(table.group, np.int64))


def _pro_rata(ticks: int, sizes: Sequence[int]) -> list[int]:
    """Share `ticks` by size. Odd ticks go to the largest remainder, then to the earlier order."""
    total = sum(sizes)
    shares = [ticks * size // total for size in sizes]
    by_remainder = sorted(range(len(sizes)), key=lambda order: -(ticks * sizes[order] % total))
    for order in by_remainder[: ticks - sum(shares)]:
        shares[order] += 1
    return shares


def _merged(steps: OrderArrays, intervals: int, lowest: int, highest: int) -> tuple[OrderArrays, Ints]:
    """The levels, by curve, then price, then sellers first; and the level of each step."""
    curve = steps.cell * (intervals + 1) + steps.length
    key = (curve * (highest - lowest + 1) + steps.price - lowest) * 2 + (steps.sign < 0)
    order = np.argsort(key)
    starts = run_starts(key[order])
    level_of = np.empty_like(order)
    level_of[order] = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(order)))
    like = steps.take(order[starts])
    return OrderArrays(
        like.cell, like.length, like.sign, like.price, np.add.reduceat(steps.size[order], starts)
    ), level_of

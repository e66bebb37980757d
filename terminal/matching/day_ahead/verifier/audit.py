"""Rules 1 to 5, and what a result states about itself."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import localcontext
from itertools import chain
from operator import mul

import numpy as np
from numpy.typing import NDArray

from terminal.market.amounts import rounded
from terminal.matching.day_ahead.book import Book, Clearing
from terminal.matching.day_ahead.check.limits import CENT, EXACT, MAX_TICKS
from terminal.matching.day_ahead.errors import failed_check
from terminal.matching.day_ahead.verifier.counts import Counts, counts
from terminal.matching.day_ahead.verifier.region_audit import RegionAudit
from terminal.text import Message, msg


def verify(book: Book, result: Clearing) -> None:
    """Raise `ClearingFailed` with the first rule that the result breaks."""
    with localcontext(EXACT):
        _check_shape(book, result)
        for fault in _Audit(book, result).faults():
            raise failed_check(fault)


def _check_shape(book: Book, result: Clearing) -> None:
    rows = (*result.prices.values(), *result.flows, *result.net_positions.values())
    if (
        set(result.prices) != set(book.zones)
        or set(result.net_positions) != set(book.flow_based.zones if book.flow_based else ())
        or len(result.flows) != len(book.links)
        or any(len(row) != book.intervals for row in rows)
    ):
        raise failed_check(msg("a row of prices or flows is missing or has the wrong length."))


class _Audit:
    def __init__(self, book: Book, result: Clearing) -> None:
        self._book, self._result, self._ids = book, result, book.table.ids
        table, tick = book.table, book.quantity_tick
        prices = chain.from_iterable(result.prices[zone] for zone in book.zones)
        self._prices = counts(prices, CENT, book.price_min, book.price_max).reshape(-1, book.intervals)
        self._flows = counts(chain(*result.flows), tick, 0, tick * MAX_TICKS).reshape(-1, book.intervals)
        self._filled = counts(map(result.accepted.get, table.ids), tick, tick, tick * MAX_TICKS)

        columns = table.zone, table.sign, table.first, table.last, table.cents, table.ticks
        self._zone, self._sign, first, self._end, self._cents, self._offered = (
            np.frombuffer(column, np.int64) for column in columns
        )
        self._start = first - 1
        self._length = self._end - self._start
        running = np.pad(self._prices, ((0, 0), (1, 0))).cumsum(axis=1)
        earned = running[self._zone, self._end] - running[self._zone, self._start]
        # In half cents a tick. A mean of rounded prices may miss by half a cent, so by `length` here.
        self._gain = 2 * self._sign * (earned - self._cents * self._length)
        self._region = RegionAudit(book, result, self._prices)
        self._profiles = {len(book.steps) + block: ticks for block, ticks in table.profiles.items()}
        self._is_step = np.arange(len(self._ids)) < len(book.steps)

    def faults(self) -> Iterator[Message]:
        yield from self._fill_faults()
        yield from self._sharing_faults()
        yield from self._block_faults()
        yield from self._group_faults()
        yield from self._flow_faults()
        yield from self._region.faults()
        yield from self._balance_faults()
        yield from self._figure_faults()

    def _names(self, chosen: NDArray[np.bool_]) -> Iterator[str]:
        return (self._ids[order] for order in np.flatnonzero(chosen))

    def _fill_faults(self) -> Iterator[Message]:
        """Rules 2 and 3: who is filled."""
        filled, offered = self._filled, self._offered
        if np.count_nonzero(filled) != len(self._result.accepted):
            yield msg("an accepted order is not in the book.")
        for name in self._names(filled > offered):
            yield msg("order {id} gets more than it offered.", id=name)
        for name in self._names(self._is_step & (filled > 0) & (self._gain < -self._length)):
            yield msg("step {id} is accepted at a loss.", id=name)
        for name in self._names(self._is_step & (filled < offered) & (self._gain > 0) & (self._length == 1)):
            yield msg("step {id} is better than the price but is not filled.", id=name)

    def _sharing_faults(self) -> Iterator[Message]:
        """Rule 2: how the steps at the price share."""
        at_price = np.flatnonzero(self._is_step & (np.abs(self._gain) <= self._length))
        terms = np.column_stack(
            [column[at_price] for column in (self._zone, self._start, self._end, self._cents)]
        )
        groups: dict[tuple[int, ...], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for step, key, sign in zip(
            at_price.tolist(), terms.tolist(), self._sign[at_price].tolist(), strict=True
        ):
            groups[tuple(key)][sign].append(step)
        for sides in groups.values():
            short = []
            for steps in sides.values():
                filled, offered = self._filled[steps].tolist(), self._offered[steps].tolist()
                all_filled, all_offered = sum(filled), sum(offered)
                short += steps[:1] if all_filled < all_offered else []
                for step, got, size in zip(steps, filled, offered, strict=True):
                    if abs(got * all_offered - all_filled * size) >= all_offered:
                        yield msg("step {id} does not get its share at the price.", id=self._ids[step])
            if len(short) > 1 and self._length[short[0]] == 1:
                yield msg("step {id} could trade more at the price.", id=self._ids[short[0]])

    def _block_faults(self) -> Iterator[Message]:
        """Rule 4."""
        for name in self._names(~self._is_step & (self._filled > 0) & (self._filled < self._offered)):
            yield msg("block {id} is accepted in part.", id=name)
        blocks, parents = self._book.blocks, self._book.table.parent
        accepted = np.flatnonzero(self._filled[~self._is_step]).tolist()
        gain = {block: self._block_gain(len(self._book.steps) + block) for block in accepted}
        waiting = dict.fromkeys(gain, 0)  # for the gains of this many children
        for block in gain:
            if parents[block] in gain:
                waiting[parents[block]] += 1
            elif parents[block] >= 0:
                yield msg("block {id} is accepted without its parent.", id=blocks[block].id)
        complete = [block for block, children in waiting.items() if not children]
        for block in complete:
            if gain[block] < 0:
                yield msg("block {id} is accepted at a loss.", id=blocks[block].id)
            if (parent := parents[block]) in gain:
                gain[parent] += gain[block]
                waiting[parent] -= 1
                complete += [] if waiting[parent] else [parent]

    def _block_gain(self, order: int) -> int:
        """In half cents, with the half cent a MWh by which rounded prices may miss."""
        if order not in self._profiles:
            return int(self._gain[order] + self._length[order]) * int(self._filled[order])
        prices = self._prices[self._zone[order], self._start[order] : self._end[order]]
        margins = 2 * self._sign[order] * (prices - self._cents[order]) + 1
        return sum(map(mul, margins.tolist(), self._profiles[order]))

    def _group_faults(self) -> Iterator[Message]:
        groups = Counter(b.group for b in self._book.blocks if b.group and b.id in self._result.accepted)
        for group, accepted in groups.items():
            if accepted > 1:
                yield msg("more than one block of the group {group} is accepted.", group=group)

    def _flow_faults(self) -> Iterator[Message]:
        """Rule 5."""
        zones = self._book.zones
        capacities = np.frombuffer(self._book.table.capacity, np.int64).reshape(self._flows.shape)
        for link, flow, capacity in zip(self._book.links, self._flows, capacities, strict=True):
            spread = self._prices[zones.index(link.target)] - self._prices[zones.index(link.source)]
            for interval in np.flatnonzero(
                (flow < capacity * (spread > 0)) | (flow > capacity * (spread >= 0))
            ):
                yield msg(
                    "the flow from {source} to {target} in interval {interval} is not lawful.",
                    source=link.source,
                    target=link.target,
                    interval=interval + 1,
                )

    def _balance_faults(self) -> Iterator[Message]:
        """Rule 1."""
        zones, sold = self._book.zones, self._sign * self._filled
        change = np.zeros((len(zones), self._book.intervals + 1), dtype=np.int64)
        np.add.at(change, (self._zone, self._start), sold)
        np.subtract.at(change, (self._zone, self._end), sold)
        excess = change.cumsum(axis=1)[:, :-1]
        for order, idle in self._idle():
            excess[self._zone[order], self._start[order] : self._end[order]] -= self._sign[order] * idle
        excess[self._region.zones] -= self._region.exports
        for link, flow in zip(self._book.links, self._flows, strict=True):
            excess[zones.index(link.source)] -= flow
            excess[zones.index(link.target)] += flow
        for zone, interval in np.argwhere(excess):
            yield msg(
                "{zone} is out of balance in interval {interval}.", zone=zones[zone], interval=interval + 1
            )

    def _idle(self) -> Iterator[tuple[int, Counts]]:
        """Each accepted profile block, and how far each of its intervals falls short of its largest."""
        for order, ticks in self._profiles.items():
            if self._filled[order]:
                yield order, self._filled[order] - np.array(ticks)

    def _figure_faults(self) -> Iterator[Message]:
        """What the result states about itself."""
        book, result = self._book, self._result
        value = -int((self._sign * self._cents * self._length) @ self._filled)
        value += sum(int(self._sign[order] * self._cents[order] * idle.sum()) for order, idle in self._idle())
        if result.welfare != rounded(value * CENT * book.quantity_tick * book.minutes / 60):
            yield msg("the stated welfare is not that of the trades.")
        if result.bound < result.welfare or result.optimal != (result.bound == result.welfare):
            yield msg("the stated bound does not fit the welfare.")

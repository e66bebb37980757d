"""An independent check of a result against the clearing rules, in exact arithmetic.

It reads only the book and the result as they would be published, and shares no code with the engine.
"""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal, localcontext
from itertools import accumulate

from terminal.market.amounts import rounded
from terminal.market.offer import Side
from terminal.matching.book import CENT, EXACT, Book, Clearing, ClearingFailed, Order
from terminal.text import Message, msg

_HALF_CENT = CENT / 2  # by which a mean of rounded prices may miss
_NOTHING = Decimal(0)

_Period = tuple[str, int, int]


def verify(book: Book, result: Clearing) -> None:
    """Raise `ClearingFailed` with the first rule that the result breaks."""
    with localcontext(EXACT):
        fault = next(_shape_faults(book, result), None) or next(_Audit(book, result).faults(), None)
    if fault:
        raise ClearingFailed(
            msg("The result failed its check, so nothing is published: {fault}", fault=fault)
        )


def _shape_faults(book: Book, result: Clearing) -> Iterator[Message]:
    rows = (*result.prices.values(), *result.flows)
    if (
        set(result.prices) != set(book.zones)
        or len(result.flows) != len(book.links)
        or any(len(row) != book.intervals for row in rows)
    ):
        yield msg("a row of prices or flows is missing or has the wrong length.")
    for zone, prices in result.prices.items():
        if any(price % CENT or not book.price_min <= price <= book.price_max for price in prices):
            yield msg("a price in {zone} is off the scale.", zone=zone)
    if any(amount <= 0 or amount % book.quantity_tick for amount in set(result.accepted.values())):
        yield msg("an accepted quantity is not a whole number of ticks above zero.")


class _Audit:
    def __init__(self, book: Book, result: Clearing) -> None:
        self._book, self._result = book, result
        self._running = {zone: [_NOTHING, *accumulate(prices)] for zone, prices in result.prices.items()}
        self._supply = {zone: [_NOTHING] * book.intervals for zone in book.zones}
        self._welfare = _NOTHING  # per interval's length
        self._accepted_orders = 0

    def faults(self) -> Iterator[Message]:
        periods: dict[_Period, list[Order]] = defaultdict(list)
        for step in self._book.steps:
            periods[step.zone, step.first, step.last].append(step)
        for period, steps in periods.items():
            yield from self._step_faults(period, steps)
        yield from self._block_faults()
        yield from self._flow_faults()
        yield from self._total_faults()

    def _price_sum(self, zone: str, first: int, last: int) -> Decimal:
        return self._running[zone][last] - self._running[zone][first - 1]

    def _book_trades(self, period: _Period, sold: Decimal, value: Decimal) -> None:
        zone, first, last = period
        for interval in range(first - 1, last):
            self._supply[zone][interval] += sold
        self._welfare += value * (last - first + 1)

    def _step_faults(self, period: _Period, steps: list[Order]) -> Iterator[Message]:
        """Rules 2 and 3, for the steps of one zone and period."""
        length = period[2] - period[1] + 1
        slack = _HALF_CENT if length > 1 else 0
        # A step's price is whole cents, so the 80th digit of the mean cannot tip a comparison.
        mean = self._price_sum(*period) / length
        low, high = mean - slack, mean + slack
        accepted, sell = self._result.accepted.get, Side.SELL
        sold = value = _NOTHING
        at_price: dict[tuple[Side, Decimal], list[Order]] = defaultdict(list)
        for step in steps:
            price, amount = step.price, accepted(step.id)
            selling = step.side == sell
            if low <= price <= high:
                at_price[step.side, price].append(step)
            elif (price > high) == selling:
                if amount:
                    yield msg("step {id} is accepted at a loss.", id=step.id)
            elif length == 1 and amount != step.quantity:
                yield msg("step {id} is better than the price but is not filled.", id=step.id)
            if amount:
                self._accepted_orders += 1
                if amount > step.quantity:
                    yield msg("step {id} gets more than it offered.", id=step.id)
                signed = amount if selling else -amount
                sold += signed
                value -= signed * price
        self._book_trades(period, sold, value)
        yield from self._sharing_faults(list(at_price.values()), single=length == 1)

    def _sharing_faults(self, levels: list[list[Order]], *, single: bool) -> Iterator[Message]:
        unfilled = 0
        for steps in levels:
            amounts = [self._result.accepted.get(step.id, _NOTHING) for step in steps]
            filled, offered = sum(amounts), sum(step.quantity for step in steps)
            unfilled += filled < offered
            for step, amount in zip(steps, amounts, strict=True):
                if abs(amount * offered - filled * step.quantity) >= self._book.quantity_tick * offered:
                    yield msg("step {id} does not get its share at the price.", id=step.id)
        if single and unfilled > 1:
            yield msg("step {id} could trade more at the price.", id=levels[0][0].id)

    def _block_faults(self) -> Iterator[Message]:
        """Rule 4."""
        accepted = {block.id: block for block in self._book.blocks if block.id in self._result.accepted}
        gain: dict[str, Decimal] = {}
        waiting = dict.fromkeys(accepted, 0)  # children whose gain is not yet added
        for block in accepted.values():
            if self._result.accepted[block.id] != block.quantity:
                yield msg("block {id} is accepted in part.", id=block.id)
            if block.parent in accepted:
                waiting[block.parent] += 1
            elif block.parent is not None:
                yield msg("block {id} is accepted without its parent.", id=block.id)
            period, length = (block.zone, block.first, block.last), block.last - block.first + 1
            sold = block.quantity if block.side == Side.SELL else -block.quantity
            gain[block.id] = sold * (self._price_sum(*period) - block.price * length)
            gain[block.id] += _HALF_CENT * block.quantity * length
            self._book_trades(period, sold, -sold * block.price)
        self._accepted_orders += len(accepted)

        complete = [name for name, children in waiting.items() if not children]
        for name in complete:
            if gain[name] < 0:
                yield msg("block {id} is accepted at a loss.", id=name)
            if (parent := accepted[name].parent) in accepted:
                gain[parent] += gain[name]
                waiting[parent] -= 1
                if not waiting[parent]:
                    complete.append(parent)

    def _flow_faults(self) -> Iterator[Message]:
        """Rule 5."""
        prices = self._result.prices
        for link, flows in zip(self._book.links, self._result.flows, strict=True):
            for interval, (flow, capacity) in enumerate(zip(flows, link.capacity, strict=True)):
                spread = prices[link.target][interval] - prices[link.source][interval]
                least, most = capacity if spread > 0 else 0, capacity if spread >= 0 else 0
                if not least <= flow <= most or flow % self._book.quantity_tick:
                    yield msg(
                        "the flow from {source} to {target} in interval {interval} does not fit the prices.",
                        source=link.source,
                        target=link.target,
                        interval=interval + 1,
                    )
                self._supply[link.source][interval] -= flow
                self._supply[link.target][interval] += flow

    def _total_faults(self) -> Iterator[Message]:
        """Rule 1, and the figures that the result states about itself."""
        result = self._result
        if self._accepted_orders != len(result.accepted):
            yield msg("an accepted order is not in the book.")
        for zone, supply in self._supply.items():
            for interval, excess in enumerate(supply, 1):
                if excess:
                    yield msg(
                        "{zone} is out of balance in interval {interval}.", zone=zone, interval=interval
                    )
        if result.welfare != rounded(self._welfare * self._book.minutes / 60):
            yield msg("the stated welfare is not that of the trades.")
        if result.bound < result.welfare or result.optimal != (result.bound == result.welfare):
            yield msg("the stated bound does not fit the welfare.")

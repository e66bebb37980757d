"""The continuous order book of one contract, in whole ticks. It has no clock, store or market rules.

An order's trades are first planned, without touching anything, and then made. So a refusal or a
killed FOK has nothing to undo.
"""

from bisect import bisect_left, insort
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from terminal.market.offer import Side
from terminal.market.orders import Restriction

_IMMEDIATE = (Restriction.IOC, Restriction.FOK)


class PriceRule(Enum):
    """Whose price a trade takes."""

    RESTING = "resting"
    INCOMING = "incoming"


@dataclass(slots=True, eq=False)
class BookOrder:
    """The book keeps this very object, and alone may change `left`, `shown`, `price` and `stamp`."""

    id: str
    party: str
    side: Side
    price: int
    left: int
    restriction: Restriction = Restriction.NON
    peak: int = 0  # 0 unless it is an iceberg
    delta: int = 0
    shown: int = 0  # the visible part of `left`
    stamp: int = 0


class Fill(NamedTuple):
    buy: str
    sell: str
    price: int
    quantity: int


class SelfTradeError(Exception):
    """The order would trade with `resting`, an order of the same party."""

    def __init__(self, resting: str) -> None:
        super().__init__(resting)
        self.resting = resting


_Plan = list[tuple[BookOrder, int]]  # resting orders, and what is taken from each in turn
_Slice = tuple[int, int, BookOrder, int, int]  # rank, turn, order, visible quantity, quantity left


class OrderBook:
    """Price, then time. `scale` bounds an iceberg's moving price; `blocks` meet only their own size."""

    def __init__(
        self,
        rule: PriceRule = PriceRule.RESTING,
        *,
        scale: tuple[int, int] | None = None,
        blocks: bool = False,
        stamp: int = 0,
    ) -> None:
        self.stamp = stamp  # the latest one given
        self._at_resting_price = rule is PriceRule.RESTING
        self._scale = scale
        self._blocks = blocks
        self._orders: dict[str, BookOrder] = {}
        self._queues: dict[Side, list[BookOrder]] = {side: [] for side in Side}  # the first in turn is last

    def __contains__(self, id: str) -> bool:
        return id in self._orders

    def __getitem__(self, id: str) -> BookOrder:
        return self._orders[id]

    def __len__(self) -> int:
        return len(self._orders)

    def restore(self, order: BookOrder) -> None:
        """Rests a stored order as it was, at the place of its stamp, with no matching."""
        self._require_new(order)
        order.shown = order.shown or _slice(order, order.left)
        self.stamp = max(self.stamp, order.stamp)
        self._orders[order.id] = order
        self._queue(order)

    def enter(self, order: BookOrder) -> list[Fill]:
        """Trades the order and rests what is left. An IOC or FOK never rests, and keeps its `left`."""
        self._require_new(order)
        return self._execute(order, self._plan(order))

    def replace(self, order: BookOrder) -> list[Fill]:
        """Enters a new `BookOrder` in place of the one with its id, which stays if this one is refused."""
        old = self._orders[order.id]
        if old is order or old.side is not order.side or order.left <= 0:
            raise ValueError(f"{order.id} needs a new Order, on the same side and above zero")
        plan = self._plan(order)
        self.remove(order.id)
        return self._execute(order, plan)

    def remove(self, id: str) -> BookOrder:
        order = self._orders.pop(id)
        self._unqueue(order)
        return order

    def orders(self, side: Side) -> Iterator[BookOrder]:
        """The resting orders of a side, by priority."""
        return reversed(self._queues[side])

    def check(self) -> None:
        """Raises `AssertionError` if the book is not sound."""
        buys, sells = list(self.orders(Side.BUY)), list(self.orders(Side.SELL))
        _ensure(len(buys) + len(sells) == len(self._orders), "the index and the queues differ")
        for side, queue in ((Side.BUY, buys), (Side.SELL, sells)):
            _ensure(all(a > b for a, b in pairwise(map(_priority, queue))), "a queue is out of order")
            for order in queue:
                _ensure(self._orders.get(order.id) is order, f"{order.id} is not in the index")
                _ensure(order.side is side, f"{order.id} is misplaced")
                _ensure(0 < order.shown <= _slice(order, order.left), f"{order.id} shows a wrong quantity")
                _ensure(bool(order.peak) or order.shown == order.left, f"{order.id} hides a quantity")
                _ensure(order.stamp <= self.stamp, f"{order.id} has a stamp from the future")
                _ensure(order.restriction not in _IMMEDIATE, f"{order.id} may not rest")
        # Only whole-only orders may lie across the spread.
        bid, ask = (next((o.price for o in queue if not self._whole(o)), None) for queue in (buys, sells))
        _ensure(bid is None or ask is None or bid < ask, "the book is crossed")

    def _require_new(self, order: BookOrder) -> None:
        if order.id in self._orders or order.left <= 0:
            raise ValueError(f"{order.id} is in the book already, or has no quantity")

    def _whole(self, order: BookOrder) -> bool:
        return self._blocks or order.restriction is Restriction.AON

    def _plan(self, order: BookOrder) -> _Plan:
        other, limit = (Side.SELL, order.price) if order.side is Side.BUY else (Side.BUY, -order.price)
        plan: _Plan = []
        wanted, whole = order.left, self._whole(order)
        for resting, shown in self._slices(other, limit, hidden=not whole):
            if (whole and shown < wanted) or (resting.left > wanted and self._whole(resting)):
                continue
            taken = min(shown, wanted)
            plan.append((resting, taken))
            wanted -= taken
            if not wanted:
                break
        if wanted and order.restriction is Restriction.FOK:
            return []
        for resting, _ in plan:
            if resting.party == order.party:
                raise SelfTradeError(resting.id)
        return plan

    def _slices(self, side: Side, limit: int, *, hidden: bool) -> Iterator[tuple[BookOrder, int]]:
        """What an order meets up to its limit, in turn, if it takes each slice before the next."""
        coming: list[_Slice] = []
        queue = ((_rank(order, order.price), order) for order in self.orders(side))
        head = next(queue, None)
        turn = 0
        while True:
            # A slice yet to be shown goes behind all that already rests at its price.
            if head and head[0] <= limit and not (coming and coming[0][0] < head[0]):
                rank, order = head
                shown, left = order.shown, order.left
                head = next(queue, None)
            elif coming:
                rank, _, order, shown, left = heappop(coming)
            else:
                return
            yield order, shown
            if hidden and left > shown:
                rank = _rank(order, self._moved(order, _rank(order, rank)))
                if rank <= limit:
                    turn += 1
                    heappush(coming, (rank, turn, order, _slice(order, left - shown), left - shown))

    def _execute(self, order: BookOrder, plan: _Plan) -> list[Fill]:
        order.stamp = self.stamp = self.stamp + 1
        fills = []
        for resting, quantity in plan:
            price = resting.price if self._at_resting_price else order.price
            buy, sell = (order, resting) if order.side is Side.BUY else (resting, order)
            fills.append(Fill(buy.id, sell.id, price, quantity))
            order.left -= quantity
            self._take(resting, quantity)
        if order.left and order.restriction not in _IMMEDIATE:
            order.shown = _slice(order, order.left)
            self._orders[order.id] = order
            self._queue(order)
        else:
            order.shown = 0
        return fills

    def _take(self, resting: BookOrder, quantity: int) -> None:
        resting.left -= quantity
        resting.shown -= quantity
        if not resting.left:
            self.remove(resting.id)
        elif not resting.shown:
            self._unqueue(resting)
            resting.price = self._moved(resting, resting.price)
            resting.shown = _slice(resting, resting.left)
            resting.stamp = self.stamp = self.stamp + 1
            self._queue(resting)

    def _moved(self, order: BookOrder, price: int) -> int:
        price += order.delta
        return min(max(price, self._scale[0]), self._scale[1]) if self._scale else price

    def _queue(self, order: BookOrder) -> None:
        insort(self._queues[order.side], order, key=_priority)

    def _unqueue(self, order: BookOrder) -> None:
        queue = self._queues[order.side]
        del queue[bisect_left(queue, _priority(order), key=_priority)]


def _priority(order: BookOrder) -> tuple[int, int]:
    """Higher is sooner. No two orders of a book have the same stamp."""
    return -_rank(order, order.price), -order.stamp


def _rank(order: BookOrder, price: int) -> int:
    """Lower is better on either side. It also turns a rank back into its price."""
    return -price if order.side is Side.BUY else price


def _slice(order: BookOrder, left: int) -> int:
    return order.peak if 0 < order.peak < left else left


def _ensure(holds: bool, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)

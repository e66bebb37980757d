"""A book in cents and ticks. Whatever cannot be written so is refused, so this is also the book's check."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from operator import attrgetter, mul
from typing import Any

from terminal.market.offer import Side
from terminal.matching.day_ahead.contents import BookContents, Link
from terminal.matching.day_ahead.errors import BrokenBook, broken_order
from terminal.matching.memo import map_recurring
from terminal.text import Message, excerpt, msg

MAX_INTERVALS = 400
MAX_MINUTES = 1440
MAX_ZONES = 64
MAX_LINKS = 512
MAX_PRICE = 10_000_000
MAX_TICKS = 10**10  # in one order or one capacity
MAX_TURNOVER = 2**61  # cents x ticks x intervals over all orders, so that every sum fits 64 bits
FINEST_TICK = Decimal("0.000001")
COARSEST_TICK = 1000

CENT = Decimal("0.01")
EXACT = Context(prec=80)  # no sum or product of a sound book's amounts is rounded at this precision


@dataclass(frozen=True, slots=True)
class BookInTicks:
    """A column for each field of the orders: the steps, then the blocks."""

    ids: list[str]
    zone: array[int]  # its place in the book's zones
    sign: array[int]  # +1 sells, -1 buys
    first: array[int]
    last: array[int]
    cents: array[int]
    ticks: array[int]
    parent: array[int]  # for the blocks alone: the parent's place among them, or -1
    capacity: array[int]  # ticks, link after link


class _Fault(Exception):
    """Raised for a value, before it is known whose value it is."""

    def __init__(self, message: Message) -> None:
        self.message = message


def tabulate(book: BookContents) -> BookInTicks:
    """Raises `BrokenBook` for the first fault, naming the order where there is one."""
    with localcontext(EXACT):
        _check_terms(book)
        orders, numbers = (*book.steps, *book.blocks), _Numbers(book)

        def column(name: str, number: Callable[[Any], int]) -> array[int]:
            values = array("q")
            try:
                values.extend(map_recurring(number, map(attrgetter(name), orders)))
            except _Fault as fault:
                raise broken_order(orders[len(values)].id, fault.message) from None
            return values

        table = BookInTicks(
            ids=_distinct([order.id for order in orders]),
            zone=column("zone", numbers.zone),
            sign=column("side", numbers.sign),
            first=column("first", numbers.interval),
            last=column("last", numbers.interval),
            cents=column("price", numbers.cents),
            ticks=column("quantity", numbers.ticks),
            parent=_parents(book),
            capacity=array("q", [ticks for link in book.links for ticks in numbers.capacities(link)]),
        )
    _check_rows(table)
    return table


def count_of(value: object, unit: Decimal, lowest: Decimal | int, highest: Decimal | int) -> int | None:
    """How many units `value` is; None unless it is a whole number of them within the range."""
    amount = Decimal(value) if isinstance(value, int) else value
    if not (isinstance(amount, Decimal) and amount.is_finite() and lowest <= amount <= highest):
        return None
    count = amount // unit
    return int(count) if count * unit == amount else None


def _is_count(value: object, highest: int) -> bool:
    return isinstance(value, int) and 1 <= value <= highest


def _quoted(value: object) -> str:
    return excerpt(
        str(value) if isinstance(value, str | Decimal | int) else f"{type(value).__name__}({value})"
    )


def _check_terms(book: BookContents) -> None:
    if not _is_count(book.intervals, MAX_INTERVALS):
        raise BrokenBook(msg("A book has 1 to {most} intervals.", most=MAX_INTERVALS))
    if not _is_count(book.minutes, MAX_MINUTES):
        raise BrokenBook(msg("An interval lasts 1 to {most} minutes.", most=MAX_MINUTES))
    if any(count_of(end, CENT, -MAX_PRICE, MAX_PRICE) is None for end in (book.price_min, book.price_max)):
        raise BrokenBook(msg("The price scale’s ends are multiples of 0.01 within ±{most}.", most=MAX_PRICE))
    if book.price_min > book.price_max:
        raise BrokenBook(msg("The price scale starts above its end. Swap price_min and price_max."))
    if not count_of(book.quantity_tick, FINEST_TICK, FINEST_TICK, COARSEST_TICK):
        raise BrokenBook(
            msg(
                "The quantity tick is a multiple of {least} MW, above zero and at most {most} MW.",
                least=FINEST_TICK,
                most=COARSEST_TICK,
            )
        )
    if not _is_count(len(book.zones), MAX_ZONES):
        raise BrokenBook(msg("A book has 1 to {most} zones.", most=MAX_ZONES))
    for zone in book.zones:
        if book.zones.count(zone) > 1:
            raise BrokenBook(msg("The zone {zone} is listed twice.", zone=_quoted(zone)))
    if len(book.links) > MAX_LINKS:
        raise BrokenBook(msg("A book has at most {most} links.", most=MAX_LINKS))


class _Numbers:
    """The whole number for each kind of value in a book."""

    def __init__(self, book: BookContents) -> None:
        self._book = book
        self._tick, self._most = book.quantity_tick, book.quantity_tick * MAX_TICKS

    def zone(self, zone: str) -> int:
        if zone not in self._book.zones:
            raise _Fault(msg("the zone {zone} is not among the book’s zones.", zone=_quoted(zone)))
        return self._book.zones.index(zone)

    def sign(self, side: Side) -> int:
        if side not in (Side.BUY, Side.SELL):
            raise _Fault(msg("the side is “{side}”, not buy or sell.", side=_quoted(side)))
        return Side(side).sign

    def interval(self, interval: int) -> int:
        if not _is_count(interval, last := self._book.intervals):
            raise _Fault(
                msg(
                    "the book has the intervals 1 to {last}, and no {given}.",
                    last=last,
                    given=_quoted(interval),
                )
            )
        return interval

    def cents(self, price: Decimal) -> int:
        lowest, highest = self._book.price_min, self._book.price_max
        if (cents := count_of(price, CENT, lowest, highest)) is None:
            raise _Fault(
                msg(
                    "the price {price} is off the scale: {lowest} to {highest}, in steps of 0.01.",
                    price=_quoted(price),
                    lowest=lowest,
                    highest=highest,
                )
            )
        return cents

    def ticks(self, quantity: Decimal, least: int = 1) -> int:
        if (ticks := count_of(quantity, self._tick, least * self._tick, self._most)) is None:
            raise _Fault(
                msg(
                    "{quantity} MW is not a multiple of {tick} from {least} to {most}.",
                    quantity=_quoted(quantity),
                    tick=self._tick,
                    least=least * self._tick,
                    most=f"{self._most:.0f}",
                )
            )
        return ticks

    def capacities(self, link: Link) -> list[int]:
        try:
            return self._capacities(link)
        except _Fault as fault:
            ends = {"source": _quoted(link.source), "target": _quoted(link.target)}
            raise BrokenBook(
                msg("Link from {source} to {target}: {fault}", fault=fault.message, **ends)
            ) from None

    def _capacities(self, link: Link) -> list[int]:
        if self.zone(link.source) == self.zone(link.target):
            raise _Fault(msg("it must join two different zones."))
        if len(link.capacity) != self._book.intervals:
            raise _Fault(
                msg(
                    "it needs a capacity for each interval ({intervals}), and has {given}.",
                    intervals=self._book.intervals,
                    given=len(link.capacity),
                )
            )
        return [self.ticks(capacity, least=0) for capacity in link.capacity]


def _parents(book: BookContents) -> array[int]:
    for step in book.steps:
        if step.parent is not None:
            raise broken_order(step.id, msg("it is a step, and only a block can have a parent."))
    places = {None: -1} | {block.id: place for place, block in enumerate(book.blocks)}
    for block in book.blocks:
        if block.parent not in places:
            raise broken_order(
                block.id, msg("its parent {id} is not a block of this book.", id=_quoted(block.parent))
            )
    parents = array("q", [places[block.parent] for block in book.blocks])

    rooted = {-1}
    for member in range(len(parents)):
        line = set()
        while member not in rooted:
            if member in line:
                raise broken_order(
                    book.blocks[member].id, msg("its parents form a cycle that leads back to it.")
                )
            line.add(member)
            member = parents[member]
        rooted |= line
    return parents


def _distinct(ids: list[str]) -> list[str]:
    if len(set(ids)) < len(ids):
        repeated = next(name for name, uses in Counter(ids).items() if uses > 1)
        raise broken_order(repeated, msg("its id is used twice."))
    return ids


def _check_rows(table: BookInTicks) -> None:
    lengths = [last - first + 1 for first, last in zip(table.first, table.last, strict=True)]
    if min(lengths, default=1) < 1:
        raise broken_order(
            table.ids[lengths.index(min(lengths))], msg("its last interval is before its first.")
        )
    if sum(map(mul, map(abs, table.cents), map(mul, table.ticks, lengths))) > MAX_TURNOVER:
        raise BrokenBook(
            msg("The book’s total value is too large to clear exactly. Use a coarser quantity tick.")
        )

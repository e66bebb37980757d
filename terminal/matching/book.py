"""A day-ahead book, which is sound from the moment it exists, and the result of clearing it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from decimal import Context, Decimal, localcontext
from operator import attrgetter
from typing import Any

from terminal.errors import UserError
from terminal.market.offer import Side
from terminal.text import Message, excerpt, msg

MAX_INTERVALS = 400
MAX_MINUTES = 1440
MAX_ZONES = 64
MAX_LINKS = 512
MAX_PRICE = 10_000_000
MAX_TICKS = 10**10  # in one order or one capacity
FINEST_TICK = Decimal("0.000001")
COARSEST_TICK = 1000
CENT = Decimal("0.01")

PARADOXICALLY_REJECTED = 1
PARENT_REJECTED = 2

EXACT = Context(prec=80)  # no sum or product of a sound book's amounts is rounded at this precision


class BrokenBook(UserError):
    """The book cannot be cleared as it stands."""


class ClearingFailed(UserError):
    """The solver broke or the verifier refused its result. There is nothing to publish."""


@dataclass(frozen=True, slots=True)
class Order:
    """A step or a block: `quantity` MW in each base interval from `first` to `last`, counted from 1."""

    id: str
    zone: str
    side: Side
    first: int
    last: int
    price: Decimal
    quantity: Decimal
    parent: str | None = None


@dataclass(frozen=True, slots=True)
class Link:
    """One direction of a border, with its capacity in MW for each interval."""

    source: str
    target: str
    capacity: tuple[Decimal, ...]


@dataclass(frozen=True, slots=True)
class Book:
    """All the orders of one auction. Making an unsound one raises `BrokenBook`."""

    intervals: int
    minutes: int
    price_min: Decimal
    price_max: Decimal
    quantity_tick: Decimal
    zones: tuple[str, ...]
    steps: tuple[Order, ...] = field(repr=False)  # in time priority
    blocks: tuple[Order, ...] = field(default=(), repr=False)
    links: tuple[Link, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        with localcontext(EXACT):
            _check_terms(self)
            _check_zones(self)
            _check_links(self)
            _check_orders(self)
            _check_families(self)


@dataclass(frozen=True, slots=True)
class Clearing:
    """A lawful result."""

    prices: dict[str, tuple[Decimal, ...]]  # by zone
    accepted: dict[str, Decimal]  # MW by order id; an order that is absent got nothing
    flows: tuple[tuple[Decimal, ...], ...]  # follows the book's links
    welfare: Decimal
    bound: Decimal  # no lawful result has more welfare
    optimal: bool
    seconds: float = field(compare=False)
    rejections: dict[str, int]  # the code of each block that was rejected though the prices suit it


def _is_multiple(value: object, unit: Decimal, lowest: Decimal | int, highest: Decimal | int) -> bool:
    return (
        isinstance(value, Decimal) and value.is_finite() and lowest <= value <= highest and not value % unit
    )


def _is_count(value: object, highest: int) -> bool:
    return isinstance(value, int) and 1 <= value <= highest


def _quoted(value: object) -> str:
    return excerpt(str(value))


def _check_terms(book: Book) -> None:
    if not _is_count(book.intervals, MAX_INTERVALS):
        raise BrokenBook(msg("A book has 1 to {most} intervals.", most=MAX_INTERVALS))
    if not _is_count(book.minutes, MAX_MINUTES):
        raise BrokenBook(msg("An interval lasts 1 to {most} minutes.", most=MAX_MINUTES))
    if not all(_is_multiple(end, CENT, -MAX_PRICE, MAX_PRICE) for end in (book.price_min, book.price_max)):
        raise BrokenBook(
            msg(
                "The ends of the price scale have two decimals at most and lie within ±{most}.",
                most=MAX_PRICE,
            )
        )
    if book.price_min > book.price_max:
        raise BrokenBook(msg("The price scale starts above its end. Swap price_min and price_max."))
    if not _is_multiple(book.quantity_tick, FINEST_TICK, FINEST_TICK, COARSEST_TICK):
        raise BrokenBook(
            msg(
                "The quantity tick is a multiple of {least} MW, above zero and at most {most} MW.",
                least=FINEST_TICK,
                most=COARSEST_TICK,
            )
        )


def _check_zones(book: Book) -> None:
    if not _is_count(len(book.zones), MAX_ZONES):
        raise BrokenBook(msg("A book has 1 to {most} zones.", most=MAX_ZONES))
    for zone in book.zones:
        if book.zones.count(zone) > 1:
            raise BrokenBook(msg("The zone {zone} is listed twice.", zone=_quoted(zone)))


def _check_links(book: Book) -> None:
    if len(book.links) > MAX_LINKS:
        raise BrokenBook(msg("A book has at most {most} links.", most=MAX_LINKS))
    for link in book.links:
        if fault := _link_fault(book, link):
            source, target = _quoted(link.source), _quoted(link.target)
            raise BrokenBook(
                msg("Link from {source} to {target}: {fault}", source=source, target=target, fault=fault)
            )


def _link_fault(book: Book, link: Link) -> Message | None:
    if fault := _zone_fault(book, link.source) or _zone_fault(book, link.target):
        return fault
    if link.source == link.target:
        return msg("it must join two different zones.")
    if len(link.capacity) != book.intervals:
        return msg(
            "it needs a capacity for each interval ({intervals}), and has {given}.",
            intervals=book.intervals,
            given=len(link.capacity),
        )
    tick = book.quantity_tick
    for interval, capacity in enumerate(link.capacity, 1):
        if not _is_multiple(capacity, tick, 0, tick * MAX_TICKS):
            return msg(
                "the capacity {capacity} in interval {interval} is not a multiple of {tick} from 0 to {most}.",
                capacity=_quoted(capacity),
                interval=interval,
                tick=tick,
                most=f"{tick * MAX_TICKS:.0f}",
            )
    return None


def _zone_fault(book: Book, zone: str) -> Message | None:
    if zone in book.zones:
        return None
    return msg("the zone {zone} is not among the book’s zones.", zone=_quoted(zone))


def _side_fault(_: Book, side: Side) -> Message | None:
    if side in (Side.BUY, Side.SELL):
        return None
    return msg("the side is “{side}”, not buy or sell.", side=_quoted(side))


def _period_fault(book: Book, period: tuple[int, int]) -> Message | None:
    first, last = period
    if _is_count(last, book.intervals) and _is_count(first, last):
        return None
    return msg(
        "{first} to {last} is not a period within the intervals 1 to {intervals}.",
        first=_quoted(first),
        last=_quoted(last),
        intervals=book.intervals,
    )


def _price_fault(book: Book, price: Decimal) -> Message | None:
    if _is_multiple(price, CENT, book.price_min, book.price_max):
        return None
    return msg(
        "the price {price} is off the scale, which runs from {lowest} to {highest} in steps of 0.01.",
        price=_quoted(price),
        lowest=book.price_min,
        highest=book.price_max,
    )


def _quantity_fault(book: Book, quantity: Decimal) -> Message | None:
    tick = book.quantity_tick
    if _is_multiple(quantity, tick, tick, tick * MAX_TICKS):
        return None
    return msg(
        "the quantity {quantity} is not a multiple of {tick} from {tick} to {most}.",
        quantity=_quoted(quantity),
        tick=tick,
        most=f"{tick * MAX_TICKS:.0f}",
    )


_ORDER_CHECKS: tuple[tuple[Callable[[Order], Hashable], Callable[[Book, Any], Message | None]], ...] = (
    (attrgetter("zone"), _zone_fault),
    (attrgetter("side"), _side_fault),
    (attrgetter("first", "last"), _period_fault),
    (attrgetter("price"), _price_fault),
    (attrgetter("quantity"), _quantity_fault),
)


def broken_order(order_id: str, fault: Message) -> BrokenBook:
    return BrokenBook(msg("Order {id}: {fault}", id=excerpt(str(order_id), 100), fault=fault))


def _check_orders(book: Book) -> None:
    orders = (*book.steps, *book.blocks)
    seen: set[str] = set()
    for order in orders:
        if order.id in seen:
            raise broken_order(order.id, msg("its id is used twice."))
        seen.add(order.id)
    for value_of, fault_in in _ORDER_CHECKS:
        for value in dict.fromkeys(map(value_of, orders)):  # most values recur, so judge each once
            if fault := fault_in(book, value):
                culprit = next(
                    order for order in orders if value_of(order) is value or value_of(order) == value
                )
                raise broken_order(culprit.id, fault)


def _check_families(book: Book) -> None:
    for step in book.steps:
        if step.parent is not None:
            raise broken_order(step.id, msg("it is a step, and only a block can have a parent."))
    parents = {block.id: block.parent for block in book.blocks}
    for name, parent in parents.items():
        if parent is not None and parent not in parents:
            raise broken_order(
                name, msg("its parent {parent} is not a block of this book.", parent=_quoted(parent))
            )
    rooted: set[str] = set()
    for name in parents:
        line: set[str] = set()
        member: str | None = name
        while member is not None and member not in rooted:
            if member in line:
                raise broken_order(member, msg("its parents form a cycle that leads back to it."))
            line.add(member)
            member = parents[member]
        rooted |= line

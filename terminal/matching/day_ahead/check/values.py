"""The whole number for each kind of value in a book."""

from decimal import Decimal

from terminal.market.offer import Side
from terminal.matching.day_ahead.check.limits import CENT, MAX_TICKS, count_of
from terminal.matching.day_ahead.contents import BookContents, Link, Order
from terminal.matching.day_ahead.errors import BrokenBook
from terminal.text import Message, excerpt, msg


class FaultyValue(Exception):
    """Raised for a value, before it is known whose value it is."""

    def __init__(self, message: Message) -> None:
        self.message = message


def is_count(value: object, highest: int) -> bool:
    return isinstance(value, int) and 1 <= value <= highest


def quoted(value: object) -> str:
    return excerpt(
        str(value) if isinstance(value, str | Decimal | int) else f"{type(value).__name__}({value})"
    )


class WholeNumbers:
    def __init__(self, book: BookContents) -> None:
        self._book = book
        self._tick, self._most = book.quantity_tick, book.quantity_tick * MAX_TICKS

    def zone(self, zone: str) -> int:
        if zone not in self._book.zones:
            raise FaultyValue(msg("the zone {zone} is not among the book’s zones.", zone=quoted(zone)))
        return self._book.zones.index(zone)

    def sign(self, side: Side) -> int:
        if side not in (Side.BUY, Side.SELL):
            raise FaultyValue(msg("the side is “{side}”, not buy or sell.", side=quoted(side)))
        return Side(side).sign

    def interval(self, interval: int) -> int:
        if not is_count(interval, last := self._book.intervals):
            raise FaultyValue(
                msg(
                    "the book has the intervals 1 to {last}, and no {given}.",
                    last=last,
                    given=quoted(interval),
                )
            )
        return interval

    def cents(self, price: Decimal) -> int:
        lowest, highest = self._book.price_min, self._book.price_max
        if (cents := count_of(price, CENT, lowest, highest)) is None:
            raise FaultyValue(
                msg(
                    "the price {price} is off the scale: {lowest} to {highest}, in steps of 0.01.",
                    price=quoted(price),
                    lowest=lowest,
                    highest=highest,
                )
            )
        return cents

    def ticks(self, quantity: Decimal, least: int = 1) -> int:
        if (ticks := count_of(quantity, self._tick, least * self._tick, self._most)) is None:
            raise FaultyValue(
                msg(
                    "{quantity} MW is not a multiple of {tick} from {least} to {most}.",
                    quantity=quoted(quantity),
                    tick=self._tick,
                    least=least * self._tick,
                    most=f"{self._most:.0f}",
                )
            )
        return ticks

    def profile(self, block: Order) -> list[int]:
        if len(block.quantities) != (intervals := block.last - block.first + 1):
            raise FaultyValue(
                msg(
                    "it needs a quantity for each of its intervals ({intervals}), and has {given}.",
                    intervals=intervals,
                    given=len(block.quantities),
                )
            )
        ticks = [self.ticks(quantity, least=0) for quantity in block.quantities]
        if not any(ticks):
            raise FaultyValue(msg("all of its quantities are zero."))
        return ticks

    def capacities(self, link: Link) -> list[int]:
        try:
            return self._capacities(link)
        except FaultyValue as fault:
            ends = {"source": quoted(link.source), "target": quoted(link.target)}
            raise BrokenBook(
                msg("Link from {source} to {target}: {fault}", fault=fault.message, **ends)
            ) from None

    def _capacities(self, link: Link) -> list[int]:
        if self.zone(link.source) == self.zone(link.target):
            raise FaultyValue(msg("it must join two different zones."))
        if len(link.capacity) != self._book.intervals:
            raise FaultyValue(
                msg(
                    "it needs a capacity for each interval ({intervals}), and has {given}.",
                    intervals=self._book.intervals,
                    given=len(link.capacity),
                )
            )
        return [self.ticks(capacity, least=0) for capacity in link.capacity]

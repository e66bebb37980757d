"""The most that a trader's offers could have moved a published day's prices, on its real order book.

Imports and the others' blocks stay at their published outcome, so only Romania's own steps give way.
The auction is cleared again as a book of *changes* from that outcome: a step above the published price
could still sell, or stop buying, and one below it could still buy, or stop selling. Nobody knows how much
of a step exactly at the price had traded, so it is taken to give no way at all.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Decimal

from terminal.analysis.bids import ZERO, bids_of
from terminal.errors import UserError
from terminal.market.amounts import checked_rate, mean, rounded
from terminal.market.offer import Offer, Side
from terminal.market.prices import DayPrices
from terminal.market.published_book import QUARTER, PublishedBlock, PublishedBook, PublishedCurve, Ramp
from terminal.market.terms import Terms
from terminal.matching.day_ahead.book import Book, Order
from terminal.text import msg

_ZONE = "RO"
_PLACES = 3  # of MW
_TICK = Decimal("0.001")
_SLICE = Decimal("0.1")  # MW: a sloping line is cut into steps of this size,
_MOST_SLICES = 500  # or of a larger one where the offers are large
_HALF_CENT = Decimal("0.005")

CAVEAT = msg(
    "This is the most that the price could have moved. Imports and other blocks are held as they "
    "were published, and coupling would soften the move."
)

_StepKey = tuple[Side, int, int, Decimal]  # side, first and last quarter-hour, price


@dataclass(frozen=True, slots=True)
class PriceImpact:
    """Prices are in the home currency, one for each quarter-hour."""

    published: tuple[Decimal, ...]
    without: tuple[Decimal, ...]  # had she offered nothing
    with_offers: tuple[Decimal, ...]
    found: tuple[Offer, ...]  # those of her recorded offers that the book holds

    @property
    def moves(self) -> tuple[Decimal, ...]:
        return tuple(new - old for new, old in zip(self.with_offers, self.without, strict=True))


def price_impact(
    book: PublishedBook,
    published: DayPrices,
    rate: Decimal,
    terms: Terms,
    offers: Sequence[Offer],
    recorded: Sequence[Offer] = (),
) -> PriceImpact:
    """`offers` take the place of `recorded`, which she really sent. `rate` is the day's, for one EUR."""
    if {published.day, *(offer.day for offer in (*offers, *recorded))} != {book.day}:
        raise UserError(msg("The order book is for {day}. Use that day's prices and offers.", day=book.day))
    prices = published.converted(terms.profile.currency, checked_rate(rate)).at(QUARTER)
    day = _PublishedDay(book, tuple(map(rounded, prices.prices)), rate, terms)
    found = tuple(offer for offer in recorded if day.withdraw(offer))
    unchanged = Counter(offers) == Counter(found)
    without = day.prices_with(()) if found else day.published
    return PriceImpact(day.published, without, day.published if unchanged else day.prices_with(offers), found)


class _PublishedDay:
    def __init__(self, book: PublishedBook, prices: tuple[Decimal, ...], rate: Decimal, terms: Terms) -> None:
        self.published, self._book, self._rate, self._terms = prices, book, rate, terms
        self._at_price = _HALF_CENT * (1 + rate)  # the price was rounded in EUR, and again at home
        self._others_blocks = list(book.blocks)
        self._own_steps: Counter[_StepKey] = Counter()  # in ticks
        self._own_sales = [ZERO] * len(prices)  # that the withdrawn offers had made; purchases are negative

    def withdraw(self, offer: Offer) -> bool:
        """Take an offer out of the book, if every one of its bids is there."""
        steps, blocks = self._orders("", offer)
        own = self._own_steps.copy()
        for step in steps:
            own[step.side, step.first, step.last, step.price] += _ticks(step.quantity)
        offered: Counter[_StepKey] = Counter()
        for curve in self._book.curves:
            for low, high, quantity in self._ramps(curve) if curve.side is offer.side else ():
                offered[curve.side, curve.first, curve.last, low] += _ticks(quantity) if low == high else 0
        if any(ticks > offered[key] for key, ticks in own.items() if key[0] is offer.side):
            return False

        traded = [(step, step.quantity) for step in steps if self._is_filled(step)]
        others = self._others_blocks.copy()
        for block in blocks:
            if (twin := next((other for other in others if self._is_same(block, other)), None)) is None:
                return False
            others.remove(twin)
            traded.append((block, block.quantity * twin.accepted_ratio))
        for order, quantity in traded:
            for index in range(order.first - 1, order.last):
                self._own_sales[index] += order.side.sign * quantity
        self._own_steps, self._others_blocks = own, others
        return True

    def prices_with(self, offers: Sequence[Offer]) -> tuple[Decimal, ...]:
        from terminal.matching.day_ahead.auction import clear  # the solver loads on first use

        own = [self._orders(f"{number}/", offer) for number, offer in enumerate(offers, 1)]
        steps = [step for part, _ in own for step in part]
        blocks = [block for _, part in own for block in part]
        reach = self._reach(steps + blocks)
        changes = [
            change for curve in self._book.curves for change in self._changes(curve, reach[curve.first - 1])
        ]
        ends = [
            self._converted(point.price)
            for c in self._book.curves
            for point in (*c.points[:1], *c.points[-1:])
        ]
        known = [*ends, *self.published, *(order.price for order in steps + blocks)]
        low, high = min(known), max(known)
        for quarter, (price, sold) in enumerate(zip(self.published, self._own_sales, strict=True), 1):
            # A tick on each side holds the price where it was, until something displaces it.
            changes += [Order("", _ZONE, side, quarter, quarter, price, _TICK) for side in Side]
            if _ticks(sold):  # the others must make up for what she had traded, at any price
                side, limit = (Side.BUY, high) if sold > 0 else (Side.SELL, low)
                changes.append(Order("", _ZONE, side, quarter, quarter, limit, rounded(abs(sold), _PLACES)))
        steps += [replace(change, id=str(number)) for number, change in enumerate(changes)]
        changed = Book(len(self.published), QUARTER, low, high, _TICK, (_ZONE,), tuple(steps), tuple(blocks))
        return clear(changed, quick=True).prices[_ZONE]

    def _orders(self, prefix: str, offer: Offer) -> tuple[list[Order], list[Order]]:
        """The offer's steps and its blocks."""
        steps, blocks = [], []
        for part, position, start, stop, price, quantity in bids_of(offer, self._terms):
            order = Order(f"{prefix}{position + 1}", _ZONE, offer.side, start + 1, stop, price, quantity)
            if part == "steps":
                steps.append(order)
            else:
                block = offer.blocks[position]
                parent = block.parent and f"{prefix}block/{block.parent}"
                blocks.append(replace(order, id=f"{prefix}block/{block.id}", parent=parent))
        return steps, blocks

    def _reach(self, orders: list[Order]) -> list[Decimal]:
        """For each quarter-hour, the most MW by which any curve of its hour could have to give way."""
        most = [abs(sold) for sold in self._own_sales]
        for order in orders:
            for index in range(order.first - 1, order.last):
                most[index] += order.quantity
        return [2 * max(most[index - index % 4 :][:4]) for index in range(len(most))]

    def _changes(self, curve: PublishedCurve, reach: Decimal) -> Iterator[Order]:
        """How the curve gives way, as far as `reach` MW on each side of the published price."""
        if not reach:
            return
        price = mean(self.published[curve.first - 1 : curve.last])
        ramps = sorted(self._others_ramps(curve))
        width = _SLICE * rounded(reach / _SLICE / _MOST_SLICES, 0, ROUND_CEILING)
        for side in Side:
            left = reach + width
            for limit, quantity in self._slices(ramps[:: side.sign], price, side.sign, width):
                if _ticks(quantity):
                    yield Order(
                        "", _ZONE, side, curve.first, curve.last, rounded(limit), rounded(quantity, _PLACES)
                    )
                if (left := left - quantity) <= 0:
                    break

    def _slices(
        self, ramps: list[Ramp], price: Decimal, way: int, width: Decimal
    ) -> Iterator[tuple[Decimal, Decimal]]:
        """Prices and MW, from `price` up (+1) or down (-1). A slice has the price of its far end."""
        for low, high, quantity in ramps:
            far = high if way > 0 else low
            if low == high:
                if way * (far - price) > self._at_price:
                    yield far, quantity
                continue
            slope = (high - low) / quantity
            left = min(quantity, way * (far - price) / slope)
            while left > 0:
                size = min(width, left)
                left -= size
                yield far - way * slope * left, size

    def _others_ramps(self, curve: PublishedCurve) -> Iterator[Ramp]:
        steps: Counter[Decimal] = Counter()
        for ramp in self._ramps(curve):
            if ramp.low == ramp.high:
                steps[ramp.low] += _ticks(ramp.quantity)
            else:
                yield ramp
        for price, ticks in steps.items():
            yield Ramp(
                price, price, (ticks - self._own_steps[curve.side, curve.first, curve.last, price]) * _TICK
            )

    def _ramps(self, curve: PublishedCurve) -> Iterator[Ramp]:
        return (
            Ramp(self._converted(low), self._converted(high), quantity)
            for low, high, quantity in curve.ramps()
        )

    def _converted(self, euros: Decimal) -> Decimal:
        return rounded(euros * self._rate)

    def _is_filled(self, step: Order) -> bool:
        return (
            step.side.sign * (mean(self.published[step.first - 1 : step.last]) - step.price)
            >= -self._at_price
        )

    def _is_same(self, own: Order, other: PublishedBlock) -> bool:
        quantities = dict.fromkeys(range(own.first, own.last + 1), own.quantity)
        offered = {quarter: quantity for quarter, quantity in other.quantities.items() if quantity}
        return (own.side, own.price, quantities) == (other.side, self._converted(other.price), offered)


def _ticks(megawatts: Decimal) -> int:
    return int(rounded(megawatts, _PLACES) / _TICK)

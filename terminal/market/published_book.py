"""The order book that OPCOM publishes for a day: Romania's curves and blocks, in EUR and MW."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from terminal.market.offer import Side

QUARTER = 15  # minutes


class BookPoint(NamedTuple):
    quantity: Decimal  # cumulative
    price: Decimal


class Ramp(NamedTuple):
    """MW that are offered evenly from one price to a higher one. A step has the same price twice."""

    low: Decimal
    high: Decimal
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class PublishedCurve:
    """All the steps of one side and period. Supply rises in price and demand falls."""

    side: Side
    first: int  # quarter-hours, counted from 1
    last: int
    points: tuple[BookPoint, ...]  # joined by straight lines

    def ramps(self) -> Iterator[Ramp]:
        start = [BookPoint(Decimal(0), point.price) for point in self.points[:1]]
        for (before, one), (after, other) in pairwise((*start, *self.points)):
            if after > before:
                yield Ramp(min(one, other), max(one, other), after - before)

    def quantity_at(self, price: Decimal) -> Decimal:
        """The MW that would trade at this price. Of a step exactly at it, half."""
        total = Decimal(0)
        for low, high, quantity in self.ramps():
            if low == high == price:
                total += quantity / 2
            elif low < price < high:
                total += quantity * (price - low if self.side is Side.SELL else high - price) / (high - low)
            elif (price >= high) == (self.side is Side.SELL):
                total += quantity
        return total


@dataclass(frozen=True, slots=True)
class PublishedBlock:
    id: str
    side: Side
    price: Decimal
    quantities: dict[int, Decimal]  # by quarter-hour
    minimum_ratio: Decimal
    accepted_ratio: Decimal  # its outcome: the share of it that traded
    rejection: int = 0  # OPCOM's code for a paradoxically rejected block
    group: str | None = None
    linked: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class QuarterCurves:
    """The steps of every resolution that cover one quarter-hour, added up, and the blocks that do."""

    quarter: int
    supply: PublishedCurve
    demand: PublishedCurve
    blocks: tuple[PublishedBlock, ...]

    def traded_in_blocks(self, side: Side) -> Decimal:
        own = (block for block in self.blocks if block.side is side)
        return sum((block.quantities[self.quarter] * block.accepted_ratio for block in own), Decimal(0))

    def net_import(self, price: Decimal) -> Decimal:
        """The MW with which the curves and the accepted blocks balance at this price."""
        bought = self.demand.quantity_at(price) + self.traded_in_blocks(Side.BUY)
        return bought - self.supply.quantity_at(price) - self.traded_in_blocks(Side.SELL)


@dataclass(frozen=True, slots=True)
class PublishedBook:
    day: date
    curves: tuple[PublishedCurve, ...]
    blocks: tuple[PublishedBlock, ...]

    def in_quarter(self, quarter: int) -> QuarterCurves:
        covering = [curve for curve in self.curves if curve.first <= quarter <= curve.last]
        supply, demand = (
            PublishedCurve(side, quarter, quarter, _summed(side, (c for c in covering if c.side is side)))
            for side in (Side.SELL, Side.BUY)
        )
        blocks = tuple(block for block in self.blocks if block.quantities.get(quarter))
        return QuarterCurves(quarter, supply, demand, blocks)


def _summed(side: Side, curves: Iterable[PublishedCurve]) -> tuple[BookPoint, ...]:
    """At each price, the quantities of all the curves together."""
    steps: dict[Decimal, Decimal] = defaultdict(Decimal)
    sloping = []
    for curve in curves:
        for ramp in curve.ramps():
            if ramp.low == ramp.high:
                steps[ramp.low] += ramp.quantity
            else:
                sloping.append(ramp)
    prices = sorted({*steps, *(end for ramp in sloping for end in ramp[:2])})
    between = dict.fromkeys(prices, Decimal(0))  # the MW on the way to each price from the one before
    for low, high, quantity in sloping:
        for one, other in pairwise(prices[bisect_left(prices, low) : bisect_right(prices, high)]):
            between[one if side is Side.BUY else other] += quantity * (other - one) / (high - low)

    points, total = [], Decimal(0)
    for price in prices[:: side.sign]:
        total += between[price]
        points.append(BookPoint(total, price))
        if price in steps:
            total += steps[price]
            points.append(BookPoint(total, price))
    return tuple(points)

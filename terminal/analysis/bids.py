"""Steps and blocks alike as bids over base intervals, and what they gain at given prices."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from terminal.market.offer import Offer
from terminal.market.terms import Terms

Part = Literal["steps", "blocks"]

ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class Fills:
    """The MW traded, in step with `offer.steps` and `offer.blocks`."""

    steps: tuple[Decimal, ...]
    blocks: tuple[Decimal, ...] = ()


class Bid(NamedTuple):
    part: Part
    position: int  # in `offer.steps` or `offer.blocks`
    start: int  # base intervals, counted from 0 as in a slice
    stop: int
    price: Decimal
    quantity: Decimal

    @property
    def length(self) -> int:
        return self.stop - self.start


def bids_of(offer: Offer, terms: Terms) -> list[Bid]:
    """Steps, then blocks. A bid without a quantity or a place in the day is left out."""
    if offer.minutes not in terms.profile.resolutions:
        return []
    width = offer.minutes // terms.profile.base_minutes
    count = terms.profile.day(offer.day).count(offer.minutes)
    bids = [
        Bid("steps", index, (step.interval - 1) * width, step.interval * width, step.price, step.quantity)
        for index, step in enumerate(offer.steps)
        if 1 <= step.interval <= count
    ]
    for index, block in enumerate(offer.blocks):
        if period := terms.period(offer, block):
            start, stop = (period[0] - 1) * width, period[-1] * width
            bids.append(Bid("blocks", index, start, stop, block.price, block.quantity))
    return [bid for bid in bids if bid.quantity > 0]


def period_label(offer: Offer, terms: Terms, start: int, stop: int) -> str:
    return terms.profile.day(offer.day).period_label(start + 1, stop, terms.profile.base_minutes)


class Families:
    """An offer's blocks at one day's prices. Gains are in price × MW × base intervals, which is exact."""

    def __init__(self, offer: Offer, blocks: Sequence[Bid], prices: Sequence[Decimal]) -> None:
        """A block that is missing from `blocks` is never accepted, and neither are its descendants."""
        sign = offer.side.sign
        self.gain = {
            b.position: sign * (sum(prices[b.start : b.stop], ZERO) - b.price * b.length) * b.quantity
            for b in blocks
        }
        positions = {offer.blocks[position].id: position for position in self.gain}
        self.parent: dict[int, int] = {}
        self._children: dict[int, list[int]] = {position: [] for position in self.gain}
        for position in self.gain:
            if (parent := positions.get(offer.blocks[position].parent or "")) is not None:
                self.parent[position] = parent
                self._children[parent].append(position)

        # Parents come before their children. A cycle has no root, so it is never reached.
        self._eldest_first = [position for position in self.gain if offer.blocks[position].parent is None]
        for position in self._eldest_first:
            self._eldest_first += self._children[position]
        self.best_gain = dict(self.gain)  # of a block with those of its descendants that add to it
        for position in reversed(self._eldest_first):
            if position in self.parent:
                self.best_gain[self.parent[position]] += max(self.best_gain[position], ZERO)

    def best_choice(self) -> set[int]:
        """The blocks that gain the most, a child only with its parent. One that breaks even is taken."""
        accepted: set[int] = set()
        for position in self._eldest_first:
            if self.best_gain[position] >= 0 and (
                position not in self.parent or self.parent[position] in accepted
            ):
                accepted.add(position)
        return accepted

    def descendants(self, position: int, among: set[int]) -> list[int]:
        """Those that are linked to the block through members of `among` alone, its children first."""
        line = [position]
        for member in line:
            line += [child for child in self._children[member] if child in among and child != position]
        return line[1:]

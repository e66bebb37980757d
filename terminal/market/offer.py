"""An offer: all that one participant bids for one delivery day, side and resolution."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum

import msgspec

from terminal.text import Message, msg

STEP_TYPES = {15: "SQB", 30: "SHHB", 60: "SHB"}
BLOCK_TYPES = {15: "BLB15", 30: "BLB30", 60: "BLB60"}


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"

    @property
    def label(self) -> Message:
        return msg("Buy") if self is Side.BUY else msg("Sell")

    @property
    def flow(self) -> Message:
        """At a meter, to sell is to produce, and to buy is to consume."""
        return msg("Production") if self is Side.SELL else msg("Consumption")

    @property
    def party(self) -> Message:
        return msg("Buyer") if self is Side.BUY else msg("Seller")

    @property
    def opposite(self) -> "Side":
        return Side.SELL if self is Side.BUY else Side.BUY

    @property
    def sign(self) -> int:
        """+1 for a seller, who is paid a positive price; -1 for a buyer, who pays it."""
        return 1 if self is Side.SELL else -1


class Step(msgspec.Struct, frozen=True, gc=False):  # an offer has thousands, and a dataclass is slow to make
    """One price-quantity pair. Its quantity adds to those at better prices in the same interval."""

    interval: int
    price: Decimal
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class Block:
    id: str
    name: str  # of the block definition that gives its period
    price: Decimal
    quantity: Decimal
    parent: str | None = None


@dataclass(frozen=True, slots=True)
class OfferKey:
    """What a participant's new version replaces."""

    day: date
    side: Side
    minutes: int

    @property
    def label(self) -> Message:
        if self.side is Side.BUY:
            return msg("Buy {day}, {minutes} min", day=self.day, minutes=self.minutes)
        return msg("Sell {day}, {minutes} min", day=self.day, minutes=self.minutes)


@dataclass(frozen=True, slots=True)
class Offer:
    """Holds whatever was bid, lawful or not; `validation.check_offer` judges it."""

    day: date
    side: Side
    minutes: int
    steps: tuple[Step, ...] = ()  # within an interval, in the bidder's order
    blocks: tuple[Block, ...] = ()

    @property
    def key(self) -> OfferKey:
        return OfferKey(self.day, self.side, self.minutes)

    def curves(self) -> dict[int, list[Step]]:
        """The pairs of each interval that has any."""
        curves: dict[int, list[Step]] = {}
        for step in self.steps:
            curves.setdefault(step.interval, []).append(step)
        return curves

    def without(self, intervals: Container[int] = (), blocks: Iterable[str] = ()) -> "Offer":
        """The offer less the steps of some intervals, and less some blocks with their descendants."""
        gone = set(blocks)
        while children := {block.id for block in self.blocks if block.parent in gone} - gone:
            gone |= children
        return replace(
            self,
            steps=tuple(step for step in self.steps if step.interval not in intervals),
            blocks=tuple(block for block in self.blocks if block.id not in gone),
        )

    def linked_blocks(self) -> list[Block]:
        """The blocks that are in a family, as a parent or as a child."""
        parents = {block.parent for block in self.blocks}
        return [block for block in self.blocks if block.parent is not None or block.id in parents]

"""What a participant's trades of one day come to. Lines are exact, and each total is rounded once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from terminal.market.amounts import rounded
from terminal.market.offer import Side
from terminal.text import Message, msg


class Segment(StrEnum):
    """Each has its own note for a day."""

    DAY_AHEAD = "day-ahead"
    INTRADAY = "intraday"

    @property
    def label(self) -> Message:
        return msg("Day-ahead") if self is Segment.DAY_AHEAD else msg("Intraday")


@dataclass(frozen=True, slots=True)
class SettlementLine:
    side: Side
    interval: int  # a base interval
    energy: Decimal
    price: Decimal

    @property
    def value(self) -> Decimal:
        return self.energy * self.price


@dataclass(frozen=True, slots=True)
class Settlement:
    lines: tuple[SettlementLine, ...]
    fee_rate: Decimal
    vat_rate: Decimal

    def _select(self, side: Side, negative: bool | None) -> list[SettlementLine]:
        return [x for x in self.lines if x.side is side and negative in (None, x.price < 0)]

    def energy(self, side: Side, *, negative: bool | None = None) -> Decimal:
        """`negative` keeps only the trades at negative prices, or only the others."""
        return sum((line.energy for line in self._select(side, negative)), Decimal(0))

    def value(self, side: Side, *, negative: bool | None = None) -> Decimal:
        if negative is None:
            return self.value(side, negative=True) + self.value(side, negative=False)
        return rounded(sum((line.value for line in self._select(side, negative)), Decimal(0)))

    @property
    def fees(self) -> Decimal:
        return rounded(sum(map(self.energy, Side), Decimal(0)) * self.fee_rate)

    @property
    def before_vat(self) -> Decimal:
        return self.value(Side.SELL) - self.value(Side.BUY) - self.fees

    @property
    def vat(self) -> Decimal:
        """VAT on sales, less VAT on purchases and fees."""
        on_sales, on_purchases = (rounded(self.value(side) * self.vat_rate) for side in (Side.SELL, Side.BUY))
        return on_sales - on_purchases - rounded(self.fees * self.vat_rate)

    @property
    def net(self) -> Decimal:
        """Positive is a payment order to the participant; negative is a direct debit."""
        return self.before_vat + self.vat


def settle(deliveries: Iterable[SettlementLine], fee_rate: Decimal, vat_rate: Decimal) -> Settlement:
    """Merges the deliveries that share a side, interval and price into one line."""
    merged: dict[tuple[Side, int, Decimal], Decimal] = defaultdict(Decimal)
    for delivery in deliveries:
        merged[delivery.side, delivery.interval, delivery.price] += delivery.energy
    lines = tuple(
        SettlementLine(side, interval, energy, price)
        for (side, interval, price), energy in sorted(merged.items())
        if energy
    )
    return Settlement(lines, fee_rate, vat_rate)

"""What a participant's trades of one day come to. Lines are exact, and each total is rounded once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal

from terminal.market.amounts import rounded
from terminal.market.codes import OpenCode
from terminal.market.offer import Side
from terminal.text import Message, msg


class Segment(OpenCode):
    """The id of a market. Each that the exchange settles has its own note for a day."""

    DAY_AHEAD = "day-ahead"
    INTRADAY = "intraday"

    @property
    def label(self) -> Message | str:
        labels = {Segment.DAY_AHEAD: msg("Day-ahead"), Segment.INTRADAY: msg("Intraday")}
        return labels.get(self, self.value)


@dataclass(frozen=True, slots=True)
class SettlementLine:
    side: Side
    interval: int  # a base interval
    energy: Decimal
    price: Decimal
    # Only where they were not the note's when it was traded:
    fee_rate: Decimal | None = None
    vat_rate: Decimal | None = None

    @property
    def value(self) -> Decimal:
        return self.energy * self.price


@dataclass(frozen=True, slots=True)
class Settlement:
    lines: tuple[SettlementLine, ...]
    fee_rate: Decimal
    vat_rate: Decimal
    adjustment: Decimal = Decimal("0.00")  # that upheld objections have added, before VAT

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
        fees = (x.energy * (self.fee_rate if x.fee_rate is None else x.fee_rate) for x in self.lines)
        return rounded(sum(fees, Decimal(0)))

    @property
    def before_vat(self) -> Decimal:
        return self.value(Side.SELL) - self.value(Side.BUY) - self.fees + self.adjustment

    @property
    def vat(self) -> Decimal:
        """VAT on sales, less VAT on purchases and fees. Each rate has totals of its own, as on an invoice."""
        by_rate: dict[Decimal, list[SettlementLine]] = defaultdict(list)
        for line in self.lines:
            by_rate[self.vat_rate if line.vat_rate is None else line.vat_rate].append(line)
        vat = rounded(self.adjustment * self.vat_rate)
        for rate, lines in by_rate.items():
            part = replace(self, lines=tuple(lines))
            on_sales, on_purchases = (rounded(part.value(side) * rate) for side in (Side.SELL, Side.BUY))
            vat += on_sales - on_purchases - rounded(part.fees * rate)
        return vat

    @property
    def net(self) -> Decimal:
        """Positive is a payment order to the participant; negative is a direct debit."""
        return self.before_vat + self.vat


def settle(deliveries: Iterable[SettlementLine], fee_rate: Decimal, vat_rate: Decimal) -> Settlement:
    """Merges the deliveries that differ only in their energy into one line."""
    merged: dict[SettlementLine, Decimal] = defaultdict(Decimal)
    for delivery in deliveries:
        own_fee = None if delivery.fee_rate == fee_rate else delivery.fee_rate
        own_vat = None if delivery.vat_rate == vat_rate else delivery.vat_rate
        merged[replace(delivery, energy=Decimal(0), fee_rate=own_fee, vat_rate=own_vat)] += delivery.energy
    lines = (replace(line, energy=energy) for line, energy in merged.items() if energy)
    return Settlement(tuple(sorted(lines, key=lambda x: (x.side, x.interval, x.price))), fee_rate, vat_rate)

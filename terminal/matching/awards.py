"""The result of a reserve auction or a procurement tender, in which each winner earns its own price."""

from collections.abc import Sequence
from dataclasses import dataclass

from terminal.matching.ticks import Bani, BaniPerMwh, Kilowatts, divided, worth


@dataclass(frozen=True, slots=True)
class AwardLine:
    offer: str
    price: BaniPerMwh
    quantity: Kilowatts

    def amount(self, hours: int) -> Bani:
        return worth(self.quantity * hours, self.price)


@dataclass(frozen=True, slots=True)
class Award:
    wanted: Kilowatts
    hours: int
    winners: Sequence[AwardLine] = ()  # the cheapest first
    cancelled: bool = False

    @property
    def quantity(self) -> Kilowatts:
        return sum(line.quantity for line in self.winners)

    @property
    def shortfall(self) -> Kilowatts:
        return self.wanted - self.quantity

    @property
    def cost(self) -> Bani:
        return sum(line.amount(self.hours) for line in self.winners)

    @property
    def average_price(self) -> BaniPerMwh | None:
        """Weighted by MW."""
        if not self.winners:
            return None
        return divided(sum(line.price * line.quantity for line in self.winners), self.quantity)

"""What a participant's imbalance comes to. Each interval is exact, and totals are rounded once."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from terminal.market.amounts import rounded


@dataclass(frozen=True, slots=True)
class ImbalanceLine:
    """Energies are MWh in one base interval."""

    interval: int
    metered: Decimal  # production less consumption
    sold: Decimal  # sales less purchases, in all markets and contracts
    day_ahead_price: Decimal
    price: Decimal  # the surplus price or the deficit price, whichever applies

    @property
    def imbalance(self) -> Decimal:
        """Above zero is a surplus."""
        return self.metered - self.sold

    @property
    def value(self) -> Decimal:
        """Above zero is paid to her."""
        return self.imbalance * self.price

    @property
    def cost(self) -> Decimal:
        """What a perfect forecast would have saved."""
        return self.imbalance * self.day_ahead_price - self.value


@dataclass(frozen=True, slots=True)
class Imbalance:
    lines: Sequence[ImbalanceLine]

    @property
    def surplus(self) -> Decimal:
        return sum((max(line.imbalance, Decimal(0)) for line in self.lines), Decimal(0))

    @property
    def deficit(self) -> Decimal:
        return sum((max(-line.imbalance, Decimal(0)) for line in self.lines), Decimal(0))

    @property
    def value(self) -> Decimal:
        return rounded(sum((line.value for line in self.lines), Decimal(0)))

    @property
    def cost(self) -> Decimal:
        return rounded(sum((line.cost for line in self.lines), Decimal(0)))

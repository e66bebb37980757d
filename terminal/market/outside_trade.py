"""A trade that she made where the terminal cannot see it."""

from dataclasses import dataclass
from decimal import Decimal

from terminal.market.contracts import Contract
from terminal.market.offer import Side

QUANTITY_PLACES = 3  # contracts are often finer than the auction's tick


@dataclass(frozen=True, slots=True)
class OutsideTrade:
    """A contract, if `contract` has a shape, or else an intraday trade."""

    contract: Contract
    side: Side
    quantity: Decimal  # MW
    price: Decimal | None = None
    reference: str = ""

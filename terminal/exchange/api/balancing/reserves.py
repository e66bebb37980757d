"""The TSO's auctions for reserves: MW that their winners keep on offer for balancing."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.exchange.api.interface import EVERY_ROLE, TRADERS, TSO, Command, Request
from terminal.matching.balancing.units import BalancingPair, BalancingProduct
from terminal.text import Message, msg


class ReserveStatus(StrEnum):
    OPEN = "open"
    AWARDED = "awarded"
    CANCELLED = "cancelled"

    @property
    def label(self) -> Message:
        return {"open": msg("Taking offers"), "awarded": msg("Awarded"), "cancelled": msg("Called off")}[self]


@dataclass(frozen=True, slots=True)
class ReserveTerms:
    product: BalancingProduct
    megawatts: Decimal
    first_day: date
    last_day: date
    closes: datetime
    from_hour: int = 0  # on each day's clock
    to_hour: int = 24
    last_call: bool = False  # an offer above the ceiling is then dropped, and does not cancel the auction
    repeats: int | None = None  # the auction whose shortfall it is for; it then needs no notice


@dataclass(frozen=True, slots=True)
class ReserveBid:
    company: str
    price: Decimal  # for one MW held for an hour
    megawatts: Decimal
    awarded: Decimal
    amount: Decimal
    imposed: bool  # a public-service obligation


@dataclass(frozen=True, slots=True)
class ReserveAuction:
    id: int
    terms: ReserveTerms
    hours: int
    status: ReserveStatus
    simulated: bool
    bought: Decimal
    average_price: Decimal | None
    shortfall: Decimal  # what neither it nor its repeats have bought or still ask for
    ceiling: Decimal | None  # only the TSO is told
    capacity: Decimal  # what the caller is qualified for, and has not sold for those hours
    bids: tuple[ReserveBid, ...]  # her own; the TSO gets everyone's once the auction has closed


@dataclass(frozen=True)
class ListReserveAuctions(Request[list[ReserveAuction]]):
    """Lists the reserve auctions, newest first."""

    roles = EVERY_ROLE


@dataclass(frozen=True)
class AnnounceReserveAuction(Command[int]):
    """Announces an auction, and gives its id. The ceiling stays secret."""

    roles = TSO
    terms: ReserveTerms
    ceiling: Decimal | None = None


@dataclass(frozen=True)
class CancelReserveAuction(Command[None]):
    """Calls off an auction that is still taking offers."""

    roles = TSO
    auction_id: int
    reason: str


@dataclass(frozen=True)
class OfferReserve(Command[None]):
    """Replaces her offer, which must cover all her units' capacity. With no pairs it withdraws it."""

    roles = TRADERS
    auction_id: int
    pairs: tuple[BalancingPair, ...]


@dataclass(frozen=True)
class ImposeReserve(Command[None]):
    """Covers a shortfall with a public-service obligation."""

    roles = TSO
    auction_id: int
    participant: str
    price: Decimal
    megawatts: Decimal

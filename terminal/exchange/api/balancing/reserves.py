"""The TSO's auctions for reserves: MW that their winners keep on offer for balancing."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.exchange.api.balancing.bids import BidOutcome
from terminal.exchange.api.interface import EVERY_ROLE, TRADERS, TSO, Command, Request
from terminal.matching.balancing.units import BalancingDirection, BalancingPair, BalancingProduct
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
    direction: BalancingDirection = BalancingDirection.UP  # ignored for aFRR, whose band is held both ways

    @property
    def directions(self) -> tuple[BalancingDirection, ...]:
        return tuple(BalancingDirection) if self.product is BalancingProduct.AFRR else (self.direction,)

    @property
    def label(self) -> Message:
        if self.product is BalancingProduct.AFRR:
            return msg("aFRR both ways")
        return self.direction.of(self.product)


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
    capacity: Decimal  # the unsold MW that the caller must offer: her own, and those pooled with her
    bids: tuple[ReserveBid, ...]  # her own and her pool's; the TSO gets everyone's once it has closed
    leader: str  # the name of the BRP that the caller can pool her units with, or empty
    pooled: bool  # she has done so
    pool_members: tuple[str, ...]  # the names of those who have pooled their units with her
    awaits_approval: bool  # she has sent a newer bid, which does not count yet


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
class SubmitReserveOffer(Command[BidOutcome]):
    """Replaces the company's offer. It must be signed, and cover all its capacity and that of its pool."""

    roles = TRADERS
    auction_id: int
    pairs: tuple[BalancingPair, ...]
    signature: bytes = field(default=b"", compare=False, kw_only=True)  # of its `bid_document`


@dataclass(frozen=True)
class PoolReserve(Command[BidOutcome]):
    """Lets the leader of the company's balancing group offer its units, in place of an offer of its own.

    It must be signed. The company holds its part of what the pool wins, and is paid for that part.
    """

    roles = TRADERS
    auction_id: int
    signature: bytes = field(default=b"", compare=False, kw_only=True)  # of its `bid_document`


@dataclass(frozen=True)
class WithdrawReserveOffer(Command[None]):
    """Withdraws the company's offer from an auction, or its units from a pool."""

    roles = TRADERS
    auction_id: int


@dataclass(frozen=True)
class ImposeReserve(Command[None]):
    """Covers a shortfall with a public-service obligation."""

    roles = TSO
    auction_id: int
    participant: str
    price: Decimal
    megawatts: Decimal

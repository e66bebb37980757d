"""What the firm bids of balancing and reserves share: a signature, and a second trader's approval."""

from dataclasses import dataclass, field
from datetime import datetime

from terminal.exchange.api.interface import READERS_AND_TSO, TRADERS, TSO, Command, Request
from terminal.text import Message


@dataclass(frozen=True, slots=True)
class BidOutcome:
    awaits_approval: bool  # the bid does not count until a second trader approves it
    version: int | None = None  # of a daily offer that counts


@dataclass(frozen=True, slots=True)
class PendingBid:
    id: int
    title: Message
    user: str
    sent: datetime
    lapses: datetime  # unless it is approved before then
    document: bytes


@dataclass(frozen=True)
class ListPendingBids(Request[list[PendingBid]]):
    """Lists the company's balancing and reserve bids that await approval, the most urgent first."""

    roles = READERS_AND_TSO - TSO


@dataclass(frozen=True)
class ApproveBid(Command[BidOutcome]):
    """Makes another trader's bid count, if the rules still allow it. The `signature` is over its document."""

    roles = TRADERS
    bid_id: int
    signature: bytes = field(compare=False)


@dataclass(frozen=True)
class DiscardBid(Command[None]):
    """Drops a bid that awaits approval. The bid that counted before it still counts."""

    roles = TRADERS
    bid_id: int

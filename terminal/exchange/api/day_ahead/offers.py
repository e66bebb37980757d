"""Block definitions and offers."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.auth.receipts import Receipt
from terminal.exchange.api.interface import OPERATORS, TRADERS, Command, Request
from terminal.market.blocks import BlockDefinition
from terminal.market.offer import Offer, OfferKey, Side
from terminal.market.problems import Problem
from terminal.market.terms import Terms
from terminal.text import Message, msg


@dataclass(frozen=True, slots=True)
class StoredDefinition:
    id: int
    definition: BlockDefinition


@dataclass(frozen=True)
class ListBlockDefinitions(Request[list[StoredDefinition]]):
    """Lists the system's block definitions, and the caller's own."""


@dataclass(frozen=True)
class DefineBlock(Command[int]):
    """Adds or replaces a block definition. Offers already sent keep the periods that they had."""

    definition: BlockDefinition
    replaces: int | None = None


@dataclass(frozen=True)
class DeleteBlockDefinition(Command[None]):
    """Deletes a block definition. Offers already sent keep the periods that they had."""

    definition_id: int


class OfferStatus(StrEnum):
    ACTIVE = "active"
    PENDING = "pending"  # it awaits a second trader's approval, and does not count
    REPLACED = "replaced"
    CANCELLED = "cancelled"

    @property
    def label(self) -> Message:
        return {
            "active": msg("Active"),
            "pending": msg("Awaiting approval"),
            "replaced": msg("Replaced"),
            "cancelled": msg("Cancelled"),
        }[self]


class PortalState(StrEnum):
    """What she says became of a file that the live desk recorded."""

    EXPORTED = "exported"
    UPLOADED = "uploaded"
    NEVER_SENT = "never-sent"  # so the version before it counts
    WITHDRAWN = "withdrawn"  # cancelled on the portal, so no version counts

    @property
    def label(self) -> Message:
        return {
            PortalState.EXPORTED: msg("Exported, not ticked as uploaded"),
            PortalState.UPLOADED: msg("Uploaded"),
            PortalState.NEVER_SENT: msg("Never sent"),
            PortalState.WITHDRAWN: msg("Cancelled on the portal"),
        }[self]


@dataclass(frozen=True, slots=True)
class OfferVersion:
    id: int  # the offer's code
    participant: str  # EIC
    company: str
    key: OfferKey
    version: int
    identification: str
    status: OfferStatus
    received: datetime
    user: str
    steps: int
    blocks: int
    energy: Decimal
    guarantee: Decimal
    portal: PortalState | None = None  # only on a live desk


@dataclass(frozen=True, slots=True)
class OfferDetail:
    version: OfferVersion
    offer: Offer
    definitions: tuple[BlockDefinition, ...]  # of its blocks, as they stood when it was sent


@dataclass(frozen=True)
class ListOffers(Request[list[OfferVersion]]):
    """Lists every version of her offers, newest first. An operator sees those of all real participants."""

    day: date | None = None
    side: Side | None = None
    first_day: date | None = None  # leaves out the delivery days before it


@dataclass(frozen=True)
class GetOffer(Request[OfferDetail]):
    """Gives one version of an offer, with its bids."""

    offer_id: int


@dataclass(frozen=True, slots=True)
class BiddingPosition:
    terms: Terms
    latest: OfferDetail | None  # the last version, even if it does not count
    standing: OfferDetail | None  # the one that counts

    @property
    def baseline(self) -> OfferDetail | None:
        """What a draft is compared with: the last version, unless a live desk's was never sent."""
        never_sent = self.latest and self.latest.version.portal is PortalState.NEVER_SENT
        return (self.standing if never_sent else None) or self.latest

    @property
    def next_version(self) -> int:
        return self.latest.version.version + 1 if self.latest else 1


@dataclass(frozen=True)
class GetBiddingPosition(Request[BiddingPosition]):
    """Gives the terms on which an offer would be judged, and its latest version.

    It answers for any day, open or not; `terms.obstacles` say why it could not be bid for now.
    """

    roles = TRADERS
    key: OfferKey


@dataclass(frozen=True, slots=True)
class Submission:
    key: OfferKey | None
    version: int | None  # None: refused
    problems: tuple[Problem, ...]
    warnings: tuple[Problem, ...]
    awaits_approval: bool = False
    receipt: Receipt | None = None
    late: bool = False  # a live desk recorded it after its gate had closed

    @property
    def valid(self) -> bool:
        return not self.problems


@dataclass(frozen=True)
class SubmitOffer(Command[Submission]):
    """Submits an offer file with its sender's signature. An operator names the participant who asked."""

    document: bytes
    signature: bytes = field(compare=False)  # signing the same file again gives another
    participant: str | None = None
    accepted_warnings: tuple[Problem, ...] = ()  # those that the sender was shown, for the audit trail
    check_only: bool = field(default=False, compare=False)  # judge it in every way, but keep nothing

    def was_only_judged(self, answer: Submission) -> bool:
        return self.check_only


@dataclass(frozen=True)
class ApproveOffer(Command[Submission]):
    """Approves a colleague's offer with a second signature on its file, so that it counts."""

    roles = TRADERS
    offer_id: int
    signature: bytes = field(compare=False)  # of the offer's file


@dataclass(frozen=True)
class CancelOffers(Command[list[OfferVersion]]):
    """Cancels a side of a day, at one resolution or at all. An operator names the participant who asked."""

    day: date
    side: Side
    minutes: int | None = None
    participant: str | None = None


@dataclass(frozen=True)
class CancelLastHour(Command[list[OfferVersion]]):
    """Takes 23:00-24:00 out of the offers of a participant who has no BRP for the next day."""

    roles = OPERATORS
    day: date
    participant: str

"""Who buys by tender, and each buyer's own list of the sellers who may bid."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from terminal.exchange.api.interface import READERS, TRADERS, TSO, Command, Request
from terminal.text import Message, msg


@dataclass(frozen=True, slots=True)
class ProcurementBuyer:
    eic: str
    name: str
    network_operator: bool  # otherwise it is a universal or last-resort supplier
    simulated: bool
    qualified: tuple[str, ...]  # the sellers' names, which the rules make public
    last_tender: date | None  # she must call one at least once a year


@dataclass(frozen=True)
class ListProcurementBuyers(Request[list[ProcurementBuyer]]):
    """The companies that buy by tender, each with the sellers that it has qualified."""

    roles = READERS | TSO


class QualificationStatus(StrEnum):
    APPLIED = "applied"
    QUALIFIED = "qualified"
    REFUSED = "refused"
    EXCLUDED = "excluded"  # after she had qualified

    @property
    def label(self) -> Message:
        return {
            QualificationStatus.APPLIED: msg("Awaiting the buyer's answer"),
            QualificationStatus.QUALIFIED: msg("Qualified"),
            QualificationStatus.REFUSED: msg("Not qualified"),
            QualificationStatus.EXCLUDED: msg("Excluded"),
        }[self]


@dataclass(frozen=True, slots=True)
class SellerQualification:
    buyer: str  # its EIC
    buyer_name: str
    seller: str
    seller_name: str
    status: QualificationStatus
    applied: date
    bids_from: date  # once qualified, she may bid in the tenders that are launched from this day on
    statement: str
    answer: str


@dataclass(frozen=True)
class ListQualifications(Request[list[SellerQualification]]):
    """The applications that the caller's company has made or received. The operator sees all."""


@dataclass(frozen=True)
class ApplyToQualify(Command[None]):
    """Asks a buyer for a place on its list of sellers. `statement` says how its criteria are met."""

    roles = TRADERS
    buyer: str
    statement: str


@dataclass(frozen=True)
class DecideQualification(Command[None]):
    """The buyer qualifies an applicant, or gives a reason to refuse her or to exclude a qualified seller."""

    roles = TRADERS
    seller: str
    qualified: bool
    reason: str = ""

"""Objections to a trade confirmation or to a note, and the answers to them."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.exchange.api.documents import DocumentKind, document_name
from terminal.exchange.api.interface import OPERATORS, READERS, TRADERS, TSO, Command, Request
from terminal.text import Message, msg


class ObjectionStatus(StrEnum):
    OPEN = "open"
    UPHELD = "upheld"
    REJECTED = "rejected"

    @property
    def label(self) -> Message:
        return {"open": msg("Awaiting an answer"), "upheld": msg("Upheld"), "rejected": msg("Rejected")}[self]


@dataclass(frozen=True, slots=True)
class Objection:
    id: int
    confirmation: str  # its id, or a note's reference
    confirmation_version: int
    day: date
    company: str
    user: str
    filed: datetime
    reason: str
    status: ObjectionStatus
    answer: str | Message | None
    answered: datetime | None
    kind: DocumentKind = DocumentKind.TRADE_CONFIRMATION
    period: str = ""
    figure: str = ""
    answer_by: date | None = None
    adjustment: Decimal | None = None  # that upholding it added to a daily note

    @property
    def subject(self) -> Message | str:
        return document_name(self.kind, self.confirmation, self.day)


@dataclass(frozen=True)
class ListObjections(Request[list[Objection]]):
    """A company's own objections. The operator and the TSO each see those that they have to answer."""

    roles = READERS | TSO
    day: date | None = None


@dataclass(frozen=True)
class FileObjection(Command[Objection]):
    """Objects to a trade confirmation by its id, or to any note by its reference. It suspends nothing.

    For a note, `period` and `figure` say which hours and which figure are disputed.
    """

    roles = TRADERS
    confirmation: str
    reason: str
    period: str = ""
    figure: str = ""


@dataclass(frozen=True)
class DecideObjection(Command[Objection]):
    """Upholds or rejects an objection.

    For a trade confirmation, a corrected quantity or price issues a new version. For a daily settlement
    note, `adjustment` is added to the note: it is before VAT, and above zero if it is paid to her.
    """

    roles = OPERATORS | TSO
    objection_id: int
    upheld: bool
    answer: str
    quantity: Decimal | None = None
    price: Decimal | None = None
    adjustment: Decimal | None = None

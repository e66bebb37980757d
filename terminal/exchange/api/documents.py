"""The notes and confirmations that are issued after trading, and the invoices that follow them."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from terminal.exchange.api.interface import READERS, TSO, Command, Request
from terminal.market.codes import OpenCode
from terminal.market.settlement import Segment
from terminal.text import Message, msg


class DocumentKind(OpenCode):
    """What can be objected to, or invoiced."""

    TRADE_CONFIRMATION = "trade-confirmation"
    DAILY_NOTE = "daily-note"
    METER_VALUES = "meter-values"
    GROUP_TOTALS = "group-totals"
    IMBALANCE_NOTE = "imbalance-note"
    BALANCING_CONFIRMATION = "balancing-confirmation"
    BALANCING_NOTE = "balancing-note"
    PENALTY_NOTE = "penalty-note"
    RESERVE_NOTE = "reserve-note"
    PRIORITY_NOTE = "priority-note"
    LATE_INTEREST = "late-interest"

    @property
    def label(self) -> Message | str:
        return _LABELS.get(self, self.value)

    @property
    def is_answered_by_operator(self) -> bool:
        """The operator answers for these, and the TSO for all the others."""
        return self in (DocumentKind.TRADE_CONFIRMATION, DocumentKind.DAILY_NOTE)


_LABELS = {
    DocumentKind.TRADE_CONFIRMATION: msg("Trade confirmation"),
    DocumentKind.DAILY_NOTE: msg("Daily settlement note"),
    DocumentKind.METER_VALUES: msg("Meter values"),
    DocumentKind.GROUP_TOTALS: msg("Group's metered totals"),
    DocumentKind.IMBALANCE_NOTE: msg("Imbalance note"),
    DocumentKind.BALANCING_CONFIRMATION: msg("Balancing confirmation"),
    DocumentKind.BALANCING_NOTE: msg("Balancing note"),
    DocumentKind.PENALTY_NOTE: msg("Penalty note"),
    DocumentKind.RESERVE_NOTE: msg("Reserve note"),
    DocumentKind.PRIORITY_NOTE: msg("Priority production note"),
    DocumentKind.LATE_INTEREST: msg("Late interest"),
}


def document_name(kind: DocumentKind, reference: str, day: date) -> Message:
    """As a person is shown it. A daily note's reference is only for programs, and ends in its market's id."""
    if kind is not DocumentKind.DAILY_NOTE:
        return msg("{kind} {reference}", kind=kind.label, reference=reference)
    market = Segment(reference.partition(f"{day}-")[2])
    return msg("Settlement note for {day} ({market})", day=day, market=market.label)


@dataclass(frozen=True, slots=True)
class IssuedDocument:
    """One version of a note or confirmation. A correction is the next version under the same reference."""

    reference: str  # unique among one participant's
    version: int
    kind: DocumentKind
    participant: str
    company: str
    first_day: date
    last_day: date
    issued: datetime
    object_by: date  # the last day
    amount: Decimal | None  # before VAT, and above zero if paid to her; None if it is never invoiced
    vat: Decimal | None
    contested: bool  # an objection awaits its answer

    @property
    def name(self) -> Message:
        return document_name(self.kind, self.reference, self.first_day)

    def can_be_objected_to(self, today: date) -> bool:
        return not self.contested and today <= self.object_by

    @property
    def total(self) -> Decimal | None:
        return None if self.amount is None or self.vat is None else self.amount + self.vat


@dataclass(frozen=True)
class ListDocuments(Request[list[IssuedDocument]]):
    """The TSO's notes and confirmations, newest first. `month` is any day of the month that they are for."""

    roles = READERS | TSO
    month: date | None = None
    kind: DocumentKind | None = None
    all_versions: bool = False


@dataclass(frozen=True, slots=True)
class InvoicePayment:
    day: date
    amount: Decimal  # above zero, whichever way it went
    from_guarantee: bool = False


@dataclass(frozen=True, slots=True)
class Invoice:
    """For a note's total or, after a correction, for the difference. Above zero, the TSO pays."""

    id: int
    reference: str  # of the note
    version: int
    kind: DocumentKind
    participant: str
    company: str
    month: date
    issued: date
    due: date
    amount: Decimal
    vat: Decimal
    payments: tuple[InvoicePayment, ...]
    interest: Decimal  # so far, and signed like the amount. It is invoiced once the rest is paid.

    @property
    def total(self) -> Decimal:
        return self.amount + self.vat

    @property
    def outstanding(self) -> Decimal:
        """Never below zero."""
        return abs(self.total) - sum(payment.amount for payment in self.payments)


@dataclass(frozen=True)
class ListInvoices(Request[list[Invoice]]):
    """The invoices between the TSO and the caller's company, newest first. The TSO sees everyone's."""

    roles = READERS | TSO
    month: date | None = None


@dataclass(frozen=True)
class InvoiceMonth(Command[int]):
    """Gives notice that objections to a month's notes are closed, and invoices them. Gives the count."""

    roles = TSO
    month: date


@dataclass(frozen=True)
class RecordInvoicePayment(Command[None]):
    """Records a payment of all or part of an invoice. `day` is today unless it is given."""

    roles = TSO
    invoice_id: int
    amount: Decimal
    day: date | None = None

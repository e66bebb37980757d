"""A month's imbalance note, with the objection and the invoice that have followed it."""

from dataclasses import dataclass
from datetime import date

from terminal.desk.desk import Desk
from terminal.exchange.api.documents import DocumentKind, Invoice, ListInvoices
from terminal.exchange.api.imbalance.settlement import GetImbalance, ImbalanceStatement
from terminal.exchange.api.objections import ListObjections, Objection


@dataclass(frozen=True, slots=True)
class MonthNote:
    statement: ImbalanceStatement
    objection: Objection | None = None  # the latest
    invoice: Invoice | None = None  # of this version


def month_note(desk: Desk, month: date, participant: str | None) -> MonthNote:
    statement = desk.call(GetImbalance(month, participant))
    if not (note := statement.document):
        return MonthNote(statement)
    objections = (
        each
        for each in desk.call(ListObjections(note.first_day))
        if (each.confirmation, each.company) == (note.reference, note.company)
    )
    invoices = (
        each
        for each in desk.call(ListInvoices(month))
        if (each.participant, each.kind, each.version)
        == (note.participant, DocumentKind.IMBALANCE_NOTE, note.version)
    )
    return MonthNote(statement, next(objections, None), next(invoices, None))

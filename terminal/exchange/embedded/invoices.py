"""Invoices for the TSO's notes, their payment, and the interest on paying late."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from sqlalchemy import ColumnElement, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.documents import (
    DocumentKind,
    Invoice,
    InvoiceMonth,
    InvoicePayment,
    ListInvoices,
    RecordInvoicePayment,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.documents import of_month, working_days
from terminal.exchange.embedded.work import EVERYONE, Work, handles
from terminal.exchange.storage.document_tables import DocumentRow, InvoiceRow, documents, invoices
from terminal.market.amounts import MONEY_PLACES, fits, rounded, ticks
from terminal.market.months import month_of, month_text
from terminal.matching.ticks import in_lei
from terminal.text import msg

_i = invoices.c
_NOTHING = Decimal("0.00")


def awaiting_invoice(work: Work, *conditions: ColumnElement[bool]) -> list[DocumentRow]:
    return work.find(DocumentRow, documents.c.to_invoice, *conditions, order_by=[documents.c.id])


@handles(InvoiceMonth)
def invoice_month(work: Work, request: InvoiceMonth) -> int:
    month = month_of(request.month)
    if not (notes := awaiting_invoice(work, of_month(month))):
        raise Refusal(msg("No note for {month} is waiting for its invoice.", month=month_text(month)))
    if work.today <= (last_day := max(note.object_by for note in notes)):
        raise Refusal(
            msg("The notes can be objected to through {day}. Invoice them after that.", day=last_day)
        )
    record(work, Action.MONTH_INVOICED, EVERYONE, month=month_text(month))
    work.db.execute(update(documents).where(of_month(month)).values(to_invoice=False))
    return sum(_invoice_difference(work, note) for note in notes)


def _invoice_difference(work: Work, note: DocumentRow) -> bool:
    """Invoices what the note's earlier invoices have not covered. Gives False if that is nothing."""
    hers = _i.participant_id == note.participant_id, _i.reference == note.reference, _i.kind == note.kind
    earlier = work.find(InvoiceRow, *hers)
    amount = (note.amount or _NOTHING) - sum(invoice.amount for invoice in earlier)
    vat = (note.vat or _NOTHING) - sum(invoice.vat for invoice in earlier)
    if amount + vat:
        _issue(work, note, note.kind, month_of(note.first_day), amount, vat)
    return bool(amount + vat)


def _issue(
    work: Work,
    source: DocumentRow | InvoiceRow,
    kind: DocumentKind,
    month: date,
    amount: Decimal,
    vat: Decimal,
) -> None:
    due = working_days(work).pay_by(work.today)
    rate = work.profile.require_after_trading().late_interest.on(due)
    invoice = work.add(
        InvoiceRow,
        {
            "participant_id": source.participant_id,
            "reference": source.reference,
            "version": source.version,
            "kind": kind,
            "month": month,
            "issued": work.today,
            "due": due,
            "amount": amount,
            "vat": vat,
            "interest_rate": Decimal(0) if kind is DocumentKind.LATE_INTEREST else rate,  # no compounding
            "payments": (),
            "paid": False,
        },
    )
    details = {"id": invoice.id, "reference": invoice.reference, "total": amount + vat, "due": due}
    record(work, Action.INVOICE_ISSUED, invoice.participant_id, currency=work.profile.currency, **details)


@handles(RecordInvoicePayment)
def record_invoice_payment(work: Work, request: RecordInvoicePayment) -> None:
    pay(work, unpaid(work, request.invoice_id), InvoicePayment(request.day or work.today, request.amount))


def unpaid(work: Work, invoice_id: int) -> InvoiceRow:
    if invoice := work.first(InvoiceRow, _i.id == invoice_id, ~_i.paid):
        return invoice
    raise Refusal(msg("There is no unpaid invoice {id}.", id=invoice_id))


def outstanding(invoice: InvoiceRow) -> Decimal:
    return abs(invoice.amount + invoice.vat) - sum(payment.amount for payment in invoice.payments)


def pay(work: Work, invoice: InvoiceRow, payment: InvoicePayment) -> None:
    left, currency = outstanding(invoice), work.profile.currency
    if not (0 < payment.amount <= left and fits(payment.amount, MONEY_PLACES)):
        text = msg(
            "The amount is above zero and at most {most} {currency}, with up to two decimals.",
            most=left,
            currency=currency,
        )
        raise Refusal(text)
    if not invoice.issued <= payment.day <= work.today:
        raise Refusal(msg("The day of payment is from {first} to today.", first=invoice.issued))
    amount = rounded(payment.amount)
    payments = (*invoice.payments, InvoicePayment(payment.day, amount, payment.from_guarantee))
    work.db.execute(update(invoices).filter_by(id=invoice.id).values(payments=payments, paid=amount == left))
    details = {"id": invoice.id, "amount": amount, "currency": currency, "day": payment.day}
    record(work, Action.INVOICE_PAID, invoice.participant_id, **details)
    if amount == left and (interest := _interest(work, invoice, payments)):
        _issue(work, invoice, DocumentKind.LATE_INTEREST, invoice.month, interest, _NOTHING)


def _interest(work: Work, invoice: InvoiceRow, payments: tuple[InvoicePayment, ...]) -> Decimal:
    """Each part bears interest until it was paid, and what is left until today."""
    total, calendar = invoice.amount + invoice.vat, working_days(work)
    rest = InvoicePayment(work.today, abs(total) - sum(payment.amount for payment in payments))
    owed = sum(
        calendar.late_interest(
            ticks(part.amount, MONEY_PLACES), invoice.due, part.day, Fraction(invoice.interest_rate)
        )
        for part in (*payments, rest)
    )
    return in_lei(owed if total > 0 else -owed)


@handles(ListInvoices)
def list_invoices(work: Work, request: ListInvoices) -> list[Invoice]:
    wanted = [] if request.month is None else [_i.month == month_of(request.month)]
    rows = work.find(InvoiceRow, work.visible_participants(), *wanted, order_by=[_i.id.desc()])
    parties = work.participants(row.participant_id for row in rows)
    return [
        Invoice(
            row.id,
            row.reference,
            row.version,
            row.kind,
            parties[row.participant_id].eic,
            parties[row.participant_id].name,
            row.month,
            row.issued,
            row.due,
            row.amount,
            row.vat,
            row.payments,
            _interest(work, row, row.payments),
        )
        for row in rows
    ]

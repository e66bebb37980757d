"""What a simulated TSO does with any note: it answers objections, sends invoices and sees them paid.

It waits for the last day allowed, which leaves the owner time to do each herself in the TSO's seat.
"""

from dataclasses import replace
from datetime import date, datetime

from terminal.exchange.api.documents import InvoiceMonth, InvoicePayment
from terminal.exchange.api.objections import ObjectionStatus
from terminal.exchange.embedded import invoices, objections
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import document_tables
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.document_tables import InvoiceRow
from terminal.market.calendar import ONE_DAY
from terminal.market.months import month_of
from terminal.text import msg


def attend(work: Work, since: datetime) -> None:
    if work.profile.date_of(since) == work.today:
        return
    text = msg("Simulated answer: the figures were checked against the records, and they stand.")
    waiting = t.objections.c.status == ObjectionStatus.OPEN, t.objections.c.answer_by <= work.today
    for objection in objections.find(work, *waiting):
        objections.answer(work, objection, ObjectionStatus.REJECTED, text)
    closing: dict[date, date] = {}
    for note in invoices.awaiting_invoice(work):
        month = month_of(note.first_day)
        closing[month] = max(note.object_by + ONE_DAY, closing.get(month, date.min))
    for month, day in sorted(closing.items()):
        if day <= work.today:
            invoices.invoice_month(_on(work, day, since), InvoiceMonth(month))
    i = document_tables.invoices.c
    for invoice in work.find(InvoiceRow, ~i.paid, i.due <= work.today, order_by=[i.id]):
        payment = InvoicePayment(invoice.due, invoices.outstanding(invoice))
        invoices.pay(_on(work, invoice.due, since), invoice, payment)


def _on(work: Work, day: date, since: datetime) -> Work:
    """Dates the work to that day, which the clock may have jumped over."""
    return replace(work, now=max(since, work.profile.day(day).start))

"""The invoices between the TSO and the participants, with what is late."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.imbalance import invoice_report
from terminal.desk.reports.wording import money_text
from terminal.exchange.api.documents import Invoice, ListInvoices, RecordInvoicePayment
from terminal.exchange.api.imbalance.responsibility import DrawOnGuarantee
from terminal.exchange.api.interface import READERS_AND_TSO
from terminal.exchange.api.participants import Entitlement
from terminal.market.amounts import MONEY_PLACES
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form
from terminal.views.widgets.saving import save_report
from terminal.views.widgets.screens import PlainListScreen


class InvoicesScreen(PlainListScreen[Invoice]):
    title, printable = msg("Invoices"), True
    opens_on_first_row = True
    roles, entitlement = READERS_AND_TSO, Entitlement.BALANCE
    manual = "reference/after-trading.md#objections-corrections-and-invoices"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("There are no invoices. They follow a month's notes, once objections close.")
        )
        self.figures = self.add_headline()
        self.table.identity = lambda invoice: invoice.id
        self.table.list.tint = lambda invoice: Tint.FAULT.colour if self._is_late(invoice) else None
        if workspace.is_tso:
            self.add_row_button(
                tr("Record a payment…"), self._record, lambda i: i.outstanding > 0, default=True
            )
            self.add_row_button(
                tr("Draw on the guarantee…"), self._draw, lambda i: self._is_late(i) and i.total < 0
            )
        self.add_row_button(tr("Save as PDF…"), self._save, default=not workspace.is_tso)

    def query(self) -> Callable[[Desk], Sequence[Invoice]]:
        return lambda desk: desk.call(ListInvoices())

    def rows(self, loaded: Sequence[Invoice]) -> Sequence[Invoice]:
        late = [invoice for invoice in loaded if self._is_late(invoice)]
        sums = {
            tr("Owed to the TSO"): [invoice.outstanding for invoice in loaded if invoice.total < 0],
            tr("Owed by the TSO"): [invoice.outstanding for invoice in loaded if invoice.total > 0],
            tr("Of which overdue"): [invoice.outstanding for invoice in late],
            tr("Interest so far"): [abs(invoice.interest) for invoice in late],
        }
        self.figures.show_figures(
            [
                KeyFigure(name, money_text(sum(parts, Decimal(0)), self.profile.currency))
                for name, parts in sums.items()
            ]
        )
        return loaded

    def columns(self) -> Sequence[Column[Invoice]]:
        make = self.workspace.columns
        whose: list[Column[Invoice]] = [Column(tr("Participant"), lambda invoice: invoice.company)]
        return [
            Column(tr("No."), lambda invoice: invoice.id),
            *(whose if self.workspace.is_tso else []),
            Column(tr("Reference"), lambda invoice: invoice.reference),
            Column(tr("Kind"), lambda invoice: str(invoice.kind.label)),
            make.money(tr("Total with VAT"), lambda invoice: invoice.total),
            make.money(tr("Left to pay"), lambda invoice: invoice.outstanding),
            make.money(tr("Interest"), lambda invoice: invoice.interest or None),
            Column(tr("Due"), lambda invoice: invoice.due),
            Column(tr("Status"), self._standing),
        ]

    def _is_late(self, invoice: Invoice) -> bool:
        return invoice.outstanding > 0 and invoice.due < self.workspace.today

    def _standing(self, invoice: Invoice) -> str:
        if not invoice.outstanding:
            return tr("Paid")
        return tr("Overdue") if self._is_late(invoice) else tr("Not yet due")

    def _record(self, invoice: Invoice) -> None:
        form = Form(self, tr("Record a payment"), tr("Record"), f"{invoice.company}, {invoice.reference}")
        amount = form.add(
            f"{tr('Amount')} ({self.profile.currency})", AmountField(MONEY_PLACES, invoice.outstanding)
        )
        day = form.add(tr("Paid on"), DayField(self.workspace.today))
        form.then_send(self.workspace, lambda: RecordInvoicePayment(invoice.id, amount.value(), day.value()))

    def _draw(self, invoice: Invoice) -> None:
        text = tr("Pay invoice {id} from the guarantee of {name}?", id=invoice.id, name=invoice.company)
        ask(
            self,
            text,
            {tr("Draw on the guarantee"): partial(self.workspace.send, DrawOnGuarantee(invoice.id))},
        )

    def _save(self, invoice: Invoice) -> None:
        report = invoice_report(self.workspace.info, self.workspace.columns, invoice)
        save_report(self, self.workspace, report, ".pdf")

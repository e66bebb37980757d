"""What is owed either way, and how a day's money adds up."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.money import DayBalance, GetDayBalance, ListObligations, Obligation, RecordPayment
from terminal.market.amounts import MONEY_PLACES, exact
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen
from terminal.views.widgets.table import Table


class Payments(PlainListScreen[Obligation]):
    title = msg("Payments")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("Nothing is owed yet. Each day's results add what is due."))
        self.table.identity = lambda owed: (owed.participant, owed.day, owed.segment)
        self.balance: Table[tuple[str, Decimal]] = Table(
            tr("Select a row to see how its day's money adds up.")
        )
        self.add_beside(self.balance, 33)
        self.table.selected_changed.connect(self._ask_balance)
        self.add_row_button(
            tr("Record a payment…"), self._record, lambda owed: bool(owed.outstanding), default=True
        )

    def query(self) -> Callable[[Desk], Sequence[Obligation]]:
        return lambda desk: desk.call(ListObligations())

    def columns(self) -> Sequence[Column[Obligation]]:
        make = self.workspace.columns
        return [
            Column(tr("Delivery day"), lambda owed: owed.day),
            Column(tr("Participant"), lambda owed: owed.company),
            Column(tr("Market"), lambda owed: str(owed.segment.label)),
            Column(tr("Kind"), lambda owed: tr("Direct debit") if owed.net < 0 else tr("Payment order")),
            make.money(tr("Net"), lambda owed: owed.net),
            make.money(tr("Paid"), lambda owed: owed.paid),
            make.money(tr("Outstanding"), lambda owed: owed.outstanding),
        ]

    def _ask_balance(self) -> None:
        self.balance.fill([], [])
        if owed := self.table.selected():
            self.workspace.run(
                self, lambda desk: desk.call(GetDayBalance(owed.day, owed.segment)), self._show_balance
            )

    def _show_balance(self, balance: DayBalance | None) -> None:
        if balance is None:
            return
        lines = [
            (tr("Participants"), balance.participants),
            (tr("Congestion rent"), balance.congestion_rent),
            (tr("Fees"), balance.fees),
            (tr("VAT"), balance.vat),
            (tr("Corrections"), balance.corrections),
            (tr("Rounding"), balance.rounding),
            (tr("Total"), balance.total),
        ]
        amount = f"{tr('Amount')} ({self.profile.currency})"
        columns: list[Column[tuple[str, Decimal]]] = [
            Column(tr("Item"), lambda line: line[0]),
            Column(amount, lambda line: Decimal(exact(line[1], 5))),
        ]
        self.balance.fill(columns, lines)

    def _record(self, owed: Obligation) -> None:
        form = Form(self, tr("Record a payment"), tr("Save"), f"{owed.company}, {owed.day}")
        amount = form.add(
            f"{tr('Amount')} ({self.profile.currency})", AmountField(MONEY_PLACES, abs(owed.outstanding))
        )
        form.then_send(
            self.workspace, lambda: RecordPayment(owed.participant, owed.day, amount.value(), owed.segment)
        )

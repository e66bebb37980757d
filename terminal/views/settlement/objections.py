"""The list of objections, and the form in which the operator or the TSO answers one."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QPlainTextEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import money_text, short_day
from terminal.exchange.api.day_ahead.results import Confirmation, ListConfirmations
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.interface import READERS, TSO
from terminal.exchange.api.objections import DecideObjection, ListObjections, Objection, ObjectionStatus
from terminal.market.amounts import MONEY_PLACES
from terminal.models.workspace import Workspace
from terminal.text import excerpt, msg, tr
from terminal.views.settlement.objecting import trade_text
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen


def objection_text(objection: Objection, currency: str) -> str:
    """What was objected to and why, and then the answer."""
    disputed = ", ".join(filter(None, (objection.period, objection.figure)))
    lines = [f"{disputed}: {objection.reason}" if disputed else objection.reason]
    if objection.answer:
        lines.append(f"{objection.status.label}. {objection.answer}")
    elif objection.answer_by:
        lines.append(tr("The answer is due by {day}.", day=short_day(objection.answer_by)))
    if objection.adjustment:
        lines.append(
            tr("The note was adjusted by {amount}.", amount=money_text(objection.adjustment, currency))
        )
    return "\n".join(lines)


class Objections(PlainListScreen[Objection]):
    title, roles = msg("Objections"), READERS | TSO
    opens_on_first_row = True
    manual = "reference/after-trading.md#objections-corrections-and-invoices"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("There are no objections. One is filed from a confirmation or a note.")
        )
        self._day_wanted = self.add_optional_day(workspace.day_in_view)
        self._has_deadlines = False
        self.table.identity = lambda objection: objection.id
        self.add_details(partial(objection_text, currency=self.profile.currency))
        if not workspace.desk.role.has_company:
            self.add_row_button(
                tr("Answer…"), self._answer, lambda each: each.status is ObjectionStatus.OPEN, default=True
            )

    def query(self) -> Callable[[Desk], Sequence[Objection]]:
        request = ListObjections(self._day_wanted())
        return lambda desk: desk.call(request)

    def show_loaded(self, loaded: Sequence[Objection]) -> None:
        self._has_deadlines = any(objection.answer_by for objection in loaded)
        super().show_loaded(loaded)

    def columns(self) -> Sequence[Column[Objection]]:
        whose: Column[Objection] = Column(tr("Participant"), lambda each: each.company)
        due: Column[Objection] = Column(tr("Answer due"), lambda each: each.answer_by)
        return [
            Column(tr("Objected to"), lambda each: str(each.subject)),
            *([] if self.workspace.desk.role.has_company else [whose]),
            *self.workspace.columns.times(tr("Filed"), lambda each: each.filed),
            Column(tr("Status"), lambda each: str(each.status.label)),
            *([due] if self._has_deadlines else []),
            Column(tr("Reason"), lambda each: each.reason),
            Column(tr("Answer"), lambda each: each.answer and str(each.answer)),
        ]

    def _answer(self, objection: Objection) -> None:
        def disputed_trade(desk: Desk) -> Confirmation | None:
            is_trade = objection.kind is DocumentKind.TRADE_CONFIRMATION
            trades = desk.call(ListConfirmations(objection.day)) if is_trade else []
            return next((trade for trade in trades if trade.id == objection.confirmation), None)

        self.workspace.run(self, disputed_trade, partial(self._ask_for_decision, objection))

    def _ask_for_decision(self, objection: Objection, trade: Confirmation | None) -> None:
        form = Form(self, tr("Answer the objection"), tr("Send the answer"), self._facts(objection, trade))
        upheld = form.add(tr("Decision"), Choice([(False, tr("Reject")), (True, tr("Uphold"))]))
        answer = form.add(tr("Reason"), QPlainTextEdit(tabChangesFocus=True))
        profile, currency = self.profile, self.profile.currency

        def correction(title: str, places: int, hint: str, *, applies: bool) -> AmountField:
            field = form.add(title, AmountField(places, hint=hint))
            form.fields.setRowVisible(field, applies)
            field.setEnabled(False)
            upheld.currentIndexChanged.connect(lambda: field.setEnabled(upheld.value()))
            upheld.currentIndexChanged.connect(field.clear)
            return field

        quantity, price = (
            correction(title, places, tr("Unchanged"), applies=trade is not None)
            for title, places in (
                (f"{tr('Corrected quantity')} (MW)", profile.quantity_decimals),
                (f"{tr('Corrected price')} ({currency}/MWh)", profile.price_decimals),
            )
        )
        adjustment = correction(
            f"{tr('Adjustment')} ({currency})",
            MONEY_PLACES,
            tr("Before VAT; above zero is paid out"),
            applies=objection.kind is DocumentKind.DAILY_NOTE,
        )

        def command() -> DecideObjection:
            figures = quantity.optional(), price.optional(), adjustment.optional()
            return DecideObjection(objection.id, upheld.value(), answer.toPlainText(), *figures)

        form.then_send(self.workspace, command)

    def _facts(self, objection: Objection, trade: Confirmation | None) -> str:
        disputed = {tr("Period"): objection.period, tr("Figure"): objection.figure}
        lines = [f"{objection.company}: {objection.subject}"]
        lines += [f"{name}: {text}" for name, text in disputed.items() if text]
        if trade:
            lines.append(trade_text(self.profile, trade))
        lines += ["", excerpt(objection.reason, 400)]
        if not objection.kind.is_answered_by_operator:
            lines += [
                "",
                tr("If you uphold it, change the figures that the document rests on, and issue it again."),
            ]
        return "\n".join(lines)

"""The TSO's month: where it stands, what each BRP comes to, and the steps that close it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.imbalance.closing_steps import ClosingStep, next_closing_step
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import energy_text, money_text, short_day
from terminal.exchange.api.documents import InvoiceMonth
from terminal.exchange.api.imbalance.settlement import (
    BrpMonth,
    CloseMonth,
    GetSystemMonth,
    PublishGroupTotals,
    PublishMeterValues,
    SystemMonth,
)
from terminal.exchange.api.interface import TSO
from terminal.market.after_trading import RECONSTRUCTED
from terminal.market.months import month_text, previous_month
from terminal.matching.imbalance.deadlines import SettlementCalendar
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.settlement.objections import Objections
from terminal.views.widgets.basics import STRETCH, label, show_as_main
from terminal.views.widgets.cards import Card, FigureList, KeyFigure
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ListScreen


def _cost_lines(month: SystemMonth) -> list[tuple[str, Decimal]]:
    return [
        (tr("Balancing energy"), month.balancing),
        (tr("Start-ups and hot reserve"), month.fixed_cost),
        (tr("Cost of the flow"), month.flow_cost),
        (tr("Imbalance amounts"), month.imbalance_amounts),
        (tr("Penalties"), month.penalties),
        (tr("Additional cost"), month.additional_cost),
        (f"{tr('Redistribution')}†", month.retained - month.additional_cost),
        (tr("Left with the TSO"), month.retained),
    ]


class ClosingScreen(ListScreen[SystemMonth, BrpMonth]):
    title, printable, slow = msg("Closing the month"), True, True
    roles, manual = TSO, "reference/after-trading.md#closing-a-month"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("No day of this month has ended yet."))
        self.month = self.add_day(previous_month(workspace.today), tr("Month"), month_only=True)
        self._afresh = self.add_choice(
            tr("Figures"), [(False, tr("As last closed")), (True, tr("As they are now"))]
        )
        self._shown: SystemMonth | None = None
        self.figures, self.totals = self.add_headline(), FigureList()
        caveat = label(str(RECONSTRUCTED), "caption", wrap=True)
        self.add_beside(Card(tr("What the TSO paid"), self.totals, STRETCH, caveat), 29)
        self._steps = {
            ClosingStep.PUBLISH_VALUES: self.add_button(tr("Publish the meter values…"), self._publish),
            ClosingStep.PUBLISH_TOTALS: self.add_button(
                tr("Publish the groups' totals…"), self._publish_totals
            ),
            ClosingStep.CLOSE: self.add_button(tr("Close the month…"), self._close),
            ClosingStep.INVOICE: self.add_button(tr("Invoice the notes…"), self._invoice),
            ClosingStep.ANSWER: self.add_button(
                tr("Answer the objections"), partial(workspace.screen_wanted.emit, Objections, None)
            ),
        }

    def query(self) -> Callable[[Desk], SystemMonth]:
        request = GetSystemMonth(self.month.value(), self._afresh.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: SystemMonth) -> Sequence[BrpMonth]:
        self._shown, currency = loaded, self.profile.currency
        self._offer_steps(loaded)
        self.figures.show_figures(self._key_figures(loaded))
        self.totals.show_figures(
            [KeyFigure(name, money_text(x, currency)) for name, x in _cost_lines(loaded)]
        )
        return loaded.brps

    def _offer_steps(self, month: SystemMonth) -> None:
        """The next step is the main button. What was published can be published again, as a correction."""
        progress, today = month.progress, self.workspace.today
        calendar = SettlementCalendar(self.profile.bank_holidays)
        following, advice = next_closing_step(month, today, calendar)
        self.say(advice)
        answered = replace(month, progress=replace(progress, open_objections=0))
        possible = {following, next_closing_step(answered, today, calendar)[0]}
        besides = {
            ClosingStep.PUBLISH_VALUES: bool(progress.values_published),
            ClosingStep.PUBLISH_TOTALS: bool(progress.totals_open_until),
            ClosingStep.CLOSE: bool(progress.closed),
            ClosingStep.INVOICE: bool(progress.notes_open_until and today > progress.notes_open_until),
        }
        for step, button in self._steps.items():
            button.setEnabled(step in possible or besides.get(step, False))
            show_as_main(button, step is following)
        self._steps[ClosingStep.PUBLISH_VALUES].setVisible(not progress.closed)
        self._steps[ClosingStep.PUBLISH_TOTALS].setVisible(progress.has_groups and not progress.closed)
        self._steps[ClosingStep.ANSWER].setVisible(progress.open_objections > 0)
        closing = tr("Issue corrections…") if progress.closed else tr("Close the month…")
        self._steps[ClosingStep.CLOSE].setText(closing)

    def columns(self) -> Sequence[Column[BrpMonth]]:
        make = self.workspace.columns
        return [
            Column(tr("BRP"), lambda brp: brp.company),
            make.energy(tr("Surplus"), lambda brp: brp.surplus),
            make.energy(tr("Deficit"), lambda brp: brp.deficit),
            make.money(tr("Amount"), lambda brp: brp.amount),
            make.money(f"{tr('Redistribution')}†", lambda brp: brp.redistribution),
            make.money(tr("Before VAT"), lambda brp: brp.amount + brp.redistribution),
        ]

    def report(self, suffix: str) -> Report:
        report, shown = super().report(suffix), self._shown
        if shown is None:
            return report
        whole = Report.of(f"{self.title} {month_text(shown.month)}", self.columns(), shown.brps)
        totals = [(f"{name} ({self.profile.currency})", amount) for name, amount in _cost_lines(shown)]
        return replace(whole, heading=[*report.heading, str(shown.caveat)], totals=totals)

    def _key_figures(self, month: SystemMonth) -> list[KeyFigure]:
        progress, hours = month.progress, month.hours
        if progress.values_published:
            last = progress.values_open_until
            values = tr("Published"), tr("Objections through {day}", day=short_day(last)) if last else ""
        else:
            values = tr("Not published"), tr("Due by {day}", day=short_day(progress.values_due))
        if progress.correct_by:
            until = tr("Correct errors by {day}", day=short_day(progress.correct_by))
            notes = tr("Version {version}", version=progress.version), until
        else:
            notes = tr("Not issued"), ""
        unexplained = sum((abs(hour.unexplained) for hour in hours), Decimal(0))
        inflated = tr("Hours with a distorted price: {count}", count=sum(hour.inflated for hour in hours))
        return [
            KeyFigure(tr("Meter values"), *values),
            KeyFigure(tr("Notes"), *notes),
            KeyFigure(
                tr("Open objections"),
                str(progress.open_objections),
                tr("Notes to invoice: {count}", count=progress.to_invoice),
            ),
            KeyFigure(
                tr("Missing meter values"), str(month.gaps), tr("They are estimated") if month.gaps else ""
            ),
            KeyFigure(tr("Unexplained"), energy_text(unexplained), inflated),
        ]

    def _form(self, verb: str, introduction: str) -> Form:
        return Form(self, f"{self.title} {month_text(self.month.value())}", verb, introduction)

    def _tell_count(self, count: int) -> None:
        self.workspace.said.emit(tr("Documents issued: {count}.", count=count))

    def _publish(self) -> None:
        form = self._form(
            tr("Publish"), tr("Each party gets its hourly totals, and two working days to object.")
        )
        form.then_send(self.workspace, partial(PublishMeterValues, self.month.value()), self._tell_count)

    def _publish_totals(self) -> None:
        form = self._form(
            tr("Publish"), tr("Each leader gets its group's hourly totals, and two working days to object.")
        )
        form.then_send(self.workspace, partial(PublishGroupTotals, self.month.value()), self._tell_count)

    def _close(self) -> None:
        month, reason = self.month.value(), QLineEdit()
        if self._shown and self._shown.progress.closed:
            introduction = tr("The month is settled again. Everyone whose figures change gets a new version.")
            form = self._form(tr("Issue corrections"), introduction)
            form.add(tr("Reason"), reason)
        else:
            introduction = tr(
                "This settles the month by its meter values and their estimates, and issues every note."
            )
            form = self._form(tr("Close the month"), introduction)
        form.then_send(self.workspace, lambda: CloseMonth(month, reason.text()), self._tell_count)

    def _invoice(self) -> None:
        introduction = tr(
            "This gives notice that objections are closed. Invoices are due in seven working days."
        )
        form = self._form(tr("Send the invoices"), introduction)
        form.then_send(self.workspace, partial(InvoiceMonth, self.month.value()), self._tell_count)

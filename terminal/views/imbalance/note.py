"""A month's imbalance note, or its figures so far, with the hours that cost most on top."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QWidget

from terminal.desk.desk import Desk
from terminal.desk.imbalance.costs import settled_line, surplus_and_deficit
from terminal.desk.imbalance.month_note import MonthNote, month_note
from terminal.desk.reports import imbalance
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import energy_text, money_text, short_day
from terminal.exchange.api.imbalance.settlement import (
    GetImbalance,
    GroupShare,
    ImbalanceHour,
    ImbalanceStatement,
)
from terminal.exchange.api.interface import READERS_AND_TSO
from terminal.exchange.api.participants import Entitlement
from terminal.market.after_trading import RECONSTRUCTED
from terminal.market.calendar import ONE_DAY
from terminal.market.months import days_of, month_of, next_month
from terminal.market.timetable import Milestone
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.imbalance.day import cost_bars
from terminal.views.imbalance.month_axis import day_at, day_ticks
from terminal.views.imbalance.settled_day import SettledDayScreen
from terminal.views.settlement.invoices import InvoicesScreen
from terminal.views.settlement.objecting import object_to
from terminal.views.settlement.objections import Objections
from terminal.views.shell import practice
from terminal.views.widgets.basics import column, label, panel, spaced
from terminal.views.widgets.cards import Card, FigureList, KeyFigure
from terminal.views.widgets.chart import Chart
from terminal.views.widgets.form import show_table
from terminal.views.widgets.icons import set_icon
from terminal.views.widgets.marks import OneLine
from terminal.views.widgets.saving import save_report
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.table import Table
from terminal.views.widgets.theme import GAP

_Row = ImbalanceHour | GroupShare


class NoteListing(Enum):
    DEAREST = auto()
    EVERY_HOUR = auto()
    GROUP = auto()


class _Step(NamedTuple):
    text: str
    icon: str
    act: Callable[[], object]


class ImbalanceNoteScreen(ListScreen[MonthNote, _Row]):
    title, shortcut, printable, slow = msg("Month's note"), "Ctrl+7", True, True
    opens_on_first_row = True
    roles, entitlement = READERS_AND_TSO, Entitlement.BALANCE
    manual = "trader/moldova.md#read-the-months-note"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("There is no imbalance in the days of this month that have ended."))
        self.month = self.add_day(workspace.today - ONE_DAY, tr("Month"), month_only=True)
        self._participant = self.add_participant()
        listings = [
            (NoteListing.DEAREST, tr("The dearest hours first")),
            (NoteListing.EVERY_HOUR, tr("Every hour, as on the note")),
            (NoteListing.GROUP, tr("The split in the group")),
        ]
        self._listing = self.add_choice(tr("Show"), listings)
        self._statement: ImbalanceStatement | None = None
        self.figures, self.totals, self.chart = self.add_headline(), FigureList(), Chart()
        beside = spaced(column(Card("", self.totals), self.chart), GAP)
        beside.setStretch(1, 1)
        self.add_beside(panel(beside), 33)
        self.explanation = OneLine()
        below = spaced(column(self.explanation, label(str(RECONSTRUCTED), "caption", wrap=True)), 2)
        self.content.insertLayout(self.content.count() - 1, below)
        self.table.selected_changed.connect(self._explain)
        self.chart.picked.connect(self._open_picked)
        self.add_row_button(tr("Open"), self._open, default=True)
        self.add_button(tr("Save as PDF…"), lambda: save_report(self, workspace, self.report(".pdf"), ".pdf"))
        self._objecting = self.add_button(tr("Object…"), self._object)
        self._objecting.setVisible(workspace.is_trader)
        self._reading = self.add_button(
            tr("Read the answer"), partial(workspace.screen_wanted.emit, Objections, None)
        )
        self._reading.hide()
        self._onward: _Step | None = None
        self._going_on = self.add_button("", self._go_on, "fast-forward")
        self._going_on.hide()

    def query(self) -> Callable[[Desk], MonthNote]:
        return partial(month_note, month=self.month.value(), participant=self._participant())

    def rows(self, loaded: MonthNote) -> Sequence[_Row]:
        self._statement = statement = loaded.statement
        currency = self.profile.currency
        self.figures.show_figures(self._key_figures(loaded))
        lines = imbalance.note_money(statement)
        self.totals.show_figures([KeyFigure(name, money_text(amount, currency)) for name, amount in lines])
        costs = dict.fromkeys(days_of(statement.month), Decimal(0))
        for hour in statement.hours:
            costs[hour.day] += hour.cost
        bars = cost_bars(list(costs.values()), 60, currency)
        scale = None if any(costs.values()) else (0, 1)
        self.chart.plot(tr("Each day against a perfect forecast"), bars, day_ticks(statement.month), scale)
        self._offer_steps(loaded)
        self.table.empty = tr("There is no imbalance in the days of this month that have ended.")
        match self._listing.value():
            case NoteListing.GROUP:
                self.table.empty = tr("You led no balancing group in this month.")
                return statement.shares
            case NoteListing.DEAREST:
                return sorted(
                    (hour for hour in statement.hours if hour.imbalance), key=lambda hour: -hour.cost
                )
        return statement.hours

    def _offer_steps(self, loaded: MonthNote) -> None:
        note = loaded.statement.document
        self._objecting.setEnabled(bool(note and note.can_be_objected_to(self.workspace.today)))
        self._objecting.setToolTip("" if note else tr("You can object once the month is closed."))
        self._reading.setVisible(bool(loaded.objection and loaded.objection.answer))
        self._onward = self._next_step(loaded)
        if self._onward is None and self._going_on.hasFocus():
            self.table.setFocus()
        self._going_on.setVisible(self._onward is not None)
        if self._onward:
            self._going_on.setText(self._onward.text)
            set_icon(self._going_on, self._onward.icon, Ink.TEXT)

    def _next_step(self, loaded: MonthNote) -> _Step | None:
        """On a practice exchange, one button takes the clock to whatever the simulated TSO does next."""
        workspace, note = self.workspace, loaded.statement.document

        def skip(text: str, day: date) -> _Step:
            morning = max(day, workspace.today + ONE_DAY) + ONE_DAY, Milestone.OPEN
            return _Step(text, "fast-forward", partial(practice.move_clock, self, workspace, *morning))

        if workspace.moves_the_clock:
            if loaded.statement.month == month_of(workspace.today):
                return skip(tr("Go to the month's end"), next_month(workspace.today))
            if note and note.contested and loaded.objection and loaded.objection.answer_by:
                return skip(tr("Skip to the answer"), loaded.objection.answer_by)
            if note and note.total and not loaded.invoice and workspace.today <= note.object_by:
                return skip(tr("Skip to the invoice"), note.object_by + ONE_DAY)
        if loaded.invoice:
            return _Step(
                tr("Open the invoice"),
                "receipt-text",
                partial(workspace.screen_wanted.emit, InvoicesScreen, None),
            )
        return None

    def _go_on(self) -> None:
        if self._onward:
            self._onward.act()

    def _explain(self) -> None:
        hour, sentence = self.table.selected(), ""
        if isinstance(hour, ImbalanceHour):
            sentence = imbalance.cost_sentence(settled_line(hour), self._time_of(hour), self.profile.currency)
        self.explanation.say(sentence)

    def _time_of(self, hour: ImbalanceHour) -> str:
        return self.profile.day(hour.day).period_label(hour.hour, hour.hour, 60)

    def columns(self) -> Sequence[Column[Any]]:
        make, listing = self.workspace.columns, self._listing.value()
        if listing is NoteListing.EVERY_HOUR and self._statement:
            return imbalance.note_columns(make, self._statement)
        return (
            imbalance.share_columns(make)
            if listing is NoteListing.GROUP
            else imbalance.costly_hour_columns(make)
        )

    def report(self, suffix: str) -> Report:
        """A note is a whole, whichever part of it is on show."""
        if self._statement is None:
            return super().report(suffix)
        return imbalance.note_report(
            self.workspace.info, self.workspace.columns, self._statement, brief=suffix == ".pdf"
        )

    def _key_figures(self, loaded: MonthNote) -> list[KeyFigure]:
        currency, hours = self.profile.currency, loaded.statement.hours
        surplus, deficit = surplus_and_deficit(hours)
        cost = money_text(sum((hour.cost for hour in hours), Decimal(0)), currency)
        has_members = any(hour.group_imbalance not in (None, hour.imbalance) for hour in hours)
        whose = tr("Your own, not the group's") if has_members else ""
        figures = [
            self._outcome(loaded.statement),
            KeyFigure(tr("Imbalance cost"), cost, tr("What a perfect forecast would have saved")),
            KeyFigure(tr("Surplus"), energy_text(surplus), whose),
            KeyFigure(tr("Deficit"), energy_text(deficit), whose),
        ]
        if objection := loaded.objection:
            due = None if objection.answer else objection.answer_by
            remark = tr("Due by {day}", day=short_day(due)) if due else ""
            figures.append(KeyFigure(tr("Objection"), str(objection.status.label), remark))
        return figures

    def _outcome(self, statement: ImbalanceStatement) -> KeyFigure:
        note, currency = statement.document, self.profile.currency
        if note is None:
            so_far = statement.debts + statement.credits + statement.through_leaders
            return KeyFigure(tr("So far, before VAT"), money_text(so_far, currency), tr("Provisional"))
        if note.contested:
            standing = tr("Version {version}, contested", version=note.version)
        elif self.workspace.today > note.object_by:
            standing = tr("Version {version}", version=note.version)
        else:
            standing = tr(
                "Version {version}; objections through {day}",
                version=note.version,
                day=short_day(note.object_by),
            )
        if note.total is None:
            return KeyFigure(
                tr("Settled with your leader"), money_text(statement.through_leaders, currency), standing
            )
        name = tr("To pay, with VAT") if note.total < 0 else tr("To receive, with VAT")
        return KeyFigure(name, money_text(abs(note.total), currency), standing)

    def _open(self, row: _Row) -> None:
        if isinstance(row, ImbalanceHour):
            self.open_other(SettledDayScreen, row.day)
        else:
            request = GetImbalance(self.month.value(), row.participant)
            self.workspace.run(self, lambda desk: desk.call(request), self._show_member)

    def _open_picked(self, x: float) -> None:
        self.open_other(SettledDayScreen, day_at(self.month.value(), x))

    def _show_member(self, statement: ImbalanceStatement) -> None:
        table: Table[ImbalanceHour] = Table()
        table.fill(imbalance.note_columns(self.workspace.columns, statement), statement.hours)
        show_table(self, tr("Share of {name}", name=statement.company), table)

    def _object(self) -> None:
        if self._statement and (note := self._statement.document):
            period = figure = ""
            if isinstance(hour := self.table.selected(), ImbalanceHour):
                period = f"{hour.day} {self._time_of(hour)}"
                figure = f"{tr('Imbalance')} {energy_text(hour.imbalance)}"
            object_to(self, self.workspace, note, period, figure)


def to_the_note(parent: QWidget, workspace: Workspace) -> None:
    """Takes a practice clock to the month's end, and shows that month's note."""
    workspace.screen_wanted.emit(ImbalanceNoteScreen, workspace.today)
    practice.to_month_end(parent, workspace)

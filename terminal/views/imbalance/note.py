"""A month's imbalance note, or its figures so far, with the hours that cost most on top."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from terminal.desk.desk import Desk
from terminal.desk.imbalance.costs import surplus_and_deficit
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
from terminal.market.months import days_of, month_of
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.imbalance.day import cost_bars
from terminal.views.imbalance.settled_day import SettledDayScreen
from terminal.views.settlement.objecting import object_to
from terminal.views.shell import practice
from terminal.views.widgets.basics import column, label, panel, spaced
from terminal.views.widgets.cards import Card, FigureList, KeyFigure
from terminal.views.widgets.chart import Chart
from terminal.views.widgets.form import show_table
from terminal.views.widgets.saving import save_report
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.table import Table
from terminal.views.widgets.theme import GAP

_Row = ImbalanceHour | GroupShare


class NoteListing(Enum):
    DEAREST = auto()
    EVERY_HOUR = auto()
    GROUP = auto()


def day_ticks(month: date) -> list[tuple[float, str]]:
    """For a chart with one step a day."""
    return [(day.day - 1, str(day.day)) for day in days_of(month)]


class ImbalanceNoteScreen(ListScreen[ImbalanceStatement, _Row]):
    title, shortcut, printable, slow = msg("Month's note"), "Ctrl+7", True, True
    roles, entitlement, manual = (
        READERS_AND_TSO,
        Entitlement.BALANCE,
        "trader/moldova.md#read-the-months-note",
    )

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
        self.content.insertWidget(self.content.count() - 1, label(str(RECONSTRUCTED), "caption", wrap=True))
        self.chart.picked.connect(self._open_picked)
        self.add_row_button(tr("Open"), self._open, default=True)
        self.add_button(tr("Save as PDF…"), lambda: save_report(self, workspace, self.report(".pdf"), ".pdf"))
        self._objecting = self.add_button(tr("Object…"), self._object)
        self._objecting.setVisible(workspace.is_trader)
        self._skipping = self.add_button(
            tr("Go to the month's end"), partial(practice.to_month_end, self, workspace), "fast-forward"
        )
        self._skipping.hide()

    def query(self) -> Callable[[Desk], ImbalanceStatement]:
        request = GetImbalance(self.month.value(), self._participant())
        return lambda desk: desk.call(request)

    def rows(self, loaded: ImbalanceStatement) -> Sequence[_Row]:
        self._statement, note, workspace = loaded, loaded.document, self.workspace
        currency = self.profile.currency
        self.figures.show_figures(self._key_figures(loaded))
        lines = imbalance.note_money(loaded)
        self.totals.show_figures([KeyFigure(name, money_text(amount, currency)) for name, amount in lines])
        costs = dict.fromkeys(days_of(loaded.month), Decimal(0))
        for hour in loaded.hours:
            costs[hour.day] += hour.cost
        bars = cost_bars(list(costs.values()) if loaded.hours else [], 60, currency)
        self.chart.plot(tr("Each day against a perfect forecast"), bars, day_ticks(loaded.month))
        self._objecting.setEnabled(bool(note and not note.contested and workspace.today <= note.object_by))
        self._skipping.setVisible(workspace.moves_the_clock and loaded.month == month_of(workspace.today))
        self.table.empty = tr("There is no imbalance in the days of this month that have ended.")
        match self._listing.value():
            case NoteListing.GROUP:
                self.table.empty = tr("You led no balancing group in this month.")
                return loaded.shares
            case NoteListing.DEAREST:
                return sorted((hour for hour in loaded.hours if hour.imbalance), key=lambda hour: -hour.cost)
        return loaded.hours

    def show_loaded(self, loaded: ImbalanceStatement) -> None:
        super().show_loaded(loaded)
        if self.table.selected() is None and self._listing.value() is NoteListing.DEAREST:
            self.table.selectRow(0)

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
        return imbalance.note_report(self.workspace.info, self.workspace.columns, self._statement)

    def _key_figures(self, statement: ImbalanceStatement) -> list[KeyFigure]:
        currency, hours = self.profile.currency, statement.hours
        surplus, deficit = surplus_and_deficit(hours)
        cost = money_text(sum((hour.cost for hour in hours), Decimal(0)), currency)
        return [
            self._outcome(statement),
            KeyFigure(tr("Imbalance cost"), cost, tr("What a perfect forecast would have saved")),
            KeyFigure(tr("Surplus"), energy_text(surplus)),
            KeyFigure(tr("Deficit"), energy_text(deficit)),
        ]

    def _outcome(self, statement: ImbalanceStatement) -> KeyFigure:
        note, currency = statement.document, self.profile.currency
        if note is None:
            so_far = statement.debts + statement.credits + statement.through_leaders
            return KeyFigure(tr("So far, before VAT"), money_text(so_far, currency), tr("Provisional"))
        if note.contested:
            standing = tr("Version {version}, contested", version=note.version)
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
        days = days_of(self.month.value())
        self.open_other(SettledDayScreen, days[min(max(int(x), 0), len(days) - 1)])

    def _show_member(self, statement: ImbalanceStatement) -> None:
        table: Table[ImbalanceHour] = Table()
        table.fill(imbalance.note_columns(self.workspace.columns, statement), statement.hours)
        show_table(self, tr("Share of {name}", name=statement.company), table)

    def _object(self) -> None:
        if self._statement and (note := self._statement.document):
            period = figure = ""
            if isinstance(hour := self.table.selected(), ImbalanceHour):
                period = f"{hour.day} {self.profile.day(hour.day).period_label(hour.hour, hour.hour, 60)}"
                figure = f"{tr('Imbalance')} {energy_text(hour.imbalance)}"
            object_to(self, self.workspace, note.reference, period, figure)


def to_the_note(parent: QWidget, workspace: Workspace) -> None:
    """Takes a practice clock to the month's end, and shows that month's note."""
    workspace.screen_wanted.emit(ImbalanceNoteScreen, workspace.today)
    practice.to_month_end(parent, workspace)

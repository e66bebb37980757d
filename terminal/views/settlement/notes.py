"""Daily settlement notes and the monthly statement."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from PySide6.QtWidgets import QHeaderView

from terminal.desk.desk import Desk
from terminal.desk.reports import day_ahead
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import energy_text, money_text
from terminal.exchange.api.live import MarkDebt
from terminal.exchange.api.money import GetSettlementNote, GetStatement, SettlementNote
from terminal.market.amounts import MONEY_PLACES, exact, hours
from terminal.market.offer import Side
from terminal.market.rules import IntradayRules
from terminal.market.settlement import Segment, Settlement, SettlementLine
from terminal.models.workspace import Workspace
from terminal.sheets.export.lists import Value
from terminal.text import msg, readable_within, tr
from terminal.views.settlement.objecting import object_to
from terminal.views.widgets.basics import column, panel, spaced
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart, clock_ticks, side_bars
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.table import Table
from terminal.views.widgets.theme import GAP


class Totals(Table[tuple[str, Value]]):
    def show_report(self, report: Report | None) -> None:
        columns: list[Column[tuple[str, Value]]] = [
            Column(tr("Total"), lambda row: readable_within(row[0])),
            Column(tr("Amount"), lambda row: row[1]),
        ]
        self.fill(columns, report.totals if report else [])

    def fit_to_rows(self) -> None:
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        rows = self.verticalHeader().length() + self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(rows + 2 * self.frameWidth() + 2)


class SettlementNotes(ListScreen[SettlementNote | None, SettlementLine]):
    title, printable = msg("Settlement notes"), True
    intraday = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("There is no note for this day. Only a day with trades has one."))
        self.day = self.add_day(workspace.today if self.intraday else workspace.day_in_view)
        self.market = (
            self.add_market(IntradayRules) if self.intraday else Choice([(Segment.DAY_AHEAD.value, "")])
        )
        self._participant = self.add_participant()
        self._report: Report | None = None
        self.totals, self.chart = Totals(), Chart()
        self.headline = self.add_headline()
        self.add_beside(panel(spaced(column(self.chart, self.totals), GAP)), 55)
        if workspace.info.live:
            self.add_button(tr("I have not paid this"), lambda: self._mark(paid=False))
            self.add_button(tr("I have paid this"), lambda: self._mark(paid=True))
        self._note: SettlementNote | None = None
        self._objecting = self.add_button(tr("Object…"), self._object)
        self._objecting.setVisible(workspace.is_trader and not workspace.info.live)

    def _object(self) -> None:
        if note := self._note:
            line, day, minutes = self.table.selected(), self.profile.day(note.day), self.profile.base_minutes
            period = day.period_label(line.interval, line.interval, minutes) if line else ""
            object_to(self, self.workspace, note, f"{note.day} {period}".strip())

    def _mark(self, *, paid: bool) -> None:
        def told(_: None) -> None:
            text = (
                tr("The debt no longer holds any guarantee.")
                if paid
                else tr("The debt holds guarantee until you mark it as paid.")
            )
            self.workspace.said.emit(text)

        command = MarkDebt(self.day.value(), paid)
        self.workspace.change(self, lambda desk: desk.call(command), told)

    def query(self) -> Callable[[Desk], SettlementNote | None]:
        request = GetSettlementNote(self.day.value(), self._participant(), Segment(self.market.value()))
        return lambda desk: desk.call(request)

    def rows(self, loaded: SettlementNote | None) -> Sequence[SettlementLine]:
        self._report = (
            day_ahead.settlement_report(self.workspace.info, self.workspace.columns, loaded)
            if loaded
            else None
        )
        self.totals.show_report(self._report)
        self.totals.fit_to_rows()
        self.totals.setVisible(bool(loaded))
        self.headline.show_figures(self._key_figures(loaded.settlement) if loaded else [])
        self._draw(loaded)
        self._note, last_day = loaded, loaded.object_by if loaded else None
        is_open = loaded and last_day and self.workspace.today <= last_day
        self._objecting.setEnabled(bool(is_open and loaded and loaded.reference not in loaded.contested))
        self.say("   ".join(self._report.heading[not self.workspace.info.live :]) if self._report else "")
        return loaded.settlement.lines if loaded else []

    def _key_figures(self, settlement: Settlement) -> list[KeyFigure]:
        net = money_text(abs(settlement.net), self.profile.currency)
        return [
            KeyFigure(tr("To pay") if settlement.net < 0 else tr("To receive"), net, tr("with fees and VAT")),
            KeyFigure(tr("Sold"), energy_text(settlement.energy(Side.SELL))),
            KeyFigure(tr("Bought"), energy_text(settlement.energy(Side.BUY))),
        ]

    def _draw(self, note: SettlementNote | None) -> None:
        if note is None:
            self.chart.plot("", [])
            return
        day, minutes = self.profile.day(note.day), self.profile.base_minutes
        megawatts = {side: [Decimal(0)] * day.count(minutes) for side in Side}
        for line in note.settlement.lines:
            megawatts[line.side][line.interval - 1] += line.energy / hours(minutes)
        names = {Side.SELL: tr("Sold"), Side.BUY: tr("Bought")}
        bars = [
            side_bars(names[side], megawatts[side], minutes, side) for side in names if any(megawatts[side])
        ]
        bars[1:] = (replace(bought, below=True) for bought in bars[1:])  # or it would cover the sales
        self.chart.plot("", bars, clock_ticks(day.intervals(60)))

    def columns(self) -> Sequence[Column[SettlementLine]]:
        """The values stay exact, without the zeros that all of them end in."""
        lines = self._note.settlement.lines if self._note else ()
        places = max((len(exact(line.value, MONEY_PLACES).partition(".")[2]) for line in lines), default=0)
        return day_ahead.settlement_columns(self.workspace.columns, self.day.value(), places)

    def report(self, suffix: str) -> Report:
        """A note is a whole: its totals would not fit a filtered part of it."""
        return self._report or super().report(suffix)


class Statements(ListScreen[Sequence[SettlementNote], SettlementNote]):
    title, printable = msg("Monthly statement"), True
    intraday = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("There are no settlement notes in this month."))
        self.month = self.add_day(workspace.day_in_view, tr("Month"), month_only=True)
        self.market = (
            self.add_market(IntradayRules) if self.intraday else Choice([(Segment.DAY_AHEAD.value, "")])
        )
        self._participant = self.add_participant()
        self._notes: Sequence[SettlementNote] = ()
        self.totals = Totals()
        self.splitter.addWidget(self.totals)
        self.add_row_button(tr("Open the day's note"), self._open_note, default=True)

    def _open_note(self, note: SettlementNote) -> None:
        kind = IntradayNotes if self.intraday else SettlementNotes
        self.open_other(kind, note.day)
        if self.intraday and (notes := self.window().findChild(IntradayNotes)):
            notes.market.choose(note.segment)

    def query(self) -> Callable[[Desk], Sequence[SettlementNote]]:
        request = GetStatement(self.month.value(), self._participant(), Segment(self.market.value()))
        return lambda desk: desk.call(request)

    def rows(self, loaded: Sequence[SettlementNote]) -> Sequence[SettlementNote]:
        self._notes = loaded
        self.totals.show_report(self.report(""))
        return loaded

    def columns(self) -> Sequence[Column[SettlementNote]]:
        return day_ahead.statement_columns(self.workspace.columns, self._notes)

    def report(self, suffix: str) -> Report:
        return day_ahead.statement_report(
            self.workspace.info, self.workspace.columns, self.month.value(), self._notes
        )


class IntradayNotes(SettlementNotes):
    title, intraday = msg("Intraday settlement notes"), True


class IntradayStatements(Statements):
    title, intraday = msg("Intraday monthly statement"), True

"""The daily balancing confirmation, and the month's balancing, penalty and reserve notes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from terminal.desk.desk import Desk
from terminal.desk.reports import balancing
from terminal.desk.reports.balancing import BalancingRow
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import energy_text, money_text, power_text
from terminal.exchange.api.balancing.notes import MONTHLY_NOTES, BalancingNote, GetBalancingNote
from terminal.exchange.api.documents import DocumentKind, IssuedDocument
from terminal.market.calendar import ONE_DAY
from terminal.market.months import month_of, month_text, previous_month
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.balancing.screens import BalancingScreen, plot_orders
from terminal.views.settlement.note_figures import note_figures
from terminal.views.settlement.objecting import object_to
from terminal.views.widgets.basics import column, label, panel, spaced
from terminal.views.widgets.cards import Card, FigureList, KeyFigure
from terminal.views.widgets.chart import Chart, Series
from terminal.views.widgets.form import show_table
from terminal.views.widgets.table import Table
from terminal.views.widgets.theme import GAP


class _NoteScreen(BalancingScreen[BalancingNote, BalancingRow]):
    """What the daily confirmation and the monthly notes share: their lines, their export and objecting."""

    printable, manual = True, "reference/balancing.md#confirmations-and-notes"

    def __init__(self, workspace: Workspace, empty: str) -> None:
        super().__init__(workspace, empty)
        self.chart, self._caveats = Chart(), label(look="caption", wrap=True)
        self.content.insertWidget(self.content.indexOf(self.splitter) + 1, self._caveats)
        self._note: BalancingNote | None = None
        self._rows: list[BalancingRow] = []
        self._objecting = self.add_button(tr("Object…"), self._object)
        self._objecting.setVisible(workspace.is_trader)
        self.add_button(tr("Save as PDF…"), lambda: self.save(".pdf"))

    def rows(self, loaded: BalancingNote) -> Sequence[BalancingRow]:
        self._note, self._rows, document = loaded, balancing.note_rows(self.profile, loaded), loaded.document
        self._caveats.setText(" ".join(balancing.caveats(loaded)))
        is_open = document and document.can_be_objected_to(self.workspace.today)
        self._objecting.setEnabled(bool(is_open))
        self._objecting.setToolTip("" if is_open else balancing.note_status(loaded))
        return self._rows

    def columns(self) -> Sequence[Column[BalancingRow]]:
        return balancing.balancing_columns(self.workspace.columns, self._rows, days=not self._is_daily)

    def report(self, suffix: str) -> Report:
        """A note is a whole: its totals would not fit a filtered part of it."""
        if self._note is None:
            return super().report(suffix)
        return balancing.note_report(self.workspace.info, self.workspace.columns, self._note)

    @property
    def _is_daily(self) -> bool:
        return self._note is not None and self._note.kind is DocumentKind.BALANCING_CONFIRMATION

    def _object(self) -> None:
        if not (self._note and (document := self._note.document)):
            return
        period, figure = str(document.first_day) if self._is_daily else month_text(document.first_day), ""
        if line := self.table.selected():
            period = f"{self.profile.date_of(line.start)} {line.period}" if line.start else period
            size = ""
            if line.amount is not None:
                size = money_text(line.amount, self.profile.currency)
            elif line.megawatts is not None:
                size = power_text(line.megawatts, self.profile)
            parts = line.unit, line.item, line.direction and line.direction.label, size
            figure = ", ".join(str(part) for part in parts if part)
        object_to(self, self.workspace, document, period, figure)


class BalancingConfirmations(_NoteScreen):
    title = msg("Daily confirmations")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("The TSO ordered nothing for this day."))
        self.day, self._participant = self.add_day(workspace.today - ONE_DAY), self.add_participant()
        self.add_beside(self.chart, 32)

    def query(self) -> Callable[[Desk], BalancingNote]:
        request = GetBalancingNote(self.day.value(), DocumentKind.BALANCING_CONFIRMATION, self._participant())
        return lambda desk: desk.call(request)

    def rows(self, loaded: BalancingNote) -> Sequence[BalancingRow]:
        self.say(balancing.note_status(loaded))
        plot_orders(
            self.chart, tr("Energy ordered"), self.profile.day(loaded.first_day), loaded.lines.activations
        )
        self.chart.setVisible(bool(loaded.lines.activations))
        return super().rows(loaded)


class BalancingNotes(_NoteScreen):
    title = msg("Balancing notes")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("This note has no lines in this month."))
        self.day = self.add_day(workspace.today, tr("Month"), month_only=True)
        self.kind = self.add_choice(tr("Note"), [(kind, kind.label) for kind in MONTHLY_NOTES])
        self._participant, self.figures = self.add_participant(), self.add_headline()
        self.table.list.today = lambda: None  # “yesterday” would push the amounts out of sight
        self.totals = FigureList()
        self._totals_card = Card("", self.totals)
        beside = spaced(column(self._totals_card, self.chart), GAP)
        beside.setStretch(1, 1)
        self._overview = panel(beside)
        self.add_beside(self._overview, 30)
        self._is_month_chosen = False
        self.day.day_changed.connect(self._keep_month)

    def show_day(self, day: date) -> None:
        self._keep_month()
        super().show_day(day)

    def _keep_month(self) -> None:
        self._is_month_chosen = True

    def query(self) -> Callable[[Desk], BalancingNote]:
        """Until she chooses a month, last month's note is shown for as long as she can object to it."""
        request = GetBalancingNote(self.day.value(), self.kind.value(), self._participant())
        today, is_month_chosen = self.workspace.today, self._is_month_chosen

        def load(desk: Desk) -> BalancingNote:
            if not is_month_chosen:
                last = desk.call(replace(request, day=previous_month(today)))
                if last.document and today <= last.document.object_by:
                    return last
            return desk.call(request)

        return load

    def rows(self, loaded: BalancingNote) -> Sequence[BalancingRow]:
        rows, currency = super().rows(loaded), self.profile.currency
        if month_of(self.day.value()) != loaded.first_day:
            self.day.set_day(loaded.first_day)
        so_far = KeyFigure(
            tr("So far, before VAT"),
            money_text(loaded.lines.amount, currency),
            tr("The note is issued when the TSO closes the month. These figures can still change."),
        )
        self.figures.show_figures(note_figures(loaded.document, currency) if loaded.document else [so_far])
        subtotals = [
            KeyFigure(name, money_text(amount, currency), "" if energy is None else energy_text(energy))
            for name, energy, amount in balancing.subtotals(loaded.lines)
        ]
        self.totals.show_figures(subtotals)
        self._totals_card.setVisible(bool(subtotals))
        self._draw(loaded)
        self._overview.setVisible(bool(subtotals or self.chart.series))
        return rows

    def _draw(self, note: BalancingNote) -> None:
        count = (note.last_day - note.first_day).days + 1
        earned, paid = [Decimal(0)] * count, [Decimal(0)] * count
        for each in self._rows:
            if each.start and each.amount:
                place = (self.profile.date_of(each.start) - note.first_day).days
                (earned if each.amount > 0 else paid)[place] += each.amount
        edges, currency = range(1, count + 2), self.profile.currency
        series = [
            Series(name, edges, amounts, filled=True, ink=ink, unit=currency)
            for name, amounts, ink in ((tr("Earned"), earned, Ink.SELL), (tr("Paid"), paid, Ink.BUY))
            if any(amounts)
        ]
        self.chart.plot(tr("By day of the month"), series, [(day, str(day)) for day in edges[:-1]])


BALANCING_KINDS = (*MONTHLY_NOTES, DocumentKind.BALANCING_CONFIRMATION)


def open_document(
    parent: QWidget, workspace: Workspace, document: IssuedDocument, *, is_latest: bool
) -> None:
    """Her latest version opens on its own screen, and any other as a table."""

    def show(note: BalancingNote) -> None:
        table, rows = Table[BalancingRow](), balancing.note_rows(workspace.profile, note)
        table.fill(balancing.balancing_columns(workspace.columns, rows, days=True), rows)
        show_table(parent, f"{document.reference} {document.company}", table)

    if not is_latest or workspace.is_tso:
        request = GetBalancingNote(document.first_day, document.kind, document.participant, document.version)
        workspace.run(parent, lambda desk: desk.call(request), show)
        return
    if document.kind is DocumentKind.BALANCING_CONFIRMATION:
        workspace.screen_wanted.emit(BalancingConfirmations, document.first_day)
        return
    workspace.screen_wanted.emit(BalancingNotes, document.first_day)
    for screen in parent.window().findChildren(BalancingNotes):
        screen.kind.choose(document.kind)

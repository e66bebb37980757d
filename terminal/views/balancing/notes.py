"""The daily balancing confirmation, and the month's balancing, penalty and reserve notes."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import ClassVar

from PySide6.QtWidgets import QWidget

from terminal.desk.desk import Desk
from terminal.desk.reports import balancing
from terminal.desk.reports.balancing import BalancingRow
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import money_text
from terminal.exchange.api.balancing.notes import BalancingNote, GetBalancingNote
from terminal.exchange.api.documents import DocumentKind, IssuedDocument
from terminal.market.calendar import ONE_DAY
from terminal.market.months import month_text
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.balancing.screens import BalancingScreen
from terminal.views.settlement.notes import Totals
from terminal.views.settlement.objecting import object_to
from terminal.views.widgets.basics import label, panel, row, spaced
from terminal.views.widgets.chart import Chart, Series
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import show_table
from terminal.views.widgets.table import Table
from terminal.views.widgets.theme import GAP


class BalancingNotes(BalancingScreen[BalancingNote, BalancingRow]):
    title, printable, manual = msg("Balancing notes"), True, "reference/balancing.md#confirmations-and-notes"
    kinds: ClassVar[Sequence[DocumentKind]] = (
        DocumentKind.BALANCING_NOTE,
        DocumentKind.PENALTY_NOTE,
        DocumentKind.RESERVE_NOTE,
    )

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("There is nothing on it. Choose another date."))
        options, self._is_daily = [(kind, kind.label) for kind in self.kinds], len(self.kinds) == 1
        self.totals, self.chart = Totals(), Chart()
        if self._is_daily:
            self.day, self.kind = self.add_day(workspace.today - ONE_DAY), Choice(options)
        else:
            self.day = self.add_day(workspace.today, tr("Month"), month_only=True)
            self.kind = self.add_choice(tr("Note"), options)
            summary = spaced(row(self.totals, self.chart), GAP)
            summary.setStretch(0, 2)
            summary.setStretch(1, 3)
            self.splitter.insertWidget(0, panel(summary))
            self.splitter.setSizes([6000, 4000])
            self.splitter.setSizes([5000, 5000])
        self._participant = self.add_participant()
        self._caveats = label(look="caption", wrap=True)
        self.content.insertWidget(self.content.indexOf(self.splitter) + 1, self._caveats)
        self._note: BalancingNote | None = None
        self._rows: list[BalancingRow] = []
        self._objecting = self.add_button(tr("Object…"), self._object)
        self._objecting.setVisible(workspace.is_trader)

    def query(self) -> Callable[[Desk], BalancingNote]:
        request = GetBalancingNote(self.day.value(), self.kind.value(), self._participant())
        return lambda desk: desk.call(request)

    def rows(self, loaded: BalancingNote) -> Sequence[BalancingRow]:
        self._note, self._rows, document = loaded, balancing.note_rows(self.profile, loaded), loaded.document
        total = f"{tr('Total before VAT')}: {money_text(loaded.lines.amount, self.profile.currency)}. "
        self.say(("" if self._is_daily else total) + balancing.note_status(loaded))
        self._caveats.setText(" ".join(balancing.caveats(loaded)))
        self.totals.show_report(self.report(""))
        self._draw(loaded)
        is_open = document and self.workspace.today <= document.object_by and not document.contested
        self._objecting.setEnabled(bool(is_open))
        return self._rows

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

    def columns(self) -> Sequence[Column[BalancingRow]]:
        return balancing.balancing_columns(self.workspace.columns, self._rows, days=not self._is_daily)

    def report(self, suffix: str) -> Report:
        """A note is a whole: its totals would not fit a filtered part of it."""
        if self._note is None:
            return super().report(suffix)
        return balancing.note_report(self.workspace.info, self.workspace.columns, self._note)

    def _object(self) -> None:
        if not (self._note and (document := self._note.document)):
            return
        period, figure = str(document.first_day) if self._is_daily else month_text(document.first_day), ""
        if line := self.table.selected():
            period = f"{self.profile.date_of(line.start)} {line.period}" if line.start else period
            parts = (
                line.unit,
                line.item,
                line.direction and line.direction.label,
                line.amount or line.megawatts,
            )
            figure = ", ".join(str(part) for part in parts if part)
        object_to(self, self.workspace, document, period, figure)


class BalancingConfirmations(BalancingNotes):
    title, kinds = msg("Daily confirmations"), (DocumentKind.BALANCING_CONFIRMATION,)


BALANCING_KINDS = (*BalancingNotes.kinds, *BalancingConfirmations.kinds)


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
    kind = BalancingNotes if document.kind in BalancingNotes.kinds else BalancingConfirmations
    workspace.screen_wanted.emit(kind, document.first_day)
    for screen in parent.window().findChildren(kind):
        screen.kind.choose(document.kind)

"""Every note and confirmation that the TSO has issued, with each correction."""

from collections.abc import Callable, Sequence
from typing import Any

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.imbalance import meter_total_columns, note_columns
from terminal.exchange.api.documents import DocumentKind, IssuedDocument, ListDocuments
from terminal.exchange.api.imbalance.metering import GetMeterTotals, MeterTotals
from terminal.exchange.api.imbalance.settlement import GetImbalance, ImbalanceHour, ImbalanceStatement
from terminal.exchange.api.interface import READERS_AND_TSO
from terminal.exchange.api.participants import Entitlement
from terminal.market.calendar import ONE_DAY
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.balancing.notes import BALANCING_KINDS, open_document
from terminal.views.imbalance.note import ImbalanceNoteScreen
from terminal.views.priority.note import PriorityNoteScreen
from terminal.views.settlement.objecting import object_to
from terminal.views.widgets.form import show_table
from terminal.views.widgets.screens import ListScreen, PlainListScreen
from terminal.views.widgets.table import Table

# Where each kind is read. The screen is given the document's first day.
_SCREENS: dict[DocumentKind, type[ListScreen[Any, Any]]] = {
    DocumentKind.IMBALANCE_NOTE: ImbalanceNoteScreen,
    DocumentKind.PRIORITY_NOTE: PriorityNoteScreen,
}


class DocumentsScreen(PlainListScreen[IssuedDocument]):
    title, printable = msg("TSO's notes"), True
    roles, entitlement = READERS_AND_TSO, Entitlement.BALANCE
    manual = "reference/after-trading.md#objections-corrections-and-invoices"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("The TSO has issued nothing for this month. Notes come once it has ended.")
        )
        self.month = self.add_day(workspace.today - ONE_DAY, tr("Month"), month_only=True)
        self._every = self.add_choice(tr("Versions"), [(False, tr("The latest")), (True, tr("All"))])
        self._latest: dict[tuple[str, str], int] = {}
        self.table.identity = lambda each: (each.participant, each.reference, each.version)
        self.add_row_button(tr("Open"), self._open, self._can_open, default=True)
        if workspace.is_trader:
            self.add_row_button(
                tr("Object…"),
                lambda each: object_to(self, workspace, each.reference),
                self._can_be_objected_to,
            )

    def query(self) -> Callable[[Desk], Sequence[IssuedDocument]]:
        request = ListDocuments(self.month.value(), all_versions=self._every.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: Sequence[IssuedDocument]) -> Sequence[IssuedDocument]:
        self._latest = {(each.participant, each.reference): each.version for each in reversed(loaded)}
        return loaded

    def columns(self) -> Sequence[Column[IssuedDocument]]:
        make = self.workspace.columns
        whose: list[Column[IssuedDocument]] = [Column(tr("Participant"), lambda each: each.company)]
        return [
            Column(tr("Reference"), lambda each: each.reference),
            *(whose if self.workspace.is_tso else []),
            Column(tr("Kind"), lambda each: str(each.kind.label)),
            Column(tr("Version"), lambda each: each.version),
            make.money(tr("Before VAT"), lambda each: each.amount),
            make.money(tr("Total with VAT"), lambda each: each.total),
            *make.times(tr("Issued"), lambda each: each.issued),
            Column(tr("Objections through"), lambda each: each.object_by),
            Column(tr("Status"), self._standing),
        ]

    def _is_latest(self, document: IssuedDocument) -> bool:
        return self._latest[document.participant, document.reference] == document.version

    def _standing(self, document: IssuedDocument) -> str:
        if not self._is_latest(document):
            return tr("Corrected since")
        if document.contested:
            return tr("Contested")
        return tr("Open to objection") if self.workspace.today <= document.object_by else tr("Accepted")

    def _can_be_objected_to(self, document: IssuedDocument) -> bool:
        return (
            self._is_latest(document)
            and not document.contested
            and self.workspace.today <= document.object_by
        )

    def _can_open(self, document: IssuedDocument) -> bool:
        has_a_view = document.kind in _SCREENS or document.kind is DocumentKind.METER_VALUES
        has_versions = document.kind in (DocumentKind.IMBALANCE_NOTE, *BALANCING_KINDS)
        return has_versions or (has_a_view and self._is_latest(document))

    def _open(self, document: IssuedDocument) -> None:
        workspace, month, party = self.workspace, document.first_day, document.participant
        is_hers_and_latest = self._is_latest(document) and not workspace.is_tso
        if document.kind is DocumentKind.METER_VALUES:
            workspace.run(self, lambda desk: desk.call(GetMeterTotals(month, party)), self._show_meter_values)
        elif document.kind in BALANCING_KINDS:
            open_document(self, workspace, document, is_latest=self._is_latest(document))
        elif document.kind is DocumentKind.IMBALANCE_NOTE and not is_hers_and_latest:
            workspace.run(
                self, lambda desk: desk.call(GetImbalance(month, party, document.version)), self._show_note
            )
        else:
            self.open_other(_SCREENS[document.kind], month, party)

    def _show_meter_values(self, totals: MeterTotals | None) -> None:
        if totals:
            table: Table[int] = Table()
            table.fill(meter_total_columns(self.workspace.columns, totals), range(len(totals.production)))
            show_table(self, f"{totals.document.reference} {totals.document.company}", table)

    def _show_note(self, statement: ImbalanceStatement) -> None:
        table: Table[ImbalanceHour] = Table()
        table.fill(note_columns(self.workspace.columns, statement), statement.hours)
        show_table(self, f"{DocumentKind.IMBALANCE_NOTE.label} {statement.company}", table)

"""Every note and confirmation that the TSO has issued, with each correction."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.imbalance import meter_total_columns, note_columns
from terminal.desk.reports.wording import energy_text
from terminal.exchange.api.documents import DocumentKind, IssuedDocument, ListDocuments
from terminal.exchange.api.imbalance.metering import GetMeterTotals, MeterTotals
from terminal.exchange.api.imbalance.settlement import GetImbalance, ImbalanceHour, ImbalanceStatement
from terminal.exchange.api.interface import READERS_AND_TSO
from terminal.exchange.api.objections import ListObjections, Objection
from terminal.exchange.api.participants import Entitlement
from terminal.market.calendar import ONE_DAY
from terminal.market.months import month_of, previous_month
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.balancing.notes import BALANCING_KINDS, open_document
from terminal.views.imbalance.note import ImbalanceNoteScreen
from terminal.views.priority.note import PriorityNoteScreen
from terminal.views.settlement.objecting import object_to
from terminal.views.settlement.objections import objection_text
from terminal.views.widgets.basics import column, label, panel
from terminal.views.widgets.form import show_table
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.table import Table

_Loaded = tuple[Sequence[IssuedDocument], Sequence[Objection]]
_METERED = DocumentKind.METER_VALUES, DocumentKind.GROUP_TOTALS
# Where each kind is read. The screen is given the document's first day.
_SCREENS: dict[DocumentKind, type[ListScreen[Any, Any]]] = {
    DocumentKind.IMBALANCE_NOTE: ImbalanceNoteScreen,
    DocumentKind.PRIORITY_NOTE: PriorityNoteScreen,
}


class DocumentsScreen(ListScreen[_Loaded, IssuedDocument]):
    title, printable = msg("TSO's notes"), True
    opens_on_first_row = True
    roles, entitlement = READERS_AND_TSO, Entitlement.BALANCE
    manual = "reference/after-trading.md#objections-corrections-and-invoices"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("The TSO has issued nothing for this month. Notes come once it has ended.")
        )
        self.month = self.add_day(workspace.today - ONE_DAY, tr("Month"), month_only=True)
        self._every = self.add_choice(tr("Versions"), [(False, tr("The latest")), (True, tr("All"))])
        self._latest: dict[tuple[str, str], int] = {}
        self._objections: dict[tuple[str, str, int], list[Objection]] = {}
        self._has_loaded = False
        self.add_details(self._describe)
        self.table.identity = lambda each: (each.participant, each.reference, each.version)
        self.add_row_button(tr("Open"), self._open, self._can_open, default=True)
        if workspace.is_trader:
            self.add_row_button(
                tr("Object…"),
                partial(object_to, self, workspace),
                self._can_be_objected_to,
            )

    def query(self) -> Callable[[Desk], _Loaded]:
        request = ListDocuments(self.month.value(), all_versions=self._every.value())
        return lambda desk: (desk.call(request), desk.call(ListObjections()))

    def rows(self, loaded: _Loaded) -> Sequence[IssuedDocument]:
        (documents, objections), self._objections = loaded, {}
        for each in objections:
            self._objections.setdefault(
                (each.company, each.confirmation, each.confirmation_version), []
            ).append(each)
        self._latest = {(each.participant, each.reference): each.version for each in reversed(documents)}
        return sorted(documents, key=lambda each: each.first_day == each.last_day)  # the monthly ones first

    def show_loaded(self, loaded: _Loaded) -> None:
        super().show_loaded(loaded)
        is_first, self._has_loaded = not self._has_loaded, True
        if is_first and not loaded[0] and month_of(self.month.value()) == month_of(self.workspace.today):
            self.month.set_day(previous_month(self.workspace.today))  # a running month has few documents

    def columns(self) -> Sequence[Column[IssuedDocument]]:
        make = self.workspace.columns
        whose: list[Column[IssuedDocument]] = [Column(tr("Participant"), lambda each: each.company)]
        return [
            Column(tr("Kind"), lambda each: str(each.kind.label)),
            Column(tr("Reference"), lambda each: each.reference),
            *(whose if self.workspace.is_tso else []),
            Column(tr("Version"), lambda each: each.version),
            make.money(tr("Total with VAT"), lambda each: each.total),
            Column(tr("Issued"), lambda each: self.profile.date_of(each.issued)),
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
        if self.workspace.today <= document.object_by:
            return tr("Open to objection")
        return tr("Objections closed") if self._objections_to(document) else tr("Accepted")

    def _can_be_objected_to(self, document: IssuedDocument) -> bool:
        return self._is_latest(document) and document.can_be_objected_to(self.workspace.today)

    def _objections_to(self, document: IssuedDocument) -> list[Objection]:
        return self._objections.get((document.company, document.reference, document.version), [])

    def _describe(self, document: IssuedDocument) -> str:
        texts = (objection_text(each, self.profile.currency) for each in self._objections_to(document))
        return "\n\n".join(texts) or tr("Nobody has objected to this version.")

    def _can_open(self, document: IssuedDocument) -> bool:
        has_versions = document.kind in (DocumentKind.IMBALANCE_NOTE, *_METERED, *BALANCING_KINDS)
        return has_versions or (document.kind in _SCREENS and self._is_latest(document))

    def _open(self, document: IssuedDocument) -> None:
        workspace, month, party = self.workspace, document.first_day, document.participant
        is_hers_and_latest = self._is_latest(document) and not workspace.is_tso
        if document.kind in _METERED:
            totals = GetMeterTotals(
                month, party, document.kind is DocumentKind.GROUP_TOTALS, document.version
            )
            workspace.run(self, lambda desk: desk.call(totals), self._show_meter_values)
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
            sums = tr(
                "In the month: production {production}, and consumption {consumption}.",
                production=energy_text(sum(totals.production, Decimal(0))),
                consumption=energy_text(sum(totals.consumption, Decimal(0))),
            )
            show_table(
                self, f"{totals.document.name}, {totals.document.company}", panel(column(label(sums), table))
            )

    def _show_note(self, statement: ImbalanceStatement) -> None:
        table: Table[ImbalanceHour] = Table()
        table.fill(note_columns(self.workspace.columns, statement), statement.hours)
        show_table(self, f"{DocumentKind.IMBALANCE_NOTE.label} {statement.company}", table)

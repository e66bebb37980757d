"""The offer editor's tab: grids, totals, the list of problems, and the ways out."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QBoxLayout, QListWidget, QPushButton, QSplitter, QTabWidget

from terminal.desk.offers.assessment import Finding
from terminal.desk.offers.draft import Draft, Proposal
from terminal.desk.reports.day_ahead import totals_text
from terminal.errors import UserError
from terminal.exchange.api.offers import BiddingPosition, OfferStatus
from terminal.market.amounts import grouped, rounded_down
from terminal.market.offer import Offer, OfferKey
from terminal.market.problems import Rule
from terminal.market.terms import guarantee_value
from terminal.models.editing import Editing
from terminal.models.tints import FAULT_SIGN, Tint
from terminal.models.workspace import Workspace
from terminal.sheets.reading.cells import Worksheet
from terminal.text import msg, tr
from terminal.views.day_ahead.offers import ask_to_cancel, cancel_text
from terminal.views.editor.blocks_tab import BlocksTab
from terminal.views.editor.export import export_offer
from terminal.views.editor.sheet_files import open_sheet
from terminal.views.editor.side_panel import SidePanel
from terminal.views.editor.steps_tab import StepsTab
from terminal.views.editor.submission import review_and_submit
from terminal.views.editor.tools import Tools
from terminal.views.live.rehearsing import rehearse
from terminal.views.widgets.basics import (
    STRETCH,
    Banner,
    action,
    button,
    column,
    label,
    menu_button,
    panel,
    row,
)
from terminal.views.widgets.dialogs import telling_refusals
from terminal.views.widgets.screens import Tab

_PROBLEMS_LISTED = 200
_PROBLEM_ROWS = 4
_TOTALS_MS = 50


class OfferEditor(Tab):
    manual, has_own_heading = "trading.md#the-grid", True

    def __init__(
        self, workspace: Workspace, key: OfferKey, position: BiddingPosition, draft: Draft | None
    ) -> None:
        super().__init__(workspace)
        self.key = key
        self.editing = editing = Editing(self, workspace, key, position, draft)
        self.tools = Tools(self, editing, self._show_loaded)
        self.steps, self.blocks = StepsTab(editing, self.tools.import_tables), BlocksTab(editing)
        self.parts, self.side = QTabWidget(), SidePanel(editing)
        self.parts.addTab(self.steps, tr("Steps"))
        self.parts.addTab(self.blocks, tr("Blocks"))
        self.state, self.totals, self.guarantee = label(bold=True), label(), label(bold=True)
        self.remarks = Banner(Tint.GOOD, button(tr("Dismiss"), lambda: self._remark(())))
        self.obstacles, self._unsaved = Banner(Tint.NOTE), Banner(Tint.FAULT)
        self.problems = QListWidget()
        self.problems.setWordWrap(True)
        self.problems.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.problems.setAccessibleName(tr("Problems"))
        self.problems.setFixedHeight((self.fontMetrics().height() + 2) * _PROBLEM_ROWS + 6)
        self.problems.itemClicked.connect(self._jump)
        self.problems.itemActivated.connect(self._jump)
        self._listed: Sequence[Finding] | None = None
        self.cancel = button(cancel_text(workspace), lambda: ask_to_cancel(self, workspace, key))
        self._lay_out()
        self._totals_timer = QTimer(self, singleShot=True, interval=_TOTALS_MS)
        self._totals_timer.timeout.connect(self._show_totals)
        editing.changed.connect(self._follow)
        editing.saved.connect(self._unsaved.say)
        self.steps.grid.moved.connect(self._show_interval)
        self._follow()
        self._show_totals()
        self._show_interval()

    def take(self, proposal: Proposal) -> None:
        self._finish_typing()
        self.tools.take(proposal)

    def take_sheet(self, path: Path) -> None:
        open_sheet(self, self.workspace, path, self.import_tables)

    def import_tables(self, tables: list[Worksheet]) -> None:
        self._finish_typing()
        self.tools.import_tables(tables)

    def put_away(self) -> None:
        self._finish_typing()
        self.editing.save()
        self.workspace.drafts_changed.emit()

    def _lay_out(self) -> None:
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(panel(column(self.parts, self.problems)))
        splitter.addWidget(self.side)
        splitter.setSizes([7000, 3000])
        if self.workspace.info.live:
            lesser = self._command(tr("Rehearse"), self._rehearse)
            main = self._command(tr("Export XML…"), self.export, "Ctrl+E", "Ctrl+S")
        else:
            lesser = self._command(tr("Export XML…"), self.export, "Ctrl+E")
            main = self._command(tr("Submit…"), self._submit, "Ctrl+S")
        bottom = row(self.totals, STRETCH, self.guarantee)
        top = row(self._menus(), STRETCH, self.state, self.cancel, self._button(lesser), self._button(main))
        layout = column(top, self.obstacles, self._unsaved, self.remarks, splitter, bottom)
        layout.setStretchFactor(splitter, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.steps.grid)

    def _menus(self) -> QBoxLayout:
        tools, history, keys = self.tools, self.editing.history, QKeySequence.StandardKey
        edit_button, edit = menu_button(tr("Edit"))
        edit.addAction(self._command(tr("Undo"), history.undo, keys.Undo))
        edit.addAction(self._command(tr("Redo"), history.redo, keys.Redo, "Ctrl+Y"))
        edit.addSeparator()
        edit.addActions(self.steps.commands)
        edit.addSeparator()
        edit.addAction(self._command(tr("Go to the next problem"), self._next_problem, "F8"))
        edit.addAction(self._command(tr("Steps or blocks"), self._switch_part, "F6"))
        more_button, more = menu_button(tr("More"))
        for text, act in (
            (tr("Copy from another offer…"), tools.copy_from_another_day),
            (tr("Apply a template…"), tools.apply_template),
            (tr("Save as a template…"), tools.save_template),
            (tr("Delete a template…"), tools.delete_template),
            (tr("Change the resolution…"), tools.change_resolution),
            (tr("Export a workbook…"), tools.export_workbook),
            (tr("Save a blank workbook…"), tools.export_blank),
            (tr("Discard the draft…"), tools.discard),
        ):
            more.addAction(self._command(text, act))
        return row(
            self._button(self._command(tr("Import a sheet…"), tools.choose_sheet, "Ctrl+I")),
            edit_button,
            more_button,
        )

    def _command(
        self, text: str, act: Callable[[], object], *keys: str | QKeySequence.StandardKey
    ) -> QAction:
        def run() -> None:
            self._finish_typing()
            with telling_refusals(self):
                act()

        return action(self, text, run, *keys)

    def _button(self, command: QAction) -> QPushButton:
        made = button(command.text(), command.trigger)
        made.setToolTip(command.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
        return made

    def _finish_typing(self) -> None:
        self.steps.grid.finish_typing()
        self.blocks.grid.finish_typing()

    def _remark(self, remarks: Sequence[object]) -> None:
        self.remarks.say(" ".join(map(str, remarks)))

    def _show_loaded(self, remarks: Sequence[object]) -> None:
        self._remark(remarks)
        self.steps.go_to_first_bid()

    def _follow(self) -> None:
        editing, latest = self.editing, self.editing.position.baseline
        status = latest.version.status if latest else None
        if latest is None:
            state = tr("Not exported") if self.workspace.info.live else tr("Not submitted")
        elif latest.version.portal and not editing.is_unsent:
            state = tr(
                "Version {version}: {state}",
                version=latest.version.version,
                state=latest.version.portal.label,
            )
        elif status is OfferStatus.CANCELLED and not latest.version.portal:
            state = tr("Version {version} is cancelled", version=latest.version.version)
        elif editing.is_unsent:
            state = tr("Edited since version {version}", version=latest.version.version)
        elif status is OfferStatus.PENDING:
            state = tr("Version {version} awaits approval", version=latest.version.version)
        else:
            state = tr("Submitted as version {version}", version=latest.version.version)
        self.state.setText(state)
        self.cancel.setVisible(status in (OfferStatus.ACTIVE, OfferStatus.PENDING))
        self.cancel.setEnabled(
            all(problem.rule is not Rule.GATE_CLOSED for problem in editing.terms.obstacles)
        )
        obstacles = " ".join(str(problem.message) for problem in editing.terms.obstacles)
        self.obstacles.say(
            obstacles and tr("{obstacles} You can still edit and export.", obstacles=obstacles)
        )
        count = len(editing.draft.blocks)
        title = f"{tr('Blocks')} ({count})" if count else tr("Blocks")
        if title != self.parts.tabText(1):  # setting it repaints the whole grid
            self.parts.setTabText(1, title)
        if (findings := editing.assessment.findings) != self._listed:
            self._listed = findings
            self.problems.clear()
            self.problems.addItems([f"{FAULT_SIGN} {f.problem.message}" for f in findings[:_PROBLEMS_LISTED]])
            self.problems.setVisible(bool(findings))
        self._totals_timer.start()

    def _show_totals(self) -> None:
        offer, terms, profile = self.editing.assessment.offer, self.editing.terms, self.profile
        self.totals.setText(totals_text(offer, terms))
        value, free = guarantee_value(offer, terms), terms.free_guarantee
        if free is None:
            self.guarantee.setText(
                tr("Guarantee: needs {value} {currency}", value=grouped(value), currency=profile.currency)
            )
            return
        text = tr(
            "Guarantee: needs {value} of {free} {currency} free",
            value=grouped(value),
            free=grouped(rounded_down(free)),
            currency=profile.currency,
        )
        self.guarantee.setText(f"{FAULT_SIGN} {text}" if value > max(free, Decimal(0)) else text)

    def _show_interval(self) -> None:
        self.side.shapes.interval = self.editing.draft.interval_of(self.steps.grid.cell[0])
        self.side.shapes.schedule()

    def _switch_part(self) -> None:
        self.parts.setCurrentIndex(1 - self.parts.currentIndex())
        self.parts.currentWidget().setFocus()

    def _next_problem(self) -> None:
        if count := self.problems.count():
            self.problems.setCurrentRow((self.problems.currentRow() + 1) % count)
            self._jump()

    def _jump(self) -> None:
        findings, index = self.editing.assessment.findings, self.problems.currentRow()
        if 0 <= index < len(findings) and findings[index].part:
            part = self.steps if findings[index].part == "steps" else self.blocks
            self.parts.setCurrentWidget(part)
            part.grid.go_to(findings[index].cell)

    def _sound_offer(self) -> Offer:
        offer = self.editing.whole_offer()
        if not (offer.steps or offer.blocks):
            raise UserError(
                msg("The offer has no bids. Enter a quantity; to withdraw an offer, cancel it instead.")
            )
        return offer

    def _submit(self) -> None:
        if findings := self.editing.assessment.findings:
            self.problems.setCurrentRow(0)
            self._jump()
            raise UserError(msg("The offer was not sent. {fault}", fault=findings[0].problem.message))
        review_and_submit(self, self.workspace, self._sound_offer(), accepted=lambda _: self._remark(()))

    def export(self, proposal: Proposal | None = None) -> None:
        """A `proposal` has come from elsewhere, and need not be what the editor holds."""
        editing, before = self.editing, self.editing.draft
        if proposal is None:
            self._sound_offer()
        is_the_draft = proposal is None or editing.holds(proposal)

        def follow(exported: Offer) -> None:
            """Its price takers may have moved to the real scale's ends."""
            if is_the_draft and editing.draft == before and exported != editing.assessment.offer:
                editing.load(exported, tr("Export XML"))

        export_offer(self, self.workspace, proposal or editing.proposal(), follow)

    def _rehearse(self) -> None:
        self._sound_offer()
        rehearse(self.workspace, self.key, None if self.editing.has_draft else self.editing.proposal())

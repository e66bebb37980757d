"""The offer editor: its grids and panels, its commands, and the ways out."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction, QHideEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QMenu, QPushButton, QSplitter, QStackedWidget

from terminal.desk.offers.assessment import Finding
from terminal.desk.offers.draft import Draft, GridForm, Proposal
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import BiddingPosition
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Offer, OfferKey
from terminal.models.editing import Editing
from terminal.models.outlook import Outlook
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.sheets.reading.cells import Worksheet
from terminal.text import msg, tr
from terminal.views.day_ahead.confirmations import Confirmations
from terminal.views.editor import adjusting
from terminal.views.editor.blocks_tab import BlocksTab
from terminal.views.editor.export import export_offer
from terminal.views.editor.fault_line import EditorRemark, FaultLine
from terminal.views.editor.heading import EditorHeading
from terminal.views.editor.sheet_files import open_sheet
from terminal.views.editor.side_panel import SidePanel
from terminal.views.editor.steps_tab import StepsTab
from terminal.views.editor.submission import review_and_submit
from terminal.views.editor.tool_buttons import keys_of, tool_button
from terminal.views.editor.tools import Tools
from terminal.views.live.rehearsing import rehearse
from terminal.views.widgets.basics import (
    STRETCH,
    action,
    button,
    column,
    more_button,
    panel,
    row,
    spaced,
)
from terminal.views.widgets.dialogs import telling_refusals
from terminal.views.widgets.switch import Switch
from terminal.views.widgets.tab import Tab
from terminal.views.widgets.theme import INSET

_FOLLOW_MS = 40  # the totals and the chart's marker follow just after the keystroke is shown
_BLOCKS = "blocks"
_Keys = QKeySequence.StandardKey


class OfferEditor(Tab):
    manual, has_own_heading = "trader/every-morning.md#work-in-the-grid", True
    day_wanted = Signal(object)  # the OfferKey of a neighbouring day

    def __init__(
        self, workspace: Workspace, key: OfferKey, position: BiddingPosition, draft: Draft | None
    ) -> None:
        super().__init__(workspace)
        self.key = key
        self.editing = editing = Editing(self, workspace, key, position, draft)
        self.outlook, self.tools = Outlook(editing), Tools(self, editing, self._show_loaded)
        self.steps, self.blocks = StepsTab(editing, self.tools.import_tables), BlocksTab(editing)
        self.side = SidePanel(editing, self.outlook)
        self.footer = self.faults = FaultLine(self._fit)
        self._parts = QStackedWidget()
        self._parts.addWidget(self.steps)
        self._parts.addWidget(self.blocks)
        views = {GridForm.MATRIX: tr("Price columns"), GridForm.PAIRS: tr("Pairs"), _BLOCKS: tr("Blocks")}
        self._view: Switch[str] = Switch(views, self._show_view)
        self._told: Sequence[str] = ()
        self._unsaved = ""
        self._lay_out()
        self._following = QTimer(self, singleShot=True, interval=_FOLLOW_MS)
        self._following.timeout.connect(self._follow_later)
        editing.changed.connect(self._follow)
        editing.saved.connect(self._note_saving)
        editing.history.indexChanged.connect(self._forget_told)
        self.outlook.changed.connect(self._show_remarks)
        self.outlook.changed.connect(self._show_surroundings)
        self._show_surroundings()
        for part in (self.steps, self.blocks):
            part.grid.moved.connect(self._following.start)
        self.faults.jump_wanted.connect(self._jump)
        self.side.day.chart.picked.connect(self._go_to_hour)
        self._follow()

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

    def showEvent(self, event: QShowEvent) -> None:
        self.outlook.watch(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self.outlook.watch(False)

    def _lay_out(self) -> None:
        if self.workspace.info.live:
            lesser = self._button(self._command(tr("Rehearse"), self._rehearse), "flask-conical")
            main = self._button(
                self._command(tr("Export XML…"), self.export, "Ctrl+E", "Ctrl+S"), "file-output", main=True
            )
        else:
            lesser = self._button(self._command(tr("Export XML…"), self.export, "Ctrl+E"), "file-output")
            main = self._button(self._command(tr("Submit…"), self.submit, "Ctrl+S"), "send", main=True)
        self._send = main
        self._to_results = button(tr("See the results"), self._show_results, "file-check", main=True)
        self.heading = EditorHeading(self.editing, self._step_day, lesser, main, self._to_results)
        left = spaced(column(self._tool_bar(), self._parts), 5)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(panel(left))
        splitter.addWidget(self.side)
        splitter.setSizes([6950, 3050])
        layout = spaced(column(self.heading, splitter), 3, INSET, 5, INSET, 4)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.steps.grid)

    def _tool_bar(self) -> QBoxLayout:
        tools, history, editing = self.tools, self.editing.history, self.editing
        importing = self._command(tr("Import a sheet…"), tools.choose_sheet, "Ctrl+I")
        shown = {
            "copy": self._command(tr("Copy from another offer…"), tools.copy_from_another_day),
            "percent": self._command(
                tr("Scale the quantities…"),
                lambda: adjusting.ask_to_scale(self, editing, self._part().scale),
                "Ctrl+K",
            ),
            "arrow-up-down": self._command(
                tr("Shift the prices…"), lambda: adjusting.ask_to_shift(self, self._part().shift), "Ctrl+L"
            ),
            "shield-check": self._command(tr("Fit to the guarantee"), self._fit),
            "undo-2": self._command(tr("Undo"), history.undo, _Keys.Undo),
            "redo-2": self._command(tr("Redo"), history.redo, _Keys.Redo, "Ctrl+Y"),
        }
        words = {"copy": tr("Copy a day"), "percent": tr("Scale")}
        more, menu = more_button(tr("More"))
        menu.addActions([importing, *shown.values()])
        self._fill_more(menu)
        buttons = [tool_button(command, icon, words.get(icon, "")) for icon, command in shown.items()]
        line = spaced(
            row(self._view, tool_button(importing, "file-input", tr("Import")), *buttons, more, STRETCH), 0
        )
        line.insertSpacing(1, 8)
        return line

    def _fill_more(self, menu: QMenu) -> None:
        tools = self.tools
        menu.addSeparator()
        edit = menu.addMenu(tr("Edit"))
        edit.addActions(self.steps.commands)
        edit.addSeparator()
        edit.addAction(self._command(tr("Go to the next problem"), self._next_problem, "F8"))
        edit.addAction(self._command(tr("Faults and warnings"), self.faults.show_list, "Shift+F8"))
        edit.addAction(self._command(tr("Steps or blocks"), self._switch_part, "F6"))
        for text, act in (
            (tr("Apply a template…"), tools.apply_template),
            (tr("Save as a template…"), tools.save_template),
            (tr("Delete a template…"), tools.delete_template),
            (tr("Change the resolution…"), tools.change_resolution),
            (tr("Export a workbook…"), tools.export_workbook),
            (tr("Save a blank workbook…"), tools.export_blank),
            (tr("Discard the draft…"), tools.discard),
        ):
            menu.addAction(self._command(text, act))

    def _command(
        self, text: str, act: Callable[[], object], *keys: str | QKeySequence.StandardKey
    ) -> QAction:
        def run() -> None:
            self._finish_typing()
            with telling_refusals(self):
                act()

        return action(self, text, run, *keys)

    def _button(self, command: QAction, icon: str, *, main: bool = False) -> QPushButton:
        made = button(command.text(), command.trigger, icon, main=main)
        made.setToolTip(keys_of(command))
        return made

    def _finish_typing(self) -> None:
        self.steps.grid.finish_typing()
        self.blocks.grid.finish_typing()

    def _part(self) -> StepsTab | BlocksTab:
        return self.steps if self._parts.currentWidget() is self.steps else self.blocks

    def _show_part(self, part: StepsTab | BlocksTab) -> None:
        self._parts.setCurrentWidget(part)
        self.setFocusProxy(part.grid)
        part.setFocus()
        self._follow()

    def _switch_part(self) -> None:
        self._show_part(self.blocks if self._part() is self.steps else self.steps)

    def _show_view(self, view: str) -> None:
        self._finish_typing()
        self._show_part(self.blocks if view == _BLOCKS else self.steps)
        if view != _BLOCKS:
            with telling_refusals(self):
                self.editing.show_as(GridForm(view))

    def _fit(self) -> None:
        self._finish_typing()
        with telling_refusals(self):
            self._tell([*adjusting.fit_to_guarantee(self.editing), *self._told[1:]])

    def _show_results(self) -> None:
        self.workspace.screen_wanted.emit(Confirmations, self.key.day)

    def _step_day(self, days: int) -> None:
        self.day_wanted.emit(replace(self.key, day=self.key.day + days * ONE_DAY))

    def _tell(self, remarks: Sequence[object]) -> None:
        """The first says what was done, and the rest are warnings."""
        self._told = [str(remark) for remark in remarks]
        self._show_remarks()

    def _forget_told(self) -> None:
        """What was said of an import holds until it is undone."""
        if self.editing.history.canRedo():
            self._tell(())

    def _note_saving(self, failure: str) -> None:
        self._unsaved = failure
        self._show_remarks()

    def _show_loaded(self, remarks: Sequence[object]) -> None:
        self._tell(remarks)
        self.steps.go_to_first_bid()

    def _follow(self) -> None:
        count = len(self.editing.draft.blocks)
        self._view.buttons[_BLOCKS].setText(f"{tr('Blocks')} ({count})" if count else tr("Blocks"))
        self._to_results.setVisible(self.editing.has_results)
        self._send.setVisible(not self.editing.has_results)
        self._view.mark(_BLOCKS if self._part() is self.blocks else self.editing.draft.form)
        self._show_remarks()
        self._following.start()

    def _follow_later(self) -> None:
        interval = self.editing.draft.interval_of(self.steps.grid.cell[0])
        self.steps.figures.add_up()
        self.side.show_interval(interval if self._part() is self.steps else None)
        self.faults.selection.setText(self._part().selection_text())
        beside = self.steps.figures.texts(interval).items() if interval else ()
        self.steps.grid.setAccessibleDescription(
            ", ".join(f"{title} {text}" for title, text in beside if text)
        )
        self._show_remarks()

    def _show_surroundings(self) -> None:
        found, profile = self.outlook.surroundings, self.profile
        forecast = {tr("Forecast"): (found.forecast, profile.quantity_decimals)} if found.forecast else {}
        prices = found.prices.prices if found.prices else ()
        self.steps.figures.show_beside(forecast | {tr("Recent price"): (prices, profile.price_decimals)})

    def _show_remarks(self) -> None:
        editing = self.editing
        obstacles = " ".join(str(problem.message) for problem in editing.terms.obstacles)
        warnings = [*self._told[1:], *(str(warning.message) for warning in self.outlook.prospects.warnings)]
        if editing.is_past_gate and editing.position.standing and not editing.is_unsent:
            # It can no longer be changed, so there is nothing left to warn her of.
            obstacles, warnings = "", []
        elif editing.is_past_gate:
            warnings = list(self._told[1:])  # the closed gate is all that matters
        remarks = [
            EditorRemark(self._unsaved, Tint.FAULT),
            *(EditorRemark(str(f.problem.message), Tint.FAULT, f) for f in editing.assessment.findings),
            EditorRemark(
                obstacles and tr("{obstacles} You can still edit and export.", obstacles=obstacles), Tint.NOTE
            ),
            *(EditorRemark(text, Tint.NOTE) for text in warnings),
            *(EditorRemark(text, Tint.NEUTRAL) for text in self._told[:1]),
        ]
        at_cursor = None if self._unsaved else next(iter(self._faults_at_cursor()), None)
        self.faults.show_remarks([remark for remark in remarks if remark.text], at_cursor)

    def _faults_at_cursor(self) -> list[Finding]:
        grid = self._part().grid
        here = grid.draft_model.part, grid.cell
        return [found for found in self.editing.assessment.findings if (found.part, found.cell) == here]

    def _next_problem(self) -> None:
        findings, here = [f for f in self.editing.assessment.findings if f.part], self._faults_at_cursor()
        places = list({(found.part, found.cell): found for found in findings}.values())
        if places:
            self._jump(places[(places.index(here[-1]) + 1) % len(places) if here else 0])

    def _jump(self, finding: Finding) -> None:
        if finding.part:
            self._show_part(part := self.steps if finding.part == "steps" else self.blocks)
            part.grid.go_to(finding.cell)

    def _go_to_hour(self, hour: float) -> None:
        self._finish_typing()
        self._show_part(self.steps)
        grid = self.steps.grid
        grid.go_to((self.editing.draft.row_of(int(hour * 60 / self.key.minutes) + 1), grid.cell[1]))
        grid.scrollTo(grid.currentIndex(), grid.ScrollHint.PositionAtCenter)

    def _sound_offer(self) -> Offer:
        offer = self.editing.whole_offer()
        if not (offer.steps or offer.blocks):
            raise UserError(
                msg("The offer has no bids. Enter a quantity; to withdraw an offer, cancel it instead.")
            )
        return offer

    def submit(self) -> None:
        if findings := self.editing.assessment.findings:
            self._jump(findings[0])
            raise UserError(msg("The offer was not sent. {fault}", fault=findings[0].problem.message))
        review_and_submit(self, self.workspace, self._sound_offer(), accepted=lambda _: self._tell(()))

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

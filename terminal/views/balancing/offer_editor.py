"""One unit's offer for one day in the bid grid, beside a picture of its prices."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QBoxLayout, QSplitter, QWidget

from terminal.desk.balancing import unit_offers
from terminal.desk.offers.assessment import Finding
from terminal.desk.offers.draft import Draft, GridForm
from terminal.desk.offers.sheet_imports import added
from terminal.desk.reports.wording import energy_text, power_text
from terminal.errors import UserError
from terminal.exchange.api.balancing.units import GetUnitDay, UnitDay
from terminal.market.amounts import MONEY_PLACES
from terminal.market.calendar import ONE_DAY
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection, BalancingUnitKind
from terminal.matching.ticks import ENERGY_PLACES
from terminal.models.tints import Ink, Tint
from terminal.models.unit_editing import UnitEditing
from terminal.models.workspace import Workspace
from terminal.sheets.export.offer_workbook import offer_workbook
from terminal.sheets.offer_import import OfferReading
from terminal.sheets.reading.cells import Worksheet
from terminal.text import msg, tr
from terminal.views.balancing.screens import INKS
from terminal.views.editor import adjusting
from terminal.views.editor.fault_line import EditorRemark, FaultLine
from terminal.views.editor.import_dialog import ImportDialog, ImportTarget
from terminal.views.editor.sheet_files import choose_sheet, open_sheet
from terminal.views.editor.steps_tab import StepsTab
from terminal.views.editor.tool_buttons import tool_button
from terminal.views.widgets.basics import STRETCH, action, column, label, more_button, panel, row, spaced
from terminal.views.widgets.cards import Card, FigureList, KeyFigure
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import telling_refusals
from terminal.views.widgets.form import Form
from terminal.views.widgets.saving import save_as
from terminal.views.widgets.switch import Switch
from terminal.views.widgets.theme import GAP

_Keys = QKeySequence.StandardKey


class UnitOfferEditor(QWidget):
    def __init__(
        self, workspace: Workspace, unit_day: UnitDay, draft: Draft | None, faults: FaultLine
    ) -> None:
        super().__init__()
        self._workspace, self._faults, self._unsaved = workspace, faults, ""
        self.editing = editing = UnitEditing(self, workspace, unit_day, draft)
        self.steps = StepsTab(editing, self.import_tables)
        self.chart, self.figures = Chart(), FigureList()
        views = {GridForm.MATRIX: tr("Price columns"), GridForm.PAIRS: tr("Pairs")}
        self._view = Switch(views, lambda form: self._run(partial(editing.show_as, form)))
        guide = label(self._guide_text(), "caption", wrap=True)
        side = spaced(column(self.chart, Card("", guide, self.figures)), GAP)
        side.setStretch(0, 1)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(panel(spaced(column(self._tool_bar(), self.steps), 5)))
        splitter.addWidget(panel(side))
        splitter.setSizes([7200, 2800])
        self.setLayout(spaced(column(splitter), 0))
        self.setFocusProxy(self.steps.grid)
        editing.changed.connect(self._follow)
        editing.saved.connect(self._note_saving)
        self.steps.grid.moved.connect(self._show_cursor)
        faults.jump_wanted.connect(self._jump)
        self._follow()

    def _guide_text(self) -> str:
        if self.editing.unit_day.unit.qualification.kind is BalancingUnitKind.LOAD:
            return tr(
                "The MW stack from zero, at rising prices. The TSO pays you to consume less than "
                "the schedule, and you pay it to consume more."
            )
        return tr(
            "The MW stack from zero, at rising prices. The TSO pays you to produce more than "
            "the schedule, and you pay it to produce less."
        )

    def _tool_bar(self) -> QBoxLayout:
        editing, steps = self.editing, self.steps
        tools = [
            (self._command(tr("Import a sheet…"), self._choose_sheet, "Ctrl+I"), "file-input", tr("Import")),
            (self._command(tr("Copy from another day…"), self._copy_a_day), "copy", tr("Copy a day")),
            (
                self._command(
                    tr("Shift the prices…"), lambda: adjusting.ask_to_shift(self, steps.shift), "Ctrl+L"
                ),
                "arrow-up-down",
                "",
            ),
            (self._command(tr("Undo"), editing.history.undo, _Keys.Undo), "undo-2", ""),
            (self._command(tr("Redo"), editing.history.redo, _Keys.Redo, "Ctrl+Y"), "redo-2", ""),
        ]
        more, menu = more_button(tr("More"))
        menu.addActions(steps.commands)
        menu.addSeparator()
        menu.addAction(self._command(tr("Export a workbook…"), self._export))
        menu.addAction(
            self._command(tr("Discard the draft"), lambda: editing.revert(tr("Discard the draft")))
        )
        line = spaced(row(self._view, *(tool_button(*tool) for tool in tools), more, STRETCH), 0)
        line.insertSpacing(1, 8)
        return line

    def _command(
        self, text: str, act: Callable[[], object], *keys: str | QKeySequence.StandardKey
    ) -> QAction:
        return action(self, text, partial(self._run, act), *keys)

    def _run(self, act: Callable[[], object]) -> None:
        self.steps.grid.finish_typing()
        with telling_refusals(self):
            act()

    def _choose_sheet(self) -> None:
        choose_sheet(self, lambda path: open_sheet(self, self._workspace, path, self.import_tables))

    def import_tables(self, tables: list[Worksheet]) -> None:
        editing = self.editing

        def take(reading: OfferReading, adding: bool) -> None:
            if reading.blocks:
                raise UserError(msg("The workbook has blocks, and a balancing offer can have none."))
            offer = replace(editing.assessment.offer, steps=reading.steps)
            editing.load(added(editing.whole_offer(), offer) if adding else offer, tr("Import"))

        title = tr(
            "Balancing offer of {unit} for {day}", unit=editing.unit_day.unit.code, day=editing.key.day
        )
        present = editing.assessment.offer if editing.has_steps else None
        ImportDialog(self, self._workspace, tables, ImportTarget(editing.key, present, take, title=title))

    def _copy_a_day(self) -> None:
        workspace, own = self._workspace, self.editing.unit_day
        form = Form(self, tr("Copy from another day"), tr("Copy"), tr("Bids keep their clock times."))
        source = form.add(tr("Delivery day"), DayField(own.day - ONE_DAY))

        def fetch(request: GetUnitDay) -> UnitDay:
            if (found := workspace.desk.call(request)).sent is None:
                raise UserError(msg("{unit} has no offer for {day}.", unit=request.unit, day=request.day))
            return found

        def take(found: UnitDay) -> None:
            hours = unit_offers.as_pairs(unit_offers.standing_offer(found), workspace.profile, own.day)
            self.editing.load(unit_offers.as_offer(own.day, hours), tr("Copy from another day"))

        form.then_run(
            workspace.calls, lambda: partial(fetch, GetUnitDay(own.unit.code, source.value())), take
        )

    def _export(self) -> None:
        offer, code = self.editing.whole_offer(), self.editing.unit_day.unit.code
        name, profile = f"balancing_{code}_{offer.day}.xlsx", self._workspace.profile
        save_as(self, self._workspace, name, lambda _: offer_workbook(offer, profile))

    def _jump(self, finding: Finding) -> None:
        self.steps.grid.go_to(finding.cell)

    def _note_saving(self, failure: str) -> None:
        self._unsaved = failure
        self._show_cursor()

    def _follow(self) -> None:
        unit_day = self.editing.unit_day
        available, scheduled = [h.available for h in unit_day.hours], [h.scheduled for h in unit_day.hours]
        prices = [hour.day_ahead_price for hour in unit_day.hours if hour.day_ahead_price is not None]
        prices = prices if len(prices) == len(available) else []
        offered = unit_offers.offered_by_hour(self.editing.assessment.offer, unit_day)
        self._view.mark(self.editing.draft.form)
        self.steps.figures.show_beside(
            {
                tr("Available"): (available, ENERGY_PLACES),
                tr("Schedule"): (scheduled, ENERGY_PLACES),
                tr("Estimate") if unit_day.prices_estimated else tr("Day-ahead"): (prices, MONEY_PLACES),
            }
        )
        self.steps.figures.add_up()
        self._draw(prices)
        self.figures.show_figures(self._key_figures(offered))
        self._show_cursor()

    def _draw(self, day_ahead: Sequence[Decimal]) -> None:
        unit_day, profile = self.editing.unit_day, self._workspace.profile
        unit, series = f"{profile.currency}/MWh", []
        by_direction = zip(*unit_offers.first_prices(self.editing.assessment.offer, unit_day), strict=True)
        for direction, prices in zip(BalancingDirection, by_direction, strict=True):
            if any(price is not None for price in prices):
                values = [math.nan if price is None else price for price in prices]
                series.append(
                    over_day(str(direction.label), values, HOUR_MINUTES, ink=INKS[direction], unit=unit)
                )
        name = tr("Day-ahead, estimated") if unit_day.prices_estimated else tr("Day-ahead")
        series.append(over_day(name, day_ahead, HOUR_MINUTES, ink=Ink.TEXT, unit=unit))
        ticks = clock_ticks(profile.day(unit_day.day).intervals(HOUR_MINUTES), every=6)
        self.chart.plot(tr("Prices that the TSO takes first") if len(series) > 1 else name, series, ticks)

    def _key_figures(self, offered: Sequence[Decimal]) -> list[KeyFigure]:
        unit_day, profile = self.editing.unit_day, self._workspace.profile
        hours, zero = unit_day.hours, Decimal(0)
        unoffered = sum((max(zero, h.available - mw) for h, mw in zip(hours, offered, strict=True)), zero)
        reserves = (
            (tr("Upward reserve to hold"), max(hour.reserved_up for hour in hours)),
            (tr("Downward reserve to hold"), max(hour.reserved_down for hour in hours)),
        )
        return [
            KeyFigure(tr("Offers close"), profile.clock_text(unit_day.closes)),
            KeyFigure(
                tr("Minimum, the first pair"), power_text(unit_day.unit.qualification.minimum, profile)
            ),
            KeyFigure(tr("Available, not offered"), energy_text(unoffered)),
            *(KeyFigure(name, power_text(held, profile)) for name, held in reserves if held),
        ]

    def _show_cursor(self) -> None:
        editing, cell = self.editing, self.steps.grid.cell
        unit_day, findings = editing.unit_day, editing.assessment.findings
        warnings = unit_offers.offer_warnings(editing.assessment.offer, unit_day, self._workspace.profile)
        remarks = [
            EditorRemark(self._unsaved, Tint.FAULT),
            *(EditorRemark(str(found.problem.message), Tint.FAULT, found) for found in findings),
            *(EditorRemark(str(text or ""), Tint.NOTE) for text in (unit_day.obstacle, *warnings)),
        ]
        at_cursor = next((found for found in findings if found.cell == cell), None)
        self._faults.show_remarks([remark for remark in remarks if remark.text], at_cursor)
        self._faults.selection.setText(self.steps.selection_text())

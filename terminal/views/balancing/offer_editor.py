"""One unit's offer for one day in the bid grid, beside a picture of its prices."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QBoxLayout, QSplitter, QWidget

from terminal.desk.balancing import unit_offers
from terminal.desk.offers.draft import Draft
from terminal.desk.offers.sheet_imports import added
from terminal.desk.reports.wording import power_text
from terminal.errors import UserError
from terminal.exchange.api.balancing_units import GetUnitDay, UnitDay
from terminal.market.calendar import ONE_DAY
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection
from terminal.models.tints import FAULT_SIGN, Ink
from terminal.models.unit_editing import UnitEditing
from terminal.models.workspace import Workspace
from terminal.sheets.export.offer_workbook import offer_workbook
from terminal.sheets.offer_import import OfferReading
from terminal.sheets.reading.cells import Worksheet
from terminal.text import msg, tr
from terminal.views.balancing.screens import INKS
from terminal.views.editor.import_dialog import ImportDialog, ImportTarget
from terminal.views.editor.sheet_files import choose_sheet, open_sheet
from terminal.views.editor.steps_tab import StepsTab
from terminal.views.widgets.basics import (
    STRETCH,
    action,
    column,
    flat_button,
    icon_button,
    more_button,
    panel,
    row,
    spaced,
)
from terminal.views.widgets.cards import Card, FigureList, KeyFigure
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import telling_refusals
from terminal.views.widgets.form import Form
from terminal.views.widgets.marks import OneLine
from terminal.views.widgets.saving import save_as
from terminal.views.widgets.theme import GAP

_Keys = QKeySequence.StandardKey


class UnitOfferEditor(QWidget):
    def __init__(self, workspace: Workspace, unit_day: UnitDay, draft: Draft | None, faults: OneLine) -> None:
        super().__init__()
        self._workspace, self._faults, self._unsaved = workspace, faults, ""
        self.editing = editing = UnitEditing(self, workspace, unit_day, draft)
        self.steps = StepsTab(editing, self.import_tables)
        self.chart, self.figures = Chart(), FigureList()
        side = spaced(column(self.chart, Card("", self.figures)), GAP)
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
        self._follow()

    def _tool_bar(self) -> QBoxLayout:
        editing, steps = self.editing, self.steps
        tools = [
            (self._command(tr("Import a sheet…"), self._choose_sheet, "Ctrl+I"), "file-input", tr("Import")),
            (self._command(tr("Copy from another day…"), self._copy_a_day), "copy", tr("Copy a day")),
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
        buttons = [
            flat_button(words, command.trigger, icon)
            if words
            else icon_button(command.text(), command.trigger, icon)
            for command, icon, words in tools
        ]
        return spaced(row(*buttons, more, STRETCH), 0)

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

    def _note_saving(self, failure: str) -> None:
        self._unsaved = failure
        self._show_cursor()

    def _follow(self) -> None:
        hours = self.editing.unit_day.hours
        prices = [hour.day_ahead_price for hour in hours if hour.day_ahead_price is not None]
        self._draw(prices if len(prices) == len(hours) else [])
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
        series.append(over_day(tr("Day-ahead"), day_ahead, HOUR_MINUTES, ink=Ink.TEXT, unit=unit))
        ticks = clock_ticks(profile.day(unit_day.day).intervals(HOUR_MINUTES), every=6)
        self.chart.plot(tr("Your first price each way"), series, ticks)

    def _key_figures(self) -> list[KeyFigure]:
        """With those of the hour that the cursor is in."""
        editing, profile = self.editing, self._workspace.profile
        unit_day, number = editing.unit_day, editing.draft.interval_of(self.steps.grid.cell[0]) or 1
        hour, period = (
            unit_day.hours[number - 1],
            profile.day(unit_day.day).period_label(number, number, HOUR_MINUTES),
        )
        return [
            KeyFigure(tr("Offers close"), profile.clock_text(unit_day.closes)),
            KeyFigure(
                tr("Minimum, the first pair"), power_text(unit_day.unit.qualification.minimum, profile)
            ),
            KeyFigure(tr("Available"), power_text(hour.available, profile), period),
            KeyFigure(tr("Schedule"), power_text(hour.scheduled, profile), period),
            KeyFigure(tr("Reserve that you must hold"), power_text(hour.reserved, profile)),
        ]

    def _show_cursor(self) -> None:
        """The line has room for the fault at the cursor, or else the first, or else the warnings."""
        editing, cell = self.editing, self.steps.grid.cell
        findings = sorted(editing.assessment.findings, key=lambda found: found.cell != cell)
        warnings = unit_offers.offer_warnings(
            editing.assessment.offer, editing.unit_day, self._workspace.profile
        )
        fault = self._unsaved or (str(findings[0].problem.message) if findings else "")
        notes = " ".join(str(text) for text in (editing.unit_day.obstacle, *warnings) if text)
        self._faults.say(f"{FAULT_SIGN} {fault}" if fault else notes)
        self.figures.show_figures(self._key_figures())

"""The import's preview: the sheet as it is, how it was understood, and the bids that would result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QSplitter, QWidget

from terminal.desk.reports.columns import Column
from terminal.errors import UserError
from terminal.files import read_file
from terminal.market.amounts import exact
from terminal.market.offer import Offer, OfferKey
from terminal.market.terms import Terms, energy
from terminal.models.tints import FAULT_SIGN
from terminal.models.workspace import Workspace
from terminal.sheets.offer_import import import_steps
from terminal.sheets.options import ImportOptions, Layout, Reading, Unit
from terminal.sheets.reading.cells import Worksheet as Sheet
from terminal.sheets.reading.cells import cell_text, column_name
from terminal.sheets.reading.files import read_tables
from terminal.text import msg, tr
from terminal.views.widgets.basics import column, label, panel, row
from terminal.views.widgets.bid_table import BidTable
from terminal.views.widgets.dialogs import choose_files
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.table import Table

_ROWS_SHOWN, _COLUMNS_SHOWN = 200, 30


class ImportPreview(Form):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        key: OfferKey,
        sheets: list[Sheet],
        take: Callable[[Reading], object],
        *,
        priced: bool = True,
    ) -> None:
        super().__init__(parent, tr("Import into {offer}", offer=key.label), tr("Import"))
        self._key, self._sheets, self._take, self._priced = key, sheets, take, priced
        self._workspace, profile = workspace, workspace.profile
        self._terms = Terms.standard(profile, key.day)
        self.reading: Reading | None = None
        self._asked = 0
        self.choices = {name: self._add_choice(title, options) for name, title, options in self._questions()}
        self.price = self.add(
            tr("Price of a forecast"), AmountField(profile.price_decimals, hint=f"{profile.currency}/MWh")
        )
        self.rounding = self.add("", QCheckBox(tr("Round excess decimals")))
        self.other_offer = self.add("", QCheckBox(tr("Take another offer's workbook")))
        for field in (self.price, self.choices["layout"], self.other_offer):
            self.fields.setRowVisible(field, priced)
        self.price.textEdited.connect(self._read)
        self.rounding.clicked.connect(self._read)
        self.other_offer.clicked.connect(self._read)
        self._raw: Table[int] = Table()
        self._raw.setSortingEnabled(False)
        self.bids = BidTable(self._workspace, tr("No bids can be read yet. See below."))
        self.remarks = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.remarks.setMaximumHeight(self.fontMetrics().lineSpacing() * 7)
        self._total = label(bold=True)
        self._lay_out()
        self.then(self._apply)
        self._read(recall=True)

    def _questions(self) -> list[tuple[str, str, Sequence[tuple[Any, object]]]]:
        profile = self._workspace.profile
        clocks = {profile.local_timezone: tr("Romanian time")} | {
            profile.timezone: profile.clock_name,
            "UTC": "UTC",
        }
        letters = [
            (letter, letter)
            for letter in map(column_name, range(min(max(s.width for s in self._sheets), 200)))
        ]
        return [
            ("sheet", tr("Sheet"), [(sheet.name, sheet.name) for sheet in self._sheets if sheet.name]),
            ("layout", tr("Layout"), [(layout, layout.label) for layout in Layout]),
            ("decimal", tr("Decimal mark"), [(".", tr("Point")), (",", tr("Comma"))]),
            ("timezone", tr("Clock"), list(clocks.items())),
            ("times_mark", tr("A time marks"), [("start", tr("The start")), ("end", tr("The end"))]),
            ("row_minutes", tr("A row lasts"), [(m, tr("{minutes} min", minutes=m)) for m in (15, 30, 60)]),
            ("unit", tr("Unit"), [(unit, unit.value) for unit in Unit]),
            ("interval_column", tr("Interval column"), letters),
            ("quantity_column", tr("Quantity column"), letters),
        ]

    def _add_choice(self, title: str, options: Sequence[tuple[Any, object]]) -> Choice[Any]:
        choice: Choice[Any] = self.add(title, Choice([(None, tr("Detect")), *options]))
        choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        choice.setMinimumContentsLength(27)
        choice.activated.connect(lambda: self._read())
        return choice

    def _lay_out(self) -> None:
        tables = QSplitter(childrenCollapsible=False)
        tables.addWidget(panel(column(label(tr("The sheet"), bold=True), self._raw)))
        tables.addWidget(panel(column(self._total, self.bids)))
        tables.setSizes([4200, 5800])
        self.body.removeItem(self.fields)
        self.fields.setParent(None)
        top = row(panel(self.fields), tables)
        top.setStretch(1, 1)
        self.body.addLayout(top, 1)
        self.body.addWidget(self.remarks)
        self.resize(1280, 620)

    def _options(self) -> ImportOptions:
        chosen = {name: choice.value() for name, choice in self.choices.items()}
        rounding, other_offer = self.rounding.isChecked(), self.other_offer.isChecked()
        options = ImportOptions(
            price=self.price.optional(), rounding=rounding, other_offer=other_offer, **chosen
        )
        return options if self._priced else replace(options, price=Decimal(0))

    def _read(self, *_: object, recall: bool = False) -> None:
        self._asked += 1
        asked, self.reading, key, workspace = self._asked, None, self._key, self._workspace
        self.error.say("")
        try:
            options = self._options()
        except UserError as error:
            self.error.say(error)
            return

        def read() -> tuple[Reading, ImportOptions | None]:
            reading = import_steps(self._sheets, key, workspace.profile, options)
            habit = workspace.desk.files.habits().import_options.get(self._habit(reading)) if recall else None
            return (
                (import_steps(self._sheets, key, workspace.profile, habit), habit)
                if habit
                else (reading, None)
            )

        def show(found: tuple[Reading, ImportOptions | None]) -> None:
            if asked == self._asked:
                self._show(*found)

        workspace.chores.run(self, read, show, self.refuse)

    def _habit(self, reading: Reading) -> str:
        """A price or unit that she gave for sells says nothing about buys."""
        return f"{self._key.side}/{reading.signature}" + ("" if self._priced else "/quantities")

    def _show(self, reading: Reading, habit: ImportOptions | None) -> None:
        self.reading, key = reading, self._key
        remarks = [f"{FAULT_SIGN} {problem.message}" for problem in reading.problems]
        remarks += [tr("Warning: {text}", text=warning.message) for warning in reading.warnings]
        remarks += map(str, reading.notes)
        profile, clock = self._workspace.profile, reading.understood.timezone
        if clock == profile.timezone != profile.local_timezone and not (
            (habit and habit.timezone) or self.choices["timezone"].value()
        ):
            remarks.insert(
                len(reading.problems),
                f"{FAULT_SIGN} "
                + tr(
                    "The times were read as {clock}. If they are Romanian time, choose that as the clock.",
                    clock=profile.clock_name,
                ),
            )
        if habit:
            self._restore(habit)
            remarks.append(tr("Your choices for this kind of sheet were remembered from last time."))
        for name, choice in self.choices.items():
            detected = None if choice.value() else getattr(reading.understood, name)
            choice.setItemText(
                0, tr("Read as: {value}", value=choice.text_of(detected)) if detected else tr("Detect")
            )
        self.remarks.setPlainText("\n".join(remarks) or tr("Everything was read as it stands."))
        offer = Offer(key.day, key.side, key.minutes, reading.steps)
        self.bids.show_offer(offer, self._terms, priced=self._priced)
        total = exact(energy(offer, self._terms))
        self._total.setText(tr("The bids: {energy} MWh", energy=total) if self._priced else f"{total} MWh")
        self._show_sheet(
            next((s for s in self._sheets if s.name == reading.understood.sheet), self._sheets[0])
        )
        if self._priced and reading.understood.layout is Layout.FORECAST and not self.price.text():
            self.price.setFocus()

    def _show_sheet(self, sheet: Sheet) -> None:
        def cells(index: int) -> Callable[[int], str]:
            return lambda number: cell_text(sheet.rows[number][index])

        columns = [
            Column(column_name(index), cells(index)) for index in range(min(sheet.width, _COLUMNS_SHOWN))
        ]
        self._raw.fill(
            [Column("", lambda number: number + 1), *columns], range(min(len(sheet.rows), _ROWS_SHOWN))
        )

    def _restore(self, habit: ImportOptions) -> None:
        for name, choice in self.choices.items():
            choice.choose(getattr(habit, name))
        self.price.set_value(habit.price)
        self.rounding.setChecked(habit.rounding)

    def _apply(self) -> None:
        if self.reading is None:
            self._options()  # raises, if a field is the reason
            raise UserError(msg("The sheet is still being read. Try again in a moment."))
        if self.reading.problems:
            raise UserError(msg("Nothing was imported. Mend the sheet, or correct how it is read."))
        files, options = self._workspace.desk.files, replace(self._options(), other_offer=False)
        self._take(self.reading)
        with files.changing_habits() as habits:
            habits.import_options.pop(self._habit(self.reading), None)
            if options != ImportOptions():
                habits.import_options[self._habit(self.reading)] = options


def choose_sheet(parent: QWidget, chosen: Callable[[Path], object]) -> None:
    kinds = tr("Sheets (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt)")
    choose_files(parent, tr("Import a sheet"), kinds, lambda paths: chosen(paths[0]))


def import_quantities(
    parent: QWidget, workspace: Workspace, key: OfferKey, take: Callable[[list[Decimal]], object]
) -> None:
    """MW for each interval, with no prices: a forecast, or a contract's hours."""

    def take_reading(reading: Reading) -> None:
        if reading.understood.layout is not Layout.FORECAST or any(
            step.quantity < 0 for step in reading.steps
        ):
            raise UserError(
                msg("This takes one quantity for each interval, with no price and none below zero.")
            )
        megawatts = [Decimal(0)] * workspace.profile.day(key.day).count(key.minutes)
        for step in reading.steps:
            megawatts[step.interval - 1] += step.quantity
        take(megawatts)

    def preview(sheets: list[Sheet]) -> None:
        ImportPreview(parent, workspace, key, sheets, take_reading, priced=False)

    choose_sheet(
        parent,
        lambda path: workspace.chores.run(
            parent, lambda: read_tables(read_file(path)), preview, workspace.report
        ),
    )

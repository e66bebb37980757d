"""A dialog in which plain figures are typed or pasted for each hour of a day."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from terminal.errors import UserError
from terminal.market.amounts import parse_typed, plain
from terminal.market.calendar import DeliveryDay
from terminal.models.list_model import RIGHT
from terminal.models.tints import Tint
from terminal.sheets.reading.files import read_clipboard
from terminal.sheets.reading.numbers import AmbiguousMark, read_numbers
from terminal.text import decimal_mark, msg, tr
from terminal.views.widgets.basics import STRETCH, action, button, row
from terminal.views.widgets.dialogs import ask_for_mark
from terminal.views.widgets.form import Form
from terminal.views.widgets.table import make_dense

_COLUMN_WIDTH, _MOST_WIDTH = 170, 1200


class HourlyColumn:
    def __init__(self, title: str, cells: Sequence[QTableWidgetItem], places: int) -> None:
        self.title, self.cells, self._places = title, cells, places

    def fill(self, figures: Sequence[Decimal | None], start: int = 0) -> None:
        for cell, figure in zip(self.cells[start:], figures, strict=False):
            _write(cell, "" if figure is None else plain(figure, self._places).replace(".", decimal_mark()))

    def optional(self) -> tuple[Decimal | None, ...]:
        """None for an empty cell."""
        figures = []
        for hour, cell in enumerate(self.cells, 1):
            try:
                figures.append(parse_typed(text, self._places) if (text := cell.text().strip()) else None)
            except UserError as error:
                cell.tableWidget().setCurrentItem(cell)
                fault = msg("Hour {hour}: {fault}", hour=hour, fault=error.message)
                raise UserError(msg("{column}. {fault}", column=self.title, fault=fault)) from error
        return tuple(figures)

    def figures(self) -> tuple[Decimal, ...]:
        """Zero for an empty cell."""
        return tuple(figure or Decimal(0) for figure in self.optional())


def _write(cell: QTableWidgetItem, text: str) -> None:
    if cell.flags() & Qt.ItemFlag.ItemIsEditable:
        cell.setText(text)


class HourlyForm(Form):
    def __init__(self, parent: QWidget, title: str, verb: str, introduction: str, day: DeliveryDay) -> None:
        super().__init__(parent, title, verb, introduction)
        hours = day.intervals(60)
        self._columns: list[HourlyColumn] = []
        self.grid = QTableWidget(len(hours), 0)
        self.grid.setAccessibleName(title)
        self.grid.setVerticalHeaderLabels(
            [f"{hour.number:\N{FIGURE SPACE}>2}   {hour.label}" for hour in hours]
        )
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.grid.setTabKeyNavigation(False)
        make_dense(self.grid, padding=4)
        self._tools = row(STRETCH)
        self.body.addWidget(self.grid, 1)
        self.body.addLayout(self._tools)
        self.add_tool(tr("Fill down"), self._fill_down)
        action(self.grid, tr("Paste"), self._paste, QKeySequence.StandardKey.Paste)
        action(self.grid, tr("Fill down"), self._fill_down, "Ctrl+D")
        action(self.grid, tr("Clear"), self._clear, QKeySequence.StandardKey.Delete)
        self.ok.setDefault(False)
        self.ok.setAutoDefault(False)  # Enter ends a cell, and must not send the day
        self.cancel.setAutoDefault(False)
        self.grid.itemDelegate().closeEditor.connect(self._step_down)

    def add_column(
        self, title: str, figures: Sequence[Decimal | None], places: int = 3, locked: int = 0
    ) -> HourlyColumn:
        """Its first `locked` hours are shown, and nothing changes them."""
        number, cells = self.grid.columnCount(), [QTableWidgetItem() for _ in range(self.grid.rowCount())]
        self.grid.insertColumn(number)
        self.grid.setHorizontalHeaderItem(number, QTableWidgetItem(title))
        for place, cell in enumerate(cells):
            cell.setTextAlignment(RIGHT)
            self.grid.setItem(place, number, cell)
        self._columns.append(column := HourlyColumn(title, cells, places))
        column.fill(figures)
        for cell in cells[:locked]:
            cell.setFlags(Qt.ItemFlag.ItemIsEnabled)
            cell.setBackground(Tint.NEUTRAL.colour)
        if not number:
            self.grid.setCurrentCell(min(locked, len(cells) - 1), 0)
            self.grid.setFocus()
        self.resize(min(_COLUMN_WIDTH * (number + 2), _MOST_WIDTH), 680)
        return column

    def rename_column(self, column: HourlyColumn, title: str) -> None:
        column.title = title
        self.grid.setHorizontalHeaderItem(self._columns.index(column), QTableWidgetItem(title))

    def add_tool(self, text: str, clicked: Callable[[], object]) -> QPushButton:
        return self.place_tool(button(text, clicked))

    def place_tool(self, made: QPushButton) -> QPushButton:
        self._tools.insertWidget(self._tools.count() - 1, made)
        return made

    def then_stay(self, attempt: Callable[[], object]) -> None:
        def after_the_edit() -> None:
            self.ok.setFocus()  # ends an edit that is under way
            attempt()

        super().then_stay(after_the_edit)

    def _step_down(self, _editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:  # she pressed Enter
            below = min(self.grid.currentRow() + 1, self.grid.rowCount() - 1)
            self.grid.setCurrentCell(below, self.grid.currentColumn())

    def _fill_down(self) -> None:
        """The selection, or from the cursor to the day's end."""
        cells = self._columns[self.grid.currentColumn()].cells
        chosen = [cell for cell in cells if cell.isSelected()]
        first, *rest = chosen if len(chosen) > 1 else cells[self.grid.currentRow() :]
        for cell in rest:
            _write(cell, first.text())

    def _clear(self) -> None:
        for cell in self.grid.selectedItems():
            _write(cell, "")

    def _paste(self, mark: str | None = None) -> None:
        start, columns = self.grid.currentRow(), self._columns[self.grid.currentColumn() :]
        try:
            table = read_clipboard(QGuiApplication.clipboard().text())
            covered = [
                cell for c in columns[: table.width] for cell in c.cells[start : start + len(table.rows)]
            ]
            is_open = all(cell.flags() & Qt.ItemFlag.ItemIsEditable for cell in covered)
            if len(covered) != table.width * len(table.rows) or not is_open:
                raise UserError(msg("What you pasted does not fit the open cells from here on."))
            for column, figures in zip(columns, zip(*read_numbers(table, mark), strict=True), strict=False):
                column.fill(figures, start)
        except AmbiguousMark as doubt:
            ask_for_mark(self, doubt, self._paste)
        except UserError as error:
            self.refuse(error)

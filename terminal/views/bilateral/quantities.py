"""The dialog in which one contract's hours are typed, pasted or imported, and then notified."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from terminal.errors import UserError
from terminal.exchange.api.schedules import NotifyQuantities, Schedule
from terminal.market.amounts import parse_typed, plain
from terminal.market.offer import OfferKey, Side
from terminal.models.list_model import RIGHT
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.sheets.reading.files import read_clipboard
from terminal.sheets.reading.numbers import AmbiguousMark, read_numbers
from terminal.text import msg, tr
from terminal.views.editor.importing import import_quantities
from terminal.views.widgets.basics import STRETCH, action, button, row
from terminal.views.widgets.dialogs import ask_for_mark
from terminal.views.widgets.form import Form
from terminal.views.widgets.table import make_dense


class QuantitiesForm(Form):
    def __init__(self, parent: QWidget, workspace: Workspace, schedule: Schedule, day: date) -> None:
        side = schedule.own_side or Side.SELL
        super().__init__(
            parent, tr("Notify quantities"), tr("Notify"), f"{schedule.reference}: {side.label} {day}"
        )
        hours, self._places = workspace.profile.day(day).intervals(60), workspace.profile.quantity_decimals
        own, theirs = (
            (schedule.sold, schedule.bought) if side is Side.SELL else (schedule.bought, schedule.sold)
        )
        self.grid = QTableWidget(len(hours), 2)
        self.grid.setAccessibleName(tr("Notify quantities"))
        self.grid.setHorizontalHeaderLabels([f"{tr('Yours')} (MW)", f"{tr('Theirs')} (MW)"])
        self.grid.setVerticalHeaderLabels([f"{hour.number}   {hour.label}" for hour in hours])
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.grid.setTabKeyNavigation(False)
        make_dense(self.grid)
        self._cells = [self._add_cell(place, 0) for place in range(len(hours))]
        self._fill(own or ())
        for place in range(len(hours)):
            cell = self._add_cell(place, 1)
            cell.setFlags(Qt.ItemFlag.ItemIsEnabled)
            if theirs:
                differs = bool(own) and place + 1 in schedule.differing
                cell.setText(("≠ " if differs else "") + plain(theirs[place], self._places))
                if differs:
                    cell.setBackground(Tint.FAULT.colour)
        key = OfferKey(day, side, 60)
        take = button(tr("Take theirs"), lambda: self._fill(theirs or ()))
        take.setEnabled(bool(theirs))
        self.body.addWidget(self.grid, 1)
        self.body.addLayout(
            row(
                button(
                    tr("Import a sheet…"),
                    lambda: import_quantities(
                        self, workspace, tr("The quantities for {day}", day=key.day), key, self._fill
                    ),
                ),
                button(tr("Fill down"), self._fill_down),
                take,
                STRETCH,
            )
        )
        action(self.grid, tr("Paste"), self._paste, QKeySequence.StandardKey.Paste)
        action(self.grid, tr("Fill down"), self._fill_down, "Ctrl+D")
        action(self.grid, tr("Clear"), self._clear, QKeySequence.StandardKey.Delete)
        self.ok.setDefault(False)
        self.ok.setAutoDefault(False)  # Enter ends a cell, and must not send the day
        self.cancel.setAutoDefault(False)
        self.grid.itemDelegate().closeEditor.connect(self._step_down)
        self.grid.setCurrentCell(0, 0)
        self.grid.setFocus()
        self.resize(480, 660)
        self.then_send(workspace, lambda: NotifyQuantities(schedule.agreement_id, day, self._read()))

    def _add_cell(self, place: int, column: int) -> QTableWidgetItem:
        cell = QTableWidgetItem()
        cell.setTextAlignment(RIGHT)
        self.grid.setItem(place, column, cell)
        return cell

    def _fill(self, quantities: Sequence[Decimal], start: int = 0) -> None:
        for cell, quantity in zip(self._cells[start:], quantities, strict=False):
            cell.setText(plain(quantity, self._places))

    def _step_down(self, _editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:  # she pressed Enter
            self.grid.setCurrentCell(min(self.grid.currentRow() + 1, len(self._cells) - 1), 0)

    def _fill_down(self) -> None:
        """The selection, or from the cursor to the day's end."""
        chosen = [cell for cell in self._cells if cell.isSelected()]
        first, *rest = chosen if len(chosen) > 1 else self._cells[self.grid.currentRow() :]
        for cell in rest:
            cell.setText(first.text())

    def _clear(self) -> None:
        for cell in self.grid.selectedItems():
            cell.setText("")

    def _paste(self, mark: str | None = None) -> None:
        start = self.grid.currentRow()
        try:
            table = read_clipboard(QGuiApplication.clipboard().text())
            if table.width != 1 or start + len(table.rows) > len(self._cells):
                raise UserError(msg("Paste one column that fits the day, or import the sheet."))
            self._fill([number or Decimal(0) for (number,) in read_numbers(table, mark)], start)
        except AmbiguousMark as doubt:
            ask_for_mark(self, doubt, self._paste)
        except UserError as error:
            self.refuse(error)

    def _read(self) -> tuple[Decimal, ...]:
        self.ok.setFocus()  # ends an edit that is under way
        quantities = []
        for hour, cell in enumerate(self._cells, 1):
            try:
                quantities.append(parse_typed(cell.text().strip() or "0", self._places))
            except UserError as error:
                raise UserError(msg("Hour {hour}: {fault}", hour=hour, fault=error.message)) from error
        return tuple(quantities)

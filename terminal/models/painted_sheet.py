"""A worksheet as it stands, with its mapping painted on it."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QGuiApplication

from terminal.models.tints import FAULT_SIGN, Tint
from terminal.sheets.findings import Findings
from terminal.sheets.mapping import COLUMN_PARTS, ColumnUse, SheetMapping
from terminal.sheets.reading.cells import Position, Worksheet, cell_text, column_name
from terminal.sheets.reading.numbers import is_figure
from terminal.text import tr

_Index = QModelIndex | QPersistentModelIndex

USE_TINTS = {ColumnUse.TIME: Tint.ACCENT, ColumnUse.QUANTITY: Tint.GOOD, ColumnUse.PRICE: Tint.SECOND_ACCENT}

_ROOT = QModelIndex()
_LONGEST = 200


class PaintedSheet(QAbstractTableModel):
    def __init__(self, sheet: Worksheet) -> None:
        super().__init__()
        self.sheet, self.mapping = sheet, SheetMapping()
        self.in_question: set[str] = set()  # the names of the columns that could answer what is asked

    def paint(self, findings: Findings) -> None:
        self.beginResetModel()
        self.sheet, self.mapping = findings.mapping.sheet or self.sheet, findings.mapping
        self.in_question = {
            name
            for question in findings.questions
            if question.part in COLUMN_PARTS
            for name in question.answers
        }
        self.endResetModel()

    def name_at(self, at: Position) -> str | None:
        """What the options call the column of this cell."""
        return self.mapping.cells.get(at) if self.mapping.is_turned else column_name(at[1])

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.sheet.width

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        if orientation is Qt.Orientation.Vertical:
            return str(section + 1)
        letter = column_name(section)
        if self.mapping.is_turned:
            return letter
        if letter in self.in_question:
            return f"{letter} ?"
        return f"{letter} · {use.label}" if (use := self.mapping.uses.get(letter)) else letter

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        at = (index.row(), index.column())
        cell = self.sheet.rows[at[0]][at[1]]
        match role:
            case Qt.ItemDataRole.DisplayRole:
                text = " ".join(cell_text(cell)[:_LONGEST].split())
                return f"{FAULT_SIGN} {text}" if at in self.mapping.faulty else text
            case Qt.ItemDataRole.BackgroundRole:
                return tint.colour if (tint := self._tint(at)) else None
            case Qt.ItemDataRole.ForegroundRole if self.mapping.cells and not self._tint(at):
                return QGuiApplication.palette().placeholderText()
            case Qt.ItemDataRole.TextAlignmentRole if is_figure(cell):
                return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            case Qt.ItemDataRole.AccessibleDescriptionRole:
                use = self.mapping.uses.get(self.mapping.cells.get(at, ""))
                return str(use.label) if use else tr("Not read")
        return None

    def _tint(self, at: Position) -> Tint | None:
        name = self.mapping.cells.get(at, "")
        if at in self.mapping.faulty:
            return Tint.FAULT
        if name in self.in_question:
            return Tint.NOTE
        return USE_TINTS[use] if (use := self.mapping.uses.get(name)) else None

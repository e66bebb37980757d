"""A read-only table of items under declared columns, which sorts and filters itself."""

import unicodedata
from collections.abc import Callable, Sequence
from html import escape
from typing import Any, Generic

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from terminal.desk.reports.columns import Column, Item, Report, is_number, shown
from terminal.sheets.export.lists import Value

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

ROOT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

_LONG_TEXT = 30


def tooltip(text: str) -> str:
    """Qt takes a tooltip for markup if it looks like some; escaped, users' text stays text."""
    return f"<p style='white-space: pre-wrap'>{escape(text)}</p>"


def _searchable(text: str) -> str:
    """Without case, diacritics or spaces, so that `1250` finds `1 250.00` and `vanzare` finds `Vânzare`."""
    return "".join(
        c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c) and c != " "
    )


class ListModel(QAbstractTableModel, Generic[Item]):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tint: Callable[[Item], QColor | None] = lambda _: None
        self._titles: list[str] = []
        self._numeric: list[bool] = []
        self._all: list[tuple[Item, list[Value]]] = []
        self._shown: list[tuple[Item, list[Value]]] = []
        self._words: list[str] = []
        self._order = (-1, False)

    def fill(self, columns: Sequence[Column[Item]], items: Sequence[Item]) -> bool:
        """Whether anything changed. If not, the view is left alone."""
        titles = [column.title for column in columns]
        rows = [(item, [column.value(item) for column in columns]) for item in items]
        if (titles, rows) == (self._titles, self._all):
            return False
        self.beginResetModel()
        self._titles, self._all = titles, rows
        self._numeric = [any(is_number(row[n]) for _, row in self._all) for n in range(len(columns))]
        self._arrange()
        return True

    def search(self, text: str) -> None:
        self.beginResetModel()
        self._words = [_searchable(word) for word in text.split()]
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._order = (column, order == Qt.SortOrder.DescendingOrder)
        self._arrange()

    @property
    def total(self) -> int:
        return len(self._all)

    def is_numeric(self, column: int) -> bool:
        return self._numeric[column]

    def items(self) -> list[Item]:
        return [item for item, _ in self._shown]

    def report(self, title: str) -> Report:
        return Report(title, self._titles, [row for _, row in self._shown])

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._shown)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._titles)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        item, row = self._shown[index.row()]
        if role == Role.DisplayRole:
            return self._indent(index.column()) + shown(row[index.column()]).replace("\n", " ")
        if role == Role.TextAlignmentRole:
            return RIGHT if self._numeric[index.column()] else LEFT
        if role == Role.BackgroundRole:
            return self.tint(item)
        if role == Role.ToolTipRole and len(text := shown(row[index.column()])) > _LONG_TEXT:
            return tooltip(text)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self._titles):
            return None
        if role == Role.TextAlignmentRole:
            return RIGHT if self._numeric[section] else LEFT
        # The unit goes on a line of its own, which keeps the column as narrow as its figures.
        indent = self._indent(section)
        return (
            indent + f"\n{indent}(".join(self._titles[section].rsplit(" (", 1))
            if role == Role.DisplayRole
            else None
        )

    def _indent(self, column: int) -> str:
        """Keeps left-aligned text from running into the right-aligned number before it."""
        return "\N{EM SPACE}" if column and self._numeric[column - 1] and not self._numeric[column] else ""

    def _arrange(self) -> None:
        self._shown = [entry for entry in self._all if not self._words or self._matches(entry[1])]
        column, descending = self._order
        if 0 <= column < len(self._titles):
            self._shown.sort(key=lambda entry: _sort_key(entry[1][column]), reverse=descending)
        self.endResetModel()

    def _matches(self, row: list[Value]) -> bool:
        text = _searchable("\t".join(map(shown, row)))
        return all(word in text for word in self._words)


def _sort_key(value: Value) -> tuple[int, Any]:
    """Numbers sort as numbers, and a column may mix them with words and blanks."""
    if is_number(value):
        return 0, value
    return (2, "") if value is None else (1, _searchable(shown(value)))

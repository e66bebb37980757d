"""A read-only table of items under declared columns, which sorts and filters itself."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from html import escape
from typing import Any, Generic

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from terminal.desk.reports.columns import Column, Item, Report, is_number, shown
from terminal.desk.reports.wording import beside_day
from terminal.market.offer import Side
from terminal.models.tints import Ink
from terminal.sheets.export.lists import Value
from terminal.text import readable

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

ROOT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

_LONG_TEXT = 30


def tooltip(text: str) -> str:
    """Qt takes a tooltip for markup if it looks like some; escaped, users' text stays text."""
    return f"<p style='white-space: pre-wrap'>{escape(text)}</p>"


def searchable(text: str) -> str:
    """Without case, diacritics or spaces, so that `1250.5` finds `1 250,50` and `vanzare` finds `Vânzare`."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace(",", "."))
    return "".join(c for c in letters if not unicodedata.combining(c) and c != " ")


class ListModel(QAbstractTableModel, Generic[Item]):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tint: Callable[[Item], QColor | None] = lambda _: None
        self.today: Callable[[], date | None] = lambda: None
        self._sides = {str(side.label): side for side in Side}
        self._columns: Sequence[Column[Item]] = ()
        self._titles: list[str] = []
        self._numeric: list[bool] = []
        self._all: list[tuple[Item, list[Value]]] = []
        self._shown: list[tuple[Item, list[Value]]] = []
        self._words: list[str] = []
        self._order = (-1, False)

    def fill(self, columns: Sequence[Column[Item]], items: Sequence[Item]) -> bool:
        """Whether anything changed. If not, the view is left alone."""
        self._columns, titles = columns, [column.title for column in columns]
        rows = [(item, [column.value(item) for column in columns]) for item in items]
        if (titles, rows) == (self._titles, self._all):
            return False
        self.beginResetModel()
        self._titles, self._all = titles, rows
        self._numeric = [
            column.is_amount or any(is_number(row[n]) for _, row in rows) for n, column in enumerate(columns)
        ]
        self._arrange()
        return True

    def search(self, text: str) -> None:
        self.beginResetModel()
        self._words = [searchable(word) for word in text.split()]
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

    def values(self, column: int) -> list[Value]:
        return [row[column] for _, row in self._shown]

    def report(self, title: str) -> Report:
        """Worked out afresh, since a file's sentences keep their amounts plain."""
        return Report.of(title, self._columns, self.items())

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._shown)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._titles)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        item, row = self._shown[index.row()]
        if role == Role.DisplayRole:
            return self._indent(index.column()) + _text(row[index.column()], self.today())
        if role == Role.TextAlignmentRole:
            return RIGHT if self._numeric[index.column()] else LEFT
        if role == Role.BackgroundRole:
            return self.tint(item)
        if role == Role.ForegroundRole and isinstance(word := row[index.column()], str):
            return Ink.of(self._sides[word]).colour if word in self._sides else None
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
        self._shown = self.sifter()(self._all)
        self.endResetModel()

    def sifter(self) -> "Sifter":
        """Its search and its order as they are now, to be applied to more rows than it holds."""
        return Sifter(tuple(self._words), *self._order, self.today())


@dataclass(frozen=True, slots=True)
class Sifter:
    words: tuple[str, ...]
    column: int  # below zero, the rows keep their order
    descending: bool
    today: date | None

    def __call__(self, rows: Sequence[tuple[Item, list[Value]]]) -> list[tuple[Item, list[Value]]]:
        found = [entry for entry in rows if not self.words or self._matches(entry[1])]
        if found and 0 <= self.column < len(found[0][1]):
            found.sort(key=lambda entry: _sort_key(entry[1][self.column]), reverse=self.descending)
        return found

    def _matches(self, row: list[Value]) -> bool:
        text = searchable("\t".join(_text(value, self.today) for value in row))
        return all(word in text for word in self.words)


def _text(value: Value, today: date | None) -> str:
    if type(value) is date:
        return f"{value} {beside_day(value, today)}"
    return readable(shown(value)) if is_number(value) else shown(value).replace("\n", " ")


def _sort_key(value: Value) -> tuple[int, Any]:
    """Numbers sort as numbers, and a column may mix them with words and blanks."""
    if is_number(value):
        return 0, value
    return (2, "") if value is None else (1, searchable(shown(value)))

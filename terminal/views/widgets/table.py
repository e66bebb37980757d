"""The table that every list uses. It sorts, filters and copies, and says what to do when it is empty."""

from collections.abc import Callable, Sequence
from typing import Generic

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView

from terminal.desk.reports.columns import Column, Item
from terminal.models.list_model import ListModel
from terminal.sheets.export.lists import to_clipboard
from terminal.text import tr
from terminal.views.widgets.basics import action
from terminal.views.widgets.fonts import SMALL_PIXELS, TEXT_PIXELS, font_at

_WIDEST_COLUMN = 420
_ROWS_MEASURED = 40


def make_dense(view: QTableView, padding: int = 8, pixels: int = TEXT_PIXELS) -> None:
    view.setFont(font_at(pixels, even_digits=True))
    view.verticalHeader().setFont(view.font())
    view.horizontalHeader().setFont(font_at(min(pixels, SMALL_PIXELS)))
    view.horizontalHeader().setHighlightSections(False)
    height = view.fontMetrics().height() + padding
    view.verticalHeader().setMinimumSectionSize(height)
    view.verticalHeader().setDefaultSectionSize(height)
    view.setWordWrap(False)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)


def paint_hint(view: QTableView, text: str) -> None:
    with QPainter(view.viewport()) as painter:
        painter.setFont(font_at())
        painter.setPen(view.palette().placeholderText().color())
        area = view.viewport().rect().adjusted(24, 0, -24, 0)
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)


class Table(QTableView, Generic[Item]):
    selected_changed = Signal()

    def __init__(self, empty: str = "", *, loading: bool = False) -> None:
        super().__init__(sortingEnabled=True, showGrid=False)
        self.setAlternatingRowColors(True)
        self.setAccessibleName(empty)  # until it has columns, or is given a name
        self.setTabKeyNavigation(False)
        self.empty, self._loading = empty, loading
        self.identity: Callable[[Item], object] = lambda item: item  # by which a selection survives a refill
        self.list: ListModel[Item] = ListModel(self)
        self.setModel(self.list)
        make_dense(self)
        self.verticalHeader().hide()
        self.verticalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setResizeContentsPrecision(_ROWS_MEASURED)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        action(self, tr("Copy"), self.copy, QKeySequence.StandardKey.Copy)
        self.selectionModel().selectionChanged.connect(self.selected_changed)
        self.list.modelReset.connect(self.selected_changed)

    def fill(self, columns: Sequence[Column[Item]], items: Sequence[Item]) -> None:
        self._loading = False
        if columns and self.accessibleName() in ("", self.empty):
            self.setAccessibleName(", ".join(column.title for column in columns))
        chosen, scrolled = self.selected(), self.verticalScrollBar().value()
        if not self.list.fill(columns, items):
            self.selected_changed.emit()  # what hangs on the selected row may be new all the same
            self.viewport().update()
            return
        for index in range(len(columns)):
            title = self.list.headerData(index, Qt.Orientation.Horizontal)
            wanted = (
                max(
                    self.sizeHintForColumn(index),
                    self.horizontalHeader().fontMetrics().size(0, title).width() + 8,
                )
                + 12
            )
            self.setColumnWidth(index, min(wanted, _WIDEST_COLUMN))
        if columns:  # text takes the spare width; a number would end up far from its row
            self.horizontalHeader().setStretchLastSection(not self.list.is_numeric(len(columns) - 1))
        names = [self.identity(item) for item in self.list.items()] if chosen is not None else []
        if chosen is not None and self.identity(chosen) in names:
            self.selectRow(names.index(self.identity(chosen)))
        self.verticalScrollBar().setValue(scrolled)

    def wait(self) -> None:
        """Until the next fill, it says that it is loading in place of what to do."""
        self._loading = True

    def select_first(self) -> None:
        """Unless a row is selected already."""
        if not self._selected_rows():
            self.selectRow(0)

    def selected(self) -> Item | None:
        rows = self._selected_rows()
        return self.list.items()[rows[0]] if len(rows) == 1 else None

    def selection(self) -> list[Item]:
        items = self.list.items()
        return [items[row] for row in self._selected_rows()]

    def copy(self) -> None:
        """The selected rows under their headers; with none selected, all of them."""
        report = self.list.report("")
        rows = [report.rows[row] for row in self._selected_rows()] or report.rows
        QGuiApplication.clipboard().setText(
            to_clipboard([report.headers, *rows], QLocale.system().decimalPoint())
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.list.rowCount():
            paint_hint(self, self.hint())

    def hint(self) -> str:
        """What it says while it has no rows."""
        if self._loading:
            return tr("Loading…")
        return tr("No row matches the search.") if self.list.total else self.empty

    def _selected_rows(self) -> Sequence[int]:
        return sorted(
            row
            for part in self.selectionModel().selection().toList()
            for row in range(part.top(), part.bottom() + 1)
        )

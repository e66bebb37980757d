"""The sheet in the import. A click on a column says what it holds."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QMenu, QTableView

from terminal.models.painted_sheet import PaintedSheet
from terminal.sheets.findings import Findings
from terminal.sheets.mapping import ColumnUse, Part
from terminal.sheets.options import Layout
from terminal.sheets.reading.cells import Worksheet, column_name
from terminal.text import tr
from terminal.views.widgets.basics import menu_item

_WIDEST, _FOLDED = 260, 26  # pixels
_MOST_SIZED_COLUMNS = 130
_SIZING_ROWS = 30


class SheetView(QTableView):
    def __init__(self, sheet: Worksheet, answer: Callable[[Part, object], object]) -> None:
        super().__init__()
        self.painted, self._answer = PaintedSheet(sheet), answer
        self._shown: object = None  # what the scrolling and the widths were last fitted to
        self.setModel(self.painted)
        self.setAccessibleName(tr("The sheet"))
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setMinimumSectionSize(_FOLDED)
        header.sectionClicked.connect(
            lambda column: self._offer_uses(self.painted.index(self.rowAt(0), column))
        )
        self.clicked.connect(self._offer_uses)

    def show_findings(self, findings: Findings) -> None:
        scrolled = [(bar, bar.value()) for bar in (self.horizontalScrollBar(), self.verticalScrollBar())]
        self.painted.paint(findings)
        self._fit_columns()
        self.updateGeometries()
        mapping = findings.mapping
        rows = sorted({row for row, _ in mapping.cells})
        shown = (self.painted.sheet.name, rows[:3], min(mapping.faulty, default=None))
        if shown == self._shown:
            for bar, value in scrolled:
                bar.setValue(value)
            return
        self._shown = shown
        first = min(mapping.faulty)[0] if mapping.faulty else rows[min(2, len(rows) - 1)] if rows else 0
        is_far = first > self.viewport().height() // self.verticalHeader().defaultSectionSize() - 3
        self.verticalScrollBar().setValue(first - 3 if is_far else 0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Menu) and self.currentIndex().isValid():
            self._offer_uses(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _fit_columns(self) -> None:
        """Where the columns do not all fit, those that are not read fold up, so that the others show."""
        painted, mapping = self.painted, self.painted.mapping
        rows = (
            sorted({row for row, _ in mapping.cells})[:_SIZING_ROWS]
            or range(painted.rowCount())[:_SIZING_ROWS]
        )
        widths = []
        for column in range(min(painted.columnCount(), _MOST_SIZED_COLUMNS)):
            texts = [painted.headerData(column, Qt.Orientation.Horizontal)]
            texts += (painted.index(row, column).data() for row in rows)
            widths.append(min(max(map(self.fontMetrics().horizontalAdvance, texts)) + 20, _WIDEST))
        wanted = {*mapping.uses, *painted.in_question, *(column_name(column) for _, column in mapping.faulty)}
        folds = wanted and not mapping.is_turned and sum(widths) > self.viewport().width()
        for column, width in enumerate(widths):
            self.setColumnWidth(column, _FOLDED if folds and column_name(column) not in wanted else width)
        last = max((c for c in range(painted.columnCount()) if column_name(c) in mapping.uses), default=0)
        if not mapping.is_turned and mapping.value(Part.LAYOUT) in (Layout.FORECAST, Layout.LIST):
            self.scrollTo(painted.index(max(self.rowAt(0), 0), last))

    def _offer_uses(self, index: QModelIndex) -> None:
        mapping, name = self.painted.mapping, self.painted.name_at((index.row(), index.column()))
        if name is None or (mapping.is_turned and mapping.uses.get(name) is ColumnUse.TIME):
            return
        summed = [other for other, use in mapping.uses.items() if use is ColumnUse.QUANTITY]
        if mapping.value(Part.LAYOUT) in (Layout.MATRIX, Layout.PAIRS):
            summed = []
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def quantity(text: str, names: list[str]) -> None:
            menu_item(menu, text, partial(self._answer, Part.QUANTITY_COLUMN, "+".join(names)))

        quantity(tr("This is the quantity"), [name])
        if summed and name not in summed:
            quantity(tr("Add this to the quantity"), [*summed, name])
        elif len(summed) > 1:
            quantity(tr("Take this out of the quantity"), [other for other in summed if other != name])
        if not mapping.is_turned:
            menu_item(menu, tr("This is the time"), partial(self._answer, Part.TIME_COLUMN, name))
        menu.popup(self.viewport().mapToGlobal(self.visualRect(index).bottomLeft() + QPoint(0, 1)))

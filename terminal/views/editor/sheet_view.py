"""The sheet in the import. A click on a column says what it holds."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QModelIndex, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QMenu, QTableView

from terminal.models.painted_sheet import PaintedSheet
from terminal.sheets.findings import Findings
from terminal.sheets.mapping import ColumnUse, Part
from terminal.sheets.options import Layout
from terminal.sheets.reading.cells import Position, Worksheet, column_name
from terminal.text import tr
from terminal.views.widgets.basics import menu_item

_WIDEST, _FOLDED, _PADDING = 260, 26, 20  # pixels
_MOST_SIZED_COLUMNS = 130
_SIZING_ROWS = 30


class SheetView(QTableView):
    def __init__(self, sheet: Worksheet, answer: Callable[[Part, object], object]) -> None:
        super().__init__()
        self.painted, self._answer = PaintedSheet(sheet), answer
        self._focus: Position | None = None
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
        for bar, value in scrolled:
            bar.setValue(value)
        # The view moves only when another cell calls for her eye.
        mapping = findings.mapping
        quantities = sorted(
            at for at, name in mapping.cells.items() if mapping.uses.get(name) is ColumnUse.QUANTITY
        )
        first_rows = quantities[: len(mapping.uses) + 1]
        focus = min(mapping.faulty) if mapping.faulty else first_rows[-1] if first_rows else None
        if focus and focus != self._focus:
            self._focus = focus
            self._bring_into_sight(
                focus, mapping.value(Part.LAYOUT) is Layout.FORECAST or bool(mapping.faulty)
            )

    def _bring_into_sight(self, at: Position, sideways: bool) -> None:
        index = self.painted.index(at[0], at[1] if sideways else 0)
        if not self.viewport().rect().contains(self.visualRect(index)):
            self.scrollTo(index, QAbstractItemView.ScrollHint.PositionAtCenter)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Menu) and self.currentIndex().isValid():
            self._offer_uses(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _fit_columns(self) -> None:
        """Where the columns do not all fit, those that are not read share what room the others leave."""
        painted, mapping = self.painted, self.painted.mapping
        columns = range(min(painted.columnCount(), _MOST_SIZED_COLUMNS))
        rows = (sorted({row for row, _ in mapping.cells}) or range(painted.rowCount()))[:_SIZING_ROWS]
        widths = [self._width_of(column, rows) for column in columns]
        names = {*mapping.uses, *painted.in_question, *(column_name(column) for _, column in mapping.faulty)}
        wanted = [column for column in columns if column_name(column) in names or mapping.is_turned]
        room = self.viewport().width() - sum(widths[column] for column in wanted)
        share = max(room // max(len(columns) - len(wanted), 1), _FOLDED)
        fits = not wanted or sum(widths) <= self.viewport().width()
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width if fits or column in wanted else min(width, share))

    def _width_of(self, column: int, rows: Iterable[int]) -> int:
        texts = [self.painted.headerData(column, Qt.Orientation.Horizontal)]
        texts += (self.painted.index(row, column).data() for row in rows)
        return min(max(map(self.fontMetrics().horizontalAdvance, texts)) + _PADDING, _WIDEST)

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

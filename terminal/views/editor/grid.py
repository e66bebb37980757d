"""A table view that types and moves like a spreadsheet."""

from collections.abc import Callable
from itertools import count, takewhile

from PySide6.QtCore import QItemSelection, QModelIndex, Qt, Signal
from PySide6.QtGui import (
    QAction,
    QFocusEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QHeaderView,
    QTableView,
    QWidget,
)

from terminal.desk.offers.draft import Cell
from terminal.models.draft_models import DraftModel
from terminal.models.list_model import Role
from terminal.models.tints import Ink
from terminal.views.editor.cell_editors import CellEditors
from terminal.views.widgets.basics import ENTER_KEYS, action
from terminal.views.widgets.dialogs import telling_refusals
from terminal.views.widgets.table import make_dense, paint_hint

_ROW_PADDING = 3  # tight, so that six hours of quarters fit a laptop's screen

_Move = QAbstractItemView.CursorAction
_TABS = {Qt.Key.Key_Tab, Qt.Key.Key_Backtab}
_JUMPS = {  # with Ctrl; rows down and columns across
    Qt.Key.Key_Up: (-1, 0),
    Qt.Key.Key_Down: (1, 0),
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Home: (0, 0),
    Qt.Key.Key_End: (0, 0),
}


class Grid(QTableView):
    moved = Signal()

    def __init__(self, model: DraftModel, empty: str = "") -> None:
        super().__init__()
        self.draft_model, self._empty = model, empty
        self._closing_editor = False
        self._delegate = CellEditors(self, model)
        self._delegate.finished.connect(self.finish_typing)
        self._delegate.left.connect(self.keyPressEvent)
        self.setModel(model)
        self.setItemDelegate(self._delegate)
        make_dense(self, _ROW_PADDING)
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(triggers.AnyKeyPressed | triggers.DoubleClicked | triggers.EditKeyPressed)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._cell_before_reset, self._rows_before_reset = (0, 0), 0
        self._tabbed_from: Cell | None = None
        model.modelAboutToBeReset.connect(self._note_cell)
        model.modelReset.connect(self._restore_cell)
        self.selectionModel().currentChanged.connect(self.moved)
        self.selectionModel().selectionChanged.connect(self.moved)

    def use_row_header(self, header: QHeaderView) -> None:
        """A header clears the cursor at a reset, so the cursor must be put back after that."""
        self.setVerticalHeader(header)
        make_dense(self, _ROW_PADDING)
        self.draft_model.modelReset.disconnect(self._restore_cell)
        self.draft_model.modelReset.connect(self._restore_cell)

    def add_command(
        self, text: str, act: Callable[[], object], *keys: str | QKeySequence.StandardKey
    ) -> QAction:
        """It closes the cell that is being typed before it acts, and tells her of a refusal."""

        def run() -> None:
            self.finish_typing()
            with telling_refusals(self):
                act()

        return action(self, text, run, *keys)

    @property
    def cell(self) -> Cell:
        index = self.currentIndex()
        return max(index.row(), 0), max(index.column(), 0)

    def selected_cells(self) -> list[Cell]:
        parts = self.selectionModel().selection().toList()
        cells = {
            (row, column)
            for part in parts
            for row in range(part.top(), part.bottom() + 1)
            for column in range(part.left(), part.right() + 1)
        }
        return sorted(cells) or ([self.cell] if self.draft_model.rowCount() else [])

    def go_to(self, cell: Cell, *, focus: bool = True) -> None:
        self._jump(cell, extend=False)
        if focus:
            self.setFocus()

    def finish_typing(self) -> None:
        if self.state() == QAbstractItemView.State.EditingState and (
            editor := self.indexWidget(self.currentIndex())
        ):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Tab moves on without opening the next cell, so that typing replaces what is there."""
        hints = QAbstractItemDelegate.EndEditHint
        self._closing_editor = True
        super().closeEditor(editor, hints.NoHint)
        self._closing_editor = False
        if hint == hints.RevertModelCache:
            self.draft_model.editing.preview(None)
        elif hint in (hints.EditNextItem, hints.EditPreviousItem):
            self._note_tab()
            direction = _Move.MoveNext if hint == hints.EditNextItem else _Move.MovePrevious
            index = self.moveCursor(direction, Qt.KeyboardModifier.NoModifier)
            self._jump((index.row(), index.column()), extend=False)

    # Qt repaints every cell when the focus passes to a cell's editor or back, which doubles an edit's cost.
    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self.state() != QAbstractItemView.State.EditingState:
            super().focusOutEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if not self._closing_editor:
            super().focusInEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = event.key(), Qt.KeyboardModifier
        shift = bool(event.modifiers() & modifiers.ShiftModifier)
        if key in ENTER_KEYS:
            self._enter(up=shift)
        elif key in _JUMPS and event.modifiers() & modifiers.ControlModifier and self.draft_model.rowCount():
            self._jump(self._edge(Qt.Key(key)), extend=shift)
        else:
            if key in _TABS:
                self._note_tab()
            elif not event.text():
                self._tabbed_from = None
            self._delegate.opened_by_typing = bool(event.text())
            super().keyPressEvent(event)
            self._delegate.opened_by_typing = False

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from = None
        super().mousePressEvent(event)

    def _note_tab(self) -> None:
        if self._tabbed_from is None or self._tabbed_from[0] != self.cell[0]:
            self._tabbed_from = self.cell

    def _enter(self, *, up: bool) -> None:
        """After a run of tabs along a row, Enter returns to the column where the run began."""
        (row, column), start, self._tabbed_from = self.cell, self._tabbed_from, None
        self._jump((row + (-1 if up else 1), start[1] if start and start[0] == row else column), extend=False)

    def _edge(self, key: Qt.Key) -> Cell:
        """The end of this run of filled cells, or else the start of the next run."""
        model = self.draft_model
        if key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            return (0, 0) if key == Qt.Key.Key_Home else (model.rowCount(), model.columnCount())
        (row, column), (down, across) = self.cell, _JUMPS[key]
        path = (model.index(row + n * down, column + n * across) for n in count())
        cells = [
            ((i.row(), i.column()), bool(i.data(Role.EditRole))) for i in takewhile(QModelIndex.isValid, path)
        ]
        if all(filled for _, filled in cells[:2]):
            return list(takewhile(lambda entry: entry[1], cells))[-1][0]
        return next((cell for cell, filled in cells[1:] if filled), cells[-1][0])

    def _jump(self, cell: Cell, *, extend: bool) -> None:
        """The selection always goes with the cursor, so that Del clears what she sees."""
        selection, parts = self.selectionModel(), self.selectionModel().selection().toList()
        index, (row, column) = self._index(cell), self.cell
        anchor = index
        if extend and parts:  # the corner opposite the cursor
            box = parts[-1]
            anchor = self._index((box.top() + box.bottom() - row, box.left() + box.right() - column))
        self.setCurrentIndex(anchor)
        selection.select(QItemSelection(anchor, index), selection.SelectionFlag.ClearAndSelect)
        selection.setCurrentIndex(index, selection.SelectionFlag.NoUpdate)

    def _index(self, cell: Cell) -> QModelIndex:
        """The nearest cell that exists."""
        model = self.draft_model
        return model.index(
            max(0, min(cell[0], model.rowCount() - 1)), max(0, min(cell[1], model.columnCount() - 1))
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.currentIndex().isValid():
            with QPainter(self.viewport()) as painter:
                painter.setPen(
                    QPen(
                        (Ink.ACCENT if self.hasFocus() else Ink.QUIET).colour, 2, j=Qt.PenJoinStyle.MiterJoin
                    )
                )
                painter.drawRect(self.visualRect(self.currentIndex()).adjusted(1, 1, -1, -1))
        if self._empty and not self.draft_model.rowCount():
            paint_hint(self, self._empty)

    def _note_cell(self) -> None:
        self._cell_before_reset, self._rows_before_reset = self.cell, self.draft_model.rowCount()

    def _restore_cell(self) -> None:
        """Counted from the bottom, so that the cursor keeps its interval when the price row comes or goes."""
        (row, column), gained = self._cell_before_reset, self.draft_model.rowCount() - self._rows_before_reset
        self.go_to((row + gained if self.draft_model.part == "steps" else row, column), focus=False)

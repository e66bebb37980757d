"""A table view that types and moves like a spreadsheet."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from terminal.desk.draft import Cell
from terminal.models.draft_models import BlockModel, DraftModel
from terminal.models.list_model import RIGHT, Index, Role
from terminal.models.tints import Tint
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.table import make_dense, paint_hint

_Move = QAbstractItemView.CursorAction
_ENTER = {Qt.Key.Key_Return, Qt.Key.Key_Enter}
_SIDEWAYS = {Qt.Key.Key_Left, Qt.Key.Key_Right}
_UP_OR_DOWN = {Qt.Key.Key_Up, Qt.Key.Key_Down}
_LONGEST_ENTRY = 40


class Grid(QTableView):
    moved = Signal()

    def __init__(self, model: DraftModel, empty: str = "") -> None:
        super().__init__()
        self.draft_model, self._empty = model, empty
        self.opened_by_typing = False
        self._delegate = _CellEditors(self)
        self.setModel(model)
        self.setItemDelegate(self._delegate)
        make_dense(self)
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(triggers.AnyKeyPressed | triggers.DoubleClicked | triggers.EditKeyPressed)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._cell_before_reset = (0, 0)
        model.modelAboutToBeReset.connect(self._note_cell)
        model.modelReset.connect(lambda: self.go_to(self._cell_before_reset, focus=False))
        self.selectionModel().currentChanged.connect(self.moved)
        self.selectionModel().selectionChanged.connect(self.moved)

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
        model = self.draft_model
        self.setCurrentIndex(
            model.index(min(cell[0], model.rowCount() - 1), min(cell[1], model.columnCount() - 1))
        )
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
        super().closeEditor(editor, hints.NoHint)
        if hint == hints.RevertModelCache:
            self.draft_model.editing.preview(None)
        elif hint in (hints.EditNextItem, hints.EditPreviousItem):
            self._move(_Move.MoveNext if hint == hints.EditNextItem else _Move.MovePrevious)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ENTER:
            self._move(
                _Move.MoveUp if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else _Move.MoveDown
            )
        else:
            self.opened_by_typing = bool(event.text())
            super().keyPressEvent(event)
            self.opened_by_typing = False

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._empty and not self.draft_model.rowCount():
            paint_hint(self, self._empty)

    def _move(self, direction: QAbstractItemView.CursorAction) -> None:
        index = self.moveCursor(direction, Qt.KeyboardModifier.NoModifier)
        self.selectionModel().setCurrentIndex(index, self.selectionModel().SelectionFlag.ClearAndSelect)

    def _note_cell(self) -> None:
        self._cell_before_reset = self.cell


class _CellEditors(QStyledItemDelegate):
    def __init__(self, grid: Grid) -> None:
        super().__init__(grid)
        self._grid = grid
        self._leaving_keys = _ENTER

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model, cell = self._grid.draft_model, (index.row(), index.column())
        text = index.data(Role.EditRole)
        if isinstance(model, BlockModel) and (choices := model.choices(cell)):
            choice = Choice(choices.items(), text)
            choice.setParent(parent)
            choice.activated.connect(self._grid.finish_typing)
            self._leaving_keys = _ENTER
            return choice
        # As in a spreadsheet, left and right leave a cell that typing opened, but not one that F2 did.
        self._leaving_keys = _ENTER | _UP_OR_DOWN | (_SIDEWAYS if self._grid.opened_by_typing else set())
        editor = QLineEdit(text, parent, alignment=RIGHT, frame=False, maxLength=_LONGEST_ENTRY)
        editor.selectAll()
        editor.textEdited.connect(lambda typed: self._preview(editor, cell, typed))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor has its text already. Qt would reset it whenever the cell's fault changes."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, Choice | QLineEdit):
            model.setData(index, editor.value() if isinstance(editor, Choice) else editor.text())

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in self._leaving_keys
        ):
            self._grid.finish_typing()
            self._grid.keyPressEvent(event)
            return True
        return super().eventFilter(editor, event)

    def _preview(self, editor: QLineEdit, cell: Cell, text: str) -> None:
        model = self._grid.draft_model
        model.editing.preview(model.with_text(cell, text))
        palette = QApplication.palette()
        if model.fault(cell):
            palette.setColor(QPalette.ColorRole.Base, Tint.FAULT.colour)
        editor.setPalette(palette)

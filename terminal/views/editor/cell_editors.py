"""The editors that open in a grid's cells. Faults show at every key, before the cell is left."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from terminal.desk.offers.draft import Cell
from terminal.models.draft_models import BlockModel, DraftModel
from terminal.models.list_model import RIGHT, Index, Role
from terminal.views.widgets.basics import ENTER_KEYS, restyle
from terminal.views.widgets.fields import Choice

_SIDEWAYS = {Qt.Key.Key_Left, Qt.Key.Key_Right}
_UP_OR_DOWN = {Qt.Key.Key_Up, Qt.Key.Key_Down}
_LONGEST_ENTRY = 40


class CellEditors(QStyledItemDelegate):
    finished = Signal()  # the cell is to be closed
    left = Signal(object)  # and then the grid is to act on this key

    def __init__(self, grid: QWidget, model: DraftModel) -> None:
        super().__init__(grid)
        self._model = model
        self.opened_by_typing = False
        self._leaving_keys = ENTER_KEYS
        self._by_mouse = False

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model, cell = self._model, (index.row(), index.column())
        text = index.data(Role.EditRole)
        if isinstance(model, BlockModel) and (choices := model.choices(cell)):
            choice = Choice(choices.items(), text)
            choice.setParent(parent)
            choice.activated.connect(self._finish_if_clicked)
            self._leaving_keys = ENTER_KEYS
            return choice
        # As in a spreadsheet, left and right leave a cell that typing opened, but not one that F2 did.
        self._leaving_keys = ENTER_KEYS | _UP_OR_DOWN | (_SIDEWAYS if self.opened_by_typing else set())
        editor = QLineEdit(text, parent, alignment=RIGHT, frame=False, maxLength=_LONGEST_ENTRY)
        editor.setProperty("faulty", False)  # so that the first key does not restyle it
        editor.selectAll()
        editor.textEdited.connect(lambda typed: self._preview(editor, cell, typed))
        return editor

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setMaximumWidth(option.rect.width())
        editor.setGeometry(option.rect)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor has its text already. Qt would reset it whenever the cell's fault changes."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, Choice | QLineEdit):
            model.setData(index, editor.value() if isinstance(editor, Choice) else editor.text())

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.KeyPress, QEvent.Type.MouseButtonPress):
            self._by_mouse = event.type() == QEvent.Type.MouseButtonPress
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in self._leaving_keys
        ):
            self.finished.emit()
            self.left.emit(event)
            return True
        return super().eventFilter(editor, event)

    def _finish_if_clicked(self) -> None:
        """Each typed letter also activates a match, and the first one is seldom the name that she means."""
        if self._by_mouse:
            self.finished.emit()

    def _preview(self, editor: QLineEdit, cell: Cell, text: str) -> None:
        model = self._model
        model.editing.preview(model.with_text(cell, text))
        restyle(editor, "faulty", bool(model.fault(cell)))

"""The table of blocks and their parents."""

from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QHeaderView, QWidget

from terminal.desk.offers import grid_edits
from terminal.models.draft_models import BlockModel
from terminal.models.editing import Editing
from terminal.models.list_model import Role
from terminal.text import excerpt, tr
from terminal.views.day_ahead.block_definitions import define_block
from terminal.views.editor.grid import Grid
from terminal.views.widgets.basics import STRETCH, action, button, column, row


class BlocksTab(QWidget):
    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self._editing = editing
        empty = tr("A block trades one quantity over a whole period, all or nothing. Add one below.")
        self.grid = Grid(BlockModel(editing), empty)
        self.grid.setAccessibleName(tr("Blocks"))
        self.grid.verticalHeader().hide()
        self.grid.setEditTriggers(self.grid.editTriggers() | Grid.EditTrigger.SelectedClicked)
        self.grid.horizontalHeader().setDefaultSectionSize(self.fontMetrics().averageCharWidth() * 19)
        self.grid.horizontalHeader().setSectionResizeMode(BlockModel.NAME, QHeaderView.ResizeMode.Stretch)
        action(self.grid, tr("Add a block"), self._add, "Ins")
        action(self.grid, tr("Remove"), self._remove, "Ctrl+-")
        action(self.grid, tr("Copy"), self._copy, QKeySequence.StandardKey.Copy)
        action(self.grid, tr("Paste"), self._paste, QKeySequence.StandardKey.Paste)
        action(self.grid, tr("Clear"), lambda: self._enter(""), "Del", "Backspace")
        buttons = row(
            button(tr("Add a block"), self._add),
            button(tr("Remove"), self._remove),
            STRETCH,
            button(tr("New definition…"), self._define),
        )
        self.setLayout(column(self.grid, buttons))
        self.setFocusProxy(self.grid)

    def _add(self) -> None:
        editing = self._editing
        self.grid.finish_typing()
        name = next((d.name for d in editing.terms.definitions if d.valid_on(editing.key.day)), "")
        editing.apply(grid_edits.with_new_block(editing.draft, name), tr("Add a block"))
        self.grid.go_to((len(editing.draft.blocks) - 1, BlockModel.NAME))

    def _define(self) -> None:
        """The selected block takes the new definition."""
        self.grid.finish_typing()
        editing, chosen = self._editing, self.grid.currentIndex().row()

        def apply(name: str) -> None:
            if 0 <= chosen < len(editing.draft.blocks):
                editing.apply(
                    self.grid.draft_model.with_text((chosen, BlockModel.NAME), name), tr("New definition…")
                )

        define_block(self, editing.workspace, defined=apply)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.grid.currentIndex().data(Role.EditRole) or "")

    def _paste(self) -> None:
        self._enter(excerpt(QGuiApplication.clipboard().text().strip().replace("\t", ";").replace("\n", ";")))

    def _enter(self, text: str) -> None:
        """Into a price or a quantity; the other cells are chosen from lists."""
        if (index := self.grid.currentIndex()).column() >= BlockModel.PRICE:
            self.grid.model().setData(index, text)

    def _remove(self) -> None:
        self.grid.finish_typing()
        rows = {row for row, _ in self.grid.selected_cells()}
        self._editing.apply(grid_edits.without_blocks(self._editing.draft, rows), tr("Remove"))

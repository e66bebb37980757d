"""The blocks and their families, on a timeline and in a table."""

from decimal import Decimal

import msgspec
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QHeaderView

from terminal.desk.offers import block_edits
from terminal.desk.offers.draft import BlockRow
from terminal.errors import UserError
from terminal.models.draft_models import BlockModel
from terminal.models.editing import Editing
from terminal.models.list_model import Role
from terminal.sheets.export.lists import to_clipboard
from terminal.text import excerpt, msg, tr, trn
from terminal.views.day_ahead.block_definitions import define_block
from terminal.views.editor.block_timeline import BlockTimeline
from terminal.views.editor.grid import Grid
from terminal.views.widgets.basics import STRETCH, flat_button, row, spaced
from terminal.views.widgets.cards import Card, Divider, scrolling
from terminal.views.widgets.table import make_dense

_OWN_BLOCKS = "application/x-pzu-blocks"


class BlocksTab(Card):
    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self._editing = editing
        empty = tr("A block trades one quantity over a whole period, all or nothing. Add one above.")
        self.grid = Grid(BlockModel(editing), empty)
        self.grid.setAccessibleName(tr("Blocks"))
        self.grid.verticalHeader().hide()
        make_dense(self.grid)
        self.grid.setEditTriggers(self.grid.editTriggers() | Grid.EditTrigger.SelectedClicked)
        self.grid.horizontalHeader().setDefaultSectionSize(self.fontMetrics().averageCharWidth() * 15)
        self.grid.horizontalHeader().setSectionResizeMode(BlockModel.NAME, QHeaderView.ResizeMode.Stretch)
        self.timeline = BlockTimeline(editing, self.grid)
        self.timeline.picked.connect(self._select)
        keys = QKeySequence.StandardKey
        self.grid.add_command(tr("Clear"), lambda: self._enter(""), "Del", "Backspace")
        self.grid.add_command(tr("Copy"), self._copy, keys.Copy)
        commands = {
            "plus": self.grid.add_command(tr("Add a block"), self._add, "Ins"),
            "copy": self.grid.add_command(tr("Copy the blocks"), self._copy_blocks),
            "clipboard-paste": self.grid.add_command(tr("Paste"), self._paste, keys.Paste),
            "trash-2": self.grid.add_command(tr("Remove"), self._remove, "Ctrl+-"),
        }
        buttons = [flat_button(command.text(), command.trigger, icon) for icon, command in commands.items()]
        tools = row(*buttons, STRETCH, flat_button(tr("New definition…"), self._define, "calendar-clock"))
        self.body.addWidget(scrolling(self.timeline), 2)
        self.body.addWidget(Divider())
        self.body.addLayout(spaced(tools, 2))
        self.body.addWidget(self.grid, 3)
        self.setFocusProxy(self.grid)

    def scale(self, percent: Decimal, description: str) -> None:
        editing = self._editing
        editing.apply(
            block_edits.scaled(editing.draft, self._rows(), percent, editing.terms.profile), description
        )

    def shift(self, amount: Decimal, description: str) -> None:
        editing = self._editing
        editing.apply(
            block_edits.shifted(editing.draft, self._rows(), amount, editing.terms.profile), description
        )

    def selection_text(self) -> str:
        return (
            trn("Selected: {count} block", "Selected: {count} blocks", len(rows))
            if (rows := self._rows())
            else ""
        )

    def _rows(self) -> list[int]:
        return sorted({row for row, _ in self.grid.selected_cells() if row < len(self._editing.draft.blocks)})

    def _select(self, block: int) -> None:
        self.grid.go_to((block, BlockModel.ID))
        self.grid.selectRow(block)

    def _add(self) -> None:
        editing = self._editing
        name = next((d.name for d in editing.terms.definitions if d.valid_on(editing.key.day)), "")
        editing.apply(block_edits.with_new_block(editing.draft, name), tr("Add a block"))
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
        """One price or quantity is copied as a number, and anything more as whole blocks."""
        if len(cells := self.grid.selected_cells()) == 1 and cells[0][1] >= BlockModel.PRICE:
            QGuiApplication.clipboard().setText(self.grid.currentIndex().data(Role.EditRole) or "")
        else:
            self._copy_blocks()

    def _copy_blocks(self) -> None:
        if not (blocks := [self._editing.draft.blocks[row] for row in self._rows()]):
            raise UserError(msg("Select the blocks to copy first."))
        data = QMimeData()
        data.setText(to_clipboard([list(block) for block in blocks], "."))
        data.setData(_OWN_BLOCKS, msgspec.json.encode(blocks))
        QGuiApplication.clipboard().setMimeData(data)

    def _paste(self) -> None:
        editing, data = self._editing, QGuiApplication.clipboard().mimeData()
        if data and data.hasFormat(_OWN_BLOCKS):
            copied = msgspec.json.decode(bytes(data.data(_OWN_BLOCKS).data()), type=list[BlockRow])
            editing.apply(block_edits.with_copies(editing.draft, copied), tr("Paste"))
            self._select(len(editing.draft.blocks) - 1)
        else:
            self._enter(
                excerpt(QGuiApplication.clipboard().text().strip().replace("\t", ";").replace("\n", ";"))
            )

    def _enter(self, text: str) -> None:
        """Into a price or a quantity; the other cells are chosen from lists."""
        if (index := self.grid.currentIndex()).column() >= BlockModel.PRICE:
            self.grid.model().setData(index, text)

    def _remove(self) -> None:
        self._editing.apply(block_edits.without_blocks(self._editing.draft, self._rows()), tr("Remove"))

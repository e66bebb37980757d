"""Bids in the colour of buying, and asks in that of selling."""

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTableView

from terminal.market.offer import Side
from terminal.models.list_model import RIGHT, Index
from terminal.models.tints import Ink


class _SideInk(QStyledItemDelegate):
    def __init__(self, table: QTableView, side: Side) -> None:
        super().__init__(table)
        self._side = side

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.displayAlignment = RIGHT  # also a figure with a sign before it
        for role in (QPalette.ColorRole.Text, QPalette.ColorRole.HighlightedText):
            option.palette.setColor(role, Ink.of(self._side).colour)


def colour_columns(table: QTableView, side: Side, *columns: int) -> None:
    for column in columns:
        table.setItemDelegateForColumn(column, _SideInk(table, side))

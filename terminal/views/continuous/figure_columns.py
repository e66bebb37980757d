"""The columns of the board and the book: bids in the colour of buying, and asks in that of selling."""

from typing import Any

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from terminal.desk.reports.columns import shown
from terminal.market.offer import Side
from terminal.models.list_model import RIGHT, Index
from terminal.models.tints import Ink
from terminal.views.widgets.table import Table

_PADDING = 10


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


def share_width(table: Table[Any], columns: range) -> None:
    """They take equal parts, so that none moves with a price. The table scrolls before it cuts a figure."""
    rows, header = table.list.report("").rows, table.horizontalHeader()
    longest = max((shown(row[column]) for row in rows for column in columns), key=len, default="")
    header.setMinimumSectionSize(table.fontMetrics().horizontalAdvance(longest) + _PADDING)
    header.setStretchLastSection(False)
    for column in columns:
        header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)

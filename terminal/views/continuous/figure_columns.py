"""The columns of the board and the book: bids in the colour of buying, and asks in that of selling."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from terminal.desk.reports.columns import shown
from terminal.market.offer import Side
from terminal.models.list_model import RIGHT, Index
from terminal.models.tints import Ink
from terminal.views.widgets.table import Table

_PADDING, _TITLE_PADDING = 10, 7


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
    header = table.horizontalHeader()
    longest = max((shown(value) for n in columns for value in table.list.values(n)), key=len, default="")
    titles = (table.list.headerData(column, Qt.Orientation.Horizontal) for column in columns)
    widths = [header.fontMetrics().size(0, title.strip()).width() + _TITLE_PADDING for title in titles]
    header.setMinimumSectionSize(max(table.fontMetrics().horizontalAdvance(longest) + _PADDING, *widths))
    header.setStretchLastSection(False)
    for column in columns:
        header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)

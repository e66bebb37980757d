"""The best levels of one contract. A click, or Enter, on a level asks for the order that would take it."""

from decimal import Decimal
from itertools import zip_longest

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QAbstractItemView

from terminal.desk.reports.columns import Column, shown
from terminal.exchange.api.continuous.orders import Level, Quote
from terminal.market.offer import Side
from terminal.sheets.export.lists import Value
from terminal.text import readable, tr
from terminal.views.continuous.figure_columns import colour_columns, share_width
from terminal.views.widgets.table import Table

OWN_SIGN = "●"

_Rung = tuple[Level | None, Level | None]  # a bid and an ask


def _size(level: Level | None) -> Value:
    if level is None:
        return None
    marks = [mark for mark, holds in ((OWN_SIGN, level.own), ("AON", level.whole)) if holds]
    return " ".join([*marks, readable(shown(level.quantity))]) if marks else level.quantity


def _price(level: Level | None) -> Decimal | None:
    return level.price if level else None


class Depth(Table[_Rung]):
    taken = Signal(object, object)  # her Side, and the Level

    def __init__(self) -> None:
        super().__init__(loading=True)
        self.setAccessibleName(tr("Order book"))
        self.setSortingEnabled(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        colour_columns(self, Side.BUY, 0, 1)
        colour_columns(self, Side.SELL, 2, 3)
        self.clicked.connect(self._take)
        self.activated.connect(self._take)

    def show_quote(self, quote: Quote | None) -> None:
        self.empty = tr("This contract has no orders.") if quote else tr("Select an open contract.")
        columns: list[Column[_Rung]] = [
            Column("MW", lambda rung: _size(rung[0])),
            Column(tr("Bid"), lambda rung: _price(rung[0])),
            Column(tr("Ask"), lambda rung: _price(rung[1])),
            Column("MW", lambda rung: _size(rung[1])),
        ]
        row, place = self.currentIndex().row(), self.currentIndex().column()
        self.fill(columns, list(zip_longest(quote.bids, quote.asks)) if quote else [])
        share_width(self, range(len(columns)))
        self.setCurrentIndex(self.list.index(row, place))

    def _take(self, index: QModelIndex) -> None:
        is_ask = index.column() >= 2
        if level := self.list.items()[index.row()][is_ask]:
            self.taken.emit(Side.BUY if is_ask else Side.SELL, level)

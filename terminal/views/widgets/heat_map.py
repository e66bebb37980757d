"""A month of hourly prices, a day to a row. Each cell shows its figure as well as its colour."""

from collections.abc import Sequence
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from terminal.market.amounts import grouped, mean, rounded
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.models.list_model import RIGHT
from terminal.text import readable
from terminal.views.widgets.basics import column, label, spaced
from terminal.views.widgets.table import make_dense

_CHEAP, _MIDDLE, _DEAR = (116, 173, 209), (250, 248, 230), (244, 129, 87)


class HeatMap(QWidget):
    def __init__(self, profile: MarketProfile) -> None:
        super().__init__()
        self._profile = profile
        self._title = label(bold=True)
        self.cells = QTableWidget(0, 24)
        make_dense(self.cells, padding=4, pixels=10)
        self.cells.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.cells.setShowGrid(False)
        self.cells.setTabKeyNavigation(False)
        self.cells.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.cells.setHorizontalHeaderLabels([f"{hour:02}" for hour in range(24)])
        self.cells.horizontalHeader().setMinimumSectionSize(
            self.cells.fontMetrics().horizontalAdvance("0000") + 2
        )
        self.cells.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.setLayout(spaced(column(self._title, self.cells), 6))

    def show_days(self, title: str, days: Sequence[DayPrices]) -> None:
        days = sorted(days, key=lambda day: day.day)
        self._title.setText(f"{title}, {days[0].day:%Y-%m}" if days else title)
        self.cells.setAccessibleName(self._title.text())
        rows = [self._by_clock_hour(day) for day in days]
        ranked = sorted(price for row in rows for price in row.values())
        self.cells.clearContents()
        self.cells.setRowCount(len(days))
        self.cells.setVerticalHeaderLabels([f"{day.day:%d}" for day in days])
        ranks = {price: index / max(len(ranked) - 1, 1) for index, price in enumerate(ranked)}
        for number, row in enumerate(rows):
            for hour, price in row.items():
                cell = QTableWidgetItem(str(rounded(price, 0)))
                cell.setTextAlignment(RIGHT)
                cell.setToolTip(f"{days[number].day} {hour:02}:00  {readable(grouped(price))}")
                cell.setBackground(_shade(ranks[price]))  # by rank, so that one spike does not pale the rest
                cell.setForeground(QColor("black"))
                self.cells.setItem(number, hour, cell)

    def _by_clock_hour(self, day: DayPrices) -> dict[int, Decimal]:
        """A doubled hour shows the mean of its two passes, and a dropped one stays empty."""
        hours: dict[int, list[Decimal]] = {}
        for interval, price in zip(
            self._profile.day(day.day).intervals(day.minutes), day.prices, strict=True
        ):
            hours.setdefault(interval.clock_start // 60, []).append(price)
        return {hour: mean(prices) for hour, prices in hours.items()}


def _shade(rank: float) -> QColor:
    end, share = (_DEAR if rank > 0.5 else _CHEAP), abs(rank - 0.5) * 2
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(_MIDDLE, end, strict=True))
    return QColor(red, green, blue)

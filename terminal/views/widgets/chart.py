"""Charts. pyqtgraph loads when the first one is made, and floats go no further than this module."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from html import escape
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from terminal.market.calendar import Interval, clock_text
from terminal.models.tints import is_dark
from terminal.views.widgets.basics import column, label

Number = Decimal | float

# The Okabe-Ito colours, which people with colour blindness can tell apart; light and dark.
_COLOURS = (("#0072b2", "#56b4e9"), ("#d55e00", "#e69f00"), ("#009e73", "#35c9a0"), ("#a3508a", "#cc79a7"))
_STYLES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine)


@dataclass(frozen=True, slots=True)
class Series:
    """A staircase: `values[n]` holds from `edges[n]` to `edges[n + 1]`."""

    name: str
    edges: Sequence[Number]
    values: Sequence[Number]
    filled: bool = False
    dashed: bool = False
    sloping: bool = False  # then it is a line through points, with one edge for each value


def over_day(name: str, values: Sequence[Number], minutes: int, *, filled: bool = False) -> Series:
    """On an axis of hours since the day began, so that a doubled hour has its own room."""
    return Series(name, [index * minutes / 60 for index in range(len(values) + 1)], values, filled)


def on_clock(name: str, values: Sequence[Number], intervals: Sequence[Interval]) -> Series:
    """On an axis of clock hours, for laying days over each other. A doubled hour shows its first pass."""
    kept = [
        (i.clock_start / 60, value) for i, value in zip(intervals, values, strict=True) if i.repeat != "B"
    ]
    return Series(name, [*(start for start, _ in kept), 24], [value for _, value in kept])


def clock_ticks(hours: Sequence[Interval], every: int = 3) -> list[tuple[float, str]]:
    marked = (hour for hour in hours if hour.clock_start % (60 * every) == 0 and hour.repeat != "B")
    return [(hour.number - 1, clock_text(hour.clock_start)) for hour in marked]


class Chart(QWidget):
    def __init__(self) -> None:
        import pyqtgraph

        super().__init__()
        self._pg: Any = pyqtgraph
        self._title = label(bold=True, wrap=True)
        self._view = pyqtgraph.PlotWidget(enableMenu=False)
        self._view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._view.setMinimumHeight(90)
        self._plot = self._view.getPlotItem()
        self._plot.showGrid(x=True, y=True, alpha=0.12)
        self._plot.hideButtons()
        self._plot.setMouseEnabled(x=False, y=False)
        self._legend = label(wrap=True)
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        self.series: Sequence[Series] = ()
        layout = column(self._title, self._view, self._legend)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self._draw()

    def plot(
        self,
        title: str,
        series: Sequence[Series],
        ticks: Sequence[tuple[float, str]] | None = None,
        y_range: tuple[Number, Number] | None = None,
    ) -> None:
        self._title.setText(title)
        self.setAccessibleName(title)
        self.series = [s for s in series if s.values]
        self._plot.getAxis("bottom").setTicks([list(ticks)] if ticks else None)
        self._draw()
        self._plot.enableAutoRange()
        if y_range:
            self._plot.setYRange(*map(float, y_range))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw()

    def _draw(self) -> None:
        self._view.setBackground(self.palette().base().color())
        for side in ("left", "bottom"):
            self._plot.getAxis(side).setTextPen(self.palette().text().color())
            self._plot.getAxis(side).setStyle(showValues=bool(self.series))
        self._plot.clear()
        legend = []
        for number, series in enumerate(self.series):
            colour = QColor(_COLOURS[number % len(_COLOURS)][is_dark()])
            style = _STYLES[1 if series.dashed else number // len(_COLOURS) % len(_STYLES)]
            wash = QColor(colour.red(), colour.green(), colour.blue(), 50)
            self._plot.plot(
                [float(edge) for edge in series.edges],
                [float(value) for value in series.values],
                stepMode=None if series.sloping else "center",
                pen=self._pg.mkPen(colour, width=2, style=style),
                **({"fillLevel": 0, "brush": wash} if series.filled else {}),
            ).setZValue(-number)  # the first series matters most, so it lies on top
            stroke = "━━" if style == Qt.PenStyle.SolidLine else "╍╍"
            legend.append(f'<nobr><font color="{colour.name()}">{stroke}</font> {escape(series.name)}</nobr>')
        self._legend.setText(" &nbsp; ".join(legend))
        self._legend.setVisible(len(legend) > 1)

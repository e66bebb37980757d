"""Charts. pyqtgraph loads when the first one is drawn, and floats go no further than the charts."""

import math
from collections.abc import Sequence
from dataclasses import replace
from html import escape
from itertools import cycle, pairwise
from typing import Any

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QGuiApplication, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from terminal.models.tints import Ink, Stroke, Tint, is_dark
from terminal.views.widgets.basics import STRETCH, column, label, row, spaced
from terminal.views.widgets.cards import Card
from terminal.views.widgets.chart_pointer import ChartPointer
from terminal.views.widgets.chart_series import (
    ClockTicks,
    Number,
    Series,
    clock_ticks,
    extent,
    marks,
    number_text,
    on_clock,
    over_day,
    price_line,
    round_step,
    side_bars,
)
from terminal.views.widgets.fonts import font_at
from terminal.views.widgets.marks import OneLine
from terminal.views.widgets.place_marks import PlaceMarks
from terminal.views.widgets.theme import INSET

__all__ = ["Chart", "Series", "clock_ticks", "on_clock", "over_day", "price_line", "side_bars"]

_INKS = (Ink.ACCENT, Ink.PRACTICE, Ink.WARNING, Ink.SERVED, Ink.QUIET)  # not those of buy and sell
_STYLES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine)
_BARS_TO_A_MARK = 10  # of the bottom axis; more would run together, and are drawn as one shape
_READOUT_ROOM = 24  # above the plot, so that the values under the pointer cover nothing
_LEAST_HEIGHT = 70
_TICK_PIXELS = 11
_COLUMN_PIXELS = 62  # for each mark of the bottom axis
_OVERHANG = 40  # by which a mark's words may pass the end of their axis


class Chart(QFrame):
    picked = Signal(float)  # a click, and where along the bottom axis

    def __init__(self) -> None:
        super().__init__()
        self._title, self._legend = OneLine(look="bold"), label(look="caption", wrap=True)
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        self.series: Sequence[Series] = ()
        self._ticks: Sequence[tuple[float, str]] | None = None
        self._y_range: tuple[Number, Number] | None = None
        self._view: Any = None
        self._drawn: object = None
        self._units = label(look="caption"), label(look="caption")
        self._canvas = QWidget()
        self._canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._canvas.setMinimumHeight(_LEAST_HEIGHT + _READOUT_ROOM)
        units = row(self._units[0], STRETCH, self._units[1])
        self._canvas.setLayout(spaced(column(units, STRETCH), 0, 0, 4, 0, 0))
        self.pointer = ChartPointer(self._canvas, self._x_at, self._pixel_of, self.readout)
        self.pointer.picked.connect(self.picked)
        self._layout = spaced(column(self._title, self._canvas, self._legend), 2, INSET, 10, INSET, 8)
        self._layout.setStretch(1, 1)
        self.setLayout(self._layout)
        self._title.hide()
        self._legend.hide()

    def plot(
        self,
        title: str,
        series: Sequence[Series],
        ticks: Sequence[tuple[float, str]] | None = None,
        y_range: tuple[Number, Number] | None = None,
    ) -> None:
        self._title.say(title)
        self._title.setVisible(bool(title))
        self.series, self._ticks, self._y_range = [s for s in series if s.values], ticks, y_range
        self.setAccessibleName(title or ", ".join(one.name for one in self.series))
        self._draw()

    def mark(self, x: float | None) -> None:
        """Shows the values there, whenever the pointer is elsewhere."""
        self.pointer.rest_at(x)

    def readout(self, x: float, brief: bool = False) -> str:
        """A `brief` one names only what would otherwise be taken for the series before it."""
        found = [(one, index) for one in self.series if (index := one.index_at(x)) is not None]
        if not found:
            return ""
        start = max(float(one.edges[index]) for one, index in found)
        if isinstance(self._ticks, ClockTicks):
            place = self._ticks.time_at(start)
        else:
            place = dict(self._ticks).get(start, "") if self._ticks else number_text(round(x, 1))
        units, values = [one.unit for one in self.series], []
        for one, index in found:
            is_named = units.count(one.unit) > 1 and not (brief and one is self.series[0])
            unit = one.unit.removesuffix("/MWh") if brief else one.unit
            values.append(f"{one.name * is_named} {number_text(one.values[index])} {unit}".strip())
        return " · ".join(filter(None, (place, *values)))

    def showEvent(self, event: QShowEvent) -> None:
        holder = self.parentWidget()
        while holder and not isinstance(holder, Card):
            holder = holder.parentWidget()
        if holder:  # the card has the margins
            self._layout.setContentsMargins(0, 0, 0, 0)
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._draw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self._draw()

    def _draw(self) -> None:
        if not self.isVisible() or not (self.series or self._view):
            return
        inks = cycle(_INKS)
        series = [replace(one, ink=one.ink or next(inks)) for one in self.series]
        self._show_words(series)
        self._layout.activate()
        self._view = self._view or _plot_widget(self._canvas)
        self._view.setGeometry(self._canvas.rect().adjusted(0, _READOUT_ROOM, 0, 0))
        self._view.setVisible(bool(series))
        self.pointer.cover(self._view.geometry())
        room = max(2, min(5, self._view.height() // 45)), max(2, self._view.width() // _COLUMN_PIXELS)
        if series and (wanted := (self.series, self._ticks, self._y_range, room, is_dark())) != self._drawn:
            self._drawn = wanted
            self._draw_plot(series, *room)

    def _show_words(self, series: Sequence[Series]) -> None:
        has_two_axes = len({one.right for one in series}) == 2
        for right, unit in enumerate(self._units):
            units = (one.unit for one in series if (one.right and has_two_axes) == right)
            unit.setText(next(filter(None, units), ""))
        keys = [_key(one, _style(one, number)) for number, one in enumerate(series) if one.name]
        self._legend.setText(" &nbsp; ".join(keys))
        self._legend.setVisible(len(keys) > 1)

    def _draw_plot(self, series: Sequence[Series], rows: int, columns: int) -> None:
        plot, left = self._view.getPlotItem(), [one for one in series if not one.right]
        right = [one for one in series if one.right] if left else []
        low, high = map(float, self._y_range) if self._y_range else extent(left or series)
        if low == high:  # one value alone gives no scale
            low, high = (low - abs(low) / 10, high + abs(high) / 10) if low else (0, 1)
        step = round_step(high - low, rows)
        factor = 1.0  # the second axis is the first one scaled, so that both share their zero and their lines
        if right:
            least, most = extent(right)
            factor = round_step(max(most, -least), max(math.ceil(max(high, -low) / step), 2)) / step
            low, high = min(low, least / factor, 0), max(high, most / factor)
        if not self._y_range and high % step > step / 2:
            high += step - high % step
        margin = (high - low) * 0.04
        low, high = low - margin, high + margin
        first, last = min(float(s.edges[0]) for s in series), max(float(s.edges[-1]) for s in series)
        across = list(self._ticks or _numbered(marks(first, last, round_step(last - first, columns))))
        across = across[:: math.ceil((len(across) - 1) / columns) or 1]
        if self._ticks and isinstance(self._ticks, PlaceMarks):
            across = self._ticks.fitted((columns - 1) * _COLUMN_PIXELS, QFontMetrics(font_at(_TICK_PIXELS)))
        lines = marks(low, high, step)
        if len(lines) < 2:  # nor does one line
            lines = marks(low, high, round_step(high - low, 5))
        self._view.setBackground(Tint.CARD.colour)
        plot.clear()
        plot.showAxis("right", bool(right))
        for side, ticks in (
            ("left", _numbered(lines)),
            ("right", _numbered(lines, factor)),
            ("bottom", across),
        ):
            axis = plot.getAxis(side)
            axis.setTextPen(Ink.QUIET.colour)
            axis.setTickPen(Tint.CARD.colour)
            axis.setTicks([ticks])
            if side != "bottom":
                widths = (self.fontMetrics().horizontalAdvance(text) for _, text in ticks)
                axis.setWidth(max((*widths, 12)) + 8)
        plot.layout.setContentsMargins(0, 4, 0 if right else 18, 0)
        plot.plot(
            [first, last] * len(lines),
            [y for y in lines for _ in range(2)],
            connect="pairs",
            pen=Stroke.FAINT.colour,
        ).setZValue(-100)
        for number, one in enumerate(series):
            has_gaps = len(one.values) <= columns * _BARS_TO_A_MARK
            item = _item(one, _style(one, number), factor if right and one.right else 1, has_gaps=has_gaps)
            item.setZValue(-number - 50 * one.filled)  # lines lie over bars, and the first on top
            plot.addItem(item)
        plot.setRange(xRange=(first, max(last, first + 1e-6)), yRange=(low, high), padding=0)

    def _x_at(self, pixel: float) -> float:
        return float(self._view.getPlotItem().vb.mapSceneToView(QPointF(pixel, 0)).x())

    def _pixel_of(self, x: float) -> float:
        return float(self._view.getPlotItem().vb.mapViewToScene(QPointF(x, 0)).x())


def _plot_widget(parent: QWidget) -> Any:
    import pyqtgraph

    view = pyqtgraph.PlotWidget(parent, enableMenu=False)
    view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    plot = view.getPlotItem()
    plot.hideButtons()
    plot.disableAutoRange()
    plot.setMouseEnabled(x=False, y=False)
    for side in ("left", "right", "bottom"):
        plot.getAxis(side).enableAutoSIPrefix(False)
        plot.getAxis(side).setPen(pyqtgraph.mkPen(None))
        plot.getAxis(side).setStyle(
            tickFont=font_at(_TICK_PIXELS), tickLength=0, hideOverlappingLabels=_OVERHANG
        )
    return view


def _numbered(places: Sequence[float], factor: float = 1) -> list[tuple[float, str]]:
    return [(place, number_text(place * factor + 0.0)) for place in places]


def _style(series: Series, number: int) -> Qt.PenStyle:
    return _STYLES[1 if series.dashed else number // len(_INKS) % len(_STYLES)]


def _colour(series: Series) -> QColor:
    colour = QColor((series.ink or Ink.TEXT).colour)
    colour.setAlpha(115 if series.filled else 255)
    return colour


def _key(series: Series, style: Qt.PenStyle) -> str:
    stroke = "■" if series.filled else "━" if style == Qt.PenStyle.SolidLine else "╍╍"
    colour = _colour(series).name(QColor.NameFormat.HexArgb)
    return f'<nobr><font color="{colour}">{stroke}</font> {escape(series.name)}</nobr>'


def _item(series: Series, style: Qt.PenStyle, factor: float, *, has_gaps: bool) -> Any:
    import numpy
    import pyqtgraph

    edges, colour = [float(edge) for edge in series.edges], _colour(series)
    values = numpy.array(series.heights) / factor
    if series.filled and has_gaps:
        gap = min(end - start for start, end in pairwise(edges)) * 0.09
        starts, ends = numpy.array(edges[:-1]) + gap, numpy.array(edges[1:]) - gap
        return pyqtgraph.BarGraphItem(
            x0=starts, x1=ends, height=numpy.nan_to_num(values), brush=colour, pen=pyqtgraph.mkPen(None)
        )
    if not series.sloping:
        edges, values = numpy.repeat(edges, 2)[1:-1].tolist(), numpy.repeat(values, 2)
    width = round(1.6 * QGuiApplication.primaryScreen().devicePixelRatio())  # its pens count real pixels
    pen = pyqtgraph.mkPen(None) if series.filled else pyqtgraph.mkPen(colour, width=width, style=style)
    filling = {"fillLevel": 0, "brush": colour} if series.filled else {}
    return pyqtgraph.PlotCurveItem(
        edges, values, pen=pen, connect="finite", antialias=series.sloping, **filling
    )

"""Beside each row of the grid: its total, and figures such as her forecast. They scroll with it."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from PySide6.QtCore import QRect
from PySide6.QtGui import QFontMetrics, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

from terminal.desk.offers.surroundings import at_resolution
from terminal.market.amounts import grouped
from terminal.market.terms import megawatts
from terminal.models.draft_models import StepModel
from terminal.models.list_model import RIGHT
from terminal.models.tints import Ink, Stroke, Tint
from terminal.text import readable, tr
from terminal.views.editor.grid import Grid
from terminal.views.widgets.fonts import SMALL_PIXELS, font_at

_PADDING = 6
_TOTAL_WIDTH = 92


class RowFigures(QWidget):
    def __init__(self, grid: Grid, model: StepModel) -> None:
        super().__init__()
        self._grid, self._model, self._editing = grid, model, model.editing
        self._fonts = font_at(heavy=True, even_digits=True), font_at(even_digits=True), font_at(SMALL_PIXELS)
        self._totals: Sequence[Decimal] = ()
        self._beside: dict[str, Sequence[str]] = {}
        self.setAccessibleName(tr("Figures beside each row"))
        grid.verticalScrollBar().valueChanged.connect(lambda: self.update())
        model.modelReset.connect(self.update)
        self.add_up()

    def add_up(self) -> None:
        totals = megawatts(self._editing.assessment.offer, self._editing.terms)
        if totals != self._totals:
            self._totals = totals
            self.update()

    def texts(self, interval: int) -> dict[str, str]:
        total = self._totals[interval - 1]
        places = self._editing.terms.profile.quantity_decimals
        beside = {title: texts[interval - 1] for title, texts in self._beside.items()}
        return {tr("Total MW"): readable(grouped(total, places)) if total else "", **beside}

    def show_beside(self, series: Mapping[str, tuple[Sequence[Decimal], int]]) -> None:
        """By title, the values of the day's base intervals and their decimals. With none, it stays blank."""
        count = self._editing.terms.profile.day(self._editing.key.day).count(self._editing.key.minutes)
        self._beside = {
            title: [readable(grouped(value, places)) for value in at_resolution(values, count)]
            or [""] * count
            for title, (values, places) in series.items()
        }
        self.setFixedWidth(sum(self._widths()))
        self.update()

    def _widths(self) -> list[int]:
        width_of = QFontMetrics(self._fonts[2]).horizontalAdvance
        return [
            _TOTAL_WIDTH,
            *(max(width_of(title), width_of("00 000.00")) + 2 * _PADDING for title in self._beside),
        ]

    def _top(self) -> int:
        return self._grid.y() - self.y() + self._grid.viewport().y()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (row := self._grid.rowAt(int(event.position().y()) - self._top())) >= 0:
            self._grid.go_to((row, self._grid.cell[1]))

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self._grid.verticalScrollBar(), event)

    def paintEvent(self, event: QPaintEvent) -> None:
        grid, top, widths = self._grid, self._top(), self._widths()
        lefts = [sum(widths[:index]) for index in range(len(widths))]
        height, highest = grid.viewport().height(), max(self._totals, default=Decimal(0))
        with QPainter(self) as painter:
            painter.setFont(self._fonts[2])
            painter.setPen(Ink.QUIET.colour)
            for left, width, title in zip(lefts, widths, self.texts(1), strict=True):
                painter.drawText(QRect(left, 0, width - _PADDING, top), RIGHT, title)
            painter.fillRect(0, top - 1, self.width(), 1, Stroke.EDGE.colour)
            painter.setClipRect(0, top, self.width(), height)
            for row in range(max(grid.rowAt(0), 0), self._model.rowCount()):
                line = QRect(0, top + grid.rowViewportPosition(row), self.width(), grid.rowHeight(row))
                if line.top() > top + height:
                    break
                if band := self._model.band(row):
                    painter.fillRect(line, band.colour)
                if not (interval := self._editing.draft.interval_of(row)):
                    continue
                if highest > 0:
                    bar = int(_TOTAL_WIDTH * max(self._totals[interval - 1], Decimal(0)) / highest)
                    painter.fillRect(
                        0, line.top(), bar, line.height() - 1, Tint.of(self._editing.key.side).colour
                    )
                for index, text in enumerate(self.texts(interval).values()):
                    painter.setFont(self._fonts[bool(index)])
                    painter.setPen((Ink.QUIET if index else Ink.TEXT).colour)
                    painter.drawText(
                        QRect(lefts[index], line.top(), widths[index] - _PADDING, line.height()), RIGHT, text
                    )
            painter.setClipping(False)
            painter.fillRect(0, 0, 1, top + height, Stroke.EDGE.colour)

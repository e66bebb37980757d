"""Lies over a chart, and tells its values under the pointer."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QLineF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from terminal.models.tints import Ink, Tint
from terminal.views.widgets.fonts import SMALL_PIXELS, font_at
from terminal.views.widgets.marks import fill_rounded

_AXIS_HEIGHT = 20
_UNIT_WIDTH = 66


class ChartPointer(QWidget):
    picked = Signal(float)

    def __init__(
        self,
        canvas: QWidget,
        x_at: Callable[[float], float],
        pixel_of: Callable[[float], float],
        readout: Callable[..., str],
    ) -> None:
        super().__init__(canvas)
        self._x_at, self._pixel_of, self._readout = x_at, pixel_of, readout
        self._hovered: float | None = None
        self._resting: float | None = None
        self._top = 0
        self.setMouseTracking(True)
        self.hide()

    def cover(self, plot: QRect) -> None:
        """It also takes the room above the plot, for its words."""
        self._top = plot.top()
        self.setGeometry(0, 0, plot.width(), plot.bottom())
        self.raise_()
        self.show()
        self.update()

    def rest_at(self, x: float | None) -> None:
        if x != self._resting:
            self._resting = x
            self.update()

    def text(self) -> str:
        return "" if (x := self._x()) is None else self._readout(x)

    def _x(self) -> float | None:
        return self._resting if self._hovered is None else self._hovered

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hovered = self._x_at(event.position().x())
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._readout(x := self._x_at(event.position().x())):
            self.picked.emit(x)

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if (x := self._x()) is None or not (text := self._readout(x)):
            return
        pixel = self._pixel_of(x)
        with QPainter(self) as painter:
            painter.setFont(font_at(SMALL_PIXELS))
            painter.setPen(QPen(Ink.QUIET.colour, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(pixel, self._top - 4, pixel, self.height() - _AXIS_HEIGHT))
            if painter.fontMetrics().horizontalAdvance(text) > self.width() - 16:
                text = self._readout(x, brief=True)
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width() - 16)
            width = painter.fontMetrics().horizontalAdvance(text) + 16
            box = QRectF(min(max(pixel - width / 2, 0), self.width() - width), 1, width, self._top - 4)
            for left in (0, self.width() - _UNIT_WIDTH):  # an axis's unit gives way whole, and not by halves
                if (unit := QRectF(left, 0, _UNIT_WIDTH, self._top - 3)).intersects(box):
                    painter.fillRect(unit, Tint.CARD.colour)
            fill_rounded(painter, box, Ink.TEXT, 4)
            painter.setPen(Tint.CARD.colour)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

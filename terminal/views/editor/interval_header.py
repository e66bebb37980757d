"""The grid's row headings: each interval's number and clock time, with the hours set off."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFontMetrics, QPainter
from PySide6.QtWidgets import QHeaderView, QWidget

from terminal.models.draft_models import StepModel
from terminal.models.list_model import LEFT, RIGHT
from terminal.models.tints import Ink, Tint
from terminal.views.widgets.fonts import font_at

_NUMBER_WIDTH, _GAP = 28, 10


class IntervalHeader(QHeaderView):
    def __init__(self, grid: QWidget, model: StepModel) -> None:
        super().__init__(Qt.Orientation.Vertical, grid)
        self._model = model
        self._plain, self._heavy = font_at(even_digits=True), font_at(heavy=True, even_digits=True)
        self.setSectionsClickable(True)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        widest = max(map(QFontMetrics(self._heavy).horizontalAdvance, model.labels))
        self._width = _NUMBER_WIDTH + widest + 2 * _GAP

    def sizeHint(self) -> QSize:
        return QSize(self._width, 0)

    def paintSection(self, painter: QPainter, area: QRect, row: int) -> None:
        model = self._model
        interval, words = model.editing.draft.interval_of(row), area.adjusted(_NUMBER_WIDTH + _GAP, 0, 0, 0)
        painter.fillRect(area, (model.band(row) or Tint.CARD).colour)
        painter.setFont(self._plain)
        painter.setPen(Ink.QUIET.colour)
        if not interval:
            painter.drawText(area.adjusted(6, 0, 0, 0), LEFT, model.headerData(row, self.orientation()))
            return
        painter.drawText(QRect(area.left(), area.top(), _NUMBER_WIDTH, area.height()), RIGHT, str(interval))
        if (interval - 1) * model.editing.key.minutes % 60 == 0:
            painter.setFont(self._plain if model.editing.key.minutes == 60 else self._heavy)
            painter.setPen(Ink.TEXT.colour)
        painter.drawText(words, LEFT, model.labels[interval - 1])

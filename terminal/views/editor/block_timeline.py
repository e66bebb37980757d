"""The blocks along the day, each child under its parent and joined to it."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from terminal.desk.offers.block_edits import in_family_order
from terminal.market.blocks import find_definition
from terminal.models.editing import Editing
from terminal.models.list_model import LEFT
from terminal.models.tints import FAULT_SIGN, Ink, Stroke, Tint
from terminal.text import tr
from terminal.views.editor.grid import Grid
from terminal.views.widgets.chart import clock_ticks
from terminal.views.widgets.fonts import SMALL_PIXELS, font_at

_LANE, _AXIS, _MARGIN = 28, 22, 22


class BlockTimeline(QWidget):
    picked = Signal(int)  # a block's row

    def __init__(self, editing: Editing, grid: Grid) -> None:
        super().__init__()
        self._editing, self._grid = editing, grid
        self._day = editing.terms.profile.day(editing.key.day)
        self.setAccessibleName(tr("The blocks along the day"))
        self.setFont(font_at(SMALL_PIXELS))
        editing.changed.connect(self._follow)
        grid.moved.connect(self.update)
        self._follow()

    def bars(self) -> dict[int, QRectF]:
        """By the block's row. One whose definition is unknown has no width."""
        key, blocks, bars = self._editing.key, self._editing.draft.blocks, {}
        for lane, (index, _) in enumerate(in_family_order(blocks)):
            definition = find_definition(self._editing.terms.definitions, blocks[index].name, key.day)
            period = definition.span.intervals(self._day, key.minutes) if definition else range(0)
            start, end = (period[0] - 1, period[-1]) if period else (0, 0)
            left, right = (self._x(count * key.minutes / 60) for count in (start, end))
            bars[index] = QRectF(left, _AXIS + lane * _LANE + 3, right - left, _LANE - 6)
        return bars

    def _x(self, hour: float) -> float:
        return _MARGIN + hour / self._day.count(60) * (self.width() - 2 * _MARGIN)

    def _follow(self) -> None:
        self.setMinimumHeight(_AXIS + _LANE * len(self._editing.draft.blocks) + 4)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for index, bar in self.bars().items():
            if bar.top() <= event.position().y() <= bar.bottom():
                self.picked.emit(index)

    def paintEvent(self, event: QPaintEvent) -> None:
        bars = self.bars()
        with QPainter(self) as painter:
            for hour, text in clock_ticks(self._day.intervals(60)):
                painter.fillRect(QRectF(round(self._x(hour)), _AXIS, 1, self.height()), Stroke.FAINT.colour)
                painter.setPen(Ink.QUIET.colour)
                painter.drawText(
                    QRectF(self._x(hour) - _MARGIN, 0, 2 * _MARGIN, _AXIS), Qt.AlignmentFlag.AlignCenter, text
                )
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index, parent in in_family_order(self._editing.draft.blocks):
                if parent is not None:
                    _join(painter, bars[parent], bars[index])
            selected = {row for row, _ in self._grid.selected_cells()}
            for index, bar in bars.items():
                self._paint_block(painter, index, bar, is_selected=index in selected)

    def _paint_block(self, painter: QPainter, index: int, bar: QRectF, *, is_selected: bool) -> None:
        block, side = self._editing.draft.blocks[index], self._editing.key.side
        is_faulty = any(self._grid.draft_model.fault((index, column)) for column in range(len(block)))
        painter.setPen(QPen((Ink.FAULT if is_faulty else Ink.of(side)).colour, 2 if is_selected else 0.8))
        painter.setBrush((Tint.FAULT if is_faulty else Tint.of(side)).colour)
        painter.drawRoundedRect(bar, 4, 4)
        figures = {"quantity": block.quantity or "…", "price": block.price or "…"}
        text = f"{FAULT_SIGN * is_faulty} {block.id}  {tr('{quantity} MW at {price}', **figures)}".strip()
        if block.parent:
            text += tr(", child of {parent}", parent=block.parent)
        width = self.fontMetrics().horizontalAdvance(text) + 16
        is_inside, fits_after = width <= bar.width(), bar.right() + width <= self.width()
        left = bar.left() if is_inside else bar.right() if fits_after else max(bar.left() - width, 0)
        painter.setPen(Ink.TEXT.colour)
        painter.drawText(QRectF(left + 8, bar.top(), width, bar.height()), LEFT, text)


def _join(painter: QPainter, parent: QRectF, child: QRectF) -> None:
    x = min(parent.left(), child.left()) - 8
    corners = (parent.left(), parent), (x, parent), (x, child), (child.left(), child)
    painter.setPen(QPen(Ink.QUIET.colour, 1.2))
    painter.drawPolyline([QPointF(across, bar.center().y()) for across, bar in corners])
    painter.setBrush(Ink.QUIET.colour)
    painter.drawEllipse(QPointF(child.left(), child.center().y()), 2.5, 2.5)

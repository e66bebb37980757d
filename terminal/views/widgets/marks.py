"""Small things that show a state at a glance: pills, signs, a gauge and a line that is cut to fit."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from terminal.market.offer import Side
from terminal.models.list_model import tooltip
from terminal.models.tints import Ink, Tint
from terminal.views.widgets.basics import PLAIN_SIGN, SIGNS, Look, give_look
from terminal.views.widgets.fonts import font_at
from terminal.views.widgets.icons import ICON_SIZE, icon

_CENTRE = Qt.AlignmentFlag.AlignCenter
_Policy = QSizePolicy.Policy


def fill_rounded(painter: QPainter, area: QRectF, colour: Tint | Ink, radius: float) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour.colour)
    painter.drawRoundedRect(area, radius, radius)


class Pill(QLabel):
    """A few words on a tint: GOOD for done, NOTE for to do, FAULT for wrong, NEUTRAL for the rest."""

    def __init__(self, text: str = "", tint: Tint = Tint.NEUTRAL, icon: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._icon = icon
        self.setContentsMargins(30 if icon else 9, 3, 9, 3)
        self.setSizePolicy(_Policy.Fixed, _Policy.Fixed)
        self.tint = tint
        self.setText(text)

    def say(self, text: str, tint: Tint = Tint.NEUTRAL) -> None:
        self.tint = tint
        self.setText(text)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.text():
            return
        ink = SIGNS[self.tint][1] if self.tint in SIGNS else Ink.TEXT
        with QPainter(self) as painter:
            fill_rounded(painter, QRectF(self.rect()), self.tint, self.height() / 2)
            if self._icon:
                icon(self._icon, ink).paint(painter, 9, 0, ICON_SIZE.width(), self.height())
            painter.setPen(ink.colour)
            painter.drawText(self.contentsRect(), _CENTRE, self.text())


class SideBadge(QLabel):
    def __init__(self, side: Side) -> None:
        super().__init__(str(side.label).upper())
        self._side = side
        self.setFont(font_at(11, heavy=True))
        self.setContentsMargins(7, 3, 7, 3)
        self.setSizePolicy(_Policy.Fixed, _Policy.Fixed)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            fill_rounded(painter, QRectF(self.rect()), Ink.of(self._side), 4)
            painter.setPen(Tint.CARD.colour)
            painter.drawText(self.rect(), _CENTRE, self.text())


class Sign(QWidget):
    """An icon that stands beside words. By default it is the one that goes with a tint."""

    def __init__(self, tint: Tint | None = None) -> None:
        super().__init__()
        self.setFixedSize(ICON_SIZE)
        self._drawing: tuple[str, Ink] | None = None
        self.show_tint(tint)

    def show_tint(self, tint: Tint | None) -> None:
        self.show_icon(tint and SIGNS.get(tint, PLAIN_SIGN))

    def show_icon(self, drawing: tuple[str, Ink] | None) -> None:
        if drawing != self._drawing:
            self._drawing = drawing
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._drawing:
            with QPainter(self) as painter:
                icon(*self._drawing).paint(painter, self.rect())


class OneLine(QLabel):
    """Takes the room that there is. What does not fit is cut, and shows whole under the pointer."""

    def __init__(self, text: str = "", look: Look = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        give_look(self, look)
        self.say(text)

    def say(self, text: str) -> None:
        if (line := text.replace("\n", "  ")) != self.text():
            self.setText(line)
            self.setToolTip(text and tooltip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def shown(self) -> str:
        room = self.contentsRect().width() + 1
        return self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, room)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), self.alignment(), self.shown())


class FittingLine(OneLine):
    """Shows the first of several wordings that fits whole, and nothing if none does."""

    def __init__(self, *wordings: str, look: Look = "") -> None:
        super().__init__(wordings[0], look)
        self._wordings = wordings

    def shown(self) -> str:
        width_of, room = self.fontMetrics().horizontalAdvance, self.contentsRect().width()
        return next((words for words in self._wordings if width_of(words) <= room), "")


class Gauge(QWidget):
    """How much of something is used. The figures stand beside it in words."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(8)
        self.share = 0.0

    def show_share(self, share: float) -> None:
        self.share = min(max(share, 0), 1)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            fill_rounded(painter, QRectF(self.rect()), Tint.NEUTRAL, 4)
            used = QRectF(0, 0, self.width() * self.share, self.height())
            fill_rounded(painter, used, Ink.WARNING if self.share > 0.9 else Ink.ACCENT, 4)

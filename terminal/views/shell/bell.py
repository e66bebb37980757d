"""The bell, which counts the news that she has not seen, and its list."""

from collections import deque
from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QListWidgetItem, QPushButton

from terminal.exchange.api.trail import AuditEntry
from terminal.models.tints import Ink, Tint
from terminal.models.workspace import Workspace
from terminal.text import excerpt, tr, trn
from terminal.views.shell.news import NewsItem, news_in
from terminal.views.widgets.basics import label
from terminal.views.widgets.fonts import font_at
from terminal.views.widgets.icons import icon, set_icon
from terminal.views.widgets.marks import fill_rounded
from terminal.views.widgets.popover import Popover

_KEPT = 200  # the audit trail has all of it
_LONGEST = 400
_LIST_SIZE = 460, 380


class Bell(QPushButton):
    rang = Signal(str, object)  # the newest item, and its Tint

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(autoDefault=False)
        self._workspace = workspace
        self.items: deque[NewsItem] = deque(maxlen=_KEPT)  # the newest first
        self.unseen = 0
        self.setProperty("look", "flat")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        set_icon(self, "bell")
        self.clicked.connect(self.show_list)
        workspace.news.connect(self._hear)
        self._count(0)

    def announce(self, text: str) -> None:
        if text:
            self._add([NewsItem(self._workspace.overview.now, text)], Tint.NOTE)

    def show_list(self) -> None:
        news = _NewsList(self, self._workspace, list(self.items), self.unseen)
        width, height = _LIST_SIZE
        news.drop(self.mapToGlobal(self.rect().bottomRight()) + QPoint(-width, 6), width, height)
        news.list.setFocus()
        self._count(0)

    def _hear(self, entries: list[AuditEntry]) -> None:
        if news := list(news_in(entries, self._workspace)):
            self._add(news, Tint.GOOD if news[-1].is_trade else Tint.NEUTRAL)
            QApplication.alert(self.window())

    def _add(self, news: Sequence[NewsItem], tint: Tint) -> None:
        self.items.extendleft(news)
        self._count(min(self.unseen + len(news), _KEPT))
        self.rang.emit(excerpt(news[-1].text, _LONGEST), tint)

    def _count(self, unseen: int) -> None:
        self.unseen = unseen
        name = trn("News: {count} new item", "News: {count} new items", unseen) if unseen else tr("News")
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.unseen:
            return
        badge = QRectF(self.width() - 16, 0, 16, 14)
        with QPainter(self) as painter:
            fill_rounded(painter, badge, Ink.FAULT, 7)
            painter.setFont(font_at(10, heavy=True))
            painter.setPen(Tint.CARD.colour)
            painter.drawText(
                badge, Qt.AlignmentFlag.AlignCenter, "9+" if self.unseen > 9 else str(self.unseen)
            )


class _NewsList(Popover):
    def __init__(self, bell: Bell, workspace: Workspace, items: list[NewsItem], unseen: int) -> None:
        head = (
            tr("News") if items else tr("There is no news since you signed in. The audit trail has the rest.")
        )
        super().__init__(bell, tr("News"), label(head, "bold" if items else "quiet", wrap=True))
        self._workspace, self._items = workspace, items
        for number, item in enumerate(items):
            sign = icon("circle-dot", Ink.ACCENT) if number < unseen else icon("check", Ink.QUIET)
            time = item.time.astimezone(workspace.profile.clock)
            QListWidgetItem(sign, f"{time:%H:%M}  {excerpt(item.text, _LONGEST)}", self.list)
        self.list.setCurrentRow(0)

    def choose(self, index: int) -> None:
        if (item := self._items[index]).screen:
            self._workspace.screen_wanted.emit(item.screen, item.day)

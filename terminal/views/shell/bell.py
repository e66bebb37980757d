"""The bell, which counts the news that she has not seen, and its list."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QListWidgetItem

from terminal.desk.reports.wording import short_day
from terminal.exchange.api.trail import AuditEntry, ListAudit
from terminal.models.tints import Ink, Tint
from terminal.models.workspace import Workspace
from terminal.text import excerpt, tr, trn
from terminal.views.shell.news import NewsItem, news_in
from terminal.views.widgets.basics import PushButton, label
from terminal.views.widgets.fonts import font_at
from terminal.views.widgets.icons import icon, set_icon
from terminal.views.widgets.marks import fill_rounded
from terminal.views.widgets.popover import Popover

_KEPT = 200  # the audit trail has all of it
_LONGEST = 400
_LIST_SIZE = 460, 380


class Bell(PushButton):
    """Its list is read from the audit trail, so it also has what happened while she was away."""

    rang = Signal(str, object)  # the newest item, and its Tint

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._reader = f"{workspace.desk.signer.certificate.fingerprint}/{workspace.desk.eic}"
        self.items: list[NewsItem] = []  # the newest first
        self.setProperty("look", "flat")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        set_icon(self, "bell")
        self.clicked.connect(self.show_list)
        workspace.news.connect(self._hear)
        self._keep([])
        # At her first sign-in nothing is new. A restored trail is shorter than the one that she saw.
        last = workspace.overview.last_audit_entry
        self._note_seen(min(workspace.preferences.news_seen.get(self._reader, last), last))
        request = ListAudit(before=last + 1)
        workspace.run(self, lambda desk: desk.call(request), self._recall, lambda _: None)

    @property
    def unseen(self) -> int:
        return sum(not item.is_seen for item in self.items)

    @property
    def remarks(self) -> list[NewsItem]:
        """The items that no audit trail has, such as the arrival of a forecast."""
        return [item for item in self.items if item.entry is None]

    def take_over(self, remarks: Sequence[NewsItem]) -> None:
        """From the bell of the window before this one."""
        self._keep([*self.items, *remarks])

    def announce(self, text: str) -> None:
        if text:
            self._ring([NewsItem(self._workspace.overview.now, text)], Tint.NOTE)

    def show_list(self) -> None:
        news = _NewsList(self, self._workspace, self.items)
        width, height = _LIST_SIZE
        news.drop(self.mapToGlobal(self.rect().bottomRight()) + QPoint(-width, 6), width, height)
        news.list.setFocus()
        self._note_seen(max([self._last_seen, *(item.entry or 0 for item in self.items)]))
        self._keep([replace(item, is_seen=True) for item in self.items])

    def _note_seen(self, entry: int) -> None:
        self._last_seen, known = entry, self._workspace.preferences.news_seen
        if known.get(self._reader) != entry:
            self._workspace.prefer(news_seen=known | {self._reader: entry})

    def _recall(self, entries: list[AuditEntry]) -> None:
        listed = {item.entry for item in self.items}
        earlier = (
            replace(item, is_seen=(item.entry or 0) <= self._last_seen)
            for item in news_in(entries, self._workspace)
            if item.entry not in listed
        )
        self._keep([*self.items, *earlier])

    def _hear(self, entries: list[AuditEntry]) -> None:
        if news := list(news_in(entries, self._workspace)):
            self._ring(news, Tint.GOOD if news[-1].is_trade else Tint.NEUTRAL)
            QApplication.alert(self.window())

    def _ring(self, news: Sequence[NewsItem], tint: Tint) -> None:
        self._keep([*reversed(news), *self.items])
        self.rang.emit(excerpt(news[-1].text, _LONGEST), tint)

    def _keep(self, items: list[NewsItem]) -> None:
        self.items = items[:_KEPT]
        unseen = self.unseen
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
    def __init__(self, bell: Bell, workspace: Workspace, items: list[NewsItem]) -> None:
        head = tr("News") if items else tr("There is no news yet. Results, trades and notices come here.")
        super().__init__(bell, tr("News"), label(head, "bold" if items else "quiet", wrap=True))
        self._workspace, self._items = workspace, items
        for item in items:
            sign = icon("check", Ink.QUIET) if item.is_seen else icon("circle-dot", Ink.ACCENT)
            time = item.time.astimezone(workspace.profile.clock)
            day = "" if time.date() == workspace.today else f"{short_day(time.date())}, "
            QListWidgetItem(sign, f"{day}{time:%H:%M}  {excerpt(item.text, _LONGEST)}", self.list)
        self.list.setCurrentRow(0)

    def choose(self, index: int) -> None:
        if (item := self._items[index]).screen:
            self._workspace.screen_wanted.emit(item.screen, item.day)

"""A day or a month, typed as text, stepped with the arrow keys, or picked from a calendar."""

from contextlib import suppress
from datetime import date, timedelta
from typing import cast

from PySide6.QtCore import QDate, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QFocusEvent, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QCalendarWidget, QDialog, QLineEdit, QSizePolicy

from terminal.desk.reports.wording import beside_day, month_name
from terminal.errors import UserError
from terminal.market.calendar import FIRST_DAY, LAST_DAY, ONE_DAY, parse_day
from terminal.market.products import months_later
from terminal.models.list_model import LEFT
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.basics import ENTER_KEYS
from terminal.views.widgets.fields import naming
from terminal.views.widgets.icons import set_icon

_STEPS = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1}


class DayField(QLineEdit):
    """Qt's own date field takes a typed date section by section, and makes another date of it."""

    day_changed = Signal()

    def __init__(self, day: date, *, month_only: bool = False) -> None:
        super().__init__()
        self._day, self._month_only = day, month_only
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        picker = QAction(tr("Calendar"), self)
        set_icon(picker, "calendar", Ink.QUIET)
        picker.triggered.connect(self._open_calendar)
        self.addAction(picker, QLineEdit.ActionPosition.TrailingPosition)
        width_of = self.fontMetrics().horizontalAdvance
        self._typing_room = width_of("0000-00" if month_only else "0000-00-00") + 14
        widest = month_name(day.replace(month=9, day=1)) if month_only else beside_day(day, day - ONE_DAY)
        self.setFixedWidth(self._typing_room + width_of(widest) + 40)
        self._show()

    def set_day(self, day: date) -> None:
        before, self._day = self._day, min(max(day, FIRST_DAY), LAST_DAY)
        self._show()
        if self._day != before:
            self.day_changed.emit()

    def value(self) -> date:
        """A dialog refuses text that is no day. A filter keeps the day that its list shows."""
        with naming(self):
            return self._typed() if isinstance(self.window(), QDialog) else self._day

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in (*_STEPS, *ENTER_KEYS):
            self._take_typed()
        if key is Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self._open_calendar()
        elif step := _STEPS.get(key):
            month = months_later(self._day.replace(day=1), step)
            self.set_day(month if self._month_only else self._day + timedelta(step))
            self.selectAll()
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.selectAll()
        if event.reason() is Qt.FocusReason.MouseFocusReason:  # the click itself would clear the selection
            QTimer.singleShot(0, self, self.selectAll)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._take_typed()
        super().focusOutEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with suppress(UserError), QPainter(self) as painter:
            painter.setPen(Ink.QUIET.colour)
            painter.drawText(self.rect().adjusted(self._typing_room, 0, 0, 0), LEFT, self.caption())

    def caption(self) -> str:
        """Beside the date, so that a slip of a day shows before it counts."""
        day = self._typed()
        return month_name(day) if self._month_only else beside_day(day, self._today())

    def _today(self) -> date | None:
        """By the clock of the exchange whose window holds the field."""
        holder = self.parentWidget()
        while holder:
            if isinstance(workspace := getattr(holder, "workspace", None), Workspace):
                return workspace.today
            holder = holder.parentWidget()
        return None

    def _typed(self) -> date:
        return parse_day(f"{self.text().strip()}-01" if self._month_only else self.text())

    def _take_typed(self) -> None:
        with suppress(UserError):
            if self.text() != self._text():
                self.set_day(self._typed())
        if not isinstance(self.window(), QDialog):
            self._show()

    def _text(self) -> str:
        return f"{self._day:%Y-%m}" if self._month_only else str(self._day)

    def _show(self) -> None:
        if self.text() != self._text():
            self.setText(self._text())

    def _open_calendar(self) -> None:
        calendar = QCalendarWidget(self, firstDayOfWeek=Qt.DayOfWeek.Monday)
        calendar.setWindowFlags(Qt.WindowType.Popup)
        calendar.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar.setSelectedDate(QDate(self._day.year, self._day.month, self._day.day))

        def pick(picked: QDate) -> None:
            calendar.close()
            self.set_day(cast(date, picked.toPython()))

        calendar.clicked.connect(pick)
        calendar.activated.connect(pick)
        calendar.move(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.show()
        calendar.setFocus()

"""The exchange's pushes as Qt signals, and its time between them."""

import time
from collections.abc import Callable
from datetime import datetime, timedelta

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from terminal.desk.desk import Desk
from terminal.desk.following import Follower
from terminal.exchange.api.clock import Overview
from terminal.exchange.api.pushes import ANYTHING, NOTHING, Push

# Between two rounds of signals, however busy the market is. That keeps a window within its rate limit.
_CALM_MS, _CALM_AFTER_TRAIL_MS = 100, 200
_BUSY_MS = 10
_TICK_MS = 1000
_LOOK_SECONDS = 300  # for what changes with the date alone, such as a guarantee that ends
_RETRY_SECONDS = 2
_JUMP = timedelta(seconds=10)  # the computer slept, or its clock was set


class Pushes(QObject):
    """While `is_busy`, pushes are merged: a window never queues more questions than it gets answered."""

    stale = Signal()  # the overview must be asked for again, and then given to `start_from`
    books_changed = Signal()  # also at each new minute, in which contracts may open and close
    time_passed = Signal(object)  # the exchange's time
    _pushed = Signal(object)

    def __init__(self, parent: QObject, desk: Desk, overview: Overview, is_busy: Callable[[], bool]) -> None:
        super().__init__(parent)
        self._own_clock, self._is_practice = desk.home.clock, desk.exchange.info.practice
        self._is_busy, self._pending = is_busy, NOTHING
        self.start_from(overview)
        self._minute = _minute_of(overview.now)
        self._calm = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._calm.timeout.connect(self._signal)
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._tick)
        self._ticker.start()
        self._pushed.connect(self._hear, Qt.ConnectionType.QueuedConnection)
        self._follower = Follower(desk.session, self._pushed.emit)

    def start_from(self, overview: Overview) -> None:
        self._now, self._next_stop, self._own_time = overview.now, overview.next_stop.time, self._own_clock()
        self._look_at = time.monotonic() + _LOOK_SECONDS

    def close(self) -> None:
        self._follower.stop()
        self._ticker.stop()
        self.blockSignals(True)  # a push may still be queued

    def _hear(self, push: Push) -> None:
        self._take(push)
        if push.clock:
            self._move_to(push.clock)

    def _tick(self) -> None:
        """A real clock is not pushed. It goes on from the last overview, at this computer's pace."""
        before, self._own_time = self._own_time, self._own_clock()
        passed = self._own_time - before
        if abs(passed) > _JUMP:
            self._take(ANYTHING)
        else:
            self._move_to(self._now if self._is_practice else self._now + passed)
        if time.monotonic() > self._look_at:
            self._take(Push(trail=True))

    def _move_to(self, now: datetime) -> None:
        self._now, last_minute, self._minute = now, self._minute, _minute_of(now)
        is_past_stop = now >= self._next_stop
        self._take(Push(trail=is_past_stop, books=self._minute != last_minute))
        if not is_past_stop:
            self.time_passed.emit(now)

    def _take(self, push: Push) -> None:
        self._pending = self._pending.then(Push(push.trail, push.books))
        if not self._calm.isActive():
            self._signal()

    def _signal(self) -> None:
        if self._pending == NOTHING:
            return
        if self._is_busy():
            self._calm.start(_BUSY_MS)
            return
        push, self._pending = self._pending, NOTHING
        self._calm.start(_CALM_AFTER_TRAIL_MS if push.trail else _CALM_MS)
        if push.books:
            self.books_changed.emit()
        if push.trail:
            self._look_at = time.monotonic() + _RETRY_SECONDS
            self.stale.emit()


def _minute_of(moment: datetime) -> datetime:
    return moment.replace(second=0, microsecond=0)

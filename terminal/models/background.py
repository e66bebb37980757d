"""Runs slow work off the UI thread, and brings each outcome back to it."""

import gc
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from itertools import count
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal
from shiboken6 import isValid

from terminal.defects import summary
from terminal.errors import UserError
from terminal.text import msg

Outcome = TypeVar("Outcome")

_SWITCH_SECONDS = 0.0005  # a repaint asks for Python's lock many times, and by default waits 5 ms for each
_COLLECTION_MS = 1000
_COLLECTIONS_TO_A_FULL_ONE = 60


class Background(QObject):
    """One worker thread, so jobs run, and report, in the order in which they were given."""

    _finished = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        _collect_garbage_on_ui_thread()
        sys.setswitchinterval(_SWITCH_SECONDS)
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._closed = False
        self.pending = 0

    def run(
        self,
        owner: QObject,
        job: Callable[[], Outcome],
        done: Callable[[Outcome], object],
        refused: Callable[[UserError], object],
    ) -> None:
        """Nothing is reported to an `owner` that has been deleted meanwhile."""
        if not self._closed:
            self.pending += 1
            future = self._worker.submit(job)
            future.add_done_callback(lambda _: self._finished.emit((owner, future, done, refused)))

    def close(self) -> None:
        """Waits for the jobs already given, since one may be saving a draft."""
        self._closed = True
        self._worker.shutdown()

    def _deliver(
        self, report: tuple[QObject, Future[Any], Callable[..., object], Callable[..., object]]
    ) -> None:
        owner, future, done, refused = report
        self.pending -= 1
        if self._closed or not isValid(owner):
            return
        error = future.exception()
        if error is None:
            done(future.result())
        elif isinstance(error, UserError):
            refused(error)
        else:
            refused(UserError(msg("A defect stopped this: {cause}", cause=summary(error))))
            sys.excepthook(type(error), error, error.__traceback__)


@cache
def _collect_garbage_on_ui_thread() -> QTimer:
    """Python's collector runs on whichever thread allocates, and Qt crashes if a widget dies on a worker."""
    gc.disable()
    ticks = count(1)
    timer = QTimer(QCoreApplication.instance(), interval=_COLLECTION_MS)
    timer.timeout.connect(lambda: gc.collect(1 if next(ticks) % _COLLECTIONS_TO_A_FULL_ONE else 2))
    timer.start()
    return timer

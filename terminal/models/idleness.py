"""Notices that nobody has touched the terminal for a while."""

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QWindow

_TOUCHES = {QEvent.Type.KeyPress, QEvent.Type.MouseButtonPress, QEvent.Type.Wheel, QEvent.Type.MouseMove}


class Idleness(QObject):
    """It watches the windows, not the application, whose every paint event would pass through Python."""

    idle = Signal()

    def __init__(self, parent: QObject, window: QWindow, minutes: float) -> None:
        super().__init__(parent)
        self._timer = QTimer(self, interval=int(minutes * 60_000))
        self._timer.timeout.connect(self.idle)
        application = QGuiApplication.instance()
        if minutes and isinstance(application, QGuiApplication):
            application.focusWindowChanged.connect(self._watch)
            self._watch(window)
            self._timer.start()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _TOUCHES:
            self._timer.start()
        return False

    def _watch(self, window: QWindow | None) -> None:
        if window:
            window.installEventFilter(self)

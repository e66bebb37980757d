"""Watches the real gate for all her companies, whichever exchange she is in, and behind the lock too."""

from datetime import datetime, timedelta

from PySide6.QtCore import QObject, QTimer, Signal

from terminal.desk.home import Home
from terminal.desk.live.reminders import NEAR_GATE, Reminder, near_the_gate
from terminal.exchange.api.clock import Stop
from terminal.exchange.api.live import Company
from terminal.models.background import Background
from terminal.text import tr

_LOOK_MS = 30_000
_LAST_CALL = timedelta(minutes=15)


class GateWatch(QObject):
    """Each reminder is given once in the last hour, and once more in the last quarter of it."""

    warned = Signal(str, str)  # a title, and a line for each thing left to do

    def __init__(self, parent: QObject, home: Home, background: Background) -> None:
        super().__init__(parent)
        self._home, self._background = home, background
        self._gate: datetime | None = None
        self._told: set[tuple[datetime, bool, str]] = set()
        self._timer = QTimer(self, interval=_LOOK_MS)
        self._timer.timeout.connect(self.look)
        self._timer.start()

    def look(self) -> None:
        is_far = self._gate and self._gate - self._home.clock() > NEAR_GATE
        if self._home.has_live_desk() and not is_far:
            # A live desk that cannot be opened says so when she signs in to it.
            self._background.run(self, lambda: near_the_gate(self._home), self._tell, lambda _: None)

    def _tell(self, found: tuple[Stop, dict[Company, list[Reminder]]]) -> None:
        gate, left_to_do = found
        self._gate, left = gate.time, gate.time - self._home.clock()
        lines = [
            f"{company.name}: {one.text}" for company, reminders in left_to_do.items() for one in reminders
        ]
        if fresh := {(gate.time, left <= _LAST_CALL, line) for line in lines} - self._told:
            self._told |= fresh
            minutes = left // timedelta(minutes=1)
            self.warned.emit(tr("The real gate closes in {minutes} min", minutes=minutes), "\n".join(lines))

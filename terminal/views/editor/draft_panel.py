"""What the panels beside the grid share."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from terminal.market.problems import Rule
from terminal.models.editing import Editing
from terminal.views.widgets.chart import clock_ticks

# The simulated market can take a draft that this exchange would refuse for these reasons alone.
_NO_HINDRANCE = {Rule.GUARANTEE, Rule.VOLUME_LIMIT, Rule.NOT_ENTITLED}


class DraftPanel(QWidget):
    """Redraws a little after the last edit, and only while it is in sight."""

    def __init__(self, editing: Editing, delay_ms: int) -> None:
        super().__init__()
        self.editing = editing
        self._timer = QTimer(self, singleShot=True, interval=delay_ms)
        self._timer.timeout.connect(self.redraw)
        editing.changed.connect(self.schedule)

    def redraw(self) -> None:
        raise NotImplementedError

    def schedule(self) -> None:
        if self.isVisible():
            self._timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        self.schedule()

    def has_sound_bids(self) -> bool:
        offer, findings = self.editing.assessment.offer, self.editing.assessment.findings
        return bool(offer.steps or offer.blocks) and all(f.problem.rule in _NO_HINDRANCE for f in findings)

    def clock_ticks(self) -> list[tuple[float, str]]:
        return clock_ticks(self.editing.terms.profile.day(self.editing.key.day).intervals(60), every=6)

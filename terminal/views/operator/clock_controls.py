"""Running and pausing a practice clock. Those who may not do that still see that it runs."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from terminal.exchange.api.clock import FASTEST_CLOCK, PauseClock, RunClock
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.basics import button, icon_button, menu_item, row, spaced
from terminal.views.widgets.icons import set_icon
from terminal.views.widgets.marks import Pill

_SPEEDS = (1, 10, 60, 180, FASTEST_CLOCK)
_USUAL_SPEED = 60


class ClockControls(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._chosen = workspace, _USUAL_SPEED
        self.toggle = icon_button(tr("Run the clock"), self._run_or_pause, "play")
        self.speed, self.state = button("", lambda: None), Pill()
        self.speed.setAccessibleName(tr("The clock's speed"))
        self.speed.setToolTip(tr("The clock's speed"))
        self.speed.setProperty("look", "flat")
        self.speed.setMenu(menu := QMenu(tr("The clock's speed"), self.speed))
        for speed in _SPEEDS:
            menu_item(menu, _speed_text(speed), partial(self._choose, speed))
        self.setLayout(spaced(row(self.toggle, self.speed, self.state), 0))
        # As wide as its longest text, so that nothing in the header moves.
        self.speed.setText(f"×{FASTEST_CLOCK}")
        self.speed.setFixedWidth(self.speed.sizeHint().width())
        for part in (self.toggle, self.speed):
            part.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for hidden in (self.state,) if workspace.moves_the_clock else (self.toggle, self.speed):
            hidden.hide()
        if not workspace.info.practice:
            self.hide()
        workspace.changed.connect(self._show)
        self._show()

    def _run_or_pause(self) -> None:
        self._workspace.send(PauseClock() if self._workspace.overview.clock_speed else RunClock(self._chosen))

    def _choose(self, speed: int) -> None:
        self._chosen = speed
        if self._workspace.overview.clock_speed:
            self._workspace.send(RunClock(speed))
        else:
            self._show()

    def _show(self) -> None:
        running = self._workspace.overview.clock_speed
        self._chosen = running or self._chosen
        name = tr("Pause the clock") if running else tr("Run the clock")
        self.toggle.setAccessibleName(name)
        self.toggle.setToolTip(name)
        set_icon(self.toggle, "pause" if running else "play")
        self.speed.setText(f"×{self._chosen}")
        if running:
            self.state.say(tr("Running ×{speed}", speed=running), Tint.GOOD)
        else:
            self.state.say(tr("Clock paused"))


def _speed_text(speed: int) -> str:
    if speed == 1:
        return tr("×1: real time")
    if speed < 60:
        return tr("×{speed}: an hour in {minutes} min", speed=speed, minutes=60 // speed)
    return tr("×{speed}: an hour in {seconds} s", speed=speed, seconds=3600 // speed)

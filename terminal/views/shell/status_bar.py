"""The status bar: the exchange, its clock, the time left to the gate, and the free guarantee."""

from datetime import timedelta

from PySide6.QtWidgets import QStatusBar

from terminal.desk.reports.day_ahead import exchange_label
from terminal.market.amounts import grouped, rounded_down
from terminal.market.calendar import moment_text
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.basics import label


def time_left_text(left: timedelta) -> str:
    hours, minutes = divmod(left // timedelta(minutes=1), 60)
    if left.days >= 3:
        return tr("{days} d {hours} h", days=left.days, hours=hours % 24)
    return (
        tr("{hours} h {minutes} min", hours=hours, minutes=minutes)
        if hours
        else tr("{minutes} min", minutes=minutes)
    )


class StatusBar(QStatusBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(sizeGripEnabled=False)
        self._workspace = workspace
        self.clock, self.gate, self.guarantee = label(bold=True), label(), label()
        self.addPermanentWidget(label(f"{exchange_label(workspace.info)}  {workspace.desk.address or ''}"), 1)
        for part in (self.clock, self.gate, self.guarantee):
            part.setContentsMargins(8, 0, 8, 0)
            self.addPermanentWidget(part)
        workspace.ticked.connect(self._show)
        self._show()

    def _show(self) -> None:
        overview, profile = self._workspace.overview, self._workspace.profile
        market, *local = self._workspace.columns.clocks
        beside = (f" ({overview.now.astimezone(zone):%H:%M} {name})" for name, zone in local)
        self.clock.setText(f"{moment_text(overview.now, market[1])} {market[0]}{''.join(beside)}")
        closure = overview.next_closure
        left = time_left_text(closure.time - overview.now)
        self.gate.setText(tr("Gate for {day} closes in {left}", day=closure.day, left=left))
        if overview.free_guarantee is not None:
            free = grouped(rounded_down(overview.free_guarantee))
            self.guarantee.setText(
                tr("Free guarantee: {amount} {currency}", amount=free, currency=profile.currency)
            )

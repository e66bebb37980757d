"""The editor's first line: which offer this is, how it stands, and the ways out."""

from collections.abc import Callable

from PySide6.QtWidgets import QPushButton, QWidget

from terminal.desk.reports.wording import capitalised, long_day
from terminal.exchange.api.day_ahead.offers import OfferStatus, PortalState
from terminal.market.problems import Rule
from terminal.models.editing import Editing
from terminal.models.tints import Tint
from terminal.text import tr
from terminal.views.day_ahead.offers import ask_to_cancel, cancel_text
from terminal.views.widgets.basics import STRETCH, flat_button, icon_button, label, row, spaced
from terminal.views.widgets.marks import OneLine, Pill, SideBadge


class EditorHeading(QWidget):
    def __init__(self, editing: Editing, step_day: Callable[[int], object], *ways_out: QPushButton) -> None:
        super().__init__()
        self._editing, workspace, key = editing, editing.workspace, editing.key
        self._day, self.state = label(look="title"), Pill()
        clocks = " | ".join(name for name, _ in workspace.columns.clocks)
        self.cancel = flat_button(cancel_text(workspace), lambda: ask_to_cancel(self, workspace, key), "ban")
        arrows = row(
            icon_button(tr("The day before"), lambda: step_day(-1), "chevron-left"),
            icon_button(tr("The day after"), lambda: step_day(1), "chevron-right"),
        )
        about = OneLine(f"{tr('{minutes} min', minutes=key.minutes)} · {clocks}", "quiet")
        parts = SideBadge(key.side), self._day, spaced(arrows, 0), about, self.state, STRETCH, self.cancel
        self.setLayout(spaced(row(*parts, *ways_out), 8))
        editing.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        editing, latest = self._editing, self._editing.position.baseline
        self._day.setText(capitalised(long_day(editing.key.day, editing.workspace.today)))
        if (state := _state(editing)) != (self.state.text(), self.state.tint):
            self.state.say(*state)
        counts = latest and latest.version.status in (OfferStatus.ACTIVE, OfferStatus.PENDING)
        self.cancel.setVisible(bool(counts) and not editing.is_past_gate)
        self.cancel.setEnabled(
            all(problem.rule is not Rule.GATE_CLOSED for problem in editing.terms.obstacles)
        )


def _state(editing: Editing) -> tuple[str, Tint]:
    if not editing.position.baseline:
        return tr("Not exported") if editing.workspace.info.live else tr("Not submitted"), Tint.NOTE
    latest = editing.position.baseline.version
    number = {"version": latest.version}
    if latest.portal and not editing.is_unsent:
        tint = Tint.GOOD if latest.portal is PortalState.UPLOADED else Tint.NOTE
        return tr("Version {version}: {state}", state=latest.portal.label, **number), tint
    if latest.status is OfferStatus.CANCELLED and not latest.portal:
        return tr("Version {version} is cancelled", **number), Tint.NEUTRAL
    if editing.is_unsent:
        return tr("Edited since version {version}", **number), Tint.NOTE
    if latest.status is OfferStatus.PENDING:
        return tr("Version {version} awaits approval", **number), Tint.NOTE
    if editing.has_results:
        return tr("Version {version} was in the auction", **number), Tint.GOOD
    return tr("Submitted as version {version}", **number), Tint.GOOD

"""The strip that marks a practice exchange, and moving its clock."""

from datetime import date

from PySide6.QtWidgets import QWidget

from terminal.exchange.api.gates import AdvanceClock, ResetRehearsal
from terminal.market.calendar import ONE_DAY, instant
from terminal.market.offer import OfferKey
from terminal.market.timetable import Milestone, Timetable
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.basics import Banner, button
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import Choice, DayField
from terminal.views.widgets.form import Form


class PracticeBar(Banner):
    def __init__(self, workspace: Workspace) -> None:
        self.next = button("", lambda: advance(self, workspace))
        super().__init__(Tint.ACCENT, self.next)
        self._workspace = workspace
        if workspace.info.practice:
            self.say(
                tr("Practice exchange: participants and prices are simulated. Nothing reaches OPCOM or OPEM.")
            )
            self.next.setVisible(workspace.desk.role in AdvanceClock.roles)
            workspace.ticked.connect(self._show_next)
            self._show_next()

    def _show_next(self) -> None:
        stop = self._workspace.overview.next_stop
        time = f"{stop.time.astimezone(self._workspace.profile.clock):%H:%M}"
        self.next.setText(tr("Move the clock to {time}: {gate}", time=time, gate=stop.milestone.label))


def advance(parent: QWidget, workspace: Workspace) -> None:
    """Names the stop that she sees, so that a double click cannot carry the clock past two gates."""
    stop = workspace.overview.next_stop
    _move_clock(parent, workspace, stop.day, stop.milestone)


def _move_clock(parent: QWidget, workspace: Workspace, day: date, milestone: Milestone) -> None:
    def go() -> None:
        workspace.send(AdvanceClock(milestone, day))

    def go_unless_a_draft_waits(drafts: list[OfferKey]) -> None:
        last_closed = day - ONE_DAY if milestone in (Milestone.OPEN, Milestone.CAPACITIES) else day
        if missed := [
            key.day for key in drafts if workspace.overview.next_closure.day <= key.day <= last_closed
        ]:
            text = tr(
                "You have a draft for {day} that is not submitted. It will miss the auction.", day=missed[0]
            )
            ask(parent, text, {tr("Close the gate anyway"): go})
        else:
            go()

    workspace.disk.run(parent, workspace.desk.files.draft_keys, go_unless_a_draft_waits, workspace.report)


def ask_where_to(parent: QWidget, workspace: Workspace) -> None:
    day = workspace.overview.next_stop.day
    form = Form(parent, tr("Move the practice clock"), tr("Move"), tr("The clock only moves forward."))
    delivery = form.add(tr("Delivery day"), DayField(day))
    milestones = Timetable.plan(workspace.profile, day, {}).times
    gate = form.add(tr("Gate"), Choice(((m, m.label) for m in milestones), Milestone.RESULTS))
    form.then(lambda: _move_clock(parent, workspace, delivery.value(), gate.value()))


def start_over(parent: QWidget, workspace: Workspace) -> None:
    profile = workspace.profile
    introduction = tr(
        "This deletes the practice exchange's offers, trades and objections. Drafts, templates, block "
        "definitions and the audit trail stay. The clock goes to the morning before the day you choose."
    )
    form = Form(parent, tr("Start the rehearsal over"), tr("Start over"), introduction)
    day = form.add(tr("Delivery day"), DayField(workspace.real_tomorrow))
    form.then_send(
        workspace,
        lambda: ResetRehearsal(instant(day.value() - ONE_DAY, profile.gates.offers_open, profile.clock)),
    )

"""Moving a practice exchange's clock."""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from math import ceil

from PySide6.QtWidgets import QWidget

from terminal.desk.desk import Desk
from terminal.desk.offers.in_hand import in_hand
from terminal.errors import UserError
from terminal.exchange.api.clock import AdvanceClock, GetOverview, LetTimePass, ResetRehearsal
from terminal.exchange.api.day_ahead.gates import GetTimetable
from terminal.market.calendar import ONE_DAY, instant
from terminal.market.months import next_month
from terminal.market.timetable import Milestone, Timetable
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import Choice, TimeField
from terminal.views.widgets.form import Form

_LONGEST_WAIT = timedelta(days=7)  # that the exchange allows in one command


def advance(parent: QWidget, workspace: Workspace) -> None:
    """Names the stop that she sees, so that a double click cannot carry the clock past two gates."""
    stop = workspace.overview.next_stop
    move_clock(parent, workspace, stop.day, stop.milestone)


def to_month_end(parent: QWidget, workspace: Workspace) -> None:
    """To the morning of the next month's first day, by when the simulated TSO has issued its notes."""
    move_clock(parent, workspace, next_month(workspace.today) + ONE_DAY, Milestone.OPEN)


def move_clock(parent: QWidget, workspace: Workspace, day: date, milestone: Milestone) -> None:
    last_closed = day - ONE_DAY if milestone in (Milestone.OPEN, Milestone.CAPACITIES) else day
    _unless_a_draft_waits(
        parent,
        workspace,
        lambda _, delivery: delivery <= last_closed,
        lambda: workspace.send(AdvanceClock(milestone, day)),
    )


def go_to_time(parent: QWidget, workspace: Workspace, moment: datetime) -> None:
    """A double click names the same moment twice, and so moves the clock once."""

    def go(desk: Desk) -> None:
        now = desk.call(GetOverview()).now
        while now < moment:
            now = desk.call(LetTimePass(ceil(min(moment - now, _LONGEST_WAIT) / timedelta(minutes=1))))

    def would_close(desk: Desk, delivery: date) -> bool:
        return desk.call(GetTimetable(delivery)).times[Milestone.CLOSE] <= moment

    _unless_a_draft_waits(parent, workspace, would_close, lambda: workspace.change(workspace, go))


def _unless_a_draft_waits(
    parent: QWidget, workspace: Workspace, would_close: Callable[[Desk, date], bool], go: Callable[[], object]
) -> None:
    """She is asked first if the move would close the gate of a day whose draft is not submitted."""
    first_open = workspace.overview.next_closure.day

    def missed_days(desk: Desk) -> list[date]:
        held = in_hand(desk.call, desk.files, first_open) if workspace.is_trader else ()
        unsent = (offer.key.day for offer in held if offer.draft)
        return [day for day in unsent if would_close(desk, day)]

    def ask_or_go(missed: list[date]) -> None:
        if missed:
            text = tr(
                "You have a draft for {day} that is not submitted. It will miss the auction.", day=missed[0]
            )
            ask(parent, text, {tr("Close the gate anyway"): go})
        else:
            go()

    workspace.run(parent, missed_days, ask_or_go)


def ask_where_to(parent: QWidget, workspace: Workspace) -> None:
    day = workspace.overview.next_stop.day
    form = Form(parent, tr("Move the practice clock"), tr("Move"), tr("The clock only moves forward."))
    delivery = form.add(tr("Delivery day"), DayField(day))
    milestones = Timetable.plan(workspace.profile, day, {}).times
    stops: list[tuple[Milestone | None, object]] = [(m, m.label) for m in milestones]
    gate = form.add(tr("Gate"), Choice([*stops, (None, tr("A time of the delivery day"))], Milestone.RESULTS))
    time = form.add(f"{tr('Time')} ({workspace.profile.clock_name})", TimeField())
    time.setEnabled(False)
    gate.currentIndexChanged.connect(lambda: time.setEnabled(gate.value() is None))

    def move() -> None:
        if milestone := gate.value():
            move_clock(parent, workspace, delivery.value(), milestone)
        elif (
            moment := instant(delivery.value(), time.value(), workspace.profile.clock)
        ) > workspace.overview.now:
            go_to_time(parent, workspace, moment)
        else:
            raise UserError(msg("The clock has passed that time already."))

    form.then(move)


def start_over(parent: QWidget, workspace: Workspace, delivery: date | None = None) -> None:
    profile = workspace.profile
    introduction = tr(
        "This deletes the practice exchange's offers, trades and objections. Drafts, templates, block "
        "definitions and the audit trail stay. The clock goes to the morning before the day you choose."
    )
    form = Form(parent, tr("Start the rehearsal over"), tr("Start over"), introduction)
    day = form.add(tr("Delivery day"), DayField(delivery or workspace.real_tomorrow))
    form.then_send(
        workspace,
        lambda: ResetRehearsal(instant(day.value() - ONE_DAY, profile.gates.offers_open, profile.clock)),
    )

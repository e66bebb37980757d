"""The operator's dialogs for running a day: gates, notices, capacities and rates."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtWidgets import QCheckBox, QLineEdit, QPlainTextEdit, QSpinBox, QWidget

from terminal.errors import UserError
from terminal.exchange.api.day_ahead.capacities import Capacity, SetCapacity
from terminal.exchange.api.day_ahead.gates import MoveGate, NoticeCode, PostNotice
from terminal.exchange.api.day_ahead.results import ClearAgain
from terminal.exchange.api.money import DayRate, SetRate
from terminal.market.amounts import RATE_PLACES
from terminal.market.calendar import ONE_DAY, instant
from terminal.market.timetable import Milestone, Timetable
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.basics import STRETCH, panel, row
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import AmountField, Choice, TimeField
from terminal.views.widgets.form import Form


def move_gate(parent: QWidget, workspace: Workspace, plan: Timetable) -> None:
    profile, day = workspace.profile, plan.day
    introduction = tr(
        "For delivery on {day}. A later closure extends or reopens the gate; later gates give way.", day=day
    )
    form = Form(parent, tr("Extend, reopen or reschedule"), tr("Move the gate"), introduction)
    gate = form.add(
        tr("Gate"), Choice(((m, m.label) for m in plan.times if m is not Milestone.OPEN), Milestone.CLOSE)
    )
    time = form.add(f"{tr('New time')} ({profile.clock_name})", TimeField())

    def show_time() -> None:
        time.set_time(plan.times[gate.value()].astimezone(profile.clock))

    gate.currentIndexChanged.connect(show_time)
    show_time()
    form.then_send(
        workspace, lambda: MoveGate(day, gate.value(), instant(day - ONE_DAY, time.value(), profile.clock))
    )


def post_notice(parent: QWidget, workspace: Workspace) -> None:
    neighbours = workspace.profile.neighbours
    introduction = tr(
        "Everyone sees it at once. Decoupling, or the loss of a link, sets its capacities to zero."
    )
    form = Form(parent, tr("Post a notice or decouple"), tr("Post"), introduction)
    codes = (
        list(NoticeCode) if neighbours else [NoticeCode.GENERAL, NoticeCode.DELAY, NoticeCode.RESULTS_LATE]
    )
    code = form.add(tr("Notice"), Choice((code, code.label) for code in codes))
    day = form.add(tr("Delivery day"), DayField(workspace.overview.next_stop.day))
    borders = {zone: QCheckBox(zone) for zone in neighbours}
    if borders:
        form.add(tr("Borders"), panel(row(*borders.values(), STRETCH)))
    text = form.add(tr("Text"), QPlainTextEdit(tabChangesFocus=True))

    def request() -> PostNotice:
        named = tuple(zone for zone, box in borders.items() if box.isChecked())
        return PostNotice(day.value(), code.value(), text.toPlainText(), named)

    form.then_send(workspace, request)


def set_capacity(parent: QWidget, workspace: Workspace, day: date, links: Sequence[Capacity]) -> None:
    profile = workspace.profile
    count = profile.day(day).count(profile.base_minutes)
    form = Form(parent, tr("Set a capacity"), tr("Save"), tr("For delivery on {day}.", day=day))
    link = form.add(tr("Link"), Choice((link, link.name) for link in links))
    first = form.add(tr("First interval"), QSpinBox(minimum=1, maximum=count, value=1))
    last = form.add(tr("Last interval"), QSpinBox(minimum=1, maximum=count, value=count))
    amount = form.add(f"{tr('Capacity')} (MW)", AmountField(profile.quantity_decimals))

    def request() -> SetCapacity:
        chosen, new, changed = link.value(), amount.value(), range(first.value(), last.value() + 1)
        if not changed:
            raise UserError(msg("The first interval is after the last."))
        megawatts = tuple(new if number in changed else old for number, old in enumerate(chosen.megawatts, 1))
        return SetCapacity(day, chosen.source, chosen.target, megawatts)

    form.then_send(workspace, request)


def set_rate(parent: QWidget, workspace: Workspace, current: DayRate) -> None:
    form = Form(parent, tr("Set the rate"), tr("Save"))
    day = form.add(tr("The bank's day"), DayField(current.rate_day or current.day))
    rate = form.add(tr("Rate"), AmountField(RATE_PLACES, current.rate))
    form.then_send(workspace, lambda: SetRate(day.value(), rate.value()))


def clear_again(
    parent: QWidget,
    workspace: Workspace,
    day: date,
    offer_id: int | None = None,
    confirmation: str | None = None,
) -> None:
    introduction = tr(
        "The bids are annulled and {day} is cleared anew. Everyone's trades may change.", day=day
    )
    form = Form(parent, tr("Annul and clear again"), tr("Annul and clear again"), introduction)
    reason = form.add(tr("Reason"), QLineEdit())
    form.then_send(workspace, lambda: ClearAgain(day, reason.text(), offer_id, confirmation))

"""The lines under “Needs you” that are about the TSO."""

from collections.abc import Iterator
from functools import partial

from terminal.desk.imbalance.open_matters import OpenWithTheTso
from terminal.desk.reports.wording import money_text, month_name, short_day
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.imbalance.groups import GroupsScreen, membership_text
from terminal.views.imbalance.note import ImbalanceNoteScreen
from terminal.views.imbalance.notification import NotificationScreen
from terminal.views.settlement.invoices import InvoicesScreen
from terminal.views.today.needs import Need


def needs_after_trading(workspace: Workspace, matters: OpenWithTheTso) -> Iterator[Need]:
    show, profile = workspace.screen_wanted.emit, workspace.profile
    if unsent := matters.unsent:
        time = f"{unsent.due.astimezone(profile.clock):%H:%M}"
        text = (
            tr("Tomorrow's physical notification was due at {time}.", time=time)
            if unsent.late
            else tr("The TSO expects tomorrow's physical notification by {time}.", time=time)
        )
        yield Need(text, {tr("Open the notification"): partial(show, NotificationScreen, unsent.day)})
    if outdated := matters.outdated:
        text = tr("The simulated weather has changed, and tomorrow's trades no longer match the forecast.")
        yield Need(text, {tr("See what is open"): partial(show, NotificationScreen, outdated.day)})
    for note in matters.notes:
        text = tr(
            "Your imbalance note for {month} is out. You can object through {day}.",
            month=month_name(note.first_day),
            day=short_day(note.object_by),
        )
        yield Need(
            text, {tr("Read the note"): partial(show, ImbalanceNoteScreen, note.first_day)}, Tint.NEUTRAL
        )
    for invoice in matters.debts:
        text = tr(
            "Invoice {id}: you owe the TSO {amount}, due on {day}.",
            id=invoice.id,
            amount=money_text(invoice.outstanding, profile.currency),
            day=short_day(invoice.due),
        )
        tint = Tint.FAULT if invoice.due < workspace.today else Tint.NOTE
        yield Need(text, {tr("Open the invoice"): partial(show, InvoicesScreen, None)}, tint)
    for membership in matters.invitations:
        text = tr(
            "A balancing group waits for your answer: {membership}", membership=membership_text(membership)
        )
        yield Need(text, {tr("Show"): partial(show, GroupsScreen, None)})

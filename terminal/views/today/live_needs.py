"""What needs her on the live desk."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from PySide6.QtWidgets import QWidget

from terminal.desk.live.morning import Morning
from terminal.desk.live.reminders import Reminder
from terminal.desk.reports.wording import short_day
from terminal.exchange.api.day_ahead.offers import PortalState
from terminal.exchange.api.live import MarkOffer
from terminal.market.parties import is_practice_eic
from terminal.models.tints import Tint
from terminal.models.workspace import Move, Workspace
from terminal.text import tr
from terminal.views.editor.importing import choose_and_import_anywhere
from terminal.views.editor.starting import open_sample
from terminal.views.imbalance.estimated_day import ImbalanceScreen
from terminal.views.live.companies import change_company
from terminal.views.live.old_files import OldFiles
from terminal.views.prices import feeds
from terminal.views.today.needs import Need


def live_needs(screen: QWidget, workspace: Workspace, morning: Morning, *, is_first: bool) -> Iterator[Need]:
    company, later = morning.company, Tint.NEUTRAL
    change = {tr("Enter it…"): partial(change_company, screen, workspace, company)}
    if is_practice_eic(company.eic):
        yield Need(tr("An export needs your company's own EIC."), change)
    yield from (_reminded(screen, workspace, reminder) for reminder in morning.reminders)
    for key, version in morning.unrecorded.items():
        text = tr(
            "{offer}: you exported version {version} with the earlier release, which kept no copy. "
            "If you uploaded it, record its file to get its results here.",
            offer=key.label,
            version=version,
        )
        yield Need(text, {tr("Record sent files"): partial(workspace.screen_wanted.emit, OldFiles, None)})
    if is_first and workspace.other_is_practice:
        text = tr("New here? Play a whole day in Practice first: submit the sample, and move the clock.")
        play = partial(workspace.move_wanted.emit, Move(live=False, then=open_sample, carries_bids=True))
        yield Need(text, {tr("Play a day"): play}, later)
    if workspace.preferences.fetches is None:
        text = tr("May the terminal fetch rates and prices from their publishers when they are due?")
        answers = {tr("Allow"): partial(_allow, workspace, True), tr("No"): partial(_allow, workspace, False)}
        yield Need(text, answers, later)
    if morning.unpriced:
        text = tr("There are no prices yet for {days}.", days=_listed(morning.unpriced))
        yield Need(text, {tr("Import files…"): partial(feeds.choose_and_import, screen, workspace)})
    yield from (Need(str(failure), tint=later) for failure in workspace.fetch_failures)
    if morning.unmetered:
        text = tr("There are no meter values for {days}.", days=_listed(morning.unmetered))
        show = partial(workspace.screen_wanted.emit, ImbalanceScreen, morning.unmetered[-1])
        yield Need(text, {tr("Go to the imbalance"): show}, later)
    if company.capacity is None and not is_practice_eic(company.eic):
        yield Need(
            tr("With the installed MW, a slipped decimal is caught from the first day on."), change, later
        )


def _reminded(screen: QWidget, workspace: Workspace, reminder: Reminder) -> Need:
    text = str(reminder.text)
    if version := reminder.unticked:
        marks = {tr("I have uploaded it"): PortalState.UPLOADED, tr("Never sent"): PortalState.NEVER_SENT}
        return Need(
            text, {name: partial(workspace.send, MarkOffer(version.id, mark)) for name, mark in marks.items()}
        )
    if reminder.key:
        return Need(text, {tr("Open it"): partial(workspace.editor_wanted.emit, reminder.key, None)})
    return Need(text, {tr("Import a forecast…"): partial(choose_and_import_anywhere, screen, workspace)})


def _allow(workspace: Workspace, fetches: bool) -> None:
    workspace.prefer(fetches=fetches)
    workspace.look()
    workspace.changed.emit()


def _listed(days: Sequence[date]) -> str:
    return ", ".join(map(short_day, days))

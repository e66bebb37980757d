"""What needs her on the live desk."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import date
from functools import partial

from PySide6.QtWidgets import QWidget

from terminal.desk.live.morning import Morning
from terminal.desk.live.reminders import Reminder
from terminal.desk.reports.wording import long_day, short_day
from terminal.desk.today.bidding import Bidding
from terminal.exchange.api.day_ahead.offers import PortalState
from terminal.exchange.api.live import Company, MarkOffer
from terminal.market.parties import is_practice_eic
from terminal.models.tints import Tint
from terminal.models.workspace import Move, Workspace
from terminal.text import tr
from terminal.views.editor.importing import choose_and_import_anywhere
from terminal.views.editor.starting import open_sample
from terminal.views.imbalance.estimated_day import ImbalanceScreen
from terminal.views.live.companies import change_company
from terminal.views.live.old_files import OldFiles
from terminal.views.prices.importing import choose_price_files
from terminal.views.today.needs import Need


def live_needs(
    screen: QWidget, workspace: Workspace, morning: Morning, bidding: Bidding, *, has_assets: bool
) -> Iterator[Need]:
    company, later = morning.company, Tint.NEUTRAL
    change = {tr("Enter it…"): partial(change_company, screen, workspace, company)}
    if is_practice_eic(company.eic):
        yield Need(tr("An export needs your company's own EIC."), change)
    for key, version in morning.unrecorded.items():
        text = tr(
            "{offer}: you exported version {version} with the earlier release, which kept no copy. "
            "If you uploaded it, record its file to get its results here.",
            offer=key.label,
            version=version,
        )
        yield Need(text, {tr("Record sent files"): partial(workspace.screen_wanted.emit, OldFiles, None)})
    for reminder in morning.reminders:
        if reminder.key:
            yield _about_her_offer(workspace, reminder)
        elif not has_assets:  # with them, the main button says what to do about having no offer
            text = tr("There is no offer for {day}.", day=long_day(bidding.day, workspace.today))
            yield Need(
                text, {tr("Import a forecast…"): partial(choose_and_import_anywhere, screen, workspace)}
            )
    for other, reminders in morning.of_others.items():
        yield from (_about_another_company(workspace, other, reminder) for reminder in reminders)
    if bidding.is_first and not has_assets and workspace.other_is_practice:
        text = tr("New here? Play a whole day in Practice first: submit the sample, and move the clock.")
        play = partial(workspace.move_wanted.emit, Move(live=False, then=open_sample, carries_bids=True))
        yield Need(text, {tr("Play a day"): play}, later)
    if workspace.preferences.fetches is None:
        text = tr("May the terminal fetch rates and prices from their publishers when they are due?")
        answers = {tr("Allow"): partial(_allow, workspace, True), tr("No"): partial(_allow, workspace, False)}
        yield Need(text, answers, later)
    if morning.unpriced:
        text = tr("There are no prices yet for {days}.", days=_listed(morning.unpriced))
        yield Need(text, {tr("Import files…"): partial(choose_price_files, screen, workspace)})
    yield from (Need(str(failure), tint=later) for failure in workspace.fetch_failures)
    if morning.unmetered:
        text = tr("There are no meter values for {days}.", days=_listed(morning.unmetered))
        show = partial(workspace.screen_wanted.emit, ImbalanceScreen, morning.unmetered[-1])
        yield Need(text, {tr("Go to the imbalance"): show}, later)
    if company.capacity is None and not (has_assets or is_practice_eic(company.eic)):
        yield Need(tr("Enter your installed capacity, to be warned of any larger offer."), change, later)


def _about_her_offer(workspace: Workspace, reminder: Reminder) -> Need:
    if version := reminder.unticked:
        marks = {tr("I have uploaded it"): PortalState.UPLOADED, tr("Never sent"): PortalState.NEVER_SENT}
        remedies = {
            name: partial(workspace.send, MarkOffer(version.id, mark)) for name, mark in marks.items()
        }
        has_a_deadline = version.key.day > workspace.today
        return Need(str(reminder.text), remedies, Tint.NOTE if has_a_deadline else Tint.NEUTRAL)
    return Need(
        str(reminder.text), {tr("Open it"): partial(workspace.editor_wanted.emit, reminder.key, None)}
    )


def _about_another_company(workspace: Workspace, company: Company, reminder: Reminder) -> Need:
    """Prepare tomorrow exports for all her companies, so she ticks all their files in one place."""

    def tick(offer_id: int) -> None:
        with closing(workspace.switchboard.open(live=True, company=company.eic).desk) as desk:
            desk.call(MarkOffer(offer_id, PortalState.UPLOADED))

    remedies = {}
    if version := reminder.unticked:
        remedies[tr("I have uploaded it")] = partial(workspace.keep, workspace, partial(tick, version.id))
    remedies[tr("Switch to it")] = partial(workspace.move_wanted.emit, Move(True, company.eic))
    return Need(tr("{company}: {fault}", company=company.name, fault=reminder.text), remedies)


def _allow(workspace: Workspace, fetches: bool) -> None:
    workspace.prefer(fetches=fetches)
    workspace.look()
    workspace.changed.emit()


def _listed(days: Sequence[date]) -> str:
    return ", ".join(map(short_day, days))

"""A signed-in session as the views see it: calls in the background, and signals when anything changes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any

from PySide6.QtCore import QObject, Signal

from terminal.auth.certificates import Role
from terminal.desk.desk import Desk
from terminal.desk.preferences import Preferences
from terminal.desk.reports.columns import Columns
from terminal.desk.switchboard import Seat
from terminal.errors import UserError
from terminal.exchange.api.clock import AdvanceClock, GetOverview, Overview
from terminal.exchange.api.interface import Command
from terminal.exchange.api.live import Company, ListCompanies
from terminal.exchange.api.trail import AuditEntry, ListAudit
from terminal.market.calendar import ONE_DAY
from terminal.models.background import Background, Outcome
from terminal.models.pushes import Pushes
from terminal.text import Message


@dataclass(frozen=True, slots=True)
class Move:
    live: bool
    company: str = ""  # its EIC; by default the one that she is working for
    then: Callable[[Any], object] = lambda _: None  # with the workspace there
    carries_bids: bool = False  # which must stay the same company's, and never reach a served exchange


class Workspace(QObject):
    ticked = Signal()  # the overview differs, if only in its time
    changed = Signal()  # something that a screen may show has changed
    books_changed = Signal()  # others' orders and trades, which leave no mark on her overview
    news = Signal(list)  # the audit entries since the last look, oldest first
    drafts_changed = Signal()
    companies_changed = Signal()
    prices_changed = Signal()  # in the library of published ones
    said = Signal(str)  # a passing remark
    refused = Signal(str)  # a refusal that no dialog is waiting for
    trouble_changed = Signal(str)
    closing = Signal()
    screen_wanted = Signal(object, object)  # a screen's class, and the day to show or None
    editor_wanted = Signal(object, object)  # an OfferKey, and a Proposal or a sheet to put into it, or None
    export_wanted = Signal(object)  # a Proposal, which has come to the live desk to be exported
    submission_wanted = Signal(object)  # the OfferKey of a draft
    sign_out_wanted = Signal()
    restart_wanted = Signal(object)  # a delivery day whose practice gate has closed
    move_wanted = Signal(object)  # a Move to the other side of the switch, or to another company

    def __init__(self, seat: Seat, preferences: Preferences) -> None:
        super().__init__()
        desk, overview = seat.desk, seat.overview
        self.switchboard, self.companies = seat.switchboard, seat.companies
        self.other_is_practice = seat.other_is_practice
        self.desk, self.overview, self.preferences = desk, overview, preferences
        self.info, self.profile = desk.exchange.info, desk.profile
        self.calls = Background(self)
        self.chores = Background(self)  # long work, which must never hold up an offer
        self.disk = Background(self)  # saving drafts, which must never wait for the network
        self.fetching = Background(self)  # a slow site must hold up nothing else
        self.trouble = ""  # why the exchange does not answer
        self.fetch_failures: list[Message] = []  # why a live desk lacks what has been published
        self._last_entry = overview.last_audit_entry
        self._pushes = Pushes(self, desk, overview, lambda: bool(self.calls.pending))
        self._pushes.stale.connect(self.look)
        self._pushes.books_changed.connect(self.books_changed)
        self._pushes.time_passed.connect(self._show_time)

    @property
    def is_operator(self) -> bool:
        return self.desk.role is Role.OPERATOR

    @property
    def is_tso(self) -> bool:
        return self.desk.role is Role.TSO

    @property
    def is_trader(self) -> bool:
        return self.desk.role is Role.TRADER

    @property
    def moves_the_clock(self) -> bool:
        overview = self.overview
        return self.info.practice and overview.runs_the_exchange and overview.role in AdvanceClock.roles

    @property
    def owns_the_practice(self) -> bool:
        """She is the trader whose practice exchange this is."""
        return self.info.practice and self.is_trader and self.overview.runs_the_exchange

    @property
    def company_code(self) -> str:
        """Its real EIC, where she practises under a made-up one."""
        return self.desk.home.companies.real_code(self.desk.eic)

    @property
    def today(self) -> date:
        return self.profile.date_of(self.overview.now)

    @property
    def real_tomorrow(self) -> date:
        """By this computer's date, which a practice clock need not agree with."""
        return self.profile.date_of(self.desk.home.clock()) + ONE_DAY

    @property
    def day_in_view(self) -> date:
        """The day that a screen of results opens on."""
        return self.overview.last_published or self.overview.next_stop.day

    @property
    def columns(self) -> Columns:
        return Columns(self.profile, self.preferences.local_time)

    def run(
        self,
        owner: QObject,
        job: Callable[[Desk], Outcome],
        done: Callable[[Outcome], object],
        refused: Callable[[UserError], object] | None = None,
    ) -> None:
        self.calls.run(owner, lambda: job(self.desk), done, refused or self.report)

    def change(
        self,
        owner: QObject,
        job: Callable[[Desk], Outcome],
        done: Callable[[Outcome], object] = lambda _: None,
        refused: Callable[[UserError], object] | None = None,
    ) -> None:
        """Like `run`, for a job after which the screens must be brought up to date."""
        self.run(owner, job, done, refused)
        self.look()

    def send(self, command: Command[Any]) -> None:
        self.change(self, lambda desk: desk.call(command))

    def keep(self, owner: QObject, job: Callable[[], object]) -> None:
        """Changes her own files, and then brings the screens up to date."""
        self.disk.run(owner, job, lambda _: self.changed.emit(), self.report)

    def reload_companies(self) -> None:
        def keep(companies: list[Company]) -> None:
            self.companies = companies
            self.companies_changed.emit()

        self.run(self, lambda desk: desk.call(ListCompanies()), keep)

    def report(self, error: UserError) -> None:
        self.refused.emit(str(error))

    def prefer(self, **choices: Any) -> None:
        preferences = self.preferences = replace(self.preferences, **choices)
        self.disk.run(self, lambda: self.desk.home.save_preferences(preferences), lambda _: None, self.report)

    def look(self) -> None:
        self.run(self, self._fetch, self._show, lambda error: self._note_trouble(str(error)))

    def close(self) -> None:
        self._pushes.close()
        self.closing.emit()
        self.fetching.close()
        self.disk.close()
        self.chores.close()
        self.calls.close()
        self.desk.close()

    def _show_time(self, now: datetime) -> None:
        day, self.overview = self.today, replace(self.overview, now=now)
        self.ticked.emit()
        if day != self.today:
            self.changed.emit()

    def _note_trouble(self, trouble: str) -> None:
        if trouble != self.trouble:
            self.trouble = trouble
            self.trouble_changed.emit(trouble)

    def _fetch(self, desk: Desk) -> tuple[Overview, list[AuditEntry]]:
        overview = desk.call(GetOverview())
        fresh = (
            desk.call(ListAudit(after=self._last_entry))
            if overview.last_audit_entry > self._last_entry
            else []
        )
        self._last_entry = fresh[0].number if fresh else overview.last_audit_entry
        return overview, fresh[::-1]

    def _show(self, fetched: tuple[Overview, list[AuditEntry]]) -> None:
        before, (self.overview, fresh) = self.overview, fetched
        self._pushes.start_from(self.overview)
        was_away = bool(self.trouble)
        self._note_trouble("")
        self.ticked.emit()
        is_new_day = self.profile.date_of(before.now) != self.today
        if was_away or is_new_day or replace(before, now=self.overview.now) != self.overview:
            self.changed.emit()
        if fresh:
            self.news.emit(fresh)

"""The audit trail and the technical log. Their filters work on the exchange, a page at a time."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from threading import Event
from typing import TypeVar

from PySide6.QtCore import QTimer

from terminal.desk.desk import Desk
from terminal.desk.receipts import verify_trail
from terminal.desk.reports import day_ahead
from terminal.desk.reports.columns import Column, Report
from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.exchange.api.trail import (
    PAGE,
    AuditEntry,
    Category,
    ListAudit,
    ListLog,
    ListUsers,
    LogEntry,
    Severity,
)
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.sheets.export.lists import Value
from terminal.text import msg, plain_amounts, tr
from terminal.views.widgets.dialogs import tell
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.saving import save_report
from terminal.views.widgets.screens import ListScreen

_PAUSE_MS = 300  # in her typing, before the whole trail is searched

Entry = TypeVar("Entry", AuditEntry, LogEntry)


class _Paged(ListScreen[tuple[list[Entry], list[str]], Entry]):
    """It shows a thousand entries at a time. Its search, its order and its exports cover them all."""

    slow = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("No entry passes these filters."))
        self._pages, self._sifter = 1, self.table.list.sifter()
        self.day_wanted = self.add_optional_day(workspace.today, tr("Date"))
        self.user: Choice[str | None] = self.add_choice(tr("User"), [(None, tr("All"))])
        self.table.identity = lambda entry: entry.number
        self._more = self.add_button(tr("Show more entries"), self._show_more)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.refresh)
        self.table.list.modelReset.connect(self._follow_sifter)
        self._outdated = Event()
        workspace.closing.connect(lambda: self._outdated.set())

    def page(self) -> Callable[[Desk, int | None], list[Entry]]:
        """Reads the filters, and gives the job that loads the page before an entry."""
        raise NotImplementedError

    def query(self) -> Callable[[Desk], tuple[list[Entry], list[str]]]:
        self._outdated.set()
        self._outdated = Event()
        search = self._search_for(self._pages * PAGE, self._outdated)
        return lambda desk: ([entry for entry, _ in search(desk)], desk.call(ListUsers()))

    def rows(self, loaded: tuple[list[Entry], list[str]]) -> Sequence[Entry]:
        self.user.set_options([(None, tr("All")), *((user, user) for user in loaded[1])])
        self._more.setEnabled(len(loaded[0]) >= self._pages * PAGE)
        return loaded[0]

    def save(self, suffix: str) -> None:
        report, search, workspace = self.report(suffix), self._search_for(None, Event()), self.workspace
        workspace.said.emit(tr("Reading every entry…"))
        columns = self.columns()

        def read_all() -> Report:
            entries = [entry for entry, _ in search(workspace.desk)]
            with plain_amounts():
                return replace(report, rows=Report.of("", columns, entries).rows)

        workspace.chores.run(
            self,
            read_all,
            lambda whole: save_report(self, workspace, whole, suffix),
            workspace.report,
        )

    def _search_for(
        self, most: int | None, outdated: Event
    ) -> Callable[[Desk], list[tuple[Entry, list[Value]]]]:
        page, columns, sift = self.page(), self.columns(), self.table.list.sifter()

        def search(desk: Desk) -> list[tuple[Entry, list[Value]]]:
            found, before = list[tuple[Entry, list[Value]]](), None
            while not outdated.is_set() and (entries := page(desk, before)):
                before = entries[-1].number
                found += sift([(entry, [column.value(entry) for column in columns]) for entry in entries])
                if most:  # no more than that are ever held
                    found = replace(sift, words=())(found)[:most]
                if len(entries) < PAGE or (len(found) == most and sift.column < 0):
                    break
            return replace(sift, words=())(found)

        return search

    def _follow_sifter(self) -> None:
        if (sifter := self.table.list.sifter()) != self._sifter:
            self._sifter = sifter
            self.table.wait()
            self._pause.start()

    def _show_more(self) -> None:
        self._pages += 1
        self.refresh()


class AuditTrail(_Paged[AuditEntry]):
    title, shortcut = msg("Audit trail"), "Ctrl+5"
    roles = EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        actions = sorted(set(Action) - {Action.UNREADABLE}, key=lambda action: str(action.label))
        self.action = self.add_choice(tr("Action"), [(None, tr("All")), *((a, a.label) for a in actions)])
        self.add_details(
            lambda e: "\n".join(
                [str(e.message), tr("As it is recorded:"), *(f"{k}: {v}" for k, v in e.details.items() if v)]
            )
        )
        self.add_button(tr("Verify the chain"), self._verify)

    def page(self) -> Callable[[Desk, int | None], list[AuditEntry]]:
        request = ListAudit(self.day_wanted(), self.user.value(), self.action.value())
        return lambda desk, before: desk.call(replace(request, before=before, limit=PAGE))

    def columns(self) -> Sequence[Column[AuditEntry]]:
        return day_ahead.audit_columns(self.workspace.columns)

    def _verify(self) -> None:
        workspace = self.workspace
        workspace.chores.run(
            self,
            lambda: verify_trail(workspace.desk),
            lambda verdict: tell(self, verdict.message),
            workspace.report,
        )


class TechnicalLog(_Paged[LogEntry]):
    title = msg("Technical log")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._severity = self.add_choice(
            tr("Severity"), [(None, tr("All")), *((s, s.label) for s in Severity)]
        )
        self._category = self.add_choice(
            tr("Category"), [(None, tr("All")), *((c, c.label) for c in Category)]
        )
        self.table.list.tint = lambda entry: Tint.FAULT.colour if entry.severity is Severity.ERROR else None
        self.add_details(lambda entry: "\n".join(map(str, (entry.message, *entry.details))))

    def page(self) -> Callable[[Desk, int | None], list[LogEntry]]:
        request = ListLog(
            self.day_wanted(), self.user.value(), self._severity.value(), self._category.value()
        )
        return lambda desk, before: desk.call(replace(request, before=before, limit=PAGE))

    def columns(self) -> Sequence[Column[LogEntry]]:
        return [
            *self.workspace.columns.times(tr("Time"), lambda entry: entry.time),
            Column(tr("User"), lambda entry: entry.user),
            Column(tr("Severity"), lambda entry: str(entry.severity.label)),
            Column(tr("Category"), lambda entry: str(entry.category.label)),
            Column(tr("Message"), lambda entry: str(entry.message)),
        ]

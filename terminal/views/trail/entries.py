"""The audit trail and the technical log. Their filters work on the exchange, a page at a time."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from terminal.desk.desk import Desk
from terminal.desk.receipts import verify_trail
from terminal.desk.reports import day_ahead
from terminal.desk.reports.columns import Column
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
from terminal.text import msg, tr
from terminal.views.widgets.dialogs import tell
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.screens import ListScreen

Entry = TypeVar("Entry", AuditEntry, LogEntry)


class _Paged(ListScreen[tuple[list[Entry], list[str]], Entry]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("No entry passes these filters."))
        self._pages = 1
        self.day_wanted = self.add_optional_day(workspace.today, tr("Date"))
        self.user: Choice[str | None] = self.add_choice(tr("User"), [(None, tr("All"))])
        self.table.identity = lambda entry: entry.number
        self._older = self.add_button(tr("Load older entries"), self._load_older)

    def page(self) -> Callable[[Desk, int | None], list[Entry]]:
        """Reads the filters, and gives the job that loads the page before an entry."""
        raise NotImplementedError

    def query(self) -> Callable[[Desk], tuple[list[Entry], list[str]]]:
        page, wanted = self.page(), self._pages * PAGE

        def load(desk: Desk) -> tuple[list[Entry], list[str]]:
            entries = page(desk, None)
            while 0 < len(entries) < wanted and (older := page(desk, entries[-1].number)):
                entries += older
            return entries, desk.call(ListUsers())

        return load

    def rows(self, loaded: tuple[list[Entry], list[str]]) -> Sequence[Entry]:
        entries = loaded[0]
        self.user.set_options([(None, tr("All")), *((user, user) for user in loaded[1])])
        more = len(entries) >= self._pages * PAGE
        self._older.setVisible(more)
        cut = tr(
            "The newest {count} entries are shown; search, sorting and export cover only these.",
            count=len(entries),
        )
        self.say(cut if more else "")
        return entries

    def _load_older(self) -> None:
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
            lambda e: "\n".join([str(e.message), *(f"{k}: {v}" for k, v in e.details.items() if v)])
        )
        self.add_button(tr("Verify the chain"), self._verify)

    def page(self) -> Callable[[Desk, int | None], list[AuditEntry]]:
        request = ListAudit(self.day_wanted(), self.user.value(), self.action.value())
        return lambda desk, before: desk.call(replace(request, before=before))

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
        return lambda desk, before: desk.call(replace(request, before=before))

    def columns(self) -> Sequence[Column[LogEntry]]:
        return [
            *self.workspace.columns.times(tr("Time"), lambda entry: entry.time),
            Column(tr("User"), lambda entry: entry.user),
            Column(tr("Severity"), lambda entry: str(entry.severity.label)),
            Column(tr("Category"), lambda entry: str(entry.category.label)),
            Column(tr("Message"), lambda entry: str(entry.message)),
        ]

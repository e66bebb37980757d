"""A delivery day's gates, and the notices about it."""

from collections.abc import Callable, Sequence
from functools import partial

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.gates import GetTimetable
from terminal.exchange.api.day_ahead.results import DeclarePrices
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.exchange.api.trail import AuditEntry, ListAudit
from terminal.market.calendar import moment_text
from terminal.market.timetable import Gate, Timetable
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.operator import market_actions
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.table import Table

_Loaded = tuple[Timetable, list[AuditEntry]]
_ANNOUNCEMENTS = (Action.NOTICE, Action.GATE_MOVED, Action.CLEARING_FAILED)


class Gates(ListScreen[_Loaded, Gate]):
    title = msg("Gates")
    roles = EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self.day = self.add_day(workspace.overview.next_stop.day)
        self.notices: Table[AuditEntry] = Table(tr("There are no notices for this day."))
        self.splitter.addWidget(self.notices)
        self.table.list.tint = lambda gate: Tint.NOTE.colour if gate.changed else None
        workspace.ticked.connect(self._show_clock)
        if workspace.is_operator:
            self.add_button(tr("Extend, reopen or reschedule…"), self._move)
            self.add_button(
                tr("Post a notice or decouple…"), lambda: market_actions.post_notice(self, workspace)
            )
            self.add_button(tr("Declare prices…"), self._declare)

    def query(self) -> Callable[[Desk], _Loaded]:
        day = self.day.value()

        def load(desk: Desk) -> _Loaded:
            entries = (entry for action in _ANNOUNCEMENTS for entry in desk.call(ListAudit(action=action)))
            notices = [entry for entry in entries if entry.details.get("day") == str(day)]
            return desk.call(GetTimetable(day)), sorted(notices, key=lambda entry: -entry.number)

        return load

    def rows(self, loaded: _Loaded) -> Sequence[Gate]:
        times = self.workspace.columns.times(tr("Time"), lambda entry: entry.time)
        self.notices.fill([*times, Column(tr("Notice"), lambda entry: str(entry.message))], loaded[1])
        self._show_clock()
        return loaded[0].gates()

    def columns(self) -> Sequence[Column[Gate]]:
        make = self.workspace.columns
        return [
            Column(tr("Gate"), lambda gate: str(gate.name)),
            *make.times(tr("Opens"), lambda gate: gate.opens),
            *make.times(tr("Closes"), lambda gate: gate.closes),
            Column(tr("Status"), self._status),
        ]

    def _status(self, gate: Gate) -> str:
        now = self.workspace.overview.now
        state = (
            tr("Open now") if gate.is_open(now) else tr("Not yet open") if now < gate.opens else tr("Over")
        )
        return tr("{state}; moved", state=state) if gate.changed else state

    def _show_clock(self) -> None:
        now = moment_text(self.workspace.overview.now, self.profile.clock)
        self.say(tr("Market clock: {now} {clock}", now=now, clock=self.profile.clock_name))

    def _move(self) -> None:
        request = GetTimetable(self.day.value())
        self.workspace.run(
            self, lambda desk: desk.call(request), partial(market_actions.move_gate, self, self.workspace)
        )

    def _declare(self) -> None:
        day = self.day.value()
        text = tr(
            "Declare the prices of the last comparable day for {day}, with no trades? This is final.", day=day
        )
        ask(self, text, {tr("Declare the prices"): lambda: self.workspace.send(DeclarePrices(day))})

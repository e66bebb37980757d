"""A day's imbalance on an exchange, as its TSO settles it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from terminal.desk.desk import Desk
from terminal.desk.imbalance.costs import CostedDay, CostLine, settled_day
from terminal.desk.reports.columns import Report
from terminal.exchange.api.interface import READERS_AND_TSO
from terminal.exchange.api.participants import Entitlement
from terminal.market.after_trading import RECONSTRUCTED
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.editor.sheet_files import choose_sheet
from terminal.views.imbalance.day import DayCosts
from terminal.views.imbalance.point_import import ask_which_point


class SettledDayScreen(DayCosts):
    title = msg("Day's imbalance")
    roles, entitlement, slow = READERS_AND_TSO, Entitlement.BALANCE, True
    cost_name, plan_name, sold_name = msg("Imbalance cost"), msg("Notified"), msg("Net sold")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self._participant = self.add_participant()
        if workspace.is_trader:
            self.add_button(
                tr("Import meter values…"), lambda: choose_sheet(self, self.take_sheet), "file-input"
            )

    def query(self) -> Callable[[Desk], CostedDay]:
        return partial(settled_day, day=self.day.value(), participant=self._participant())

    def rows(self, loaded: CostedDay) -> Sequence[CostLine]:
        self.table.empty = (
            tr("Nothing was traded or metered on this day. The month's note lists the other days.")
            if loaded.day < self.workspace.today
            else tr("A day has its imbalance once it has ended. Choose an earlier one.")
        )
        return super().rows(loaded)

    def report(self, suffix: str) -> Report:
        report = super().report(suffix)
        return replace(
            report, heading=[*filter(None, [self._participant()]), *report.heading, str(RECONSTRUCTED)]
        )

    def take_sheet(self, path: Path) -> None:
        ask_which_point(self, self.workspace, self.day.value(), path)

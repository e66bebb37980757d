"""The month's report."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from terminal.desk.desk import Desk
from terminal.desk.live.month import Figures, Month, month_of
from terminal.desk.reports import live
from terminal.desk.reports.columns import Column, Report
from terminal.market.calendar import ONE_DAY
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.settlement.notes import Totals
from terminal.views.widgets.screens import ListScreen


class MonthScreen(ListScreen[Month, tuple[date, Figures]]):
    title, shortcut, printable, slow = msg("Month's report"), "Ctrl+7", True, True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("Nothing is on the record for this month."))
        self.month = self.add_day(workspace.today - ONE_DAY, tr("Month"), month_only=True)
        self._month: Month | None = None
        self.totals = Totals()
        self.add_beside(self.totals, 33)
        workspace.prices_changed.connect(self.refresh)

    def query(self) -> Callable[[Desk], Month]:
        return partial(month_of, day=self.month.value())

    def rows(self, loaded: Month) -> Sequence[tuple[date, Figures]]:
        self._month = loaded
        report = self.report("")
        self.totals.show_report(report)
        self.say(" ".join(report.heading[1:]))
        return list(loaded.days.items())

    def columns(self) -> Sequence[Column[tuple[date, Figures]]]:
        return live.month_columns(self.workspace.columns, self._month) if self._month else []

    def report(self, suffix: str) -> Report:
        """A report is a whole: its totals would not fit a filtered part of it."""
        if not self._month:
            return super().report(suffix)
        return live.month_report(self.workspace.columns, self.workspace.overview.company, self._month)

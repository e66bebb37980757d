"""The TSO's public report on a day, a section at a time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import money_text
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.exchange.api.publication.reports import (
    GetSystemReport,
    PublishedSeries,
    ReportSection,
    SystemReport,
)
from terminal.market.after_trading import RECONSTRUCTED
from terminal.market.calendar import Interval
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.screens import ListScreen

_HOUR = 60
_NOT_DRAWN = ("consumption", "surpluses", "deficits")  # they would hide the system's imbalance and its prices


def _as_drawn(series: PublishedSeries) -> list[Decimal | float]:
    """Downward quantities go below zero, where equal upward ones do not hide them."""
    sign = -1 if series.code.endswith("-down") and series.unit in ("MW", "MWh") else 1
    return [math.nan if value is None else sign * value for value in series.values]


class SystemReportScreen(ListScreen[SystemReport, Interval]):
    title = msg("The TSO's report")
    roles = EVERY_ROLE
    manual = "reference/publication.md#the-tsos-report-on-a-day"
    printable = slow = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("This part is not published yet."))
        self._delivery = self.add_day(workspace.today)
        self._code: Choice[str] = Choice()
        self.add_filter(tr("Part"), self._code)
        self._code.currentIndexChanged.connect(self._show_section)
        self._report: SystemReport | None = None
        self._section: ReportSection | None = None
        self.chart = Chart()
        self.splitter.insertWidget(0, self.chart)
        self.splitter.setSizes([4500, 5500])
        self.table.selected_changed.connect(
            lambda: self.chart.mark(hour.number - 0.5 if (hour := self.table.selected()) else None)
        )

    def query(self) -> Callable[[Desk], SystemReport]:
        request = GetSystemReport(self._delivery.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: SystemReport) -> Sequence[Interval]:
        self._report = loaded
        self._code.set_options((section.code, section.title) for section in loaded.sections)
        section = self._section = loaded.sections[self._code.currentIndex()]
        hours, words = self.profile.day(loaded.day).intervals(_HOUR), [str(section.timing)]
        if loaded.additional_cost is not None and section.code == "imbalances":
            cost = money_text(loaded.additional_cost, self.profile.currency)
            words.append(tr("The month's additional cost† is {cost}.", cost=cost))
            words.append(str(RECONSTRUCTED))
        self.say(" ".join(words))
        drawn = [series for series in section.series if any(series.values)]
        curves = [
            over_day(
                str(series.label),
                _as_drawn(series),
                _HOUR,
                filled=series.code == "system-imbalance",
                unit=series.unit,
                right=series.unit != drawn[0].unit,
            )
            for series in drawn
            if series.code not in _NOT_DRAWN
        ]
        self.chart.setVisible(bool(curves))
        self.chart.plot(str(section.title), curves, clock_ticks(hours))
        return hours if section.published else []

    def columns(self) -> Sequence[Column[Interval]]:
        def column(series: PublishedSeries) -> Column[Interval]:
            return Column(f"{series.label} ({series.unit})", lambda hour: series.values[hour.number - 1])

        time: Column[Interval] = Column(f"{tr('Time')} ({self.profile.clock_name})", lambda hour: hour.label)
        return [time, *map(column, self._section.series if self._section else ())]

    def report(self, suffix: str) -> Report:
        report = super().report(suffix)
        title = f"{report.title}, {self._code.currentText()}"
        return replace(report, title=title, heading=[*report.heading, self.summary.text()])

    def _show_section(self) -> None:
        if self._report:
            self.show_loaded(self._report)

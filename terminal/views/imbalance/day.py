"""A delivered day: planned, sold and metered on one chart, with what each interval cost and why."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import ClassVar

from terminal.desk.imbalance.costs import CostedDay, CostLine
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.day_ahead import exchange_label
from terminal.desk.reports.imbalance import cost_columns, cost_sentence
from terminal.desk.reports.wording import energy_text, money_text
from terminal.market.amounts import rounded
from terminal.market.calendar import ONE_DAY
from terminal.models.tints import Ink, Tint
from terminal.models.workspace import Workspace
from terminal.sheets.export.lists import Value
from terminal.text import Message, msg, tr
from terminal.views.widgets.basics import column, panel, spaced
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart, Series, clock_ticks, over_day
from terminal.views.widgets.marks import OneLine
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.theme import GAP

_MARKED = 3  # of the dearest intervals


def cost_bars(costs: Sequence[Decimal], minutes: int, currency: str) -> list[Series]:
    return [
        over_day(
            name,
            [rounded(cost) if sign * cost > 0 else math.nan for cost in costs],
            minutes,
            filled=True,
            ink=ink,
            unit=currency,
        )
        for name, sign, ink in ((tr("Loss"), 1, Ink.FAULT), (tr("Gain"), -1, Ink.ACCENT))
        if costs
    ]


class DayCosts(ListScreen[CostedDay, CostLine]):
    """The live desk and an exchange each say where the figures come from, and add their own buttons."""

    title, shortcut, printable = msg("Imbalance"), "Ctrl+6", True
    cost_name: ClassVar[Message]
    plan_name: ClassVar[Message]
    sold_name: ClassVar[Message]

    def __init__(self, workspace: Workspace, empty: str) -> None:
        super().__init__(workspace, empty)
        self.day = self.add_day(workspace.today - ONE_DAY)
        self.costed = CostedDay(self.day.value(), self.profile.base_minutes)
        self.figures, self.chart, self.costs = self.add_headline(), Chart(), Chart()
        charts = spaced(column(self.chart, self.costs), GAP)
        charts.setStretch(0, 1)
        charts.setStretch(1, 1)
        self._charts, self.explanation = panel(charts), OneLine()
        self.add_beside(self._charts, 37)
        self.content.insertWidget(self.content.count() - 1, self.explanation)
        self._dearest: list[CostLine] = []
        self.table.identity = lambda line: line.interval
        self.table.list.tint = lambda line: Tint.FAULT.colour if line in self._dearest else None
        self.table.selected_changed.connect(self._mark_selected)
        for chart in (self.chart, self.costs):
            chart.picked.connect(self._select_at)

    def rows(self, loaded: CostedDay) -> Sequence[CostLine]:
        self.costed, self._dearest, minutes = loaded, loaded.dearest(_MARKED), loaded.minutes
        self.say(str(loaded.lacks or ""))
        self.figures.show_figures(self._key_figures(loaded))
        self._charts.setVisible(any(map(any, (loaded.planned, loaded.sold, loaded.metered, loaded.lines))))
        self.costs.setVisible(any(line.cost for line in loaded.lines))
        ticks = clock_ticks(self.profile.day(loaded.day).intervals(60))
        metered = [math.nan if value is None else value for value in loaded.metered]
        series = [
            replace(
                over_day(str(self.plan_name), loaded.planned, minutes, ink=Ink.PRACTICE, unit="MW"),
                dashed=True,
            ),
            over_day(str(self.sold_name), loaded.sold, minutes, ink=Ink.TEXT, unit="MW"),
            over_day(tr("Metered"), metered, minutes, filled=True, ink=Ink.QUIET, unit="MW"),
        ]
        self.chart.plot(tr("Planned, sold and metered"), series, ticks)
        costs = {line.interval: line.cost for line in loaded.lines}
        every = [costs.get(number, Decimal(0)) for number in range(1, len(loaded.sold) + 1)] if costs else []
        self.costs.plot(
            tr("Against a perfect forecast"), cost_bars(every, minutes, self.profile.currency), ticks
        )
        return loaded.lines

    def show_loaded(self, loaded: CostedDay) -> None:
        is_new = (loaded.day, bool(loaded.lines)) != (self.costed.day, bool(self.costed.lines))
        super().show_loaded(loaded)
        if is_new and loaded.lines:
            self._select(max(loaded.lines, key=lambda line: (line.cost, abs(line.imbalance))).interval)

    def columns(self) -> Sequence[Column[CostLine]]:
        return cost_columns(self.workspace.columns, self.costed.day, self.costed.minutes, priced=False)

    def report(self, suffix: str) -> Report:
        """A day is a whole: its totals would not fit a filtered part of it."""
        day, currency = self.costed, self.profile.currency
        whose, exchange = self.workspace.overview.company, exchange_label(self.workspace.info)
        totals: list[tuple[str, Value]] = [
            (f"{tr('Surplus')} (MWh)", day.surplus),
            (f"{tr('Deficit')} (MWh)", day.deficit),
            (f"{tr('Imbalance value')} ({currency})", day.value),
            (f"{self.cost_name} ({currency})", day.cost),
        ]
        heading = [str(line) for line in (whose, exchange, day.standing, day.lacks) if line]
        columns = cost_columns(self.workspace.columns, day.day, day.minutes, priced=True)
        report = Report.of(f"{self.title} {day.day}", columns, day.lines)
        return replace(report, heading=heading, totals=totals if day.lines else ())

    def _key_figures(self, day: CostedDay) -> list[KeyFigure]:
        currency = self.profile.currency
        figures = [
            KeyFigure(str(self.cost_name), money_text(day.cost, currency), str(day.standing)),
            KeyFigure(tr("Surplus"), energy_text(day.surplus)),
            KeyFigure(tr("Deficit"), energy_text(day.deficit)),
            KeyFigure(
                tr("Imbalance value"), money_text(day.value, currency), tr("Above zero is paid to you")
            ),
        ]
        for line in self._dearest[:1]:
            figures.append(
                KeyFigure(tr("Dearest: {time}", time=self._time_of(line)), money_text(line.cost, currency))
            )
        return figures if day.lines else [KeyFigure(figure.name, "–") for figure in figures]

    def _time_of(self, line: CostLine) -> str:
        return self.profile.day(self.costed.day).period_label(
            line.interval, line.interval, self.costed.minutes
        )

    def _mark_selected(self) -> None:
        line = self.table.selected()
        self.explanation.say(cost_sentence(line, self._time_of(line), self.profile.currency) if line else "")
        for chart in (self.chart, self.costs):
            chart.mark((line.interval - 0.5) * self.costed.minutes / 60 if line else None)

    def _select_at(self, hours: float) -> None:
        self._select(int(hours * 60 // self.costed.minutes) + 1)

    def _select(self, interval: int) -> None:
        for number, line in enumerate(self.table.list.items()):
            if line.interval == interval:
                self.table.selectRow(number)
                self.table.scrollTo(self.table.list.index(number, 0), self.table.ScrollHint.PositionAtCenter)

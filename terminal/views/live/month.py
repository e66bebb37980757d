"""The month's report."""

import math
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from terminal.desk.desk import Desk
from terminal.desk.live.month import Figures, Month, month_of
from terminal.desk.reports import live
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import energy_text, money_text, price_text, short_day
from terminal.market.calendar import ONE_DAY
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.settlement.notes import Totals
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart
from terminal.views.widgets.chart_series import Series
from terminal.views.widgets.form import show_table
from terminal.views.widgets.place_marks import PlaceMarks
from terminal.views.widgets.screens import ListScreen


class MonthScreen(ListScreen[Month, tuple[date, Figures]]):
    title, shortcut, printable, slow = msg("Month's report"), "Ctrl+7", True, True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("This month has no offers or meter values. Choose another month."))
        self.month = self.add_day(workspace.today - ONE_DAY, tr("Month"), month_only=True)
        self._month: Month | None = None
        self.figures, self.chart = self.add_headline(), Chart()
        self.add_above(self.chart, 36)
        totals = self.add_button(tr("All the totals"), self._show_totals)
        self.hide_when_empty(self.figures.parentWidget(), self.chart, totals)
        workspace.prices_changed.connect(self.refresh)

    def query(self) -> Callable[[Desk], Month]:
        return partial(month_of, day=self.month.value())

    def rows(self, loaded: Month) -> Sequence[tuple[date, Figures]]:
        self._month = loaded
        self.figures.show_figures(_key_figures(loaded.total, self.profile.currency))
        self._plot(loaded)
        self.say(" ".join(self.report("").heading[1:]))
        return list(loaded.days.items())

    def columns(self) -> Sequence[Column[tuple[date, Figures]]]:
        return live.month_columns(self.workspace.columns, self._month) if self._month else []

    def report(self, suffix: str) -> Report:
        """A report is a whole: its totals would not fit a filtered part of it."""
        if not self._month:
            return super().report(suffix)
        return live.month_report(self.workspace.columns, self.workspace.overview.company, self._month)

    def _show_totals(self) -> None:
        totals, report = Totals(), self.report("")
        totals.show_report(report)
        show_table(self, report.title, totals, narrow=True)

    def _plot(self, month: Month) -> None:
        days, currency = month.days.values(), self.profile.currency
        edges = range(len(days) + 1)
        income = [math.nan if day.base_price is None else day.value for day in days]
        series = [Series(tr("Income"), edges, income, filled=True, ink=Ink.ACCENT, unit=currency)]
        if month.total.imbalance:
            costs = [day.imbalance.cost if day.imbalance else math.nan for day in days]
            name = tr("Imbalance cost")
            series.append(Series(name, edges, costs, filled=True, ink=Ink.FAULT, unit=currency, below=True))
        title = series[0].name if len(series) == 1 else ""  # several have a legend
        self.chart.plot(title, series, PlaceMarks([short_day(day) for day in month.days]))


def _key_figures(total: Figures, currency: str) -> list[KeyFigure]:
    figures = []
    for name, energy, price in (
        (tr("Sold"), total.sold, total.sale_price),
        (tr("Bought"), total.bought, total.purchase_price),
    ):
        if price is not None:
            figures.append(
                KeyFigure(name, energy_text(energy), tr("at {price}", price=price_text(price, currency)))
            )
    name = tr("Sales less purchases") if total.bought else tr("Income")
    figures.append(KeyFigure(name, money_text(total.value, currency), tr("before fees and VAT")))
    if total.base_price is not None:
        figures.append(KeyFigure(tr("Base price"), price_text(total.base_price, currency)))
    if total.imbalance:
        error = total.forecast_error
        remark = "" if error is None else tr("forecast error {percent} %", percent=error)
        figures.append(KeyFigure(tr("Imbalance cost"), money_text(total.imbalance.cost, currency), remark))
    return figures

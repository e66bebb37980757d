"""Beside the grid: the day against recent prices, the selected interval's curve, and the what-ifs."""

from decimal import Decimal
from itertools import accumulate

from PySide6.QtWidgets import QTabWidget

from terminal.desk.offers.surroundings import at_resolution
from terminal.desk.reports.wording import energy_text, money_text, power_text
from terminal.feeds.origins import OPCOM_ZONE
from terminal.market.amounts import grouped, rounded_down
from terminal.market.offer import Side
from terminal.market.terms import energy, guarantee_value, megawatts
from terminal.models.editing import Editing
from terminal.models.outlook import Outlook
from terminal.models.tints import FAULT_SIGN, Ink
from terminal.text import tr
from terminal.views.editor.draft_panel import DraftPanel
from terminal.views.editor.row_sources import RowSources
from terminal.views.editor.what_if_panels import RealBookPanel, WhatIfPanel
from terminal.views.widgets.basics import column, spaced
from terminal.views.widgets.cards import Card, FigureList, KeyFigure
from terminal.views.widgets.chart import Chart, Series, over_day, price_line, side_bars
from terminal.views.widgets.theme import GAP

_REDRAW_MS = 250  # longer than the pause between two keys, which a redrawing would hold up


class DayPanel(DraftPanel):
    def __init__(self, editing: Editing, outlook: Outlook) -> None:
        super().__init__(editing, _REDRAW_MS)
        self._outlook = outlook
        self.chart, self.figures = Chart(), FigureList()
        self.sources = RowSources(editing, outlook)
        layout = spaced(column(self.chart, self.sources, Card(tr("This offer"), self.figures)), GAP)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        outlook.changed.connect(self.schedule)
        self._show_figures()

    def redraw(self) -> None:
        offer, terms, found = self.editing.assessment.offer, self.editing.terms, self._outlook.surroundings
        totals, profile = megawatts(offer, terms), terms.profile
        series = [side_bars(tr("Offered"), totals, offer.minutes, offer.side)]
        title = tr("The day, blocks included")
        if found.forecast and at_resolution(found.forecast, len(totals)) != totals:
            series.append(
                over_day(tr("Forecast"), found.forecast, profile.base_minutes, ink=Ink.ACCENT, unit="MW")
            )
        if found.prices:
            name = tr("Recent price, simulated") if found.prices.simulated else tr("Recent price")
            series.append(price_line(name, found.prices.prices, profile.base_minutes, profile.currency))
            title = (
                tr("The day, against {count} days' mean prices", count=found.days)
                if found.days > 1
                else tr("The day, against the last day's prices")
            )
        self.chart.plot(title, series, self.clock_ticks())
        self._show_figures()

    def _show_figures(self) -> None:
        offer, terms, profile = self.editing.assessment.offer, self.editing.terms, self.editing.terms.profile
        likely = self._outlook.prospects.at_recent_prices
        installed = self._outlook.surroundings.context.capacity
        value, free = guarantee_value(offer, terms), terms.free_guarantee
        sign = f"{FAULT_SIGN} " if free is not None and value > max(free, Decimal(0)) else ""
        self.figures.show_figures(
            [
                KeyFigure(tr("Offered"), energy_text(energy(offer, terms))),
                KeyFigure(
                    tr("Would trade"), energy_text(likely.energy) if likely else "–", tr("at those prices")
                ),
                KeyFigure(
                    tr("Income") if offer.side is Side.SELL else tr("Cost"),
                    money_text(likely.value, profile.currency) if likely else "–",
                    tr("estimated"),
                ),
                KeyFigure(
                    tr("Highest"),
                    power_text(max(megawatts(offer, terms)), profile),
                    tr("{installed} installed", installed=power_text(installed, profile))
                    if installed
                    else "",
                ),
                KeyFigure(
                    tr("Guarantee"),
                    sign + money_text(value, profile.currency),
                    "" if free is None else tr("{amount} free", amount=grouped(rounded_down(free))),
                ),
            ]
        )


class CurvePanel(DraftPanel):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, _REDRAW_MS)
        self.interval: int | None = None
        self.chart = Chart()
        self.setLayout(spaced(column(self.chart), 0))

    def redraw(self) -> None:
        offer, profile = self.editing.assessment.offer, self.editing.terms.profile
        if not self.interval:
            self.chart.plot(tr("Select an interval to see its curve."), [])
            return
        steps = [step for step in offer.steps if step.interval == self.interval]
        edges = [Decimal(0), *accumulate(step.quantity for step in steps)]
        prices = [step.price for step in steps]
        period = profile.day(offer.day).period_label(self.interval, self.interval, offer.minutes)
        curve = Series("", edges, prices, ink=Ink.of(offer.side), unit=f"{profile.currency}/MWh")
        self.chart.plot(tr("{period}: price against cumulative MW", period=period), [curve])


class SidePanel(QTabWidget):
    def __init__(self, editing: Editing, outlook: Outlook) -> None:
        super().__init__()
        self._minutes = editing.key.minutes
        self.day = DayPanel(editing, outlook)
        self.curve, self.what_if = CurvePanel(editing), WhatIfPanel(editing)
        self.tabBar().setAccessibleName(tr("Beside the grid"))
        self.setUsesScrollButtons(False)
        self.addTab(self.day, tr("The day"))
        self.addTab(self.curve, tr("Curve"))
        self.addTab(self.what_if, tr("What if"))
        if editing.workspace.info.live and editing.workspace.profile.zone == OPCOM_ZONE:
            self.real_book = RealBookPanel(editing)
            self.addTab(self.real_book, tr("Real book"))

    def show_interval(self, interval: int | None) -> None:
        self.day.chart.mark(interval and (interval - 0.5) * self._minutes / 60)
        self.day.sources.show_interval(interval)
        self.curve.interval = interval
        self.curve.schedule()

"""The exchange's public report on a month, with the selected market's days and shares."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from PySide6.QtWidgets import QSplitter

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import energy_text
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.exchange.api.publication.reports import (
    GetMarketReport,
    MarketActivity,
    MarketReport,
    MarketShare,
)
from terminal.exchange.api.publication.suspensions import market_label
from terminal.market.months import month_text, previous_month
from terminal.market.offer import Side
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, readable, tr
from terminal.views.imbalance.month_axis import day_ticks
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart, over_day
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.table import Table

_Ranked = tuple[int, MarketShare]


class MarketReportScreen(ListScreen[MarketReport, MarketActivity]):
    title = msg("Market report")
    roles = EVERY_ROLE
    manual = "reference/publication.md#the-exchanges-report-on-a-month"
    printable = slow = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("This report is not published yet."))
        self._month = self.add_day(previous_month(workspace.today), tr("Month"), month_only=True)
        self.figures, self.chart = self.add_headline(), Chart()
        withheld = tr("Shares are shown where there are at least three participants.")
        self.shares: dict[Side, Table[_Ranked]] = {side: Table(withheld) for side in (Side.SELL, Side.BUY)}
        below = self._below = QSplitter(childrenCollapsible=False)
        for part in (self.chart, *self.shares.values()):
            below.addWidget(part)
        below.setSizes([4400, 2800, 2800])
        self.splitter.addWidget(below)
        self.splitter.setSizes([4000, 6000])
        self.table.identity = lambda activity: activity.market
        self.table.selected_changed.connect(self._show_market)

    def query(self) -> Callable[[Desk], MarketReport]:
        request = GetMarketReport(self._month.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: MarketReport) -> Sequence[MarketActivity]:
        when = self.profile.date_of(loaded.publication)
        words = [
            tr("Published on {day}.", day=when)
            if loaded.published
            else tr("It will be published on {day}.", day=when)
        ]
        if self.workspace.is_operator:
            words.append(tr("This is the operator's copy, with names. The public one has none."))
        self.say(" ".join(words))

        def energy(value: Decimal | None) -> str:
            return "–" if value is None else energy_text(value)

        churn = "–" if loaded.churn is None else readable(str(loaded.churn))
        waits = tr("once the month is settled") if loaded.consumption is None else ""
        self.figures.show_figures(
            [
                KeyFigure(tr("Volume"), energy(loaded.volume), tr("in all markets")),
                KeyFigure(tr("Priority production sold"), energy(loaded.priority_volume)),
                KeyFigure(tr("Consumption"), energy(loaded.consumption), waits),
                KeyFigure(tr("Churn"), churn, tr("volume ÷ consumption")),
            ]
        )
        self._below.setVisible(bool(loaded.markets))
        return loaded.markets

    def columns(self) -> Sequence[Column[MarketActivity]]:
        return [
            Column(tr("Market"), lambda market: str(market_label(market.market))),
            self.workspace.columns.energy(tr("Volume"), lambda market: market.volume),
            Column(f"{tr('Share')} (%)", lambda market: market.percent),
            Column(tr("Participants"), lambda market: market.participants),
            Column(tr("Sellers"), lambda market: market.sellers.participants),
            Column(tr("Buyers"), lambda market: market.buyers.participants),
            Column(tr("Sellers' concentration (HHI)"), lambda market: market.sellers.concentration),
            Column(tr("Buyers' concentration (HHI)"), lambda market: market.buyers.concentration),
        ]

    def report(self, suffix: str) -> Report:
        report = super().report(suffix)
        figures = (f"{name}: {value}" for name, value in self.figures.values().items())
        return replace(
            report,
            title=f"{self.title} {month_text(self._month.value())}",
            heading=[*report.heading, *figures],
        )

    def _show_market(self) -> None:
        market = self.table.selected() or next(iter(self.table.list.items()), None)
        sides = {Side.SELL: market.sellers, Side.BUY: market.buyers} if market else {}
        for side, table in self.shares.items():
            columns: list[Column[_Ranked]] = [
                Column(tr("Seller") if side is Side.SELL else tr("Buyer"), _name),
                Column(f"{tr('Share')} (%)", lambda ranked: ranked[1].percent),
            ]
            table.fill(columns, list(enumerate(sides[side].shares, 1)) if market else [])
        volumes = market.daily_volumes if market else ()
        title = tr("{market}, by delivery day", market=market_label(market.market)) if market else ""
        bars = over_day(tr("Volume"), volumes, 60, filled=True, ink=Ink.ACCENT, unit="MWh")
        self.chart.plot(title, [bars], day_ticks(self._month.value()), None if any(volumes) else (0, 1))


def _name(ranked: _Ranked) -> str:
    place, share = ranked
    return share.company or (tr("Your company") if share.own else tr("No. {place}", place=place))

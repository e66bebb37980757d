"""Each asset's part of the company's results and imbalance."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.meters import meter_sides
from terminal.desk.portfolio.results import AssetResult, AssetResults, results_by_asset
from terminal.desk.reports import portfolio
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import energy_text, money_text
from terminal.exchange.api.interface import TRADERS
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr, trn
from terminal.views.editor.sheet_files import choose_sheet
from terminal.views.portfolio.forecast_forms import import_meter
from terminal.views.widgets.basics import literally, menu_item, panel, row
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart
from terminal.views.widgets.chart_series import Series
from terminal.views.widgets.place_marks import PlaceMarks
from terminal.views.widgets.screens import ListScreen

_Loaded = tuple[AssetResults, Sequence[Asset]]


class AssetResultsScreen(ListScreen[_Loaded, AssetResult]):
    title, manual = msg("Results by asset"), "trader/portfolio.md#see-what-each-asset-earned"
    roles, slow, printable = TRADERS, True, True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("These days have no results. They come once a prepared offer has traded.")
        )
        newest = workspace.day_in_view
        self.first, self.last = self.add_range(newest.replace(day=1), newest)
        self._found: AssetResults | None = None
        self.figures, self.chart, self.costs = self.add_headline(), Chart(), Chart()
        self.splitter.addWidget(charts := panel(row(self.chart, self.costs)))
        self.costs.hide()
        self.hide_when_empty(self.figures.parentWidget(), charts)
        self.splitter.setSizes([5200, 4800])
        self.table.list.tint = lambda part: (
            Tint.NEUTRAL.colour if self._found and part is self._found.company else None
        )
        self._meters = self.add_menu_button(tr("Import meter values")) if workspace.info.live else None
        workspace.prices_changed.connect(self.refresh)

    def show_day(self, day: date) -> None:
        self.first.set_day(day)
        self.last.set_day(day)

    def query(self) -> Callable[[Desk], _Loaded]:
        first, last = self.first.value(), self.last.value()
        return lambda desk: (results_by_asset(desk, first, last), desk.files.portfolio.read().assets)

    def rows(self, loaded: _Loaded) -> Sequence[AssetResult]:
        found, assets = loaded
        self._found, company, currency = found, found.company, self.profile.currency
        if self._meters is not None:
            self._meters.clear()
            for asset, side in ((one, flow) for one in assets for flow in meter_sides(one)):
                menu_item(
                    self._meters, literally(f"{asset.name}: {side.flow}…"), partial(self._import, asset, side)
                )
            if not assets:
                self._meters.addAction(tr("There are no assets yet.")).setEnabled(False)
        figures = []
        if company.sold is not None and company.value is not None:
            days = trn("{count} day", "{count} days", len(found.days))
            figures += [
                KeyFigure(tr("Net sold"), energy_text(company.sold), days),
                KeyFigure(tr("Value"), money_text(company.value, currency), tr("at the day-ahead prices")),
            ]
        if company.imbalance is not None and company.imbalance_cost is not None:
            figures += [
                KeyFigure(tr("Imbalance"), energy_text(company.imbalance)),
                KeyFigure(tr("Imbalance cost"), money_text(company.imbalance_cost, currency)),
            ]
        self.figures.show_figures(figures)
        self.say(" ".join(self._notes()))
        self._plot(self.chart, tr("Value"), {part.name: part.value for part in found.parts})
        self.costs.setVisible(company.imbalance_cost is not None)
        self._plot(self.costs, tr("Imbalance cost"), {part.name: part.imbalance_cost for part in found.parts})
        return [*found.parts, company] if found.days else []

    def columns(self) -> Sequence[Column[AssetResult]]:
        has_imbalance = bool(self._found and self._found.company.metered is not None)
        return portfolio.result_columns(self.workspace.columns, with_imbalance=has_imbalance)

    def report(self, suffix: str) -> Report:
        report, days = super().report(suffix), f"{self.first.value()} – {self.last.value()}"
        return replace(
            report, heading=[self.workspace.overview.company, days, *report.heading, *self._notes()]
        )

    def _plot(self, chart: Chart, title: str, amounts: dict[str, Decimal | None]) -> None:
        known = {name: amount for name, amount in amounts.items() if amount is not None}
        bars = Series(
            "", range(len(known) + 1), list(known.values()), filled=True, unit=self.profile.currency
        )
        chart.plot(title, [bars], PlaceMarks(list(known)))

    def _notes(self) -> list[str]:
        estimate = tr("Estimated from published prices, before fees and VAT. It is not an invoice.")
        notes = [str(note) for note in self._found.notes] if self._found else []
        return [estimate, *notes] if self.workspace.info.live else notes

    def _import(self, asset: Asset, side: Side) -> None:
        day = min(self.last.value(), self.workspace.today - ONE_DAY)
        choose_sheet(self, partial(import_meter, self, self.workspace, asset, side, day))

"""The chart and the words under the list of assets: one asset's forecast, or all of them together."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QWidget

from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.forecasts import DayValues
from terminal.desk.portfolio.readiness import AssetReadiness, Readiness
from terminal.desk.reports import portfolio
from terminal.market.offer import Side
from terminal.market.profile import MarketProfile
from terminal.models.tints import Ink
from terminal.text import tr
from terminal.views.widgets.basics import STRETCH, label, row, spaced
from terminal.views.widgets.cards import Card
from terminal.views.widgets.chart import Chart
from terminal.views.widgets.chart_series import Number, Series, clock_ticks, over_day, side_bars
from terminal.views.widgets.theme import GAP

_MOST_LINES = 6  # in one chart


class ForecastPane(QWidget):
    def __init__(self, profile: MarketProfile) -> None:
        super().__init__()
        self._profile = profile
        self.chart, self._details = Chart(), label(wrap=True)
        self._about = Card(tr("Forecasts"), self._details, STRETCH)
        both = spaced(row(self.chart, self._about), GAP)
        both.setStretch(0, 3)
        both.setStretch(1, 2)
        self.setLayout(both)

    def show_day(self, readiness: Readiness, sums: dict[Side, DayValues], selected: Asset | None) -> None:
        """The chart has all the assets, unless the selected one has a forecast of its own."""
        one = next((one for one in readiness.assets if one.asset == selected), None)
        if one and one.forecast:
            self._plot(
                tr("The forecast of {asset}", asset=one.asset.name), self._series_of(one), readiness.day
            )
        else:
            self._plot_all(readiness, sums)
        if selected:
            remarks = map(str, [*one.remarks, *filter(None, [one.change])] if one else [])
            self._say(
                selected.name, [*remarks, portfolio.bidding_text(selected), *self._sources(selected, one)]
            )
        else:
            self._say(tr("Forecasts"), _about_all(readiness))

    def _plot_all(self, readiness: Readiness, sums: dict[Side, DayValues]) -> None:
        minutes = self._profile.base_minutes
        bars = [side_bars(str(side.flow), _drawn(mw), minutes, side) for side, mw in sums.items() if any(mw)]
        lines = [
            over_day(one.asset.name, _drawn(one.forecast.values), minutes, unit="MW")
            for one in readiness.assets
            if one.forecast and not one.asset.battery
        ]
        if bars:
            title = tr("All assets together")
        elif lines:
            title = tr("Forecasts so far: {assets}", assets=", ".join(line.name for line in lines))
        else:
            title = tr("There is no forecast for {day}.", day=readiness.day)
        self._plot(title, [*bars, *(lines if len(lines) <= _MOST_LINES else ())], readiness.day)

    def _plot(self, title: str, series: Sequence[Series], day: date) -> None:
        self.chart.plot(title, series, clock_ticks(self._profile.day(day).intervals(60)))

    def _say(self, title: str, lines: Sequence[str]) -> None:
        self._about.set_title(title)
        self._details.setText("\n\n".join(dict.fromkeys(lines)))

    def _sources(self, asset: Asset, one: AssetReadiness | None) -> list[str]:
        if not (one and one.forecast):
            return [asset.folder.path] if asset.folder else []
        lines = []
        for source in one.record.sources:
            how = tr("Given by hand") if source.by_hand else tr("From its folder")
            lines.append(", ".join(filter(None, [how, source.file, self._profile.clock_text(source.made)])))
        return lines

    def _series_of(self, one: AssetReadiness) -> list[Series]:
        assert one.forecast
        minutes, values = self._profile.base_minutes, _drawn(one.forecast.values)
        if one.asset.battery:
            now = over_day(tr("Forecast price"), values, minutes, unit=f"{self._profile.currency}/MWh")
        else:
            now = side_bars(tr("Forecast"), values, minutes, one.asset.kind.side)
        if not one.compared_with:
            return [now]
        name = tr("The forecast before") if one.record.previous else tr("The day before")
        last = over_day(name, _drawn(one.compared_with.values), minutes, ink=Ink.QUIET, unit=now.unit)
        return [now, replace(last, dashed=True)]


def _about_all(readiness: Readiness) -> list[str]:
    lines = [tr("{ready} of {expected} are ready.", ready=readiness.ready, expected=readiness.expected)]
    if readiness.new:
        names = ", ".join(one.asset.name for one in readiness.new)
        lines.append(tr("New since the offers were prepared: {assets}.", assets=names))
    return [*lines, tr("Select an asset to see its forecast beside the last one.")]


def _drawn(values: DayValues) -> list[Number]:
    return [math.nan if value is None else value for value in values]

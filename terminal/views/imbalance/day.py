"""A delivered day: forecast, sold and metered on one chart, with what each interval cost."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from pathlib import Path

from terminal.desk.desk import Desk
from terminal.desk.live.delivery import DeliveredDay, delivered_days
from terminal.desk.live.meters import keep_meter_values
from terminal.desk.live.results import take_published
from terminal.desk.prices.collecting import keep_imbalance_sheet, refuse_day_ahead_prices
from terminal.desk.reports import live
from terminal.desk.reports.columns import Column, Report, shown
from terminal.desk.reports.day_ahead import exchange_label
from terminal.exchange.api.live import DeleteMeterValues
from terminal.feeds.imbalance_sheets import imbalance_prices_of
from terminal.files import read_file
from terminal.market.calendar import ONE_DAY
from terminal.market.imbalance import ImbalanceLine
from terminal.market.offer import Side
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.sheets.series import DaySeries, SeriesKind, SeriesRequest
from terminal.text import msg, tr
from terminal.views.editor.sheet_files import choose_sheet, is_sheet, open_sheet
from terminal.views.imbalance.series_import import SeriesImport
from terminal.views.live.month import MonthScreen
from terminal.views.prices import feeds
from terminal.views.widgets.basics import Banner, column, menu_item, panel
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.dialogs import ask, choose_files
from terminal.views.widgets.screens import ListScreen


class ImbalanceScreen(ListScreen[DeliveredDay, ImbalanceLine]):
    title, shortcut, printable = msg("Imbalance"), "Ctrl+6", True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("A day's imbalance needs its meter values, and its imbalance prices."))
        self.day = self.add_day(workspace.today - ONE_DAY)
        self._shown: DeliveredDay | None = None
        self.table.identity = lambda line: line.interval
        self.chart, self.costs, self.lacks = Chart(), Chart(), Banner(Tint.NOTE)
        self.content.insertWidget(1, self.lacks)
        charts = column(self.chart, self.costs)
        charts.setStretch(0, 3)
        charts.setStretch(1, 2)
        self.add_beside(panel(charts), 42)
        menu = self.add_menu_button(tr("Meter values"))
        menu_item(menu, tr("Import what you produced…"), partial(self._choose_meter_sheet, Side.SELL))
        menu_item(menu, tr("Import what you consumed…"), partial(self._choose_meter_sheet, Side.BUY))
        menu_item(menu, tr("Delete the day's values…"), self._delete)
        kinds = tr("Imbalance prices (*.zip *.xml *.json *.csv *.xlsx *.xls *.ods)")
        self.add_button(
            tr("Import imbalance prices…"),
            lambda: choose_files(self, str(self.title), kinds, self._import_prices),
        )
        self.add_button(
            str(MonthScreen.title), lambda: workspace.screen_wanted.emit(MonthScreen, self.day.value())
        )
        workspace.prices_changed.connect(self.refresh)

    def query(self) -> Callable[[Desk], DeliveredDay]:
        day = self.day.value()
        return lambda desk: delivered_days(desk, day, day)[0]

    def rows(self, loaded: DeliveredDay) -> Sequence[ImbalanceLine]:
        self._shown, profile, found = loaded, self.profile, loaded.imbalance
        minutes, ticks = profile.base_minutes, clock_ticks(profile.day(loaded.day).intervals(60))
        self.lacks.say(loaded.lacks or "")
        totals = live.imbalance_totals(found, profile.currency) if found else []
        source = [tr("Prices: {source}", source=loaded.source)] if found else []
        self.say("     ".join([*(f"{name}: {shown(value)}" for name, value in totals), *source]))
        metered = [math.nan if value is None else value for value in loaded.metered]
        series = [
            replace(over_day(tr("Forecast"), loaded.forecast, minutes), dashed=True),
            over_day(tr("Net sold, estimated"), loaded.net_sold, minutes),
            over_day(tr("Metered"), metered if loaded.record.metered else (), minutes, filled=True),
        ]
        self.chart.plot(tr("Forecast, sold and metered (MW)"), series, ticks)
        costs = {line.interval: line.cost for line in found.lines} if found else {}
        every = [costs.get(number, Decimal(0)) for number in range(1, len(metered) + 1)] if found else []
        title = tr("What each interval cost, estimated ({currency})", currency=profile.currency)
        self.costs.plot(title, [over_day("", every, minutes, filled=True)], ticks)
        return found.lines if found else []

    def columns(self) -> Sequence[Column[ImbalanceLine]]:
        return live.imbalance_columns(self.workspace.columns, self._shown.day) if self._shown else []

    def report(self, suffix: str) -> Report:
        if not (self._shown and self._shown.imbalance):
            return super().report(suffix)
        report = live.imbalance_report(self.workspace.columns, self._shown.day, self._shown.imbalance)
        heading = [
            self.workspace.overview.company,
            exchange_label(self.workspace.info),
            str(self._shown.lacks or ""),
        ]
        return replace(report, heading=list(filter(None, heading)))

    def take_sheet(self, path: Path) -> None:
        answers: dict[str, Callable[[], object]] = {
            str(side.flow): partial(self._import_meter, side, path) for side in (Side.SELL, Side.BUY)
        }
        answers[tr("Imbalance prices")] = partial(self._import_prices, [path])
        ask(self, tr("What does {name} hold?", name=path.name), answers)

    def _choose_meter_sheet(self, side: Side) -> None:
        choose_sheet(self, partial(self._import_meter, side))

    def _import_meter(self, side: Side, path: Path) -> None:
        def keep(desk: Desk, days: Sequence[DaySeries]) -> None:
            keep_meter_values(desk, side, days)
            take_published(desk)

        request = SeriesRequest(
            SeriesKind.METER, self.profile, None, self.profile.base_minutes, side, self.day.value()
        )
        self._open_import(tr("Import meter values"), request, keep, path)

    def _import_prices(self, paths: list[Path]) -> None:
        def keep(desk: Desk, days: Sequence[DaySeries]) -> None:
            keep_imbalance_sheet(desk.home, desk.profile, imbalance_prices_of(days, desk.profile))

        if is_sheet(paths[0]):
            request = SeriesRequest(SeriesKind.IMBALANCE_PRICES, self.profile, undated_day=self.day.value())
            self.workspace.chores.run(
                self,
                lambda: refuse_day_ahead_prices(read_file(paths[0]), self.profile),
                lambda _: self._open_import(tr("Import imbalance prices"), request, keep, paths[0]),
                self.workspace.report,
            )
        else:
            feeds.import_files(self, self.workspace, paths)

    def _open_import(
        self,
        title: str,
        request: SeriesRequest,
        keep: Callable[[Desk, Sequence[DaySeries]], object],
        path: Path,
    ) -> None:
        workspace = self.workspace
        open_sheet(
            self, workspace, path, lambda sheets: SeriesImport(self, workspace, title, sheets, request, keep)
        )

    def _delete(self) -> None:
        if day := self._shown:
            answers: dict[str, Callable[[], object]] = {
                tr("Delete: {flow}", flow=side.flow): partial(
                    self.workspace.send, DeleteMeterValues(day.day, side)
                )
                for side in day.record.metered
            }
            text = tr("Delete the meter values of {day}?", day=day.day)
            ask(self, text if answers else tr("There are no meter values for {day}.", day=day.day), answers)

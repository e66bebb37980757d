"""The live desk's imbalance, estimated from her meter values and the published prices."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from terminal.desk.desk import Desk
from terminal.desk.imbalance.costs import CostedDay, CostLine, estimated_day
from terminal.desk.imbalance.meters import keep_meter_values
from terminal.desk.live.delivery import delivered_days
from terminal.desk.live.results import take_published
from terminal.desk.prices.collecting import keep_imbalance_sheet, refuse_day_ahead_prices
from terminal.desk.reports.columns import Report
from terminal.exchange.api.live import DeleteMeterValues, ListRecordedDays, RecordedDay
from terminal.feeds.imbalance_sheets import imbalance_prices_of
from terminal.files import read_file
from terminal.market.offer import Side
from terminal.models.workspace import Workspace
from terminal.sheets.series import DaySeries, SeriesKind, SeriesRequest
from terminal.text import msg, tr
from terminal.views.editor.sheet_files import choose_sheet, is_sheet
from terminal.views.imbalance.day import DayCosts
from terminal.views.imbalance.series_import import import_meter_values, import_series
from terminal.views.live.month import MonthScreen
from terminal.views.prices.importing import import_price_files
from terminal.views.widgets.basics import menu_item, show_as_main
from terminal.views.widgets.dialogs import ask, choose_files


class ImbalanceScreen(DayCosts):
    cost_name, plan_name = msg("Imbalance cost, estimated"), msg("Forecast")
    sold_name = msg("Net sold, estimated")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("A day's imbalance needs its meter values, and its imbalance prices."))
        self._metering = self.add_button(tr("Meter values"), lambda: None, main=True)
        self._metering.setProperty("opens", "menu")
        self._metering.setMenu(menu := QMenu(self._metering))
        menu_item(menu, tr("Import what you produced…"), partial(self._choose_meter_sheet, Side.SELL))
        menu_item(menu, tr("Import what you consumed…"), partial(self._choose_meter_sheet, Side.BUY))
        menu_item(menu, tr("Delete the day's values…"), self._ask_to_delete)
        kinds = tr("Imbalance prices (*.zip *.xml *.json *.csv *.xlsx *.xls *.ods)")
        self._pricing = self.add_button(
            tr("Import imbalance prices…"),
            lambda: choose_files(self, str(self.title), kinds, self._import_prices),
        )
        self.add_button(
            str(MonthScreen.title), lambda: workspace.screen_wanted.emit(MonthScreen, self.day.value())
        )
        workspace.prices_changed.connect(self.refresh)

    def query(self) -> Callable[[Desk], CostedDay]:
        day = self.day.value()
        return lambda desk: estimated_day(delivered_days(desk, day, day)[0], desk.profile.base_minutes)

    def rows(self, loaded: CostedDay) -> Sequence[CostLine]:
        lacks_prices = bool(loaded.metered) and not loaded.lines
        show_as_main(self._metering, not lacks_prices)
        show_as_main(self._pricing, lacks_prices)
        return super().rows(loaded)

    def report(self, suffix: str) -> Report:
        title = tr("Estimated imbalance {day}", day=self.costed.day)
        return replace(super().report(suffix), title=title)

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

        import_meter_values(
            self, self.workspace, path, side, self.day.value(), self.profile.base_minutes, keep
        )

    def _import_prices(self, paths: list[Path]) -> None:
        def keep(desk: Desk, days: Sequence[DaySeries]) -> None:
            keep_imbalance_sheet(desk.home, desk.profile, imbalance_prices_of(days, desk.profile))

        if is_sheet(paths[0]):
            request = SeriesRequest(SeriesKind.IMBALANCE_PRICES, self.profile, undated_day=self.day.value())
            self.workspace.chores.run(
                self,
                lambda: refuse_day_ahead_prices(read_file(paths[0]), self.profile),
                lambda _: import_series(
                    self, self.workspace, paths[0], tr("Import imbalance prices"), request, keep
                ),
                self.workspace.report,
            )
        else:
            import_price_files(self, self.workspace, paths)

    def _ask_to_delete(self) -> None:
        day = self.day.value()
        self.workspace.run(self, lambda desk: desk.call(ListRecordedDays(day, day))[0], self._delete)

    def _delete(self, record: RecordedDay) -> None:
        day = record.day
        answers: dict[str, Callable[[], object]] = {
            tr("Delete: {flow}", flow=side.flow): partial(self.workspace.send, DeleteMeterValues(day, side))
            for side in record.metered
        }
        text = tr("Delete the meter values of {day}?", day=day)
        ask(self, text if answers else tr("There are no meter values for {day}.", day=day), answers)

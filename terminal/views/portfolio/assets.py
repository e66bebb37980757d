"""A company's assets, with the state of each one's forecast for a day."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QColor
from PySide6.QtWidgets import QMenu

from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.by_hand import leave_out, take_back_figures
from terminal.desk.portfolio.files import Portfolio
from terminal.desk.portfolio.folders import look_in_folders
from terminal.desk.portfolio.forecasts import DayValues
from terminal.desk.portfolio.readiness import AssetReadiness, Readiness, readiness_of
from terminal.desk.portfolio.totals import summed_forecast
from terminal.desk.reports import portfolio
from terminal.desk.reports.columns import Column
from terminal.exchange.api.interface import TRADERS
from terminal.market.offer import Side
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.editor.sheet_files import choose_sheet
from terminal.views.portfolio.asset_form import AssetForm
from terminal.views.portfolio.coming_day import ComingDay
from terminal.views.portfolio.cover_form import edit_cover
from terminal.views.portfolio.forecast_forms import check_mapping, import_forecast, type_forecast
from terminal.views.portfolio.forecast_pane import ForecastPane
from terminal.views.portfolio.states import state_tint
from terminal.views.widgets.basics import menu_item
from terminal.views.widgets.dialogs import ask, tell
from terminal.views.widgets.screens import ListScreen

_Row = tuple[Asset, AssetReadiness | None]  # None: it is out of service


@dataclass(frozen=True, slots=True)
class _Loaded:
    portfolio: Portfolio
    readiness: Readiness
    sums: dict[Side, DayValues]


class AssetsScreen(ListScreen[_Loaded, _Row]):
    title, roles, slow = msg("Assets"), TRADERS, True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace,
            tr("Add your parks, plants, consumers and batteries. Their forecasts then make the offers."),
        )
        coming = ComingDay(self)
        self.day = coming.field
        self._loaded: _Loaded | None = None
        self._for_a_row: dict[QAction, Callable[[_Row], object]] = {}
        self.table.identity = lambda row: row[0].id
        self.table.list.tint = _tint
        self.forecasts = ForecastPane(self.profile)
        self.splitter.addWidget(self.forecasts)
        self.splitter.setSizes([4500, 5500])
        adding = self.add_button(
            tr("Add an asset…"), lambda: AssetForm(self, workspace, None, self.day.value()), "plus"
        )
        self.lead_when_empty(adding, coming.button)
        self.add_row_button(tr("Edit…"), lambda row: self._edit(row[0]), default=True)
        self._fill_forecast_menu(self.add_menu_button(tr("Forecast")))
        self.add_row_button(tr("Remove…"), lambda row: self._remove(row[0]))
        self.add_button(tr("Contracts…"), self._edit_cover)
        self.hide_when_empty(self.forecasts)
        self.table.selected_changed.connect(self._show_selected)
        workspace.prices_changed.connect(self.refresh)
        self._show_selected()

    def query(self) -> Callable[[Desk], _Loaded]:
        day, is_watched = self.day.value(), self.day.value() == self.workspace.overview.next_closure.day
        known = set(self._loaded.portfolio.assets) if self._loaded else set()

        def load(desk: Desk) -> _Loaded:
            found = desk.files.portfolio.read()
            if not is_watched or set(found.assets) != known:  # the window's watch announces the rest
                look_in_folders(desk.files.portfolio, desk.profile, day, desk.home.clock())
            sums = {
                side: summed_forecast(desk.files, desk.profile, day, side) or ()
                for side in (Side.SELL, Side.BUY)
            }
            return _Loaded(found, readiness_of(desk, day), sums)

        return load

    def rows(self, loaded: _Loaded) -> Sequence[_Row]:
        self._loaded = loaded
        states = {one.asset.id: one for one in loaded.readiness.assets}
        return [(asset, states.get(asset.id)) for asset in loaded.portfolio.assets]

    def columns(self) -> Sequence[Column[_Row]]:
        return portfolio.asset_columns(self.workspace.columns)

    def show_loaded(self, loaded: _Loaded) -> None:
        super().show_loaded(loaded)
        self.table.setColumnWidth(self.table.list.columnCount() - 1, 0)  # the remark takes what is left

    def take_sheet(self, path: Path) -> None:
        assets = [row[0] for row in self.table.selection() or self.table.list.items()]
        if len(assets) == 1:
            self._import(assets[0], path)
        else:
            tell(self, tr("Select the asset that the sheet is for, and drop it again."))

    def _fill_forecast_menu(self, menu: QMenu) -> None:
        def add(text: str, act: Callable[[_Row], object], suits: Callable[[_Row], object]) -> None:
            item = menu_item(menu, text, lambda: (row := self.table.selected()) and act(row))
            self._for_a_row[item] = suits

        workspace, day = self.workspace, self.day.value
        add(
            tr("Import a sheet…"),
            lambda row: choose_sheet(self, partial(self._import, row[0])),
            lambda row: row[1],
        )
        add(tr("Type or paste figures…"), self._type, lambda row: row[1])
        add(
            tr("Take back my figures…"),
            self._take_back,
            lambda row: row[1] and row[1].record.last(by_hand=True),
        )
        add(
            tr("Check how its files are read…"),
            lambda row: check_mapping(self, workspace, row[0], day()),
            lambda row: row[0].folder,
        )
        menu.addSeparator()
        add(
            tr("Leave it out of this day"),
            partial(self._leave_out, True),
            lambda row: row[1] and not row[1].record.left_out,
        )
        add(
            tr("Take it back in"),
            partial(self._leave_out, False),
            lambda row: row[1] and row[1].record.left_out,
        )

    def _edit(self, asset: Asset) -> None:
        AssetForm(self, self.workspace, asset, self.day.value())

    def _edit_cover(self) -> None:
        if self._loaded:
            edit_cover(self, self.workspace, self._loaded.portfolio.cover)

    def _import(self, asset: Asset, path: Path) -> None:
        import_forecast(self, self.workspace, asset, self.day.value(), path)

    def _type(self, row: _Row) -> None:
        gaps = row[1].forecast.gaps if row[1] and row[1].forecast else ()
        type_forecast(self, self.workspace, row[0], self.day.value(), gaps)

    def _take_back(self, row: _Row) -> None:
        take_back = partial(take_back_figures, self.workspace.desk.files.portfolio, row[0], self.day.value())
        text = tr("Remove all that you typed or imported for {asset} on this day?", asset=row[0].name)
        ask(self, text, {tr("Remove"): partial(self.workspace.keep, self, take_back)})

    def _leave_out(self, left_out: bool, row: _Row) -> None:
        files = self.workspace.desk.files.portfolio
        self.workspace.keep(self, partial(leave_out, files, row[0], self.day.value(), left_out=left_out))

    def _remove(self, asset: Asset) -> None:
        remove = partial(self.workspace.desk.files.portfolio.remove_asset, asset.id)
        text = tr(
            "Remove {asset}? Past days keep its part. To stop it for a while, mark it out of service.",
            asset=asset.name,
        )
        ask(self, text, {tr("Remove"): partial(self.workspace.keep, self, remove)})

    def _show_selected(self) -> None:
        row, loaded = self.table.selected(), self._loaded
        for item, suits in self._for_a_row.items():
            item.setEnabled(bool(row and suits(row)))
        if loaded:
            self.forecasts.show_day(loaded.readiness, loaded.sums, row[0] if row else None)


def _tint(row: _Row) -> QColor | None:
    return state_tint(row[1].state).colour if row[1] and row[1].remarks else None

"""A company's assets, with the state of each one's forecast for a day."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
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
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.editor.sheet_files import choose_sheet
from terminal.views.portfolio.asset_form import AssetForm, edit_cover
from terminal.views.portfolio.coming_day import ComingDay
from terminal.views.portfolio.forecast_forms import check_mapping, import_forecast, type_forecast
from terminal.views.portfolio.states import state_tint
from terminal.views.widgets.basics import STRETCH, label, menu_item, panel, row
from terminal.views.widgets.cards import Card
from terminal.views.widgets.chart import Chart
from terminal.views.widgets.chart_series import Number, Series, clock_ticks, over_day, side_bars
from terminal.views.widgets.dialogs import ask, tell
from terminal.views.widgets.screens import ListScreen

_MOST_LINES = 6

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
        self.chart, self.details = Chart(), label(wrap=True)
        self._about = Card(tr("Forecasts"), self.details, STRETCH)
        below = row(self.chart, self._about)
        below.setStretch(0, 3)
        below.setStretch(1, 2)
        self.splitter.addWidget(panel(below))
        self.splitter.setSizes([4500, 5500])
        adding = self.add_button(
            tr("Add an asset…"), lambda: AssetForm(self, workspace, None, partial(self._saved, None)), "plus"
        )
        self.lead_when_empty(adding, coming.button)
        self.add_row_button(tr("Edit…"), lambda row: self._edit(row[0]), default=True)
        self._fill_forecast_menu(self.add_menu_button(tr("Forecast")))
        self.add_row_button(tr("Remove…"), lambda row: self._remove(row[0]))
        self.add_button(tr("Contracts…"), self._edit_cover)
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
        AssetForm(self, self.workspace, asset, partial(self._saved, asset))

    def _edit_cover(self) -> None:
        if self._loaded:
            edit_cover(self, self.workspace, self._loaded.portfolio.cover)

    def _saved(self, old: Asset | None, new: Asset) -> None:
        """She sees a new folder's file read once, before any offer rests on it."""
        if new.folder and new.folder != (old and old.folder):
            check_mapping(self, self.workspace, new, self.day.value())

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
        if loaded is None:
            return
        ticks = clock_ticks(self.profile.day(loaded.readiness.day).intervals(60))
        one = row[1] if row else None
        self._about.set_title(row[0].name if row else tr("Forecasts"))
        self.details.setText(
            "\n\n".join(self._lines_about(row) if row else _lines_about_all(loaded.readiness))
        )
        if one and one.forecast:
            self.chart.plot(tr("The forecast of {asset}", asset=one.asset.name), self._series_of(one), ticks)
            return
        minutes = self.profile.base_minutes
        sums = [
            side_bars(str(side.flow), _drawn(mw), minutes, side)
            for side, mw in loaded.sums.items()
            if any(mw)
        ]
        drawn = [(one.asset, one.forecast) for one in loaded.readiness.assets if not one.asset.battery]
        lines = [over_day(asset.name, _drawn(own.values), minutes, unit="MW") for asset, own in drawn if own]
        names = ", ".join(line.name for line in lines) or "–"
        title = tr("All assets together") if sums else tr("Forecasts so far: {assets}", assets=names)
        self.chart.plot(title, [*sums, *(lines if len(lines) <= _MOST_LINES else ())], ticks)

    def _lines_about(self, row: _Row) -> list[str]:
        (asset, one), lines = row, [portfolio.bidding_text(row[0])]
        if one and one.forecast:
            for source in one.record.sources:
                how = tr("Given by hand") if source.by_hand else tr("From its folder")
                lines.append(
                    ", ".join(filter(None, [how, source.file, self.profile.clock_text(source.made)]))
                )
        elif asset.folder:
            lines.append(asset.folder.path)
        return [*map(str, filter(None, [*one.remarks, one.change] if one else [])), *dict.fromkeys(lines)]

    def _series_of(self, one: AssetReadiness) -> list[Series]:
        assert one.forecast
        minutes, values, before = self.profile.base_minutes, _drawn(one.forecast.values), one.record.previous
        if one.asset.battery:
            now = over_day(tr("Forecast price"), values, minutes, unit=f"{self.profile.currency}/MWh")
        else:
            now = side_bars(tr("Forecast"), values, minutes, one.asset.kind.side)
        last = over_day(
            tr("The forecast before"),
            _drawn(before.values if before else ()),
            minutes,
            ink=Ink.QUIET,
            unit=now.unit,
        )
        return [now, replace(last, dashed=True)]


def _lines_about_all(readiness: Readiness) -> list[str]:
    if not readiness.assets:
        return []
    lines = [tr("{ready} of {expected} are ready.", ready=readiness.ready, expected=readiness.expected)]
    if readiness.new:
        names = ", ".join(one.asset.name for one in readiness.new)
        lines.append(tr("New since the offers were prepared: {assets}.", assets=names))
    return [*lines, tr("Select an asset to see its forecast beside the last one.")]


def _drawn(values: DayValues) -> list[Number]:
    return [math.nan if value is None else value for value in values]


def _tint(row: _Row) -> QColor | None:
    return state_tint(row[1].state).colour if row[1] and row[1].remarks else None

"""The ways to give an asset figures: a sheet, typing, and the mapping of its folder."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from terminal.desk.desk import Desk
from terminal.desk.live.results import take_published
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.by_hand import give_forecasts, typed_forecast
from terminal.desk.portfolio.folders import file_to_check
from terminal.desk.portfolio.forecast_files import day_in_name, forecast_request
from terminal.desk.portfolio.meters import keep_asset_meter
from terminal.desk.portfolio.settings import remember_mapping
from terminal.desk.reports.wording import long_day
from terminal.market.calendar import clock_text
from terminal.market.offer import Side
from terminal.models.workspace import Workspace
from terminal.sheets.options import ImportOptions
from terminal.sheets.reading.cells import Worksheet
from terminal.sheets.series import DaySeries, SeriesKind, SeriesReading, SeriesRequest
from terminal.text import tr
from terminal.views.editor.sheet_files import open_sheet
from terminal.views.imbalance.series_import import SeriesImport, import_series
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Form


def import_forecast(parent: QWidget, workspace: Workspace, asset: Asset, day: date, path: Path) -> None:
    """Every day that the sheet holds. Rows without dates are for the day in its name, or else for `day`."""
    request = forecast_request(asset.kind, workspace.profile, None, day_in_name(path.name) or day)
    title = tr("A forecast for {asset}", asset=asset.name)
    import_series(
        parent, workspace, path, title, request, lambda desk, days: give_forecasts(desk, asset, days, path)
    )


def import_meter(
    parent: QWidget, workspace: Workspace, asset: Asset, side: Side, day: date, path: Path
) -> None:
    def keep(desk: Desk, days: Sequence[DaySeries]) -> None:
        keep_asset_meter(desk, asset, side, days)
        take_published(desk)

    profile = workspace.profile
    request = SeriesRequest(
        SeriesKind.METER, profile, None, profile.base_minutes, side, day_in_name(path.name) or day
    )
    import_series(parent, workspace, path, f"{asset.name}: {side.flow}", request, keep)


class _MappingCheck(SeriesImport):
    """Its answers are the asset's own, and it imports nothing: the folder is read again with them."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        asset: Asset,
        day: date,
        found: tuple[Path, SeriesRequest],
        sheets: list[Worksheet],
    ) -> None:
        self._asset, self._day, (self._path, request) = asset, day, found
        title = tr("How the files of {asset} are read: {file}", asset=asset.name, file=self._path.name)
        super().__init__(parent, workspace, title, sheets, request, lambda *_: None)
        self.ok.setText(tr("Read the files this way"))

    def recall(self, reading: SeriesReading) -> ImportOptions:
        return self._asset.options

    def remember(self, reading: SeriesReading, answers: ImportOptions) -> None:
        remember_mapping(self._workspace.desk, self._asset, self._day, self._path, answers)


def check_mapping(parent: QWidget, workspace: Workspace, asset: Asset, day: date) -> None:
    def show(found: tuple[Path, SeriesRequest]) -> None:
        open_sheet(parent, workspace, found[0], partial(_MappingCheck, parent, workspace, asset, day, found))

    job = partial(file_to_check, asset, workspace.profile, day)
    workspace.chores.run(parent, job, show, workspace.report)


def type_forecast(
    parent: QWidget, workspace: Workspace, asset: Asset, day: date, gaps: Sequence[int]
) -> None:
    """It opens on the first of the `gaps`."""
    profile = workspace.profile
    intervals = profile.day(day).intervals(profile.base_minutes)
    about = tr(
        "For {day}. Type one figure for the whole period, or paste a column with one for each interval "
        "or hour. Outside the period the forecast stays as it is.",
        day=long_day(day, workspace.today),
    )
    form = Form(parent, tr("A forecast for {asset}", asset=asset.name), tr("Save"), about)
    run = [number for place, number in enumerate(gaps) if number == gaps[0] + place] or [1, len(intervals)]
    starts = [(i.number, f"{clock_text(i.clock_start)} {i.repeat}") for i in intervals]
    ends = [(i.number, f"{clock_text(i.clock_end)} {i.repeat}") for i in intervals]
    first = form.add(f"{tr('Start')} ({profile.clock_name})", Choice(starts, run[0]))
    last = form.add(f"{tr('End')} ({profile.clock_name})", Choice(ends, run[-1]))
    unit = f"{profile.currency}/MWh" if asset.battery else "MW"
    figures = form.add(f"{tr('Figures')} ({unit})", QPlainTextEdit(tabChangesFocus=True))
    figures.setFocus()

    def prepare() -> Callable[[], object]:
        period = range(first.value(), last.value() + 1)
        series = typed_forecast(asset, profile, day, period, figures.toPlainText())
        return partial(give_forecasts, workspace.desk, asset, [series])

    form.then_run(workspace.calls, prepare, lambda _: workspace.changed.emit())

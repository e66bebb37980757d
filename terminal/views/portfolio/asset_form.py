"""Adds an asset, or changes one."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QCheckBox, QLineEdit, QSpinBox, QWidget

from terminal.analysis.battery.ratings import ZERO
from terminal.desk.portfolio.assets import (
    MAX_FRESH_HOURS,
    MAX_NAME,
    Asset,
    AssetKind,
    ForecastFolder,
    new_asset_id,
)
from terminal.desk.portfolio.settings import keep_asset
from terminal.desk.portfolio.strategies import usual_strategy
from terminal.errors import UserError
from terminal.market.parties import CAPACITY_PLACES
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.portfolio.battery_fields import BatteryFields
from terminal.views.portfolio.fields import FolderField, StrategyField, short_amount
from terminal.views.portfolio.forecast_forms import check_mapping
from terminal.views.widgets.basics import STRETCH, column, label, panel, row, spaced
from terminal.views.widgets.cards import scrolling
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.theme import GAP, INSET


class AssetForm(Form):
    """What it is and where its forecasts come from on the left, and how it is bid on the right."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        old: Asset | None,
        day: date,
        kind: AssetKind = AssetKind.SOLAR,
    ) -> None:
        """A new folder's file for `day` is shown to her once, before any offer rests on it."""

        def saved(new: Asset) -> None:
            if new.folder and new.folder != (old and old.folder):
                check_mapping(parent, workspace, new, day)

        super().__init__(parent, old.name if old else tr("Add an asset"), tr("Save"))
        self._workspace, self._currency = workspace, workspace.profile.currency
        asset = self._asset = old or Asset(new_asset_id(), "", kind, ZERO, usual_strategy(kind.side))
        self.name = self.add(tr("Name"), QLineEdit(asset.name, maxLength=MAX_NAME))
        self.kind = self.add(tr("Kind"), Choice([(kind, kind.label) for kind in AssetKind], asset.kind))
        self.kind.setEnabled(old is None)
        self.capacity = self.add(
            f"{tr('Installed capacity')} (MW)", short_amount(CAPACITY_PLACES, asset.capacity or None)
        )
        self._add_source(asset)
        self.paused = self.add("", QCheckBox(tr("Out of service")))
        self.paused.setChecked(asset.paused)
        self.strategy = StrategyField(asset.strategy, self._currency)
        self._about_strategy = label(look="quiet", wrap=True)
        self._ladder = panel(
            column(
                label(tr("Strategy"), "bold"),
                self._about_strategy,
                scrolling(panel(column(self.strategy, STRETCH))),
            )
        )
        self._ratings = BatteryFields(asset, self._currency)
        self.body.removeItem(self.fields)
        self.fields.setParent(None)
        self.fields.setVerticalSpacing(GAP)
        halves = spaced(row(column(self.fields, STRETCH), column(self._ladder, self._ratings)), 2 * INSET)
        halves.setStretch(0, 1)
        halves.setStretch(1, 1)
        self.body.addLayout(halves, 1)
        self._side = asset.kind.side
        self.kind.currentIndexChanged.connect(self._follow_kind)
        self._follow_kind()
        self.resize(1020, 400)
        self.accepted.connect(workspace.changed)
        self.then_run(workspace.calls, self._prepare, saved)

    def _add_source(self, asset: Asset) -> None:
        folder, name = asset.folder or ForecastFolder(""), tr("Forecast folder")
        self.folder = self.add(name, FolderField(name, folder.path, ""))
        hint = tr("All sheets there, or a pattern like south*")
        self.pattern = self.add(tr("Its files"), QLineEdit(folder.pattern, placeholderText=hint))
        self.undated = self.add(
            tr("A file without dates"),
            Choice(
                [(False, tr("is for the day in its name")), (True, tr("is for the day after it was saved"))],
                folder.saved_the_day_before,
            ),
        )
        self.fresh = self.add(tr("Stale after"), QSpinBox(minimum=1, maximum=MAX_FRESH_HOURS, suffix=" h"))
        self.fresh.setValue(asset.fresh_hours)
        self.folder.path.textChanged.connect(self._follow_folder)
        self._follow_folder()

    def _follow_folder(self) -> None:
        for field in (self.pattern, self.undated):
            field.setEnabled(bool(self.folder.path.text().strip()))

    def _follow_kind(self) -> None:
        kind = self.kind.value()
        is_battery = kind is AssetKind.BATTERY
        self._ladder.setVisible(not is_battery)
        self._ratings.setVisible(is_battery)
        hint = tr("None: plan on our price forecast") if is_battery else tr("None: forecasts by hand")
        self.folder.path.setPlaceholderText(hint)
        if kind.side is not self._side:  # a lowest price to sell is no highest price to buy
            self._side = kind.side
            self.strategy.set_strategy(usual_strategy(kind.side))
        self._about_strategy.setText(
            tr("Each share of the forecast is bought at its price or below.")
            if kind is AssetKind.CONSUMER
            else tr("Each share of the forecast is sold at its price or above.")
        )

    def _prepare(self) -> Callable[[], Asset]:
        path, capacity = self.folder.value(), self.capacity.value()
        folder = ForecastFolder(str(path), self.pattern.text().strip(), self.undated.value())
        asset = replace(
            self._asset,
            name=self.name.text().strip(),
            kind=self.kind.value(),
            capacity=capacity,
            folder=folder if path else None,
            fresh_hours=self.fresh.value(),
            paused=self.paused.isChecked(),
        )
        if asset.kind is AssetKind.BATTERY:
            ratings = self._ratings
            asset = replace(asset, strategy=(), battery=ratings.battery(capacity), limits=ratings.limits())
        else:
            asset = replace(asset, strategy=self.strategy.value())

        def save() -> Asset:
            if path and asset.folder != self._asset.folder and not path.is_dir():
                raise UserError(msg("There is no folder {path}.", path=path))
            keep_asset(self._workspace.desk, asset)
            return asset

        return save

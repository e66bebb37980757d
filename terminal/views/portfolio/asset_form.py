"""Adds an asset or changes one, and says how the offers meet the contracts."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from terminal.analysis.battery.ratings import ENERGY_PLACES, ZERO, Battery, LimitPrices
from terminal.desk.portfolio.assets import (
    MAX_FRESH_HOURS,
    MAX_NAME,
    Asset,
    AssetKind,
    ContractCover,
    ForecastFolder,
    new_asset_id,
)
from terminal.desk.portfolio.settings import keep_asset
from terminal.desk.portfolio.strategies import usual_strategy
from terminal.errors import UserError
from terminal.market.amounts import MONEY_PLACES
from terminal.market.parties import CAPACITY_PLACES
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.portfolio.fields import FolderField, LimitField, StrategyField, short_amount
from terminal.views.widgets.basics import STRETCH, column, label, panel, row, spaced
from terminal.views.widgets.cards import scrolling
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Field, Form
from terminal.views.widgets.theme import GAP, INSET

_PERCENT_PLACES = 4


class AssetForm(Form):
    """What it is and where its forecasts come from on the left, and how it is bid on the right."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        old: Asset | None,
        saved: Callable[[Asset], object] = lambda _: None,
        kind: AssetKind = AssetKind.SOLAR,
    ) -> None:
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
        self._ratings = self._battery_fields(asset)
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

    def _battery_fields(self, asset: Asset) -> QWidget:
        fields, old = QFormLayout(), asset.battery
        fields.setHorizontalSpacing(INSET)
        fields.setVerticalSpacing(GAP)

        def add(title: str, field: Field) -> Field:
            field.setAccessibleName(title)
            fields.addRow(label(title), field)
            return field

        self.energy = add(f"{tr('Energy')} (MWh)", short_amount(ENERGY_PLACES, old.energy if old else None))
        efficiency = old.efficiency * 100 if old else Decimal(88)
        self.efficiency = add(f"{tr('Round-trip efficiency')} (%)", short_amount(_PERCENT_PLACES, efficiency))
        self.start = add(
            f"{tr('Charge at the start')} (MWh)", short_amount(ENERGY_PLACES, old.start if old else ZERO)
        )
        self.end = add(
            f"{tr('Charge at the end')} (MWh)", short_amount(ENERGY_PLACES, old.end if old else ZERO)
        )
        self.cycles = add(
            tr("Cycles a day"), short_amount(ENERGY_PLACES, old.cycles if old else None, tr("No limit"))
        )
        self.wear = add(
            f"{tr('Cost of wear')} ({self._currency}/MWh)",
            short_amount(MONEY_PLACES, old.wear if old else ZERO),
        )
        self.buy, self.sell = (
            add(title, LimitField(title, price, self._currency))
            for title, price in (
                (tr("Highest price to buy"), asset.limits.buy),
                (tr("Lowest price to sell"), asset.limits.sell),
            )
        )
        return panel(column(fields, STRETCH))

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
        asset = replace(
            self._asset,
            name=self.name.text().strip(),
            kind=self.kind.value(),
            capacity=capacity,
            folder=ForecastFolder(str(path), self.pattern.text().strip(), self.undated.value())
            if path
            else None,
            fresh_hours=self.fresh.value(),
            paused=self.paused.isChecked(),
        )
        if asset.kind is AssetKind.BATTERY:
            limits = LimitPrices(self.buy.value(), self.sell.value())
            asset = replace(asset, strategy=(), battery=self._battery(capacity), limits=limits)
        else:
            asset = replace(asset, strategy=self.strategy.value())

        def save() -> Asset:
            if path and asset.folder != self._asset.folder and not path.is_dir():
                raise UserError(msg("There is no folder {path}.", path=path))
            keep_asset(self._workspace.desk, asset)
            return asset

        return save

    def _battery(self, power: Decimal) -> Battery:
        if not 1 <= (percent := self.efficiency.value()) <= 100:
            raise UserError(msg("The efficiency is from 1 to 100 %, like 88."))
        charges = self.start.value(), self.end.value()
        return Battery(
            power, self.energy.value(), percent / 100, *charges, self.cycles.optional(), self.wear.value()
        )


def edit_cover(parent: QWidget, workspace: Workspace, cover: ContractCover) -> None:
    about = tr(
        "Your contracts are met from your own assets first, starting with the share that is keenest to "
        "trade. The market makes up the rest."
    )
    form, currency = Form(parent, tr("Contracts"), tr("Save"), about), workspace.profile.currency
    buy, sell = (
        form.add(title, LimitField(title, price, currency))
        for title, price in (
            (tr("Buy a shortfall at up to"), cover.shortfall_price),
            (tr("Sell a surplus from"), cover.surplus_price),
        )
    )
    own = form.add("", QCheckBox(tr("The assets' prices hold for contracted energy too.")))
    own.setChecked(cover.at_own_prices)
    form.add(
        "",
        label(
            tr("Then a plant stands still below its price, and you buy for the contract."), "quiet", wrap=True
        ),
    )
    save = workspace.desk.files.portfolio.save_cover
    form.then_run(
        workspace.calls,
        lambda: partial(save, ContractCover(buy.value(), sell.value(), own.isChecked())),
        lambda _: workspace.changed.emit(),
    )

"""The fields for a battery's ratings and limit prices."""

from decimal import Decimal

from PySide6.QtWidgets import QFormLayout, QWidget

from terminal.analysis.battery.ratings import ENERGY_PLACES, ZERO, Battery, LimitPrices
from terminal.desk.portfolio.assets import (
    Asset,
)
from terminal.errors import UserError
from terminal.market.amounts import MONEY_PLACES
from terminal.text import msg, tr
from terminal.views.portfolio.fields import LimitField, short_amount
from terminal.views.widgets.basics import STRETCH, column, label, spaced
from terminal.views.widgets.form import Field
from terminal.views.widgets.theme import GAP, INSET

_PERCENT_PLACES = 4


class BatteryFields(QWidget):
    def __init__(self, asset: Asset, currency: str) -> None:
        super().__init__()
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
            f"{tr('Cost of wear')} ({currency}/MWh)",
            short_amount(MONEY_PLACES, old.wear if old else ZERO),
        )
        self.buy, self.sell = (
            add(title, LimitField(title, price, currency))
            for title, price in (
                (tr("Highest price to buy"), asset.limits.buy),
                (tr("Lowest price to sell"), asset.limits.sell),
            )
        )
        self.setLayout(spaced(column(fields, STRETCH), 0))

    def battery(self, power: Decimal) -> Battery:
        if not 1 <= (percent := self.efficiency.value()) <= 100:
            raise UserError(msg("The efficiency is from 1 to 100 %, like 88."))
        charges = self.start.value(), self.end.value()
        return Battery(
            power, self.energy.value(), percent / 100, *charges, self.cycles.optional(), self.wear.value()
        )

    def limits(self) -> LimitPrices:
        return LimitPrices(self.buy.value(), self.sell.value())

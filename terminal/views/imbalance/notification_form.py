"""The dialog in which a day's physical notification is filled in and sent."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from terminal.desk.imbalance.notifications import Hourly, by_side, left_by, net_sold, rescaled
from terminal.desk.reports.wording import capitalised, long_day
from terminal.errors import UserError
from terminal.exchange.api.imbalance.notifications import (
    NotifiedExchange,
    NotifiedUnit,
    PhysicalNotification,
    SendNotification,
)
from terminal.market.offer import OfferKey, Side
from terminal.market.parties import checked_eic
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.editor.importing import import_quantities
from terminal.views.widgets.basics import menu_button, menu_item
from terminal.views.widgets.form import Form
from terminal.views.widgets.hourly_form import HourlyColumn, HourlyForm


class _FlowColumns:
    """Her production or her consumption: a column for each unit, and one for the rest."""

    def __init__(
        self, form: HourlyForm, side: Side, whole: Hourly, units: Sequence[NotifiedUnit], final_hours: int
    ) -> None:
        self._form, self._side, self._whole, self._final_hours = form, side, whole, final_hours
        self._units = {unit.name: self._column(unit.name, unit.megawatts) for unit in units}
        self._rest = self._column(self._rest_title(), left_by(whole, [unit.megawatts for unit in units]))

    def _column(self, name: str, figures: Hourly) -> HourlyColumn:
        return self._form.add_column(f"{name} (MW)", figures, locked=self._final_hours)

    def _rest_title(self) -> str:
        if self._side is Side.SELL:
            return tr("Other production") if self._units else tr("Production")
        return tr("Other consumption") if self._units else tr("Consumption")

    def add_unit(self, name: str) -> None:
        if not name:
            raise UserError(msg("Fill in the field “{name}”.", name=tr("Name")))
        if name not in self._units:
            self._units[name] = self._column(name, ())
            self._form.rename_column(self._rest, f"{self._rest_title()} (MW)")

    def fill(self, whole: Hourly) -> None:
        """An empty hour's production goes to the units, and its consumption to the rest."""
        columns, to_units = [*self._units.values(), self._rest], bool(self._units) and self._side is Side.SELL
        when_empty = [int(to_units)] * len(self._units) + [int(not to_units)]
        try:
            parts = rescaled(whole, [column.figures() for column in columns], when_empty)
        except UserError as error:
            self._form.refuse(error)
        else:
            for column, part in zip(columns, parts, strict=True):
                column.fill(part)

    def units(self) -> tuple[NotifiedUnit, ...]:
        return tuple(NotifiedUnit(name, column.figures()) for name, column in self._units.items())

    def total(self) -> tuple[Decimal, ...]:
        """A final hour keeps the total that it has."""
        hours = zip(self._rest.figures(), *(unit.megawatts for unit in self.units()), strict=True)
        sums = [sum(parts, Decimal(0)) for parts in hours]
        return *self._whole[: self._final_hours], *sums[self._final_hours :]


class NotificationForm(HourlyForm):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        now: PhysicalNotification,
        forecasts: Mapping[Side, Hourly],
    ) -> None:
        source = tr("The open hours are filled from your forecast.") if forecasts else ""
        introduction = f"{now.company}. {capitalised(long_day(now.day, workspace.today))}. {source}".strip()
        day = workspace.profile.day(now.day)
        super().__init__(parent, tr("Physical notification"), tr("Notify"), introduction, day)
        self._workspace, self._now = workspace, now
        self._flows = {
            Side.SELL: _FlowColumns(self, Side.SELL, now.production, now.units, now.final_hours),
            Side.BUY: _FlowColumns(self, Side.BUY, now.consumption, now.loads, now.final_hours),
        }
        self.add_column(f"{tr('Net sold')} (MW)", now.traded, locked=len(now.traded))
        self._exchanges: dict[str, HourlyColumn] = {}
        for exchange in now.exchanges:
            self._add_exchange(exchange.counterparty, exchange.megawatts)
        self._fill(forecasts)
        filling, menu = menu_button(tr("Fill from"))
        menu_item(menu, tr("Your forecast"), partial(self._fill, forecasts)).setEnabled(bool(forecasts))
        menu_item(menu, tr("Your trades"), partial(self._fill, by_side(net_sold(now))))
        menu_item(menu, tr("A sheet of production…"), partial(self._import, Side.SELL))
        menu_item(menu, tr("A sheet of consumption…"), partial(self._import, Side.BUY))
        self.place_tool(filling)
        self.add_tool(tr("Add a unit…"), self._ask_for_unit)
        self.add_tool(tr("Add another BRP…"), self._ask_for_counterparty)
        self.then_send(workspace, self._command)

    def _fill(self, figures: Mapping[Side, Hourly]) -> None:
        for side, hourly in figures.items():
            self._flows[side].fill(hourly)

    def _import(self, side: Side) -> None:
        title = tr("{flow}: the forecast for {day}", flow=side.flow, day=self._now.day)
        import_quantities(
            self, self._workspace, title, OfferKey(self._now.day, side, 60), self._flows[side].fill
        )

    def _ask_for_unit(self) -> None:
        introduction = tr(
            "Give a plant's name, or the code of its meter point. Plants under 1 MW go together by source, "
            "such as “Solar”. What you enter for it is added to the other production."
        )
        form = Form(self, tr("Add a unit"), tr("Add"), introduction)
        name = form.add(tr("Name"), QLineEdit())
        form.then(lambda: self._flows[Side.SELL].add_unit(name.text().strip()))

    def _ask_for_counterparty(self) -> None:
        introduction = tr(
            "This is for a contract that the exchange does not know. Sales are positive, and purchases "
            "negative. The smaller of the two parties' figures counts."
        )
        form = Form(self, tr("Add another BRP"), tr("Add"), introduction)
        code = form.add(tr("EIC"), QLineEdit())
        form.then(lambda: self._add_exchange(checked_eic(code.text()), ()))

    def _add_exchange(self, eic: str, megawatts: Hourly) -> None:
        if eic not in self._exchanges:
            title = tr("Sold to {eic}", eic=eic)
            self._exchanges[eic] = self.add_column(title, megawatts, locked=self._now.final_hours)

    def _command(self) -> SendNotification:
        production, consumption = self._flows[Side.SELL], self._flows[Side.BUY]
        return SendNotification(
            self._now.day,
            production.total(),
            consumption.total(),
            tuple(NotifiedExchange(eic, column.figures()) for eic, column in self._exchanges.items()),
            self._now.participant,
            production.units(),
            consumption.units(),
        )

"""The dialog in which a day's physical notification is filled in and sent."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from terminal.desk.imbalance.notifications import Hourly, by_side, net_sold
from terminal.exchange.api.imbalance.notifications import (
    NotifiedExchange,
    PhysicalNotification,
    SendNotification,
)
from terminal.market.offer import OfferKey, Side
from terminal.market.parties import checked_eic
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.editor.importing import import_quantities
from terminal.views.widgets.basics import menu_button, menu_item
from terminal.views.widgets.form import Form
from terminal.views.widgets.hourly_form import HourlyColumn, HourlyForm


class NotificationForm(HourlyForm):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        now: PhysicalNotification,
        forecasts: Mapping[Side, Hourly],
    ) -> None:
        source = tr("The open hours are filled from your forecast.") if forecasts else ""
        introduction = f"{now.company}, {now.day}. {source}".strip()
        day = workspace.profile.day(now.day)
        super().__init__(parent, tr("Physical notification"), tr("Notify"), introduction, day)
        self._workspace, self._now = workspace, now
        self._flows = {
            Side.SELL: self.add_column(f"{tr('Production')} (MW)", now.production, locked=now.final_hours),
            Side.BUY: self.add_column(f"{tr('Consumption')} (MW)", now.consumption, locked=now.final_hours),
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

    def _ask_for_counterparty(self) -> None:
        introduction = tr(
            "For a contract that this exchange does not know. Sales are positive, and purchases negative. "
            "The smaller of the two parties' figures counts."
        )
        form = Form(self, tr("Add another BRP"), tr("Add"), introduction)
        code = form.add(tr("EIC"), QLineEdit())
        form.then(lambda: self._add_exchange(checked_eic(code.text()), ()))

    def _add_exchange(self, eic: str, megawatts: Hourly) -> None:
        if eic not in self._exchanges:
            title = tr("Sold to {eic}", eic=eic)
            self._exchanges[eic] = self.add_column(title, megawatts, locked=self._now.final_hours)

    def _command(self) -> SendNotification:
        return SendNotification(
            self._now.day,
            self._flows[Side.SELL].figures(),
            self._flows[Side.BUY].figures(),
            tuple(NotifiedExchange(eic, column.figures()) for eic, column in self._exchanges.items()),
            self._now.participant,
        )

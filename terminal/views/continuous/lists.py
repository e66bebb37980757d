"""Her orders, with what can be done to them, and her trades."""

from collections.abc import Callable, Sequence
from typing import Any

from terminal.desk.desk import Desk
from terminal.desk.reports import continuous
from terminal.desk.reports.columns import Column, Item
from terminal.errors import UserError
from terminal.exchange.api import continuous as api
from terminal.exchange.api.continuous import ContinuousOrder, OrderStatus, Placement, Trade
from terminal.exchange.api.interface import Refusal
from terminal.market.problems import Rule
from terminal.market.rules import IntradayRules
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.continuous.sending import OrderSender
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen


class _DeliveryList(PlainListScreen[Item]):
    def __init__(self, workspace: Workspace, empty: str, market: Choice[str] | None) -> None:
        """A list on a trading screen follows that screen's choice of `market`."""
        super().__init__(workspace, empty)
        self.market = self.add_market(IntradayRules) if market is None else market
        if market is not None:
            market.currentIndexChanged.connect(self.refresh)
        self.day = self.add_optional_day(workspace.today, otherwise=tr("Not yet delivered"))

    def _owner(self) -> list[Column[Any]]:
        return [Column(tr("Participant"), lambda item: item.company)] if self.workspace.is_operator else []


class OrderList(_DeliveryList[ContinuousOrder]):
    title = msg("Orders")

    def __init__(self, workspace: Workspace, market: Choice[str] | None = None) -> None:
        super().__init__(workspace, tr("There are no orders. Send one from the market's ticket."), market)
        self.table.identity = lambda order: order.id
        self._sender = OrderSender(self, workspace, self._show_outcome, workspace.report)
        if workspace.is_trader:
            self.add_row_button(tr("Change…"), self._change, lambda order: order.status.is_live, default=True)
            self.add_row_button(
                tr("Hibernate"),
                lambda order: workspace.send(api.HibernateOrders(order.id)),
                lambda order: order.status is OrderStatus.ACTIVE,
            )
            self.add_row_button(
                tr("Activate"),
                lambda order: self._sender.send(
                    api.ChangeOrder(order.id, activate=True, revision=order.revision)
                ),
                lambda order: order.status is OrderStatus.HIBERNATED,
            )
            self.add_row_button(
                tr("Cancel the order"),
                lambda order: workspace.send(api.CancelOrder(order.id)),
                lambda order: order.status.is_live,
            )

    def query(self) -> Callable[[Desk], Sequence[ContinuousOrder]]:
        request = api.ListOrders(self.day(), self.market.value())
        return lambda desk: desk.call(request)

    def columns(self) -> Sequence[Column[ContinuousOrder]]:
        return [*continuous.order_columns(self.workspace.columns, self.market.value()), *self._owner()]

    def _show_outcome(self, _command: api.ChangeOrder, placements: list[Placement]) -> None:
        signal = self.workspace.said if placements[0].order else self.workspace.refused
        signal.emit(continuous.placement_text(self.profile, placements[0]))

    def _change(self, order: ContinuousOrder) -> None:
        profile, ticket = self.profile, order.ticket
        introduction = tr(
            "{order}. A change sends it to the back of its price's queue.", order=ticket.label(profile)
        )
        form = Form(self, tr("Change order {id}", id=order.id), tr("Send"), introduction)
        price = form.add(
            f"{tr('Price')} ({profile.currency}/MWh)", AmountField(profile.price_decimals, ticket.price)
        )
        left = form.add(f"{tr('Left')} (MW)", AmountField(profile.quantity_decimals, ticket.quantity))

        def done(command: api.ChangeOrder, placements: list[Placement]) -> None:
            if placements[0].order:
                self._show_outcome(command, placements)
                form.accept()
            else:
                form.error.say(continuous.placement_text(profile, placements[0]))

        def refused(error: UserError) -> None:
            if isinstance(error, Refusal) and error.rule is Rule.STALE_VERSION:
                form.reject()  # its figures are outdated
                self.workspace.report(error)
            else:
                form.refuse(error)

        def send() -> None:
            if (price.value(), left.value()) == (ticket.price, ticket.quantity):
                raise UserError(msg("That would change nothing, and the order keeps its place."))
            sender.send(api.ChangeOrder(order.id, price.value(), left.value(), revision=order.revision))

        sender = OrderSender(form, self.workspace, done, refused)
        form.then_stay(send)


class TradeList(_DeliveryList[Trade]):
    title, printable = msg("Trades"), True

    def __init__(self, workspace: Workspace, market: Choice[str] | None = None) -> None:
        super().__init__(
            workspace, tr("There are no trades. Each is confirmed here as soon as it is made."), market
        )

    def query(self) -> Callable[[Desk], Sequence[Trade]]:
        request = api.ListTrades(self.day(), self.market.value())
        return lambda desk: desk.call(request)

    def columns(self) -> Sequence[Column[Trade]]:
        return [*continuous.trade_columns(self.workspace.columns, self.market.value()), *self._owner()]

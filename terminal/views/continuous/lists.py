"""Her orders, with what can be done to them, and her trades."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports import continuous
from terminal.desk.reports.columns import Column, Item
from terminal.errors import UserError
from terminal.exchange.api.continuous import orders as api
from terminal.exchange.api.continuous.orders import ContinuousOrder, OrderStatus, Placement, Trade
from terminal.exchange.api.interface import Refusal
from terminal.market.problems import Rule
from terminal.market.rules import IntradayRules
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.continuous.sending import OrderSender
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen

_NEWEST = 1000


class _DeliveryList(PlainListScreen[Item]):
    def __init__(self, workspace: Workspace, empty: str, market: Choice[str] | None) -> None:
        """A list on a trading screen follows that screen's choice of `market`."""
        super().__init__(workspace, empty)
        self.market = self.add_market(IntradayRules) if market is None else market
        self.day: Callable[[], date | None] = lambda: None
        if market is None:
            self.day = self.add_optional_day(workspace.today, otherwise=tr("Not yet delivered"))
        else:
            market.currentIndexChanged.connect(self.refresh)
            self._has_main_button = workspace.is_trader  # the ticket's

    def _limit(self) -> int | None:
        """This list is loaded again at each change, so only a chosen day comes whole."""
        return None if self.day() else _NEWEST

    def rows(self, loaded: Sequence[Item]) -> Sequence[Item]:
        is_cut = len(loaded) == self._limit()
        self.say(
            tr("Only the newest {count} are listed. One day's list has all.", count=_NEWEST) if is_cut else ""
        )
        return loaded

    def _owner(self) -> list[Column[Any]]:
        return [Column(tr("Participant"), lambda item: item.company)] if self.workspace.is_operator else []


class OrderList(_DeliveryList[ContinuousOrder]):
    title = msg("Orders")

    def __init__(self, workspace: Workspace, market: Choice[str] | None = None) -> None:
        hint = tr("There are no orders. Send one from the market's ticket.")
        super().__init__(workspace, hint if workspace.is_trader else tr("There are none."), market)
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
        elif workspace.is_operator:
            self.add_row_button(tr("Cancel the order…"), self._cancel_as_operator, lambda x: x.status.is_live)

    def query(self) -> Callable[[Desk], Sequence[ContinuousOrder]]:
        request = api.ListOrders(self.day(), self.market.value(), self._limit())
        return lambda desk: desk.call(request)

    def columns(self) -> Sequence[Column[ContinuousOrder]]:
        return [*self._owner(), *continuous.order_columns(self.workspace.columns, self.market.value())]

    def _show_outcome(self, _command: api.ChangeOrder, placements: list[Placement]) -> None:
        (placement,) = placements
        more = continuous.afterwords(placement)
        signal = self.workspace.said if placement.order and not more else self.workspace.refused
        signal.emit(" ".join([continuous.placement_text(self.profile, placement), *more]))

    def _cancel_as_operator(self, order: ContinuousOrder) -> None:
        introduction = tr(
            "{company}: {order}. What has traded stands. The company is told your reason.",
            company=order.company,
            order=order.ticket.label(self.profile),
        )
        form = Form(self, tr("Order {id}", id=order.id), tr("Cancel the order"), introduction)
        reason = form.add(tr("Reason"), QLineEdit())
        form.then_send(self.workspace, lambda: api.CancelOrderAsOperator(order.id, reason.text()))

    def _change(self, order: ContinuousOrder) -> None:
        profile, ticket = self.profile, order.ticket
        introduction = tr(
            "{order}. A change sends it to the back of its price's queue.", order=ticket.label(profile)
        )
        form = Form(self, tr("Change order {id}", id=order.id), tr("Send"), introduction)
        currency = profile.price_currency(ticket.contract.market)
        price = form.add(f"{tr('Price')} ({currency}/MWh)", AmountField(profile.price_decimals, ticket.price))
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
        request = api.ListTrades(self.day(), self.market.value(), self._limit())
        return lambda desk: desk.call(request)

    def columns(self) -> Sequence[Column[Trade]]:
        return [*self._owner(), *continuous.trade_columns(self.workspace.columns, self.market.value())]

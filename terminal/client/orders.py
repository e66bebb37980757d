"""What the client does with orders, in either continuous market."""

import os
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal, overload

from terminal.auth.keys import Signer
from terminal.client.answers import Records, as_data
from terminal.desk.continuous.signed_orders import send_as
from terminal.desk.reports import continuous_json
from terminal.exchange.api.continuous import orders as api
from terminal.exchange.api.continuous.order_document import OrderCommand
from terminal.exchange.api.interface import ExchangeInfo, Session
from terminal.frames.arguments import Day, Number, amount_of, day_of, id_of
from terminal.market.rules import ContinuousRules

if TYPE_CHECKING:  # pandas loads only when a frame is asked for
    from pandas import DataFrame

ReceiptFile = str | os.PathLike[str] | None


class OrdersClient:
    """The methods that `Client.intraday` and `Client.bilateral` share."""

    _kind: ClassVar[type[ContinuousRules]]

    def __init__(self, session: Session, signer: Signer, info: ExchangeInfo) -> None:
        self._session, self._signer, self._info, self._profile = session, signer, info, info.profile

    def change(
        self,
        order: int,
        price: Number | None = None,
        quantity: Number | None = None,
        *,
        revision: int | None = None,
        careful: bool = False,
        receipt: ReceiptFile = None,
    ) -> dict[str, Any]:
        """Gives an order a new price or quantity. The answer, `careful` and `receipt` are as for `enter`.

        With the `revision` that you last saw, the change is refused if the order has traded or changed since.
        """
        command = api.ChangeOrder(
            id_of(order),
            None if price is None else self._price(price),
            None if quantity is None else self._megawatts(quantity),
            revision=None if revision is None else id_of(revision),
            heed_warnings=bool(careful),
        )
        return self._send(command, receipt)[0]

    def activate(self, order: int, *, receipt: ReceiptFile = None) -> dict[str, Any]:
        """Puts a hibernated order into the book."""
        return self._send(api.ChangeOrder(id_of(order), activate=True), receipt)[0]

    def hibernate(self, order: int | None = None) -> Records:
        """Takes one order out of the book until you activate it, or all of your company's in every market."""
        return self._orders(self._session.call(api.HibernateOrders(None if order is None else id_of(order))))

    def cancel(self, order: int) -> dict[str, Any]:
        """Cancels what is left of an order."""
        return self._orders([self._session.call(api.CancelOrder(id_of(order)))])[0]

    @overload
    def orders(
        self, day: Day | None = None, *, market: str | None = None, frame: Literal[False] = False
    ) -> Records: ...
    @overload
    def orders(
        self, day: Day | None = None, *, market: str | None = None, frame: Literal[True]
    ) -> "DataFrame": ...
    def orders(
        self, day: Day | None = None, *, market: str | None = None, frame: bool = False
    ) -> "Records | DataFrame":
        """Your orders for a delivery day, or else all whose delivery has not ended. The oldest is first."""
        wanted, market = None if day is None else day_of(day, self._profile), self._market(market)
        records = self._orders(self._session.call(api.ListOrders(wanted, market))[::-1])
        if not frame:
            return records
        from terminal.frames.answers import orders_frame

        return orders_frame(records, market, self._info)

    @overload
    def trades(
        self, day: Day | None = None, *, market: str | None = None, frame: Literal[False] = False
    ) -> Records: ...
    @overload
    def trades(
        self, day: Day | None = None, *, market: str | None = None, frame: Literal[True]
    ) -> "DataFrame": ...
    def trades(
        self, day: Day | None = None, *, market: str | None = None, frame: bool = False
    ) -> "Records | DataFrame":
        """Your trades for a delivery day, or else all whose delivery has not ended. The oldest is first.

        `price` is in the `currency` of the row, and `value` is in the home currency.
        """
        wanted, market = None if day is None else day_of(day, self._profile), self._market(market)
        made = self._session.call(api.ListTrades(wanted, market))
        records = [as_data(continuous_json.trade(trade, self._profile)) for trade in reversed(made)]
        if not frame:
            return records
        from terminal.frames.answers import trades_frame

        return trades_frame(records, market, self._info)

    def _market(self, named: str | None = None) -> str:
        return self._profile.market(self._kind, named).id

    def _price(self, price: object) -> Decimal:
        return amount_of(price, self._profile.price_decimals)

    def _megawatts(self, quantity: object) -> Decimal:
        return amount_of(quantity, self._profile.quantity_decimals)

    def _quotes(self, request: api.GetBoard, market: str, frame: bool) -> "Records | DataFrame":
        board = self._session.call(request)
        records = [as_data(continuous_json.quote(quote, self._profile)) for quote in board.quotes]
        if not frame:
            return records
        from terminal.frames.answers import quotes_frame

        return quotes_frame(records, market, self._info)

    def _orders(self, orders: Sequence[api.ContinuousOrder]) -> Records:
        return [as_data(continuous_json.order(order, self._profile)) for order in orders]

    def _send(self, command: OrderCommand, receipt: ReceiptFile) -> Records:
        path = Path(receipt) if receipt else None  # a wrong kind of name fails before anything is sent
        placements = send_as(self._signer, self._session, command, (lambda *_: path) if path else None)
        return [as_data(continuous_json.placement(placement, self._profile)) for placement in placements]

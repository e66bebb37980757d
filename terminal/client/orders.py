"""What the client does with orders, in either continuous market."""

import os
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, ClassVar

from terminal.auth.keys import Signer
from terminal.client.answers import Records, as_data
from terminal.desk.continuous.signed_orders import send_as
from terminal.desk.reports import continuous_json
from terminal.exchange.api.continuous import orders as api
from terminal.exchange.api.continuous.order_document import OrderCommand
from terminal.exchange.api.interface import Session
from terminal.frames.arguments import Day, Number, amount_of, day_of, id_of
from terminal.market.profile import MarketProfile
from terminal.market.rules import ContinuousRules

ReceiptFile = str | os.PathLike[str] | None


class OrdersClient:
    """Each order and change is signed. `receipt` is where to save the exchange's receipt for it.

    An order's faults come back under `problems`. With `careful`, a price far from the market is not taken.
    """

    _kind: ClassVar[type[ContinuousRules]]

    def __init__(self, session: Session, signer: Signer, profile: MarketProfile) -> None:
        self._session, self._signer, self._profile = session, signer, profile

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
        """With the `revision` that you last saw, it is refused if the order has traded or changed since."""
        command = api.ChangeOrder(
            id_of(order),
            None if price is None else self._price(price),
            None if quantity is None else self._megawatts(quantity),
            revision=None if revision is None else id_of(revision),
            heed_warnings=bool(careful),
        )
        return self._send(command, receipt)[0]

    def activate(self, order: int, *, receipt: ReceiptFile = None) -> dict[str, Any]:
        return self._send(api.ChangeOrder(id_of(order), activate=True), receipt)[0]

    def hibernate(self, order: int | None = None) -> Records:
        """One order, or all of your company's, in every market."""
        return self._orders(self._session.call(api.HibernateOrders(None if order is None else id_of(order))))

    def cancel(self, order: int) -> dict[str, Any]:
        return self._orders([self._session.call(api.CancelOrder(id_of(order)))])[0]

    def orders(self, day: Day | None = None, *, market: str | None = None) -> Records:
        """Oldest first: those for a delivery day, or else all whose delivery has not ended."""
        wanted = None if day is None else day_of(day, self._profile)
        return self._orders(self._session.call(api.ListOrders(wanted, self._market(market)))[::-1])

    def trades(self, day: Day | None = None, *, market: str | None = None) -> Records:
        wanted = None if day is None else day_of(day, self._profile)
        made = self._session.call(api.ListTrades(wanted, self._market(market)))
        return [as_data(continuous_json.trade(trade, self._profile)) for trade in reversed(made)]

    def _market(self, named: str | None = None) -> str:
        return self._profile.market(self._kind, named).id

    def _price(self, price: object) -> Decimal:
        return amount_of(price, self._profile.price_decimals)

    def _megawatts(self, quantity: object) -> Decimal:
        return amount_of(quantity, self._profile.quantity_decimals)

    def _quotes(self, request: api.GetBoard) -> Records:
        return [as_data(continuous_json.quote(x, self._profile)) for x in self._session.call(request).quotes]

    def _orders(self, orders: Sequence[api.ContinuousOrder]) -> Records:
        return [as_data(continuous_json.order(order, self._profile)) for order in orders]

    def _send(self, command: OrderCommand, receipt: ReceiptFile) -> Records:
        path = Path(receipt) if receipt else None  # a wrong kind of name fails before anything is sent
        placements = send_as(self._signer, self._session, command, (lambda *_: path) if path else None)
        return [as_data(continuous_json.placement(placement, self._profile)) for placement in placements]

"""`Client.intraday`: the continuous intraday market."""

import os
from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal, overload

from terminal.client.answers import Records, as_data
from terminal.client.orders import OrdersClient, ReceiptFile
from terminal.desk.continuous.terms import intraday_terms
from terminal.desk.reports import continuous_json
from terminal.errors import UserError
from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard
from terminal.frames.arguments import (
    Day,
    File,
    Number,
    amount_of,
    choice_of,
    content_of,
    day_of,
    moment_of,
    side_of,
)
from terminal.market.contracts import parse_contract
from terminal.market.orders import BasketRule, Restriction, Ticket, usual_restriction
from terminal.market.rules import IntradayRules
from terminal.text import msg

if TYPE_CHECKING:
    from pandas import DataFrame

_NEEDED = ("day", "contract", "side", "price", "quantity")
_OPTIONAL = ("restriction", "peak", "delta", "until")


class IntradayClient(OrdersClient):
    """The intraday market. Prices are in its own currency, which in Romania is the euro.

    `market` chooses among several intraday markets, where the exchange has more than one.
    """

    _kind = IntradayRules

    @overload
    def book(self, *, market: str | None = None, frame: Literal[False] = False) -> Records: ...
    @overload
    def book(self, *, market: str | None = None, frame: Literal[True]) -> "DataFrame": ...
    def book(self, *, market: str | None = None, frame: bool = False) -> "Records | DataFrame":
        """Each open contract, with its `bids` and `asks`. A frame also has `best_bid` and `best_ask`."""
        market = self._market(market)
        return self._quotes(GetBoard(market=market, all_prints=False), market, frame)

    def enter(
        self,
        day: Day,
        contract: str,
        side: str,
        price: Number,
        quantity: Number,
        *,
        restriction: str | None = None,
        peak: Number | None = None,
        delta: Number | None = None,
        until: datetime | str | None = None,
        hibernated: bool = False,
        careful: bool = False,
        market: str | None = None,
        receipt: ReceiptFile = None,
    ) -> dict[str, Any]:
        """Signs and sends an order. The answer has `valid`, `problems`, `warnings`, `order` and `trades`.

        An order that your guarantee does not cover is valid, but hibernated, with a warning.

        contract     An hour like "10-11", a quarter like "10:15-10:30" or a block like "22-02", on the
                     market's clock.
        quantity     In MW.
        restriction  "NON", "IOC", "FOK" or "AON". By default a block is AON, and any other order NON.
        peak, delta  The MW that an iceberg order shows at a time, and the step in price of each new peak.
        until        When the order expires. A time without a zone is on the market's clock.
        hibernated   Keep the order out of the book until you activate it.
        careful      Do not take the order if its price is far from the market's.
        receipt      Where to save the exchange's signed receipt.
        """
        given = (day, contract, side, price, quantity, restriction, peak, delta, until)
        ticket = self._ticket(dict(zip(_NEEDED + _OPTIONAL, given, strict=True)), self._market(market))
        command = EnterOrders((ticket,), hibernated=bool(hibernated), heed_warnings=bool(careful))
        return self._send(command, receipt)[0]

    def basket(
        self,
        orders: "File | DataFrame | Iterable[Mapping[str, Any]]",
        rule: str = "valid",
        *,
        decimal: str | None = None,
        hibernated: bool = False,
        careful: bool = False,
        market: str | None = None,
        receipt: ReceiptFile = None,
    ) -> dict[str, Any]:
        """Sends several orders at once. The answer has `valid`, and under `orders` an answer for each.

        orders   A basket file, a frame or dictionaries, with columns or keys named as `enter`'s arguments.
        rule     With "valid", all are taken or none. With "linked", all are filled or none. With "none",
                 each order is judged alone.
        decimal  The decimal mark of a file whose numbers do not prove it.
        """
        if isinstance(orders, bytes | bytearray | str | os.PathLike):
            from terminal.sheets.baskets import read_basket  # the sheet reader is slow to load

            tickets = read_basket(content_of(orders), self._profile, decimal, market)
        else:
            tickets = self._tickets(orders, self._profile.market(IntradayRules, market))
        command = EnterOrders(tuple(tickets), choice_of(rule, BasketRule), bool(hibernated), bool(careful))
        placed = self._send(command, receipt)
        return {"valid": all(order["valid"] for order in placed), "orders": placed}

    def terms(self, share: Number | None = None, limit: Number | None = None) -> dict[str, Any]:
        """Gives your terms, after setting those that you name.

        share  The percentage of your guarantee that is set aside for intraday trading.
        limit  The most MW in one order.
        """
        percent = None if share is None else amount_of(share, 2)
        held = intraday_terms(self._session, percent, None if limit is None else self._megawatts(limit))
        return as_data(continuous_json.terms(held, self._profile))

    def _tickets(self, orders: Any, rules: IntradayRules) -> list[Ticket]:
        if hasattr(orders, "to_dict") and hasattr(orders, "columns"):
            first = orders.head(rules.max_basket + 1)
            orders = first.astype(object).where(first.notna(), None).to_dict("records")
        rows = list(islice(orders, rules.max_basket + 1)) if isinstance(orders, Iterable) else []
        if not 1 <= len(rows) <= rules.max_basket:
            raise UserError(msg("A basket holds 1 to {most} orders.", most=rules.max_basket))
        tickets = []
        for number, row in enumerate(rows, 1):
            try:
                tickets.append(self._ticket(row, rules.id))
            except UserError as error:
                raise UserError(
                    msg("Order {number} of the basket: {fault}", number=number, fault=error.message)
                ) from error
        return tickets

    def _ticket(self, row: Mapping[str, Any], market: str) -> Ticket:
        if not (isinstance(row, Mapping) and set(_NEEDED) <= set(row) <= {*_NEEDED, *_OPTIONAL}):
            text = msg(
                "An order has the keys {needed}, and may have {optional}.",
                needed=", ".join(_NEEDED),
                optional=", ".join(_OPTIONAL),
            )
            raise UserError(text)
        profile = self._profile
        contract = parse_contract(profile, day_of(row["day"], profile), str(row["contract"]), market)
        restriction, peak, delta, until = map(row.get, _OPTIONAL)
        return Ticket(
            contract,
            side_of(row["side"]),
            self._price(row["price"]),
            self._megawatts(row["quantity"]),
            usual_restriction(contract) if restriction is None else choice_of(restriction, Restriction),
            None if peak is None else self._megawatts(peak),
            Decimal(0) if delta is None else self._price(delta),
            None if until is None else moment_of(until, profile),
        )

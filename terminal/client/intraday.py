"""`Client.intraday`: the continuous intraday market."""

import os
from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any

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
    """Prices are in the market's own currency, which in Romania is the euro."""

    _kind = IntradayRules

    def book(self, *, market: str | None = None) -> Records:
        return self._quotes(GetBoard(market=self._market(market), all_prints=False))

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
        """`contract` is an hour like "10-11", a quarter like "10:15-10:30", or a block like "22-02"."""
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
        """A basket file, a frame or dictionaries. The columns or keys are named as `enter`'s arguments."""
        if isinstance(orders, bytes | bytearray | str | os.PathLike):
            from terminal.sheets.baskets import read_basket  # the sheet reader is slow to load

            tickets = read_basket(content_of(orders), self._profile, decimal, market)
        else:
            tickets = self._tickets(orders, self._profile.market(IntradayRules, market))
        command = EnterOrders(tuple(tickets), choice_of(rule, BasketRule), bool(hibernated), bool(careful))
        placed = self._send(command, receipt)
        return {"valid": all(order["valid"] for order in placed), "orders": placed}

    def terms(self, share: Number | None = None, limit: Number | None = None) -> dict[str, Any]:
        """Gives, and may first set, the guarantee's intraday share in % and the most MW in one order."""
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

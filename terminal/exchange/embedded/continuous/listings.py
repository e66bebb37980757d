"""The lists of orders and of trades, from the store."""

from datetime import date

from sqlalchemy import ColumnElement, Table

from terminal.exchange.api.continuous.orders import ContinuousOrder, ListOrders, ListTrades, Trade
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.continuous.order_store import described
from terminal.exchange.embedded.continuous.trades import confirmation
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage.continuous_tables import DeliveryRow, OrderRow, deliveries, orders
from terminal.market.rules import ContinuousRules
from terminal.text import msg


def _in_market(work: Work, table: Table, market: str | None) -> ColumnElement[bool]:
    return table.c.market == work.profile.market(ContinuousRules, market).id


def _delivering(work: Work, table: Table, day: date | None) -> ColumnElement[bool]:
    """The contracts that reach into a day, or with no day, those whose delivery has not ended."""
    if day is None:
        return table.c.end > work.now
    span = work.profile.day(day)
    return (table.c.end > span.start) & (table.c.start < span.end)


def _checked_limit(limit: int | None) -> int | None:
    if limit is not None and limit < 1:
        raise Refusal(msg("A list's limit is 1 or more."))
    return limit


@handles(ListOrders)
def list_orders(work: Work, request: ListOrders) -> list[ContinuousOrder]:
    wanted = _in_market(work, orders, request.market), _delivering(work, orders, request.day)
    newest = work.find(
        OrderRow,
        work.visible_participants(),
        *wanted,
        order_by=[orders.c.id.desc()],
        limit=_checked_limit(request.limit),
    )
    return [described(work, order) for order in newest]


@handles(ListTrades)
def list_trades(work: Work, request: ListTrades) -> list[Trade]:
    c = deliveries.c
    rows = work.find(
        DeliveryRow,
        c.hour == c.start,
        work.visible_participants(),
        _in_market(work, deliveries, request.market),
        _delivering(work, deliveries, request.day),
        order_by=[c.trade.desc(), c.side],
        limit=_checked_limit(request.limit),
    )
    return [confirmation(work, row) for row in rows]

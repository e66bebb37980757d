"""Reading stored orders, and ending them."""

from datetime import date

from sqlalchemy import ColumnElement, Table, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous import ContinuousOrder, ListOrders, OrderStatus
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import OrderRow
from terminal.market.rules import ContinuousRules
from terminal.text import Message, msg

ACTIVE = t.orders.c.status == OrderStatus.ACTIVE
LIVE = t.orders.c.status.in_([status for status in OrderStatus if status.is_live])
SIMULATED = t.orders.c.participant_id.in_(
    select(t.participants.c.id).where(t.participants.c.simulated).correlate(None)
)

_ENDINGS = {
    OrderStatus.HIBERNATED: Action.ORDER_HIBERNATED,
    OrderStatus.CANCELLED: Action.ORDER_CANCELLED,
    OrderStatus.EXPIRED: Action.ORDER_EXPIRED,
}


def rows(work: Work, *conditions: ColumnElement[bool]) -> list[OrderRow]:
    """Oldest first."""
    return work.find(OrderRow, *conditions, order_by=[t.orders.c.id])


def find(work: Work, *conditions: ColumnElement[bool]) -> list[ContinuousOrder]:
    """Newest first."""
    found = rows(work, *conditions)[::-1]
    owners = work.participants(row.participant_id for row in found)
    return [
        ContinuousOrder(
            r.id,
            r.revision,
            (o := owners[r.participant_id]).eic,
            o.name,
            r.ticket,
            r.filled,
            r.status,
            r.changed,
            r.user,
        )
        for r in found
    ]


def by_id(work: Work, order_id: int) -> ContinuousOrder:
    for order in find(work, t.orders.c.id == order_id, work.visible_participants()):
        return order
    raise Refusal(msg("You have no order {id}.", id=order_id))


def live_by_id(work: Work, order_id: int) -> ContinuousOrder:
    order = by_id(work, order_id)
    if not order.status.is_live:
        raise Refusal(msg("Order {id} has ended: {status}.", id=order.id, status=order.status.label))
    return order


def withdraw(
    work: Work, order_id: int, status: OrderStatus, reason: Message | None = None
) -> ContinuousOrder:
    """Takes it out of the book. That can make no trade, so the book need not be loaded.

    The exchange gives a `reason` when it hibernates an order of its own accord.
    """
    this = t.orders.c.id == order_id
    (old,) = rows(work, this)
    work.db.execute(
        update(t.orders).where(this).values(status=status, revision=old.revision + 1, changed=work.now)
    )
    action, why = (Action.ORDER_STOPPED, {"reason": reason}) if reason else (_ENDINGS[status], {})
    record(work, action, old.participant_id, id=order_id, order=old.ticket.label(work.profile), **why)
    return find(work, this)[0]


def cancel_all(work: Work, participant_id: int, market: str) -> None:
    c = t.orders.c
    for order in reversed(rows(work, LIVE, c.participant_id == participant_id, c.market == market)):
        withdraw(work, order.id, OrderStatus.CANCELLED)


def in_market(work: Work, table: Table, market: str | None) -> ColumnElement[bool]:
    return table.c.market == work.profile.market(ContinuousRules, market).id


def delivering(work: Work, table: Table, day: date | None) -> ColumnElement[bool]:
    """The contracts that reach into a day, or with no day, those whose delivery has not ended."""
    if day is None:
        return table.c.end > work.now
    span = work.profile.day(day)
    return (table.c.end > span.start) & (table.c.start < span.end)


@handles(ListOrders)
def list_orders(work: Work, request: ListOrders) -> list[ContinuousOrder]:
    wanted = in_market(work, t.orders, request.market), delivering(work, t.orders, request.day)
    return find(work, work.visible_participants(), *wanted)

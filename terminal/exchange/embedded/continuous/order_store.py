"""Reading stored orders, and ending them."""

from datetime import date

from sqlalchemy import ColumnElement, Table, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous import ListOrders, Order, OrderStatus
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket
from terminal.text import msg

ACTIVE = t.orders.c.status == OrderStatus.ACTIVE
LIVE = t.orders.c.status.in_([status for status in OrderStatus if status.is_live])

_ENDINGS = {
    OrderStatus.HIBERNATED: Action.ORDER_HIBERNATED,
    OrderStatus.CANCELLED: Action.ORDER_CANCELLED,
    OrderStatus.EXPIRED: Action.ORDER_EXPIRED,
}


def ticket_of(row: Record) -> Ticket:
    contract, restriction = Contract(row.start, row.hours, row.shape), Restriction(row.restriction)
    return Ticket(
        contract, Side(row.side), row.price, row.quantity, restriction, row.peak, row.delta, row.until
    )


def find(work: Work, *conditions: ColumnElement[bool]) -> list[Order]:
    query = select(t.orders, t.participants.c.eic, t.participants.c.name).join(t.participants)
    return [
        Order(
            r.id, r.revision, r.eic, r.name, ticket_of(r), r.filled, OrderStatus(r.status), r.changed, r.user
        )
        for r in work.db.execute(query.where(*conditions).order_by(t.orders.c.id.desc()))
    ]


def by_id(work: Work, order_id: int) -> Order:
    for order in find(work, t.orders.c.id == order_id, work.visible_participants()):
        return order
    raise Refusal(msg("You have no order {id}.", id=order_id))


def live_by_id(work: Work, order_id: int) -> Order:
    order = by_id(work, order_id)
    if not order.status.is_live:
        raise Refusal(msg("Order {id} has ended: {status}.", id=order.id, status=order.status.label))
    return order


def withdraw(work: Work, order: Order, status: OrderStatus) -> Order:
    """Takes it out of the book. That can make no trade, so the book need not be loaded."""
    this = t.orders.c.id == order.id
    owner = work.db.scalars(select(t.orders.c.participant_id).where(this)).one()
    work.db.execute(
        update(t.orders).where(this).values(status=status, revision=order.revision + 1, changed=work.now)
    )
    record(work, _ENDINGS[status], owner, id=order.id, order=order.ticket.label(work.profile))
    return find(work, this)[0]


def cancel_all(work: Work, participant_id: int) -> None:
    for order in find(work, LIVE, t.orders.c.participant_id == participant_id):
        withdraw(work, order, OrderStatus.CANCELLED)


def delivering(work: Work, table: Table, day: date | None) -> ColumnElement[bool]:
    """The contracts that reach into a day, or with no day, those whose delivery has not ended."""
    if day is None:
        return table.c.end > work.now
    span = work.profile.day(day)
    return (table.c.end > span.start) & (table.c.start < span.end)


@handles(ListOrders)
def list_orders(work: Work, request: ListOrders) -> list[Order]:
    return find(work, work.visible_participants(), delivering(work, t.orders, request.day))

"""Changing orders and trades. Each change goes to the store and to the books in memory alike."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from sqlalchemy import ColumnElement, bindparam, delete, false, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous.orders import ContinuousOrder, OrderStatus
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.continuous.book_sync import current_books, next_revision, rebuild_books
from terminal.exchange.embedded.memory import LOOK_AHEAD
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.continuous_tables import DeliveryRow, OrderRow, deliveries, orders
from terminal.text import Message, msg

_o, _d = orders.c, deliveries.c

ACTIVE = _o.status == OrderStatus.ACTIVE
LIVE = _o.status.in_([status for status in OrderStatus if status.is_live])
SIMULATED = _o.participant_id.in_(
    select(t.participants.c.id).where(t.participants.c.simulated).correlate(None)
)

_INSERT_ORDER, _INSERT_DELIVERY = insert(orders), insert(deliveries)
_UPDATE_ORDER = update(orders).where(_o.id == bindparam("key"))
_DELETE_ORDER = delete(orders).where(_o.id == bindparam("key"))
_CHANGEABLE = (
    *("revision", "price", "quantity", "shown", "filled"),
    *("status", "stamp", "changed", "user", "book_revision"),
)

_ENDINGS = {
    OrderStatus.HIBERNATED: Action.ORDER_HIBERNATED,
    OrderStatus.CANCELLED: Action.ORDER_CANCELLED,
    OrderStatus.EXPIRED: Action.ORDER_EXPIRED,
}


def keep(work: Work, order: OrderRow, **changes: Any) -> OrderRow:
    """Stores a new order, or a live one, with these changes and as its next revision."""
    books, transaction = current_books(work), work.transaction
    revision = next_revision(work, books)
    order = replace(order, **changes, revision=order.revision + 1, changed=work.now, book_revision=revision)
    old = books.put(order.id, order)
    transaction.on_rollback(lambda: books.put(order.id, old))
    if old:
        transaction.defer(
            _UPDATE_ORDER, {name: getattr(order, name) for name in _CHANGEABLE} | {"key": old.id}
        )
    else:
        transaction.defer(_INSERT_ORDER, order.values())
    if order.status is OrderStatus.ACTIVE or (old and old.status is OrderStatus.ACTIVE):
        transaction.counters.public_revision += 1
    if old is None and order.expires <= work.now + 2 * LOOK_AHEAD:
        transaction.new_edition = True  # something is about to be due after all
    return order


def keep_delivery(work: Work, delivery: DeliveryRow) -> None:
    """It comes with the change of its order, which raises the revision."""
    books = current_books(work)
    prints, last_trade = books.book(delivery.contract).prints, books.last_trade

    def undo() -> None:
        books.undeliver(delivery, prints)
        books.last_trade = last_trade

    books.deliver(delivery)
    books.last_trade = work.transaction.counters.last_trade = delivery.trade
    work.transaction.on_rollback(undo)
    work.transaction.defer(_INSERT_DELIVERY, delivery.values())


def discard(work: Work, order_ids: Iterable[int]) -> None:
    """Deletes orders without a trace. It is for the simulated ones."""
    books, transaction = current_books(work), work.transaction
    for order_id in order_ids:
        transaction.on_rollback(partial(books.put, order_id, books.put(order_id, None)))
        transaction.defer(_DELETE_ORDER, {"key": order_id})
        transaction.counters.books_rebuilt = next_revision(work, books)
        transaction.counters.public_revision += 1


def settle_trades(work: Work, market: str, day: date) -> None:
    """Other processes read their books again. This one, which may have very large ones, need not."""
    unsettled = _d.market == market, _d.day == day, _d.settled == false()
    work.db.execute(update(deliveries).where(*unsettled).values(settled=True))
    if work.memory.books is None:
        rebuild_books(work)
        return
    books = current_books(work)
    work.transaction.on_rollback(work.memory.forget_books)
    work.transaction.counters.books_rebuilt = next_revision(work, books)
    books.close_day(market, day, work.now)


def rows(work: Work, *conditions: ColumnElement[bool]) -> list[OrderRow]:
    """Oldest first."""
    return work.find(OrderRow, *conditions, order_by=[_o.id])


def described(work: Work, order: OrderRow) -> ContinuousOrder:
    owner = work.participant(order.participant_id)
    return ContinuousOrder(
        order.id,
        order.revision,
        owner.eic,
        owner.name,
        order.ticket,
        order.filled,
        order.status,
        order.changed,
        order.user,
    )


def live_by_id(work: Work, order_id: int) -> OrderRow:
    """One of the caller's own. To the operator, that is any but a simulated one."""
    order = current_books(work).orders.get(order_id) or work.first(OrderRow, _o.id == order_id)
    if (
        order is None
        or work.caller.participant_id not in (None, order.participant_id)
        or work.participant(order.participant_id).simulated
    ):
        if work.caller.is_operator:
            raise Refusal(msg("There is no order {id}.", id=order_id))
        raise Refusal(msg("You have no order {id}.", id=order_id))
    if not order.status.is_live:
        raise Refusal(msg("Order {id} has ended: {status}.", id=order.id, status=order.status.label))
    return order


def withdraw(
    work: Work, order: OrderRow, status: OrderStatus, reason: Message | None = None
) -> ContinuousOrder:
    """Takes it out of the book. The exchange gives a `reason` when it hibernates one of its own accord."""
    action, why = (Action.ORDER_STOPPED, {"reason": reason}) if reason else (_ENDINGS[status], {})
    record(work, action, order.participant_id, id=order.id, order=order.ticket.label(work.profile), **why)
    return described(work, keep(work, order, status=status))


def expire(work: Work) -> None:
    """Ends the orders whose time is up, each at that time."""
    for order in current_books(work).expired(work.now):
        if work.participant(order.participant_id).simulated:
            discard(work, [order.id])
        else:
            withdraw(replace(work.as_system(), now=order.expires), order, OrderStatus.EXPIRED)


def cancel_all(work: Work, participant_id: int, market: str) -> None:
    for order in reversed(rows(work, LIVE, _o.participant_id == participant_id, _o.market == market)):
        withdraw(work, order, OrderStatus.CANCELLED)

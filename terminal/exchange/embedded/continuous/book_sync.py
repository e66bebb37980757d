"""Keeps a process's books in memory in step with the store. `open_books` says how the revisions work."""

from functools import partial

from sqlalchemy import ColumnElement, false

from terminal.exchange.api.continuous.orders import OrderStatus
from terminal.exchange.embedded.continuous.account import Account
from terminal.exchange.embedded.continuous.open_books import OpenBooks
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.continuous_tables import DeliveryRow, OrderRow, deliveries, orders
from terminal.exchange.storage.rows import ParticipantRow

_o, _d = orders.c, deliveries.c


def current_books(work: Work) -> OpenBooks:
    """Brought up to date with the store, and this transaction's alone until it ends."""
    work.transaction.hold(work.memory.guarding_books)
    return _up_to_date(work)


def _up_to_date(work: Work) -> OpenBooks:
    """A reader may get them newer than its snapshot, but never with anything that is not committed."""
    transaction, memory = work.transaction, work.memory
    books, stored = memory.books, transaction.counters
    if books and books.revision >= stored.books_rebuilt:
        if books.revision < stored.book_revision:
            # With both ends given, PostgreSQL takes the index even before it has statistics.
            changed = _o.book_revision.between(books.revision + 1, stored.book_revision)
            _follow(work, books, changed, _d.trade.between(books.last_trade + 1, stored.last_trade))
        if books.revision == stored.book_revision or not transaction.writes:
            return books
    books = OpenBooks(work.profile)
    _follow(work, books, _o.status.in_([OrderStatus.ACTIVE, OrderStatus.HIBERNATED]), _recent(work))
    memory.books = books
    return books


def _follow(
    work: Work, books: OpenBooks, which_orders: ColumnElement[bool], which_trades: ColumnElement[bool]
) -> None:
    """A market that the profile has dropped may have left simulated orders behind."""
    changed = work.find(OrderRow, which_orders)
    made = work.find(DeliveryRow, which_trades, order_by=[_d.trade])
    for order in changed:
        books.put(order.id, None)  # all first, since a new order may have the stamp of one that has left
    for order in changed:
        if order.market in work.profile.markets:
            books.put(order.id, order)
    for delivery in made:
        if delivery.market in work.profile.markets:
            books.deliver(delivery)
    stored = work.transaction.counters
    books.revision, books.last_trade = stored.book_revision, stored.last_trade


def _recent(work: Work) -> ColumnElement[bool]:
    return (_d.settled == false()) | (_d.end > work.now)


def account_of(work: Work, participant: ParticipantRow) -> Account:
    """A process that has no books yet, such as a command's, reads only her own orders for it."""
    if work.memory.books and work.transaction.writes:
        return current_books(work).accounts[participant.id]
    if work.memory.books:
        with work.memory.guarding_books():  # only for a moment, since a long report must hold up no order
            return _up_to_date(work).accounts[participant.id].copy()
    account = Account(work.profile)
    for order in work.find(OrderRow, _o.status == OrderStatus.ACTIVE, _o.participant_id == participant.id):
        account.count_order(order)
    for delivery in work.find(DeliveryRow, _d.participant_id == participant.id, _recent(work)):
        account.count_delivery(delivery)
    return account


def rebuild_books(work: Work) -> None:
    """Call it after changing orders or trades in any way but through `order_store`."""
    transaction, counters = work.transaction, work.transaction.counters
    transaction.hold(work.memory.guarding_books)
    work.memory.forget_books()
    transaction.on_rollback(work.memory.forget_books)
    counters.books_rebuilt = counters.book_revision = counters.book_revision + 1
    counters.public_revision += 1


def next_revision(work: Work, books: OpenBooks) -> int:
    work.transaction.on_rollback(partial(setattr, books, "revision", books.revision))
    books.revision = work.transaction.counters.book_revision = books.revision + 1
    return books.revision

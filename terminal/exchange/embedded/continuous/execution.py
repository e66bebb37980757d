"""Puts an order into its book, and stores the trades that follow."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from terminal.exchange.api.actions import Action
from terminal.exchange.api.bilateral.auctions import Origin
from terminal.exchange.api.continuous.orders import OrderStatus
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.bilateral import register
from terminal.exchange.embedded.continuous import book_sync, order_store
from terminal.exchange.embedded.continuous.contract_book import ContractBook
from terminal.exchange.embedded.rates import rate_of_market
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.continuous_tables import DeliveryRow, OrderRow
from terminal.market.amounts import rounded
from terminal.market.contracts import HOUR, MINUTE, Contract
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.matching.continuous.order_book import BookOrder


@dataclass(frozen=True, slots=True)
class Execution:
    order: OrderRow  # as it is now stored
    trades: list[DeliveryRow]  # its own side of each


def new_order(work: Work, owner: int, ticket: Ticket, status: OrderStatus = OrderStatus.ACTIVE) -> OrderRow:
    """With the next number, which is taken only if it is executed."""
    return OrderRow(
        participant_id=owner,
        **_columns_of(ticket.contract),
        id=work.transaction.counters.last_order + 1,
        revision=0,
        side=ticket.side,
        price=ticket.price,
        quantity=ticket.quantity,
        shown=Decimal(0),
        filled=rounded(Decimal(0), work.profile.quantity_decimals),
        restriction=ticket.restriction,
        peak=ticket.peak and _as_stored(ticket.peak),
        delta=_as_stored(ticket.delta),
        until=ticket.until and ticket.until.astimezone(UTC),
        expires=_expiry(work, ticket).astimezone(UTC),
        status=status,
        stamp=0,
        entered=work.now,
        changed=work.now,
        user=work.caller.user,
        book_revision=0,
    )


def _columns_of(contract: Contract) -> dict[str, Any]:
    start = contract.start.astimezone(UTC)
    return {
        "start": start,
        "end": start + contract.hours * HOUR + contract.minutes * MINUTE,
        "hours": contract.hours,
        "shape": contract.shape,
        "minutes": contract.minutes,
        "market": contract.market,
    }


def _as_stored(amount: Decimal) -> Decimal:
    """Without an exponent, so that memory gives the very answers that the store would."""
    return Decimal(f"{amount:f}")


def _expiry(work: Work, ticket: Ticket) -> datetime:
    """A bilateral session lasts a day."""
    session = work.profile.day(work.today).end if ticket.contract.shape else None
    return min(filter(None, (ticket.until or session, ticket.contract.closes(work.profile))))


def execute(work: Work, order: OrderRow, before_trades: Callable[[], None] = lambda: None) -> Execution:
    """A new order, or a live one on new terms, goes to the back of the queue and takes what it can.

    Raises `SelfTradeError`, and then changes nothing. `before_trades` is called once it is known not to.
    """
    books, counters = book_sync.current_books(work), work.transaction.counters
    book = books.book(order.contract)
    incoming, fills, matching = book.in_ticks(order), [], book.matching
    incoming.shown = incoming.stamp = 0
    if order.status is OrderStatus.ACTIVE:
        fills = matching.replace(incoming) if incoming.id in matching else matching.enter(incoming)
    counters.last_order = max(counters.last_order, order.id)
    taken = Counter[int]()
    for fill in fills:
        taken[int(fill.sell if fill.buy == incoming.id else fill.buy)] += fill.quantity
    kept = {
        number: _keep(work, book, books.orders[number], book.as_matched(number), quantity)
        for number, quantity in taken.items()
    }
    kept[order.id] = _keep(work, book, order, incoming, taken.total())
    before_trades()
    sides = [
        _trade(
            work,
            kept[int(fill.buy)],
            kept[int(fill.sell)],
            book.price(fill.price),
            book.quantity(fill.quantity),
        )
        for fill in fills
    ]
    return Execution(kept[order.id], [trade[order.side] for trade in sides])


def _keep(work: Work, book: ContractBook, order: OrderRow, matched: BookOrder, filled: int) -> OrderRow:
    status = order.status
    if status is OrderStatus.ACTIVE and matched.id not in book.matching:
        status = OrderStatus.CANCELLED if matched.left else OrderStatus.FILLED
    return order_store.keep(
        work,
        order,
        status=status,
        price=book.price(matched.price),
        quantity=book.quantity(matched.left),
        shown=book.quantity(matched.shown),
        filled=order.filled + book.quantity(filled),
        stamp=matched.stamp,
    )


def _trade(
    work: Work, buy: OrderRow, sell: OrderRow, price: Decimal, quantity: Decimal
) -> dict[Side, DeliveryRow]:
    number = work.transaction.counters.last_trade + 1
    sides = {order.side: _confirm(work, number, order, price, quantity) for order in (buy, sell)}
    buyer, seller = work.participant(buy.participant_id), work.participant(sell.participant_id)
    if (product := buy.contract.product(work.profile)) and not (buyer.simulated and seller.simulated):
        register.enter(work, Origin.NEGOTIATED, product, (buyer, seller), price, quantity)
    return sides


def _confirm(work: Work, number: int, order: OrderRow, price: Decimal, quantity: Decimal) -> DeliveryRow:
    """Stores one side of a trade, and tells its party. Gives the first of its hours."""
    profile, contract, party = work.profile, order.contract, work.participant(order.participant_id)
    deliveries = [
        DeliveryRow(
            **_columns_of(contract),
            trade=number,
            time=work.now,
            participant_id=party.id,
            order_id=order.id,
            side=order.side,
            price=price,
            quantity=quantity,
            hour=part.start,
            day=(day := part.day(profile)),
            brp=party.brp,
            fee=profile.fee.on(day),
            vat=profile.vat.on(day),
            rate=rate_of_market(work, contract.market, day),
            settled=bool(contract.shape),  # a bilateral contract is paid between its parties
        )
        for part in contract.parts()
    ]
    for delivery in deliveries:
        order_store.keep_delivery(work, delivery)
    if not party.simulated:
        # In the system's name: the caller may be the other party, who stays unknown.
        traded = Ticket(contract, order.side, price, quantity).label(profile)
        record(work.as_system(), Action.ORDER_TRADED, party.id, number=number, id=order.id, trade=traded)
    return deliveries[0]

"""Her basket of orders. It is kept on this computer, and an order leaves it once it has had its effect."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace

from terminal.desk.continuous import signed_orders
from terminal.desk.desk import Desk
from terminal.desk.exchange_files import KeptBasket
from terminal.exchange.api.continuous.orders import EnterOrders, OrderStatus, Placement
from terminal.exchange.api.interface import Refusal
from terminal.market.orders import Ticket

_lock = threading.Lock()  # edits and answers come on different threads


def kept(desk: Desk) -> KeptBasket:
    return desk.exchange_files.basket().load() or KeptBasket()


def add(desk: Desk, tickets: Sequence[Ticket]) -> None:
    _rewrite(desk, lambda basket: replace(basket, tickets=(*basket.tickets, *tickets)))


def remove(desk: Desk, tickets: Sequence[Ticket]) -> None:
    _rewrite(desk, lambda basket: replace(basket, tickets=_without(basket.tickets, tickets)))


def had_effect(placement: Placement) -> bool:
    """An IOC or FOK that found no match was taken, and did nothing."""
    order = placement.order
    return order is not None and (order.status is not OrderStatus.CANCELLED or bool(placement.trades))


def send(desk: Desk, command: EnterOrders) -> list[Placement]:
    """The command is saved first. If no answer comes, even across a crash, it is repeated and counts once."""
    _rewrite(desk, lambda basket: replace(basket, unanswered=command))
    try:
        placements = signed_orders.send(desk, command)
    except Refusal:
        _rewrite(desk, lambda basket: replace(basket, unanswered=None))
        raise
    done = [ticket for ticket, placed in zip(command.tickets, placements, strict=True) if had_effect(placed)]
    _rewrite(desk, lambda basket: KeptBasket(_without(basket.tickets, done)))
    return placements


def _without(held: Sequence[Ticket], gone: Sequence[Ticket]) -> tuple[Ticket, ...]:
    rest = list(held)
    for ticket in gone:
        if ticket in rest:
            rest.remove(ticket)
    return tuple(rest)


def _rewrite(desk: Desk, change: Callable[[KeptBasket], KeptBasket]) -> None:
    with _lock:
        desk.exchange_files.basket().save(change(kept(desk)))

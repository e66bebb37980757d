"""The requests that enter, change and withdraw orders."""

from dataclasses import replace

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous.orders import (
    CancelOrder,
    CancelOrderAsOperator,
    ChangeOrder,
    ContinuousOrder,
    EnterOrders,
    HibernateOrders,
    OrderStatus,
    Placement,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.continuous import order_store
from terminal.exchange.embedded.continuous.placing import OrderPlacing
from terminal.exchange.embedded.work import Work, checked_text, handles
from terminal.market.orders import BasketRule, Restriction, basket_limit
from terminal.market.problems import Rule
from terminal.text import msg


@handles(EnterOrders)
def enter_orders(work: Work, request: EnterOrders) -> list[Placement]:
    owner, most = work.subject(), basket_limit(work.profile, request.tickets)
    active = not (request.hibernated or owner.needs_approval)
    if not 1 <= len(request.tickets) <= most:
        raise Refusal(msg("A basket holds 1 to {most} orders.", most=most), Rule.BASKET)
    if request.rule is BasketRule.LINKED:
        if not active:
            raise Refusal(msg("A linked basket cannot be hibernated, or await approval."), Rule.BASKET)
        if any(ticket.restriction is not Restriction.FOK for ticket in request.tickets):
            raise Refusal(msg("A linked basket takes only FOK orders."), Rule.BASKET)
    order_store.expire(work)
    return OrderPlacing(work, request, active=active).place(request.tickets, request.rule)


@handles(ChangeOrder)
def change_order(work: Work, request: ChangeOrder) -> list[Placement]:
    order_store.expire(work)
    owner, old = work.subject(), order_store.live_by_id(work, request.order_id)
    if request.revision not in (None, old.revision):
        text = msg(
            "The order has traded or changed meanwhile. It is now: {order}.",
            order=old.ticket.label(work.profile),
        )
        raise Refusal(text, Rule.STALE_VERSION)
    terms = {name: value for name in ("price", "quantity") if (value := getattr(request, name)) is not None}
    active = request.activate or old.status is OrderStatus.ACTIVE
    if not terms and not (request.activate and old.status is OrderStatus.HIBERNATED):
        raise Refusal(msg("That would change nothing, and the order keeps its place."))
    if owner.needs_approval and terms:
        active = False
    elif owner.needs_approval and old.user.casefold() == work.caller.user.casefold():
        raise Refusal(msg("You set this order yourself. Another trader must activate it."))
    return OrderPlacing(work, request, active=active, old=old).place([replace(old.ticket, **terms)])


@handles(HibernateOrders)
def hibernate_orders(work: Work, request: HibernateOrders) -> list[ContinuousOrder]:
    if request.order_id is None:
        chosen = order_store.rows(work, order_store.ACTIVE, work.visible_participants())[::-1]
    else:
        chosen = [order_store.live_by_id(work, request.order_id)]
    return [
        order_store.withdraw(work, order, OrderStatus.HIBERNATED)
        for order in chosen
        if order.status is OrderStatus.ACTIVE
    ]


@handles(CancelOrder)
def cancel_order(work: Work, request: CancelOrder) -> ContinuousOrder:
    return order_store.withdraw(work, order_store.live_by_id(work, request.order_id), OrderStatus.CANCELLED)


@handles(CancelOrderAsOperator)
def cancel_order_as_operator(work: Work, request: CancelOrderAsOperator) -> ContinuousOrder:
    order = order_store.live_by_id(work, request.order_id)
    reason, terms = checked_text(request.reason, msg("The reason")), order.ticket.label(work.profile)
    record(
        work,
        Action.ORDER_CANCELLED_BY_OPERATOR,
        order.participant_id,
        id=order.id,
        order=terms,
        reason=reason,
    )
    return order_store.described(work, order_store.keep(work, order, status=OrderStatus.CANCELLED))

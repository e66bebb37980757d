"""Entering, changing and withdrawing orders, alone or in baskets."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous import (
    CancelOrder,
    ChangeOrder,
    ContinuousOrder,
    EnterOrders,
    GetBoard,
    HibernateOrders,
    OrderStatus,
    Placement,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.trail import Category, Severity
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.continuous import admission, order_store, trades
from terminal.exchange.embedded.continuous.board import get_board
from terminal.exchange.embedded.continuous.headroom import Headroom
from terminal.exchange.embedded.continuous.stored_book import StoredBook
from terminal.exchange.embedded.technical_log import log
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.orders import BasketRule, Restriction, Ticket, basket_limit
from terminal.market.problems import Problem, Rule
from terminal.market.products import BASE
from terminal.matching.continuous.order_book import SelfTradeError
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
    return _place_all(work, owner, request.tickets, request.rule, active, request.heed_warnings)


@handles(ChangeOrder)
def change_order(work: Work, request: ChangeOrder) -> list[Placement]:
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
    return _place_all(
        work, owner, [replace(old.ticket, **terms)], BasketRule.NONE, active, request.heed_warnings, old
    )


def _place_all(
    work: Work,
    owner: ParticipantRow,
    tickets: Sequence[Ticket],
    rule: BasketRule,
    active: bool,
    heed_warnings: bool,
    old: ContinuousOrder | None = None,
) -> list[Placement]:
    placed = _judge(work, owner, tickets, active, old)
    if rule is not BasketRule.NONE and any(judged.problems for judged in placed):
        others = (Problem(Rule.BASKET, msg("Another order of the basket failed, so none was taken.")),)
        placed = [Placement(None, problems=judged.problems or others) for judged in placed]
    elif not (heed_warnings and any(judged.warnings for judged in placed)):
        with work.db.begin_nested() as attempt:
            placed = [
                judged if judged.problems else _place(work, owner, ticket, active, old, judged.warnings)
                for ticket, judged in zip(tickets, placed, strict=True)
            ]
            if failure := _failure(rule, placed):
                attempt.rollback()
                placed = [Placement(None, problems=(failure,))] * len(placed)
    if reasons := [problem.message for placement in placed for problem in placement.problems]:
        log(work, Severity.ERROR, Category.OFFERS, msg("An order was refused."), reasons)
    return placed


def _judge(
    work: Work, owner: ParticipantRow, tickets: Sequence[Ticket], active: bool, old: ContinuousOrder | None
) -> list[Placement]:
    """Before the book is touched, so that no refusal depends on what an iceberg hides."""
    board = cache(lambda market, shape: get_board(work, GetBoard(shape or BASE, market)))
    headroom, judged = Headroom(work, owner), []
    if old and old.status is OrderStatus.ACTIVE:
        headroom.release(old.ticket)
    for ticket in tickets:
        problems = admission.faults(work, owner, ticket, resting=old is not None)
        if active and not problems:
            problems = headroom.take(ticket)
        if problems or not active:
            judged.append(Placement(None, problems=tuple(problems)))
        else:
            shown = board(ticket.contract.market, ticket.contract.shape)
            judged.append(Placement(None, warnings=tuple(admission.warnings(work, shown, ticket))))
    return judged


def _failure(rule: BasketRule, placed: Sequence[Placement]) -> Problem | None:
    """It never says which order failed: baskets made to fail could then measure an iceberg at no cost."""
    if rule is BasketRule.LINKED and not all(
        p.order and p.order.status is OrderStatus.FILLED for p in placed
    ):
        return Problem(
            Rule.BASKET,
            msg("Other companies' orders cannot fill all of the basket, so none of it was taken."),
        )
    if rule is BasketRule.VALID and not all(p.order for p in placed):
        return Problem(
            Rule.SELF_TRADE,
            msg("Part of the basket would trade with your own company, so none of it was taken."),
        )
    return None


def _place(
    work: Work,
    owner: ParticipantRow,
    ticket: Ticket,
    active: bool,
    old: ContinuousOrder | None,
    warnings: tuple[Problem, ...],
) -> Placement:
    book = StoredBook(work, ticket.contract)
    try:
        if old:
            order_id = old.id
            book.change(
                order_id, ticket, old.user if ticket == old.ticket else work.caller.user, active=active
            )
        else:
            order_id = book.add(owner.id, ticket, active=active)
    except SelfTradeError as error:
        text = msg("It would trade with your company's own order {id}.", id=error.resting)
        return Placement(None, problems=(Problem(Rule.SELF_TRADE, text),))
    _record(work, owner, order_id, ticket, active, old, warnings)
    numbers = book.save()
    made = trades.find(work, t.deliveries.c.order_id == order_id, t.deliveries.c.trade >= numbers.start)
    return Placement(order_store.by_id(work, order_id), tuple(reversed(made)), (), warnings)


def _record(
    work: Work,
    owner: ParticipantRow,
    order_id: int,
    ticket: Ticket,
    active: bool,
    old: ContinuousOrder | None,
    warnings: Sequence[Problem],
) -> None:
    if old is None:
        action = Action.ORDER_ENTERED
    else:
        action = (
            Action.ORDER_ACTIVATED
            if active and old.status is OrderStatus.HIBERNATED
            else Action.ORDER_CHANGED
        )
    extras = {
        "restriction": ticket.restriction,
        "peak": ticket.peak,
        "delta": ticket.delta,
        "until": ticket.until,
    }
    details = {"id": order_id, "order": ticket.label(work.profile)}
    record(work, action, owner.id, **details, **{name: value for name, value in extras.items() if value})
    if not active and (old is None or old.status is OrderStatus.ACTIVE):
        record(work, Action.ORDER_HIBERNATED, owner.id, **details)
    for warning in warnings:
        record(work, Action.ORDER_WARNING_ACCEPTED, owner.id, id=order_id, warning=warning.message)


@handles(HibernateOrders)
def hibernate_orders(work: Work, request: HibernateOrders) -> list[ContinuousOrder]:
    if request.order_id is None:
        chosen = order_store.find(work, order_store.ACTIVE, work.visible_participants())
    else:
        chosen = [order_store.live_by_id(work, request.order_id)]
    return [
        order_store.withdraw(work, order.id, OrderStatus.HIBERNATED)
        for order in chosen
        if order.status is OrderStatus.ACTIVE
    ]


@handles(CancelOrder)
def cancel_order(work: Work, request: CancelOrder) -> ContinuousOrder:
    return order_store.withdraw(
        work, order_store.live_by_id(work, request.order_id).id, OrderStatus.CANCELLED
    )

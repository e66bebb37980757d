"""Entering, changing and withdrawing orders, alone or in baskets."""

from collections.abc import Sequence
from dataclasses import replace

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.intraday import (
    Board,
    CancelOrder,
    ChangeOrder,
    EnterOrders,
    GetBoard,
    HibernateOrders,
    Order,
    OrderStatus,
    Placement,
)
from terminal.exchange.api.trail import Category, Severity
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.intraday import admission, order_store, trades
from terminal.exchange.embedded.intraday.board import get_board
from terminal.exchange.embedded.intraday.stored_book import StoredBook
from terminal.exchange.embedded.technical_log import log
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.contracts import intraday_limits
from terminal.market.orders import BasketRule, Restriction, Ticket
from terminal.market.problems import Problem, Rule
from terminal.matching.order_book import SelfTradeError
from terminal.text import msg


@handles(EnterOrders)
def enter_orders(work: Work, request: EnterOrders) -> list[Placement]:
    owner, most = work.subject(), intraday_limits(work.profile).max_basket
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
    owner: Record,
    tickets: Sequence[Ticket],
    rule: BasketRule,
    active: bool,
    heed_warnings: bool,
    old: Order | None = None,
) -> list[Placement]:
    """Each order meets the book as the ones before it left it. If the basket fails, all that is undone."""
    board = get_board(work, GetBoard())
    with work.db.begin_nested() as attempt:
        placed = [_place(work, owner, ticket, active, old, board) for ticket in tickets]
        if rule is BasketRule.LINKED:
            placed = [_unless_killed(placement) for placement in placed]
        if rule is not BasketRule.NONE and any(placement.problems for placement in placed):
            attempt.rollback()
            others = (Problem(Rule.BASKET, msg("Another order of the basket failed, so none was taken.")),)
            placed = [Placement(None, problems=placement.problems or others) for placement in placed]
        elif heed_warnings and any(placement.warnings for placement in placed):
            attempt.rollback()
            return [replace(placement, order=None, trades=()) for placement in placed]
    if reasons := [problem.message for placement in placed for problem in placement.problems]:
        log(work, Severity.ERROR, Category.OFFERS, msg("An intraday order was refused."), reasons)
    return placed


def _unless_killed(placement: Placement) -> Placement:
    if placement.order is None or placement.order.status is OrderStatus.FILLED:
        return placement
    return Placement(None, problems=(Problem(Rule.BASKET, msg("It cannot be filled whole at its price.")),))


def _place(
    work: Work, owner: Record, ticket: Ticket, active: bool, old: Order | None, board: Board
) -> Placement:
    if problems := admission.faults(work, owner, ticket, active=active, old=old):
        return Placement(None, problems=tuple(problems))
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
    warnings = tuple(admission.warnings(work, board, ticket)) if active else ()
    _record(work, owner, order_id, ticket, active, old, warnings)
    numbers = book.save()
    made = trades.find(work, t.deliveries.c.order_id == order_id, t.deliveries.c.trade >= numbers.start)
    return Placement(order_store.by_id(work, order_id), tuple(reversed(made)), (), warnings)


def _record(
    work: Work,
    owner: Record,
    order_id: int,
    ticket: Ticket,
    active: bool,
    old: Order | None,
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
def hibernate_orders(work: Work, request: HibernateOrders) -> list[Order]:
    if request.order_id is None:
        chosen = order_store.find(work, order_store.ACTIVE, work.visible_participants())
    else:
        chosen = [order_store.live_by_id(work, request.order_id)]
    return [
        order_store.withdraw(work, order, OrderStatus.HIBERNATED)
        for order in chosen
        if order.status is OrderStatus.ACTIVE
    ]


@handles(CancelOrder)
def cancel_order(work: Work, request: CancelOrder) -> Order:
    return order_store.withdraw(work, order_store.live_by_id(work, request.order_id), OrderStatus.CANCELLED)

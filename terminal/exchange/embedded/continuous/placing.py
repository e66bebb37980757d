"""One command's orders: all are judged first, and then placed under the basket's rule."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from terminal.errors import UserError
from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous.order_document import OrderCommand
from terminal.exchange.api.continuous.orders import OrderStatus, Placement
from terminal.exchange.api.trail import Category, Severity
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.continuous import admission, order_store, trades
from terminal.exchange.embedded.continuous.execution import execute, new_order
from terminal.exchange.embedded.continuous.headroom import Headroom
from terminal.exchange.embedded.continuous.signatures import ReceivedOrders
from terminal.exchange.embedded.technical_log import log
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.continuous_tables import OrderRow
from terminal.market.orders import BasketRule, Ticket
from terminal.market.problems import Problem, Rule
from terminal.market.rules import IntradayRules
from terminal.matching.continuous.order_book import SelfTradeError
from terminal.text import Message, msg


@dataclass(frozen=True, slots=True)
class _Judged:
    ticket: Ticket
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    uncovered: Problem | None = None  # it is beyond the guarantee, and its market hibernates such an order

    @property
    def untaken(self) -> Placement:
        return Placement(None, problems=self.problems, warnings=self.warnings)


class _BasketFailed(UserError):
    """It never says which order failed. Otherwise a basket that was made to fail could measure an iceberg."""

    def __init__(self, message: Message, rule: Rule) -> None:
        super().__init__(message)
        self.problem = Problem(rule, message)


class OrderPlacing:
    def __init__(
        self, work: Work, command: OrderCommand, *, active: bool, old: OrderRow | None = None
    ) -> None:
        """`old` is the order that the command changes."""
        self._work, self._owner, self._active, self._old = work, work.subject(), active, old
        self._received, self._heeds_warnings = ReceivedOrders(work, command), command.heed_warnings

    def place(self, tickets: Sequence[Ticket], rule: BasketRule = BasketRule.NONE) -> list[Placement]:
        headroom = Headroom(self._work, self._owner)
        if self._old and self._old.status is OrderStatus.ACTIVE:
            headroom.release(self._old.ticket)
        # Before the book is touched, so that no refusal depends on what an iceberg hides.
        judged = [self._judge(ticket, headroom, rule) for ticket in tickets]
        if rule is not BasketRule.NONE and any(order.problems for order in judged):
            others = (Problem(Rule.BASKET, msg("Another order of the basket failed, so none was taken.")),)
            placed = [Placement(None, problems=order.problems or others) for order in judged]
        elif self._heeds_warnings and any(order.warnings for order in judged):
            placed = [order.untaken for order in judged]
        else:
            placed = self._place_all(judged, rule)
        if reasons := [problem.message for placement in placed for problem in placement.problems]:
            log(self._work, Severity.ERROR, Category.OFFERS, msg("An order was refused."), reasons)
        return self._received.acknowledge(placed)

    def _judge(self, ticket: Ticket, headroom: Headroom, rule: BasketRule) -> _Judged:
        problems = admission.faults(self._work, self._owner, ticket, resting=self._old is not None)
        if problems or not self._active:
            return _Judged(ticket, tuple(problems))
        problems = headroom.take(ticket)
        if [problem.rule for problem in problems] == [Rule.GUARANTEE] and self._may_hibernate(ticket, rule):
            return _Judged(ticket, uncovered=problems[0])
        if problems:
            return _Judged(ticket, tuple(problems))
        return _Judged(ticket, warnings=tuple(admission.warnings(self._work, ticket)))

    def _may_hibernate(self, ticket: Ticket, rule: BasketRule) -> bool:
        """Not one that must fill with its basket, nor one that is hibernated on these terms already."""
        rules, old = self._work.profile.market(IntradayRules, ticket.contract.market), self._old
        is_activation = old is not None and old.status is OrderStatus.HIBERNATED and old.ticket == ticket
        return rules.beyond_guarantee == "hibernate" and rule is not BasketRule.LINKED and not is_activation

    def _place_all(self, judged: Sequence[_Judged], rule: BasketRule) -> list[Placement]:
        if rule is BasketRule.NONE:
            return [order.untaken if order.problems else self._place(order) for order in judged]
        try:
            with self._work.transaction.attempt():
                placed = [self._place(order) for order in judged]
                _require_whole(placed, rule)
        except _BasketFailed as failure:
            return [Placement(None, problems=(failure.problem,))] * len(judged)
        return placed

    def _place(self, judged: _Judged) -> Placement:
        work, old, ticket = self._work, self._old, judged.ticket
        status = OrderStatus.ACTIVE if self._active and not judged.uncovered else OrderStatus.HIBERNATED
        if old:
            user = old.user if ticket == old.ticket else work.caller.user
            order = replace(old, price=ticket.price, quantity=ticket.quantity, user=user, status=status)
        else:
            order = new_order(work, self._owner.id, ticket, status)
        try:
            done = execute(work, order, lambda: self._record(order, judged))
        except SelfTradeError as error:
            text = msg("It would trade with your company's own order {id}.", id=error.resting)
            return Placement(None, problems=(Problem(Rule.SELF_TRADE, text),))
        warnings = (judged.uncovered,) if judged.uncovered else judged.warnings
        made = tuple(trades.confirmation(work, side) for side in done.trades)
        return Placement(order_store.described(work, done.order), made, (), warnings)

    def _record(self, order: OrderRow, judged: _Judged) -> None:
        work, owner, ticket = self._work, self._owner.id, judged.ticket
        was, is_active = self._old and self._old.status, order.status is OrderStatus.ACTIVE
        if was is None:
            action = Action.ORDER_ENTERED
        elif was is OrderStatus.HIBERNATED and is_active:
            action = Action.ORDER_ACTIVATED
        else:
            action = Action.ORDER_CHANGED
        terms = {name: getattr(ticket, name) for name in ("restriction", "peak", "delta", "until")}
        given = {name: value for name, value in terms.items() if value}
        details = {"id": order.id, "order": ticket.label(work.profile)}
        record(work, action, owner, **details, **given, sha256=self._received.sha256)
        if judged.uncovered:
            record(work, Action.ORDER_STOPPED, owner, **details, reason=judged.uncovered.message)
        elif not is_active and was is not OrderStatus.HIBERNATED:
            record(work, Action.ORDER_HIBERNATED, owner, **details)
        for warning in judged.warnings:
            record(work, Action.ORDER_WARNING_ACCEPTED, owner, id=order.id, warning=warning.message)


def _require_whole(placed: Sequence[Placement], rule: BasketRule) -> None:
    if rule is BasketRule.LINKED and not all(
        p.order and p.order.status is OrderStatus.FILLED for p in placed
    ):
        text = msg("Other companies' orders cannot fill all of the basket, so none of it was taken.")
        raise _BasketFailed(text, Rule.BASKET)
    if not all(placement.order for placement in placed):
        text = msg("Part of the basket would trade with your own company, so none of it was taken.")
        raise _BasketFailed(text, Rule.SELF_TRADE)

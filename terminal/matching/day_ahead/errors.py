"""The two ways in which clearing can refuse."""

from terminal.errors import UserError
from terminal.text import Message, excerpt, msg


class BrokenBook(UserError):
    """The book cannot be cleared as it stands."""


class ClearingFailed(UserError):
    """The solver broke or the verifier refused its result. There is nothing to publish."""


def broken_order(order_id: str, fault: Message) -> BrokenBook:
    return BrokenBook(msg("Order {id}: {fault}", id=excerpt(str(order_id), 100), fault=fault))


def broken_region(fault: Message) -> BrokenBook:
    return BrokenBook(msg("The flow-based region: {fault}", fault=fault))


def broken_constraint(name: str, fault: Message) -> BrokenBook:
    return BrokenBook(msg("Constraint {id}: {fault}", id=excerpt(str(name), 100), fault=fault))


def failed_check(fault: Message) -> ClearingFailed:
    return ClearingFailed(msg("The result failed its check, so nothing is published: {fault}", fault=fault))


def solver_failure(status: str) -> ClearingFailed:
    return ClearingFailed(msg("The solver stopped with “{status}”, so there is no result.", status=status))

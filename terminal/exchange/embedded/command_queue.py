"""Commands take their turn on one thread. Orders that wait together share one durable write."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from terminal.auth.certificates import Certificate, Role
from terminal.errors import UserError
from terminal.exchange.api.continuous.orders import (
    CancelOrder,
    CancelOrderAsOperator,
    ChangeOrder,
    EnterOrders,
    HibernateOrders,
    SetIntradayTerms,
)
from terminal.exchange.api.day_ahead.offers import ApproveOffer, CancelOffers, SubmitOffer
from terminal.exchange.api.interface import Command

# These change orders and trades, and nothing that `Work.remembered` may hold.
_ORDER_FLOW = (EnterOrders, ChangeOrder, CancelOrder, HibernateOrders, CancelOrderAsOperator)
# From a trader, these change only her own company's offers or terms, and make nothing due.
_OWN_BUSINESS = (SubmitOffer, ApproveOffer, CancelOffers, SetIntradayTerms)
_BATCH_ORDERS = 64  # the first of a batch waits for the last


@dataclass(frozen=True, slots=True)
class QueuedCommand:
    certificate: Certificate
    command: Command[Any]
    arrived: datetime
    answer: Future[Any] = field(default_factory=Future)

    @property
    def is_order_flow(self) -> bool:
        return isinstance(self.command, _ORDER_FLOW)

    @property
    def is_own_business(self) -> bool:
        return isinstance(self.command, _OWN_BUSINESS) and self.certificate.role is Role.TRADER

    @property
    def orders(self) -> int:
        return max(len(self.command.tickets), 1) if isinstance(self.command, EnterOrders) else 1


class CommandQueue:
    def __init__(self, carry_out: Callable[[Sequence[QueuedCommand]], Sequence[object]]) -> None:
        """`carry_out` commits a batch, and gives each command's answer or refusal."""
        self._carry_out = carry_out
        self._waiting: deque[QueuedCommand] = deque()
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None  # there is one only while commands wait

    def add(self, queued: QueuedCommand) -> None:
        queued.answer.set_running_or_notify_cancel()  # a sender who hangs up cannot take it back
        with self._lock:
            if self._thread is None:
                thread = threading.Thread(target=self._run, name="commands")
                thread.start()
                self._thread = thread
            self._waiting.append(queued)

    def wait_until_empty(self) -> None:
        if thread := self._thread:
            thread.join()

    def _run(self) -> None:
        while batch := self._next_batch():
            self._answer(batch)

    def _next_batch(self) -> list[QueuedCommand]:
        with self._lock:
            if not self._waiting:
                self._thread = None
                return []
            batch = [self._waiting.popleft()]
            room = _BATCH_ORDERS - batch[0].orders if batch[0].is_order_flow else 0
            while self._waiting and self._waiting[0].is_order_flow and self._waiting[0].orders <= room:
                batch.append(self._waiting.popleft())
                room -= batch[-1].orders
            return batch

    def _answer(self, batch: Sequence[QueuedCommand]) -> None:
        try:
            outcomes = self._carry_out(batch)
        except BaseException as error:
            if len(batch) > 1 and not isinstance(error, UserError):  # one command's defect fails no other
                for queued in batch:
                    self._answer([queued])
                return
            outcomes = [error] * len(batch)
        for queued, outcome in zip(batch, outcomes, strict=True):
            if isinstance(outcome, BaseException):
                queued.answer.set_exception(outcome)
            else:
                queued.answer.set_result(outcome)

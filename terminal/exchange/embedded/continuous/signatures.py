"""The trader's signature on her orders, and the exchange's receipt for them."""

import hashlib
from dataclasses import replace

from sqlalchemy import insert

from terminal.auth.keys import Purpose, is_signed_by
from terminal.auth.receipts import OrderStatement, Receipt, TakenOrder
from terminal.exchange.api.continuous.order_document import OrderCommand, order_document
from terminal.exchange.api.continuous.orders import Placement
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.access import callers_certificate
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.continuous_tables import signed_orders
from terminal.text import msg

_INSERT = insert(signed_orders)


class ReceivedOrders:
    """A command without a signature is taken, since programs of release 0.1.0 send none."""

    def __init__(self, work: Work, command: OrderCommand) -> None:
        self._work, self._document, self._signature = work, order_document(command), command.signature
        self.sha256 = hashlib.sha256(self._document).hexdigest()
        if self._signature is not None and not is_signed_by(
            callers_certificate(work), Purpose.ORDER, self._document, self._signature
        ):
            raise Refusal(msg("The order's signature does not match its content or your certificate."))

    def acknowledge(self, placed: list[Placement]) -> list[Placement]:
        """Keeps her signature and adds the receipt, if any order was taken."""
        work, counters = self._work, self._work.transaction.counters
        first = next((number for number, placement in enumerate(placed) if placement.order), None)
        if first is None:
            return placed
        if self._signature is not None:
            signed = {"document": self._document, "signature": self._signature}
            key = {"audit_number": counters.audit_length, "certificate": work.caller.certificate}
            work.transaction.defer(_INSERT, key | signed)
        if work.authority is None:
            return placed
        statement = OrderStatement(
            participant=work.subject().eic,
            user=work.caller.user,
            orders=tuple(map(_taken, placed)),
            signed=self._signature is not None,
            received=work.now,
            simulated=work.practice,
            sha256=self.sha256,
            audit_number=counters.audit_length,
            audit_chain=counters.audit_head,
        )
        with_receipt = replace(placed[first], receipt=Receipt.issue(statement, work.authority))
        return [*placed[:first], with_receipt, *placed[first + 1 :]]


def _taken(placement: Placement) -> TakenOrder | None:
    order, trades = placement.order, tuple(trade.number for trade in placement.trades)
    return TakenOrder(order.id, order.revision, order.status, trades) if order else None

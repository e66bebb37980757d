"""Signs her orders, sends them, and keeps the exchange's receipt."""

from collections.abc import Callable
from dataclasses import replace

from terminal.auth.keys import Purpose, Signer
from terminal.auth.receipts import KeptReceipt
from terminal.desk.desk import Desk
from terminal.errors import UserError
from terminal.exchange.api.continuous import ContinuousOrder, Placement
from terminal.exchange.api.interface import Session
from terminal.exchange.api.order_document import OrderCommand, order_document
from terminal.exchange.api.values import check_values
from terminal.market.problems import Problem, Rule
from terminal.text import msg

KeepReceipt = Callable[[KeptReceipt, ContinuousOrder], object]  # with the first order that it is for


def signed(signer: Signer, command: OrderCommand) -> OrderCommand:
    check_values(command)  # a document cannot be made of just any value
    return replace(command, signature=signer.sign(Purpose.ORDER, order_document(command)))


def send(desk: Desk, command: OrderCommand) -> list[Placement]:
    """The same command may be sent again when its answer was lost."""

    def keep(kept: KeptReceipt, order: ContinuousOrder) -> None:
        delivery, sent = order.ticket.contract.day(desk.profile), desk.profile.date_of(order.changed)
        desk.exchange_files.keep_receipt(kept, order.id, delivery, sent)

    return send_as(desk.signer, desk.session, command, keep)


def send_as(
    signer: Signer, session: Session, command: OrderCommand, keep: KeepReceipt | None
) -> list[Placement]:
    """The orders stand whether or not their receipt can be saved, so a failure there is only a warning."""
    placements = session.call(signed(signer, command))
    for number, placement in enumerate(placements):
        if keep and placement.receipt and placement.order:
            try:
                keep(KeptReceipt(placement.receipt, order_document(command)), placement.order)
            except UserError as error:
                text = msg(
                    "The order was received, but its receipt was not kept. {cause}", cause=error.message
                )
                placements[number] = replace(
                    placement, warnings=(*placement.warnings, Problem(Rule.RECEIPT, text))
                )
    return placements

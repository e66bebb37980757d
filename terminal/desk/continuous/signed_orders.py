"""Signs her orders, sends them, and keeps the exchange's receipt."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from terminal.auth.keys import Purpose, Signer
from terminal.auth.receipts import KeptReceipt, Receipt
from terminal.desk.desk import Desk
from terminal.errors import UserError
from terminal.exchange.api.continuous.order_document import OrderCommand, order_document
from terminal.exchange.api.continuous.orders import ContinuousOrder, Placement
from terminal.exchange.api.interface import Session
from terminal.exchange.api.values import check_values
from terminal.market.problems import Problem, Rule
from terminal.stored import StoredFile
from terminal.text import msg

ReceiptPlace = Callable[[Receipt, ContinuousOrder], Path]  # given the first order that it is for


def signed(signer: Signer, command: OrderCommand) -> OrderCommand:
    check_values(command)  # a document cannot be made of just any value
    return replace(command, signature=signer.sign(Purpose.ORDER, order_document(command)))


def send(desk: Desk, command: OrderCommand) -> list[Placement]:
    """The same command may be sent again when its answer was lost."""
    return send_as(desk.signer, desk.session, command, partial(_path, desk))


def send_as(
    signer: Signer, session: Session, command: OrderCommand, place: ReceiptPlace | None
) -> list[Placement]:
    """The orders stand whether or not their receipt can be saved, so a failure there is only a warning."""
    placements = session.call(signed(signer, command))
    for number, placement in enumerate(placements):
        if place and placement.receipt and placement.order:
            try:
                kept = KeptReceipt(placement.receipt, order_document(command))
                StoredFile(place(placement.receipt, placement.order), KeptReceipt).save(kept)
            except UserError as error:
                text = msg(
                    "The order was received, but its receipt was not kept. {cause}", cause=error.message
                )
                placements[number] = replace(
                    placement, warnings=(*placement.warnings, Problem(Rule.RECEIPT, text))
                )
    return placements


def receipt_path(desk: Desk, placements: Sequence[Placement]) -> Path | None:
    """Where `send` has kept their receipt."""
    for placement in placements:
        if placement.receipt and placement.order:
            path = _path(desk, placement.receipt, placement.order)
            return path if path.is_file() else None
    return None


def _path(desk: Desk, receipt: Receipt, first: ContinuousOrder) -> Path:
    delivery, sent = first.ticket.contract.day(desk.profile), desk.profile.date_of(first.changed)
    return desk.exchange_files.receipt_path(receipt, first.id, delivery, sent)

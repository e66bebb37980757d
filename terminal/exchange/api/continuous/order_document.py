"""What a trader signs when she enters or changes orders.

docs/developer/api.md gives the form, which never changes.
"""

from datetime import UTC, datetime
from decimal import Decimal

import msgspec

from terminal.exchange.api.continuous.orders import ChangeOrder, EnterOrders
from terminal.exchange.api.interface import name_of
from terminal.market.orders import Ticket

OrderCommand = EnterOrders | ChangeOrder


def order_document(command: OrderCommand) -> bytes:
    """It holds the command's id, so a signature cannot be used for a second order."""
    terms: dict[str, object] = {"request": name_of(type(command)), "command_id": command.command_id}
    if isinstance(command, EnterOrders):
        tickets = [_terms_of(ticket) for ticket in command.tickets]
        terms |= {"rule": command.rule, "hibernated": command.hibernated, "tickets": tickets}
    else:
        terms |= {
            "order_id": command.order_id,
            "price": _amount(command.price),
            "quantity": _amount(command.quantity),
            "activate": command.activate,
            "revision": command.revision,
        }
    return msgspec.json.encode(terms, order="sorted")


def command_in(document: bytes) -> OrderCommand:
    """The command that a document was made from."""
    is_entry = msgspec.json.decode(document)["request"] == name_of(EnterOrders)
    return msgspec.json.decode(document, type=EnterOrders if is_entry else ChangeOrder)


def _terms_of(ticket: Ticket) -> dict[str, object]:
    contract = ticket.contract
    return {
        "contract": {
            "market": contract.market,
            "start": _instant(contract.start),
            "hours": contract.hours,
            "minutes": contract.minutes,
            "shape": contract.shape,
        },
        "side": ticket.side,
        "price": _amount(ticket.price),
        "quantity": _amount(ticket.quantity),
        "restriction": ticket.restriction,
        "peak": _amount(ticket.peak),
        "delta": _amount(ticket.delta),
        "until": _instant(ticket.until),
    }


def _amount(value: Decimal | None) -> str | None:
    if value is None:
        return None
    return f"{value.normalize():f}" if value else "0"


def _instant(moment: datetime | None) -> datetime | None:
    return moment and moment.astimezone(UTC)

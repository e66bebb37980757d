"""What a trader signs when she bids in balancing or for reserves. docs/developer/api.md gives the form."""

from dataclasses import asdict
from decimal import Decimal
from typing import get_args

import msgspec

from terminal.exchange.api.balancing.reserves import PoolReserve, SubmitReserveOffer
from terminal.exchange.api.balancing.units import SubmitBalancingOffer, SubmitFixedOffer
from terminal.exchange.api.interface import name_of

BalancingBid = SubmitBalancingOffer | SubmitFixedOffer | SubmitReserveOffer | PoolReserve

_KINDS = {name_of(kind): kind for kind in get_args(BalancingBid)}


def bid_document(bid: BalancingBid) -> bytes:
    """It holds the command's id, so a signature cannot be used for a second bid."""
    terms = asdict(bid, dict_factory=lambda fields: {name: _fixed_form(value) for name, value in fields})
    del terms["signature"]
    return msgspec.json.encode(terms | {"request": name_of(type(bid))}, order="sorted")


def bid_in(document: bytes) -> BalancingBid:
    """The command that a document was made from, without its signature."""
    bid: BalancingBid = msgspec.json.decode(document, type=_KINDS[msgspec.json.decode(document)["request"]])
    return bid


def _fixed_form(value: object) -> object:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}" if value else "0"
    return value

"""The exchange's signed statement of what it received, and when. It is checked offline, without a PIN."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

import msgspec

from terminal.auth.certificates import read_certificate
from terminal.auth.keys import KeyPair, Purpose, is_signed_by
from terminal.errors import UserError
from terminal.market.offer import OfferKey
from terminal.text import Message, msg


@dataclass(frozen=True, slots=True)
class Statement:
    participant: str
    user: str
    offer: OfferKey
    version: int
    awaits_approval: bool
    received: datetime
    simulated: bool  # by a practice clock
    sha256: str  # of the offer file
    audit_number: int  # the trail had this entry, with this chain value
    audit_chain: str


@dataclass(frozen=True, slots=True)
class TakenOrder:
    """As the command left it."""

    id: int
    revision: int
    status: str
    trades: tuple[int, ...]  # the numbers of those that it made at once


@dataclass(frozen=True, slots=True)
class OrderStatement:
    participant: str
    user: str
    orders: tuple[TakenOrder | None, ...]  # as in the document; None was not taken
    signed: bool  # by her, which a program need not do
    received: datetime
    simulated: bool
    sha256: str  # of the order document
    audit_number: int
    audit_chain: str

    @property
    def label(self) -> Message:
        """The orders of one command are numbered without gaps."""
        first, *others = (order.id for order in self.orders if order)
        if not others:
            return msg("Order {id}", id=first)
        return msg("Orders {first} to {last}", first=first, last=others[-1])


@dataclass(frozen=True, slots=True)
class Receipt:
    statement: str  # JSON, kept as the text that was signed
    signature: bytes
    authority: bytes

    @staticmethod
    def issue(statement: Statement | OrderStatement, authority: KeyPair) -> "Receipt":
        text = msgspec.json.encode(statement)
        return Receipt(text.decode(), authority.sign(Purpose.RECEIPT, text), authority.certificate.der)

    def verified(self) -> Statement | OrderStatement:
        """Whether its authority is the right one is for the caller to judge."""
        text = self.statement.encode()
        if is_signed_by(read_certificate(self.authority), Purpose.RECEIPT, text, self.signature):
            with suppress(msgspec.DecodeError):
                return msgspec.json.decode(text, type=Statement)
            with suppress(msgspec.DecodeError):
                return msgspec.json.decode(text, type=OrderStatement)
        raise UserError(msg("The receipt was altered: the exchange's signature does not match it."))


@dataclass(frozen=True, slots=True)
class KeptReceipt:
    """A receipt with the offer file, or the order document, that it is for."""

    receipt: Receipt
    document: bytes

    def verified(self) -> Statement | OrderStatement:
        statement = self.receipt.verified()
        if statement.sha256 != hashlib.sha256(self.document).hexdigest():
            if isinstance(statement, OrderStatement):
                raise UserError(msg("The order in this receipt is not the one that the exchange signed for."))
            raise UserError(msg("The offer in this receipt is not the one that the exchange signed for."))
        return statement

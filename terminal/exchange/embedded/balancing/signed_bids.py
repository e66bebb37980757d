"""Checks and keeps the signature of each firm bid, and holds back a bid that needs approval."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, insert, update

from terminal.auth.keys import Purpose, is_signed_by
from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.bid_document import BalancingBid, bid_document
from terminal.exchange.api.balancing.bids import BidOutcome
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.access import callers_certificate
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import SignedBidRow
from terminal.text import Message, msg

_s = b.signed_bids.c


@dataclass(frozen=True, slots=True)
class CheckedBid:
    """A bid that the rules allow now, and that has changed nothing yet."""

    subject: str  # the same for the bids that replace each other
    title: Message
    closes: datetime
    enter: Callable[[str], int | None]  # makes it count; takes the document's digest, and gives any version


def receive(work: Work, bid: BalancingBid, checked: CheckedBid) -> BidOutcome:
    document, owner = bid_document(bid), work.subject()
    require_signed(work, Purpose.BALANCING_BID, document, bid.signature)
    drop_pending(work, checked.subject, owner.id)
    work.db.execute(
        insert(b.signed_bids).values(
            participant_id=owner.id,
            subject=checked.subject,
            title=checked.title,
            user=work.caller.user,
            sent=work.now,
            pending_until=checked.closes if owner.needs_approval else None,
            document=document,
            certificate=work.caller.certificate,
            signature=bid.signature,
        )
    )
    if not owner.needs_approval:
        return BidOutcome(awaits_approval=False, version=checked.enter(digest_of(document)))
    details = {"bid": checked.title, "lapses": work.clock_text(checked.closes), "sha256": digest_of(document)}
    record(work, Action.BID_APPROVAL_WANTED, owner.id, **details)
    return BidOutcome(awaits_approval=True)


def digest_of(document: bytes) -> str:
    return hashlib.sha256(document).hexdigest()


def require_signed(work: Work, purpose: Purpose, document: bytes, signature: bytes) -> None:
    if not is_signed_by(callers_certificate(work), purpose, document, signature):
        raise Refusal(msg("The offer's signature does not match its content or your certificate."))


def pending(work: Work, owner_id: int, *conditions: ColumnElement[bool]) -> list[SignedBidRow]:
    """The most urgent first."""
    own = _s.participant_id == owner_id, _s.pending_until > work.now
    return work.find(SignedBidRow, *own, *conditions, order_by=[_s.pending_until, _s.id])


def is_pending(work: Work, subject: str, owner_id: int) -> bool:
    return bool(pending(work, owner_id, _s.subject == subject))


def drop_pending(work: Work, subject: str, owner_id: int | None = None) -> bool:
    """One company's, or everyone's. Says whether there was any."""
    whose = [] if owner_id is None else [_s.participant_id == owner_id]
    dropping = update(b.signed_bids).where(_s.subject == subject, _s.pending_until > work.now, *whose)
    return bool(work.db.execute(dropping.values(pending_until=None)).rowcount)

"""A second trader's approval of a balancing or reserve bid, where the company requires one."""

from sqlalchemy import update

from terminal.auth.keys import Purpose
from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.bid_document import BalancingBid, bid_in
from terminal.exchange.api.balancing.bids import (
    ApproveBid,
    BidOutcome,
    DiscardBid,
    ListPendingBids,
    PendingBid,
)
from terminal.exchange.api.balancing.reserves import PoolReserve, SubmitReserveOffer
from terminal.exchange.api.balancing.units import SubmitBalancingOffer, SubmitFixedOffer
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import offers, reserve_offers, signed_bids
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import SignedBidRow
from terminal.text import msg


@handles(ListPendingBids)
def list_pending(work: Work, _request: ListPendingBids) -> list[PendingBid]:
    return [
        PendingBid(row.id, row.title, row.user, row.sent, row.pending_until, row.document)
        for row in signed_bids.pending(work, work.subject().id)
        if row.pending_until
    ]


@handles(ApproveBid)
def approve_bid(work: Work, request: ApproveBid) -> BidOutcome:
    row = _pending(work, request.bid_id)
    if row.user.casefold() == work.caller.user.casefold():
        raise Refusal(msg("You sent this offer yourself. Another trader must approve it."))
    signed_bids.require_signed(work, Purpose.APPROVAL, row.document, request.signature)
    checked, digest = _checked_again(work, bid_in(row.document)), signed_bids.digest_of(row.document)
    approval = {"approver": work.caller.certificate, "approval": request.signature}
    work.db.execute(update(b.signed_bids).filter_by(id=row.id).values(pending_until=None, **approval))
    record(work, Action.BID_APPROVED, row.participant_id, bid=row.title, sha256=digest)
    return BidOutcome(awaits_approval=False, version=checked.enter(digest))


@handles(DiscardBid)
def discard_bid(work: Work, request: DiscardBid) -> None:
    row = _pending(work, request.bid_id)
    signed_bids.drop_pending(work, row.subject, row.participant_id)
    record(work, Action.BID_DISCARDED, row.participant_id, bid=row.title)


def _pending(work: Work, bid_id: int) -> SignedBidRow:
    for row in signed_bids.pending(work, work.subject().id, b.signed_bids.c.id == bid_id):
        return row
    raise Refusal(msg("This offer is not awaiting approval."))


def _checked_again(work: Work, bid: BalancingBid) -> signed_bids.CheckedBid:
    """The unit, its capacity or the company's rights may have changed since the bid was sent."""
    match bid:
        case SubmitBalancingOffer():
            return offers.checked_daily_offer(work, bid)
        case SubmitFixedOffer():
            return offers.checked_fixed_offer(work, bid)
        case SubmitReserveOffer():
            return reserve_offers.checked_offer(work, bid)
        case PoolReserve():
            return reserve_offers.checked_pooling(work, bid)

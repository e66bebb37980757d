"""Signs and sends balancing and reserve bids, and approves those of a colleague."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import TypeVar

from terminal.auth.keys import Purpose
from terminal.desk.desk import Desk
from terminal.errors import UserError
from terminal.exchange.api.balancing.bid_document import BalancingBid, bid_document
from terminal.exchange.api.balancing.bids import ApproveBid, BidOutcome, PendingBid
from terminal.exchange.api.balancing.units import SubmitBalancingOffer
from terminal.exchange.api.values import check_values
from terminal.text import Message, msg

_Bid = TypeVar("_Bid", bound=BalancingBid)


def signed(desk: Desk, bid: _Bid) -> _Bid:
    check_values(bid)  # a document cannot be made of just any value
    return replace(bid, signature=desk.signer.sign(Purpose.BALANCING_BID, bid_document(bid)))


def send_bid(desk: Desk, bid: BalancingBid) -> BidOutcome:
    return desk.call(signed(desk, bid))


def approval_of(desk: Desk, pending: PendingBid) -> ApproveBid:
    return ApproveBid(pending.id, desk.signer.sign(Purpose.APPROVAL, pending.document))


def send_days(desk: Desk, own: SubmitBalancingOffer, later: Sequence[SubmitBalancingOffer]) -> BidOutcome:
    """The exchange takes or refuses each day by itself. Gives the outcome of `own`.

    That day goes last, so that after a refusal its version is unchanged and she can send it all again.
    """
    taken: list[date] = []
    for command in (*later, own):
        try:
            outcome = send_bid(desk, command)
        except UserError as error:
            if later:
                error.message = _stopped(taken, command.day, error.message)
            raise
        taken.append(command.day)
    return outcome


def _stopped(taken: Sequence[date], day: date, cause: Message) -> Message:
    if not taken:
        return msg("Sending stopped at {day}, and no other day was sent. {cause}", day=day, cause=cause)
    return msg(
        "The offer was taken for {days}, and stands there. Sending stopped at {day}, "
        "and no other day was sent. {cause}",
        days=", ".join(map(str, taken)),
        day=day,
        cause=cause,
    )

"""Penalties for withdrawing or refusing to sign, and the suspension that comes with them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from sqlalchemy import insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.bilateral.auctions import ListPenalties, Penalty, RecordPenaltyPayment
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.continuous import order_store
from terminal.exchange.embedded.right_to_bid import why_not_entitled
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage.bilateral_tables import PenaltyRow, penalties, penalty_shares
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import plain, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.products import equal_shares
from terminal.market.rules import BILATERAL, BilateralRules
from terminal.text import Message, msg


def impose(work: Work, participant_id: int, cause: Message, tender_id: int | None = None) -> int:
    amount = rounded(work.profile.market(BilateralRules).penalty)
    row = {"participant_id": participant_id, "tender_id": tender_id, "imposed": work.now, "cause": cause}
    penalty: int = work.db.scalars(
        insert(penalties).values(**row, amount=amount).returning(penalties.c.id)
    ).one()
    details = {"amount": amount, "currency": work.profile.currency, "cause": cause}
    record(work, Action.PENALTY_IMPOSED, participant_id, **details)
    order_store.cancel_all(work, participant_id, BILATERAL)
    return penalty


def of_tender(work: Work, tender_id: int) -> Sequence[int]:
    """The ids of those that were imposed for withdrawing from that auction."""
    return work.db.scalars(select(penalties.c.id).filter_by(tender_id=tender_id)).all()


def share_out(work: Work, penalty_id: int, bidders: Sequence[int]) -> None:
    """Among the session's other bidders. In an auction they are secret, so it waits for the session."""
    (penalty,) = work.find(PenaltyRow, penalties.c.id == penalty_id)
    others = [bidder for bidder in dict.fromkeys(bidders) if bidder != penalty.participant_id]
    for bidder, amount in zip(others, equal_shares(penalty.amount, len(others)), strict=True):
        work.db.execute(
            insert(penalty_shares).values(penalty_id=penalty_id, participant_id=bidder, amount=amount)
        )
        if not work.participant(bidder).simulated:
            details = {"amount": plain(amount, 2), "currency": work.profile.currency, "cause": penalty.cause}
            record(work.as_system(), Action.PENALTY_SHARED, bidder, **details)


def _suspended_until(work: Work, penalty: PenaltyRow) -> date | None:
    return penalty.paid and penalty.paid + work.profile.market(BilateralRules).suspension_days * ONE_DAY


def why_barred(work: Work, participant: ParticipantRow, last_day: date) -> Message | None:
    """From making a new offer, in any kind of session, that delivers until `last_day`."""
    for penalty in work.find(PenaltyRow, penalties.c.participant_id == participant.id):
        until = _suspended_until(work, penalty)
        if until is None:
            return msg(
                "{name} is suspended from bilateral trading until its penalty is paid.", name=participant.name
            )
        if work.today <= until:
            return msg(
                "{name} is suspended from bilateral trading through {day}.", name=participant.name, day=until
            )
    return why_not_entitled(work, participant, last_day)


@handles(ListPenalties)
def list_penalties(work: Work, _request: ListPenalties) -> list[Penalty]:
    own, p, s = work.caller.participant_id, penalties.c, penalty_shares.c
    shares = dict(work.db.execute(select(s.penalty_id, s.amount).where(s.participant_id == own)).all())
    rows = work.find(PenaltyRow, work.visible_participants() | p.id.in_(shares), order_by=[p.id.desc()])
    owners = work.participants(row.participant_id for row in rows)
    return [
        Penalty(
            r.id,
            owners[r.participant_id].name,
            r.imposed,
            r.cause,
            r.amount,
            r.paid,
            _suspended_until(work, r),
            shares.get(r.id),
        )
        for r in rows
    ]


@handles(RecordPenaltyPayment)
def record_penalty_payment(work: Work, request: RecordPenaltyPayment) -> None:
    this = penalties.c.id == request.penalty_id
    if not (penalty := work.first(PenaltyRow, this, penalties.c.paid.is_(None))):
        raise Refusal(msg("There is no such unpaid penalty."))
    work.db.execute(update(penalties).where(this).values(paid=work.today))
    until = _suspended_until(work, replace(penalty, paid=work.today))
    record(work, Action.PENALTY_PAID, penalty.participant_id, until=until)

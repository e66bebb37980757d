"""Penalties for withdrawing or refusing to sign, and the suspension that comes with them."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.bilateral import ListPenalties, Penalty, RecordPenaltyPayment
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.continuous import order_store
from terminal.exchange.embedded.entitlement import why_not_entitled
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import plain, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.products import equal_shares
from terminal.text import Message, msg


def impose(work: Work, participant_id: int, cause: Message, tender_id: int | None = None) -> int:
    amount = rounded(work.profile.bilateral_rules.penalty)
    row = {"participant_id": participant_id, "tender_id": tender_id, "imposed": work.now, "cause": cause}
    penalty: int = work.db.scalars(
        insert(t.penalties).values(**row, amount=amount).returning(t.penalties.c.id)
    ).one()
    details = {"amount": amount, "currency": work.profile.currency, "cause": cause}
    record(work, Action.PENALTY_IMPOSED, participant_id, **details)
    order_store.cancel_all(work, participant_id)
    return penalty


def share_out(work: Work, penalty_id: int, bidders: Sequence[int]) -> None:
    """Among the session's other bidders. For an auction that waits until they are no longer secret."""
    penalty = work.db.execute(select(t.penalties).filter_by(id=penalty_id)).one()
    others = [bidder for bidder in dict.fromkeys(bidders) if bidder != penalty.participant_id]
    for bidder, amount in zip(others, equal_shares(penalty.amount, len(others)), strict=True):
        work.db.execute(
            insert(t.penalty_shares).values(penalty_id=penalty_id, participant_id=bidder, amount=amount)
        )
        if not work.participant(bidder).simulated:
            details = {"amount": plain(amount, 2), "currency": work.profile.currency, "cause": penalty.cause}
            record(work.as_system(), Action.PENALTY_SHARED, bidder, **details)


def _suspended_until(work: Work, penalty: Record) -> date | None:
    paid: date | None = penalty.paid
    return paid and paid + work.profile.bilateral_rules.suspension_days * ONE_DAY


def why_barred(work: Work, participant: Record, last_day: date) -> Message | None:
    """From making a new offer, in any kind of session, that delivers until `last_day`."""
    for penalty in work.db.execute(select(t.penalties).filter_by(participant_id=participant.id)).all():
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
    own, p, s = work.caller.participant_id, t.penalties.c, t.penalty_shares.c
    shares = dict(work.db.execute(select(s.penalty_id, s.amount).where(s.participant_id == own)).all())
    query = select(t.penalties, t.participants.c.name).join(t.participants).order_by(p.id.desc())
    return [
        Penalty(
            r.id, r.name, r.imposed, r.cause, r.amount, r.paid, _suspended_until(work, r), shares.get(r.id)
        )
        for r in work.db.execute(query.where(work.visible_participants() | p.id.in_(shares)))
    ]


@handles(RecordPenaltyPayment)
def record_penalty_payment(work: Work, request: RecordPenaltyPayment) -> None:
    unpaid = t.penalties.c.id == request.penalty_id, t.penalties.c.paid.is_(None)
    penalty = work.db.execute(
        update(t.penalties).where(*unpaid).values(paid=work.today).returning(t.penalties)
    ).first()
    if penalty is None:
        raise Refusal(msg("There is no such unpaid penalty."))
    record(work, Action.PENALTY_PAID, penalty.participant_id, until=_suspended_until(work, penalty))

"""Objections to confirmations, and the operator's answers."""

from dataclasses import replace

from sqlalchemy import ColumnElement, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.results import (
    DecideObjection,
    FileObjection,
    ListObjections,
    Objection,
    ObjectionStatus,
)
from terminal.exchange.embedded import settlement
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import confirmations, schedule
from terminal.exchange.embedded.day_ahead.results import published_results
from terminal.exchange.embedded.work import Work, checked_text, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import fits, plain
from terminal.market.problems import Rule
from terminal.market.settlement import Segment
from terminal.market.timetable import Milestone
from terminal.text import Message, msg

_o = t.objections.c


def find(work: Work, *conditions: ColumnElement[bool]) -> list[Objection]:
    query = select(t.objections, t.participants.c.name).join(t.participants)
    rows = work.db.execute(query.where(work.visible_participants(), *conditions).order_by(_o.id.desc()))
    return [
        Objection(
            id=row.id,
            confirmation=row.confirmation,
            confirmation_version=row.confirmation_version,
            day=row.day,
            company=row.name,
            user=row.user,
            filed=row.filed,
            reason=row.reason,
            status=row.status,
            answer=row.answer,
            answered=row.answered,
        )
        for row in rows
    ]


@handles(ListObjections)
def list_objections(work: Work, request: ListObjections) -> list[Objection]:
    return find(work) if request.day is None else find(work, _o.day == request.day)


@handles(FileObjection)
def file_objection(work: Work, request: FileObjection) -> Objection:
    trade = confirmations.named(work, request.confirmation)
    reason = checked_text(request.reason, msg("The reason"))
    deadline = schedule.timetable(work, trade.day).times[Milestone.OBJECTIONS]
    if work.now >= deadline:
        text = msg(
            "The time for objections for {day} ended at {time}.",
            day=trade.day,
            time=work.clock_text(deadline),
        )
        raise Refusal(text, Rule.GATE_CLOSED)
    if trade.objection is ObjectionStatus.OPEN:
        raise Refusal(msg("Your objection to {id} is still awaiting its answer.", id=trade.id))
    work.db.execute(
        insert(t.objections).values(
            participant_id=work.caller.participant_id,
            day=trade.day,
            confirmation=trade.id,
            confirmation_version=trade.version,
            user=work.caller.user,
            filed=work.now,
            reason=reason,
            status=ObjectionStatus.OPEN,
        )
    )
    record(
        work,
        Action.OBJECTION_FILED,
        work.caller.audience,
        day=trade.day,
        confirmation=trade.id,
        reason=reason,
    )
    return find(work, _o.confirmation == trade.id)[0]


@handles(DecideObjection)
def decide_objection(work: Work, request: DecideObjection) -> Objection:
    waiting = find(work, _o.id == request.objection_id, _o.status == ObjectionStatus.OPEN)
    if not waiting:
        raise Refusal(msg("No such objection is awaiting an answer."))
    corrects = request.quantity is not None or request.price is not None
    if corrects and not request.upheld:
        raise Refusal(msg("Only an objection that is upheld can correct a confirmation."))
    status = ObjectionStatus.UPHELD if request.upheld else ObjectionStatus.REJECTED
    answer(work, waiting[0], status, checked_text(request.answer, msg("The answer")))
    if corrects:
        _correct(work, waiting[0], request)
    return find(work, _o.id == request.objection_id)[0]


def answer(work: Work, objection: Objection, status: ObjectionStatus, text: str | Message) -> None:
    change = (
        update(t.objections)
        .where(_o.id == objection.id)
        .values(status=status, answer=text, answered=work.now)
    )
    owner = work.db.scalars(change.returning(_o.participant_id)).one()
    details = {"day": objection.day, "confirmation": objection.confirmation, "decision": status.label}
    record(work, Action.OBJECTION_DECIDED, owner, answer=text, **details)


def _correct(work: Work, objection: Objection, request: DecideObjection) -> None:
    profile, old = work.profile, confirmations.named(work, objection.confirmation)
    results, trade = published_results(work, old.day), confirmations.trade_of(old)
    if (quantity := request.quantity) is not None:
        offered = sum(pair.quantity for pair in old.pairs)
        if not (0 <= quantity <= offered and fits(quantity, profile.quantity_decimals)):
            tick = profile.quantity_tick
            raise Refusal(msg("The quantity is 0 to {most} MW, in steps of {tick}.", most=offered, tick=tick))
        trade = replace(trade, quantity=quantity)
    if (price := request.price) is not None:
        scale = profile.price_scale(old.day, results.rate)
        if not (scale and price in scale and fits(price, profile.price_decimals)):
            raise Refusal(msg("The price must be on the scale, with up to two decimals."))
        trade = replace(trade, corrected_price=price)
    confirmations.reissue(work, old, results, trade)
    participant, new = work.subject(old.participant), confirmations.named(work, old.id)
    settlement.update_obligation(work, participant, old.day, Segment.DAY_AHEAD)
    figures = {"quantity": plain(new.quantity, profile.quantity_decimals), "price": new.price, "day": new.day}
    record(
        work,
        Action.CONFIRMATION_CORRECTED,
        participant.id,
        confirmation=new.id,
        version=new.version,
        **figures,
    )
    work.review(participant.id)

"""Objections to any confirmation or note. The operator answers for the exchange, and the TSO for itself."""

from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy import ColumnElement, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.documents import DocumentKind, document_name
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.objections import (
    DecideObjection,
    FileObjection,
    ListObjections,
    Objection,
    ObjectionStatus,
)
from terminal.exchange.embedded import documents, settlement
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import confirmations, corrections, schedule
from terminal.exchange.embedded.imbalance import periods
from terminal.exchange.embedded.work import Work, checked_text, handles
from terminal.exchange.storage import tables as t
from terminal.market.problems import Rule
from terminal.market.timetable import Milestone
from terminal.text import Message, msg

_o = t.objections.c
_TO_THE_EXCHANGE = _o.kind.in_([kind for kind in DocumentKind if kind.is_answered_by_operator])


@dataclass(frozen=True, slots=True)
class _Disputed:
    kind: DocumentKind
    reference: str
    version: int
    day: date
    deadline: datetime

    @property
    def name(self) -> Message | str:
        return _in_sentences(self.kind, self.reference, self.day)


def _in_sentences(kind: DocumentKind, reference: str, day: date) -> Message | str:
    return document_name(kind, reference, day) if kind is DocumentKind.DAILY_NOTE else reference


def find(work: Work, *conditions: ColumnElement[bool]) -> list[Objection]:
    query = select(t.objections, t.participants.c.name).join(t.participants)
    rows = work.db.execute(query.where(_seen(work), *conditions).order_by(_o.id.desc()))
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
            kind=row.kind,
            period=row.period,
            figure=row.figure,
            answer_by=row.answer_by,
            adjustment=row.adjustment,
        )
        for row in rows
    ]


def _seen(work: Work) -> ColumnElement[bool]:
    if work.caller.role.has_company:
        return work.visible_participants()
    return ~_TO_THE_EXCHANGE if work.caller.is_tso else _TO_THE_EXCHANGE


@handles(ListObjections)
def list_objections(work: Work, request: ListObjections) -> list[Objection]:
    return find(work) if request.day is None else find(work, _o.day == request.day)


@handles(FileObjection)
def file_objection(work: Work, request: FileObjection) -> Objection:
    disputed = _named(work, request.confirmation.strip())
    kind, reference, day = disputed.kind, disputed.reference, disputed.day
    reason = checked_text(request.reason, msg("The reason"))
    is_trade = kind is DocumentKind.TRADE_CONFIRMATION  # it has one period, and is its own figure
    period = checked_text(request.period, msg("The period"), 200, required=not is_trade)
    figure = checked_text(request.figure, msg("The disputed figure"), 200, required=not is_trade)
    if work.now >= disputed.deadline:
        text = msg(
            "The time for objections for {day} ended at {time}.",
            day=day if kind.is_answered_by_operator else reference,
            time=work.clock_text(disputed.deadline),
        )
        raise Refusal(text, Rule.GATE_CLOSED)
    if find(work, _o.confirmation == reference, _o.status == ObjectionStatus.OPEN):
        raise Refusal(msg("Your objection to {id} is still awaiting its answer.", id=disputed.name))
    answer_by = documents.working_days(work).answer_by(documents.periods_of(kind), work.today)
    work.db.execute(
        insert(t.objections).values(
            participant_id=work.caller.participant_id,
            day=day,
            kind=kind,
            confirmation=reference,
            confirmation_version=disputed.version,
            user=work.caller.user,
            filed=work.now,
            period=period,
            figure=figure,
            reason=reason,
            status=ObjectionStatus.OPEN,
            answer_by=None if is_trade else answer_by,
        )
    )
    action = Action.OBJECTION_FILED if kind.is_answered_by_operator else Action.DOCUMENT_OBJECTED
    named = {} if is_trade else {"period": period, "figure": figure}
    record(work, action, work.caller.audience, day=day, confirmation=disputed.name, reason=reason, **named)
    return find(work, _o.confirmation == reference)[0]


def _named(work: Work, reference: str) -> _Disputed:
    own, calendar = work.subject(), work.profile.day
    if issued := documents.latest(work, own, reference):
        deadline = calendar(issued.object_by).end
        return _Disputed(issued.kind, reference, issued.version, issued.first_day, deadline)
    if (note := settlement.named_note(work, own, reference)) and note.object_by:
        return _Disputed(DocumentKind.DAILY_NOTE, reference, 1, note.day, calendar(note.object_by).end)
    trade = confirmations.named(work, reference)
    deadline = schedule.timetable(work, trade.day).times[Milestone.OBJECTIONS]
    return _Disputed(DocumentKind.TRADE_CONFIRMATION, trade.id, trade.version, trade.day, deadline)


@handles(DecideObjection)
def decide_objection(work: Work, request: DecideObjection) -> Objection:
    waiting = find(work, _o.id == request.objection_id, _o.status == ObjectionStatus.OPEN)
    if not waiting:
        raise Refusal(msg("No such objection is awaiting an answer."))
    objection, corrects = waiting[0], request.quantity is not None or request.price is not None
    if (corrects or request.adjustment is not None) and not request.upheld:
        raise Refusal(msg("Only an objection that is upheld can correct a figure."))
    if corrects and objection.kind is not DocumentKind.TRADE_CONFIRMATION:
        raise Refusal(msg("A note is not corrected by a quantity or a price. Correct what it rests on."))
    if request.adjustment is not None and objection.kind is not DocumentKind.DAILY_NOTE:
        raise Refusal(msg("Only a daily settlement note is corrected by an adjustment."))
    status = ObjectionStatus.UPHELD if request.upheld else ObjectionStatus.REJECTED
    answer(work, objection, status, checked_text(request.answer, msg("The answer")))
    if corrects:
        corrections.correct(work, objection, request)
    elif request.adjustment is not None:
        settlement.adjust(work, objection, request.adjustment)
    elif request.upheld and not objection.kind.is_answered_by_operator:
        change = msg("An objection to {reference} was upheld.", reference=objection.confirmation)
        periods.call_for_correction(work, objection.day, objection.day, change)
    return find(work, _o.id == request.objection_id)[0]


def answer(work: Work, objection: Objection, status: ObjectionStatus, text: str | Message) -> None:
    change = (
        update(t.objections)
        .where(_o.id == objection.id)
        .values(status=status, answer=text, answered=work.now)
    )
    owner = work.db.scalars(change.returning(_o.participant_id)).one()
    name = _in_sentences(objection.kind, objection.confirmation, objection.day)
    details = {"day": objection.day, "confirmation": name, "decision": status.label}
    action = Action.OBJECTION_DECIDED if objection.kind.is_answered_by_operator else Action.DOCUMENT_ANSWERED
    record(work, action, owner, answer=text, **details)

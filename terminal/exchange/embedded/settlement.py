"""Settlement notes, statements, and the balance of a whole day."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal

from sqlalchemy import ColumnElement, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import (
    DayBalance,
    GetDayBalance,
    GetSettlementNote,
    GetStatement,
    SettlementNote,
)
from terminal.exchange.api.objections import Objection, ObjectionStatus
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.documents import periods_of, working_days
from terminal.exchange.embedded.market import Market
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import MONEY_PLACES, fits, rounded
from terminal.market.calendar import checked_day
from terminal.market.months import days_of
from terminal.market.offer import Side
from terminal.market.settlement import Segment
from terminal.text import msg

_o = t.objections.c
_LARGEST_ADJUSTMENT = Decimal(10**12)
_REFERENCE = re.compile(r"NOTE-([0-9]{4}-[0-9]{2}-[0-9]{2})-(.+)")


def _market(work: Work, segment: Segment) -> Market:
    """For a market that the exchange lacks, a bare `Market`, which has no notes."""
    return next((market for market in work.markets if market.id == segment), Market())


def _note(work: Work, participant: ParticipantRow, day: date, segment: Segment) -> SettlementNote | None:
    """The market's note, with what upheld objections have added to it."""
    if (note := _market(work, segment).note(participant, day)) is None:
        return None
    adjustments = select(_o.adjustment).where(*_objections_to(participant, note), _o.adjustment.is_not(None))
    if adjustment := _sum(work.db.scalars(adjustments).all()):
        return replace(note, settlement=replace(note.settlement, adjustment=adjustment))
    return note


def _objections_to(participant: ParticipantRow, note: SettlementNote) -> tuple[ColumnElement[bool], ...]:
    return _o.participant_id == participant.id, _o.confirmation == note.reference


def adjust(work: Work, objection: Objection, amount: Decimal) -> None:
    """Adds the amount to the daily note that the objection is to, and to what is owed for it."""
    if not (0 < abs(amount) <= _LARGEST_ADJUSTMENT and fits(amount, MONEY_PLACES)):
        raise Refusal(msg("The adjustment is an amount other than zero, with up to two decimals."))
    change = update(t.objections).where(_o.id == objection.id).values(adjustment=rounded(amount))
    participant = work.participant(work.db.scalars(change.returning(_o.participant_id)).one())
    if (note := named_note(work, participant, objection.confirmation)) is None:
        raise Refusal(msg("This note no longer has any trade, so it cannot be adjusted."))
    key = {"participant_id": participant.id, "day": note.day, "segment": note.segment}
    if work.db.scalar(select(t.obligations.c.day).filter_by(**key)):  # or else the day is still trading
        update_obligation(work, participant, note.day, note.segment)
    details = {
        "day": note.day,
        "market": note.segment,
        "amount": rounded(amount),
        "currency": work.profile.currency,
    }
    record(work, Action.NOTE_ADJUSTED, participant.id, **details)
    work.review(participant.id)


def update_obligation(work: Work, participant: ParticipantRow, day: date, segment: Segment) -> None:
    """Makes the net of the day's note what is owed. Review the participant once the market is at rest."""
    if note := _note(work, participant, day, segment):
        key = {"participant_id": participant.id, "day": day, "segment": segment}
        net = rounded(note.settlement.net)
        if not work.db.execute(update(t.obligations).filter_by(**key).values(net=net)).rowcount:
            work.db.execute(insert(t.obligations).values(**key, net=net, paid=rounded(Decimal(0))))


@handles(GetSettlementNote)
def get_settlement_note(work: Work, request: GetSettlementNote) -> SettlementNote | None:
    return _open_to_objection(work, work.subject(request.participant), request.day, request.segment)


def named_note(work: Work, participant: ParticipantRow, reference: str) -> SettlementNote | None:
    if parts := _REFERENCE.fullmatch(reference):
        with suppress(ValueError):  # there is no such day
            day = checked_day(date.fromisoformat(parts[1]))
            return _open_to_objection(work, participant, day, Segment(parts[2]))
    return None


def _open_to_objection(
    work: Work, participant: ParticipantRow, day: date, segment: Segment
) -> SettlementNote | None:
    """It has the five working days of a monthly note, from the delivery day. A live desk takes none."""
    note = _note(work, participant, day, segment)
    if note is None or work.db.scalar(select(t.exchange.c.live)):
        return note
    is_open = _o.status == ObjectionStatus.OPEN
    waiting = work.db.scalars(select(_o.confirmation).where(*_objections_to(participant, note), is_open))
    object_by = working_days(work).object_by(periods_of(DocumentKind.DAILY_NOTE), day)
    return replace(note, contested=(*note.contested, *waiting), object_by=object_by)


@handles(GetStatement)
def get_statement(work: Work, request: GetStatement) -> list[SettlementNote]:
    participant = work.subject(request.participant)
    notes = (_open_to_objection(work, participant, day, request.segment) for day in days_of(request.month))
    return [note for note in notes if note]


@handles(GetDayBalance)
def get_day_balance(work: Work, request: GetDayBalance) -> DayBalance | None:
    day, market = request.day, _market(work, request.segment)
    if (retained := market.retained(day)) is None:
        return None
    settlements = [
        note.settlement
        for party in work.find(ParticipantRow)
        if (note := _note(work, party, day, request.segment))
    ]
    lines = [line for settlement in settlements for line in settlement.lines]
    invoiced = [side.sign * settlement.value(side) for settlement in settlements for side in Side]
    return DayBalance(
        participants=_sum([settlement.net for settlement in settlements]),
        congestion_rent=retained.congestion_rent,
        fees=_sum([settlement.fees for settlement in settlements]),
        vat=-_sum([settlement.vat for settlement in settlements]),
        corrections=retained.corrections - _sum([settlement.adjustment for settlement in settlements]),
        rounding=_sum([line.side.sign * line.value for line in lines]) - _sum(invoiced),
    )


def _sum(amounts: Sequence[Decimal]) -> Decimal:
    return sum(amounts, Decimal(0))

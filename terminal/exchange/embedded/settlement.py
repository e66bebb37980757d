"""Settlement notes, statements, and the balance of a whole day."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal

from sqlalchemy import insert, select, update

from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.money import (
    DayBalance,
    GetDayBalance,
    GetSettlementNote,
    GetStatement,
    SettlementNote,
)
from terminal.exchange.api.objections import ObjectionStatus
from terminal.exchange.embedded.documents import periods_of, working_days
from terminal.exchange.embedded.market import Market
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import rounded
from terminal.market.calendar import checked_day
from terminal.market.months import days_of
from terminal.market.offer import Side
from terminal.market.settlement import Segment

_REFERENCE = re.compile(r"NOTE-([0-9]{4}-[0-9]{2}-[0-9]{2})-(.+)")


def _market(work: Work, segment: Segment) -> Market:
    """One that the exchange lacks has no notes, like one whose trades it does not settle."""
    return next((market for market in work.markets if market.id == segment), Market())


def update_obligation(work: Work, participant: ParticipantRow, day: date, segment: Segment) -> None:
    """Makes the net of the day's note what is owed. Review the participant once the market is at rest."""
    if note := _market(work, segment).note(participant, day):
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
    note = _market(work, segment).note(participant, day)
    if note is None or work.db.scalar(select(t.exchange.c.live)):
        return note
    o = t.objections.c
    hers = o.participant_id == participant.id, o.confirmation == note.reference
    waiting = work.db.scalars(select(o.confirmation).where(*hers, o.status == ObjectionStatus.OPEN))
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
        note.settlement for party in work.find(ParticipantRow) if (note := market.note(party, day))
    ]
    lines = [line for settlement in settlements for line in settlement.lines]
    invoiced = [side.sign * settlement.value(side) for settlement in settlements for side in Side]
    return DayBalance(
        participants=_sum([settlement.net for settlement in settlements]),
        congestion_rent=retained.congestion_rent,
        fees=_sum([settlement.fees for settlement in settlements]),
        vat=-_sum([settlement.vat for settlement in settlements]),
        corrections=retained.corrections,
        rounding=_sum([line.side.sign * line.value for line in lines]) - _sum(invoiced),
    )


def _sum(amounts: Sequence[Decimal]) -> Decimal:
    return sum(amounts, Decimal(0))

"""Settlement notes, statements, and the balance of a whole day."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from sqlalchemy import insert, update

from terminal.exchange.api.money import (
    DayBalance,
    GetDayBalance,
    GetSettlementNote,
    GetStatement,
    SettlementNote,
)
from terminal.exchange.embedded.market import Market
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import rounded
from terminal.market.calendar import ONE_DAY, checked_day
from terminal.market.offer import Side
from terminal.market.settlement import Segment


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
    return _market(work, request.segment).note(work.subject(request.participant), request.day)


@handles(GetStatement)
def get_statement(work: Work, request: GetStatement) -> list[SettlementNote]:
    participant, first = work.subject(request.participant), checked_day(request.month).replace(day=1)
    days = (day for offset in range(31) if (day := first + offset * ONE_DAY).month == first.month)
    market = _market(work, request.segment)
    return [note for day in days if (note := market.note(participant, day))]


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

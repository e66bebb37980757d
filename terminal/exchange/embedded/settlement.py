"""Settlement notes, statements, and the balance of a whole day."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from sqlalchemy import insert, select, update

from terminal.exchange.api.money import (
    DayBalance,
    GetDayBalance,
    GetSettlementNote,
    GetStatement,
    SettlementNote,
)
from terminal.exchange.api.results import Confirmation, ObjectionStatus, Results
from terminal.exchange.embedded.day_ahead import confirmations
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import hours, rounded
from terminal.market.calendar import ONE_DAY, checked_day
from terminal.market.contracts import locate
from terminal.market.offer import Side
from terminal.market.settlement import Segment, SettlementLine, settle


def note_of(work: Work, participant: Record, day: date, segment: Segment) -> SettlementNote | None:
    """None unless the participant has a confirmation for the day."""
    return (_intraday_note if segment is Segment.INTRADAY else _day_ahead_note)(work, participant, day)


def _intraday_note(work: Work, participant: Record, day: date) -> SettlementNote | None:
    query = select(t.deliveries).filter_by(day=day, participant_id=participant.id, shape="")
    if not (rows := work.db.execute(query.order_by(t.deliveries.c.trade)).all()):
        return None
    lines = (
        SettlementLine(Side(row.side), locate(work.profile, row.hour)[1].number, row.quantity, row.price)
        for row in rows
    )
    settlement = settle(lines, rows[-1].fee, rows[-1].vat)
    return SettlementNote(participant.eic, participant.name, day, settlement, (), Segment.INTRADAY)


def _day_ahead_note(work: Work, participant: Record, day: date) -> SettlementNote | None:
    trades = confirmations.find(work, *confirmations.latest_of(day, participant.id))
    if not trades or not (results := results_of(work, day)):
        return None
    lines = (line for trade in trades for line in _deliveries(work, trade, results))
    contested = tuple(trade.id for trade in trades if trade.objection is ObjectionStatus.OPEN)
    settlement = settle(lines, results.fee, results.vat)
    return SettlementNote(participant.eic, participant.name, day, settlement, contested, Segment.DAY_AHEAD)


def _deliveries(work: Work, trade: Confirmation, results: Results) -> Iterator[SettlementLine]:
    energy = trade.quantity * hours(work.profile.base_minutes)
    for interval in range(trade.first, trade.last + 1):
        price = trade.price if trade.price_corrected else results.zones[trade.zone].prices[interval - 1]
        yield SettlementLine(trade.side, interval, energy, price)


def update_obligation(
    work: Work, participant: Record, day: date, segment: Segment = Segment.DAY_AHEAD
) -> None:
    if note := note_of(work, participant, day, segment):
        key = {"participant_id": participant.id, "day": day, "segment": segment}
        net = rounded(note.settlement.net)
        if not work.db.execute(update(t.obligations).filter_by(**key).values(net=net)).rowcount:
            work.db.execute(insert(t.obligations).values(**key, net=net, paid=rounded(Decimal(0))))


@handles(GetSettlementNote)
def get_settlement_note(work: Work, request: GetSettlementNote) -> SettlementNote | None:
    return note_of(work, work.subject(request.participant), request.day, request.segment)


@handles(GetStatement)
def get_statement(work: Work, request: GetStatement) -> list[SettlementNote]:
    participant, first = work.subject(request.participant), checked_day(request.month).replace(day=1)
    days = (day for offset in range(31) if (day := first + offset * ONE_DAY).month == first.month)
    return [note for day in days if (note := note_of(work, participant, day, request.segment))]


@handles(GetDayBalance)
def get_day_balance(work: Work, request: GetDayBalance) -> DayBalance | None:
    day, parties = request.day, work.db.execute(select(t.participants)).all()
    settlements = [note.settlement for row in parties if (note := note_of(work, row, day, request.segment))]
    lines = [line for settlement in settlements for line in settlement.lines]
    invoiced = [side.sign * settlement.value(side) for settlement in settlements for side in Side]
    balance = DayBalance(
        participants=_sum([settlement.net for settlement in settlements]),
        congestion_rent=Decimal(0),
        fees=_sum([settlement.fees for settlement in settlements]),
        vat=-_sum([settlement.vat for settlement in settlements]),
        corrections=Decimal(0),
        rounding=_sum([line.side.sign * line.value for line in lines]) - _sum(invoiced),
    )
    if request.segment is Segment.INTRADAY:
        return balance
    if not (results := results_of(work, day)):
        return None
    trades = confirmations.find(work, t.confirmations.c.day == day, t.confirmations.c.latest)
    length = hours(work.profile.base_minutes)
    return replace(
        balance,
        congestion_rent=_congestion_rent(results) * length,
        corrections=_sum([x.side.sign * (_as_cleared(x, results) * length - x.value) for x in trades]),
    )


def _congestion_rent(results: Results) -> Decimal:
    rent = Decimal(0)
    for flow in results.flows:
        buying, selling = results.zones[flow.source].prices, results.zones[flow.target].prices
        rent += sum(mw * (high - low) for mw, low, high in zip(flow.megawatts, buying, selling, strict=True))
    return rent


def _as_cleared(trade: Confirmation, results: Results) -> Decimal:
    prices = results.zones[trade.zone].prices[trade.first - 1 : trade.last]
    return _sum([pair.filled for pair in trade.pairs]) * sum(prices)


def _sum(amounts: Sequence[Decimal]) -> Decimal:
    return sum(amounts, Decimal(0))

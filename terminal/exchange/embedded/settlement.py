"""Settlement notes, statements, and the balance of a whole day."""

from collections.abc import Iterator, Sequence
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
from terminal.exchange.embedded import confirmations
from terminal.exchange.embedded.results import results_of
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import hours, rounded
from terminal.market.calendar import ONE_DAY, checked_day
from terminal.market.offer import Side
from terminal.market.settlement import SettlementLine, settle


def note_of(work: Work, participant: Record, day: date) -> SettlementNote | None:
    """None unless the participant has a confirmation for the day."""
    trades = confirmations.find(work, *confirmations.latest_of(day, participant.id))
    if not trades or not (results := results_of(work, day)):
        return None
    lines = (line for trade in trades for line in _deliveries(work, trade, results))
    contested = tuple(trade.id for trade in trades if trade.objection is ObjectionStatus.OPEN)
    return SettlementNote(
        participant.eic, participant.name, day, settle(lines, results.fee, results.vat), contested
    )


def _deliveries(work: Work, trade: Confirmation, results: Results) -> Iterator[SettlementLine]:
    energy = trade.quantity * hours(work.profile.base_minutes)
    for interval in range(trade.first, trade.last + 1):
        price = trade.price if trade.price_corrected else results.zones[trade.zone].prices[interval - 1]
        yield SettlementLine(trade.side, interval, energy, price)


def update_obligation(work: Work, participant: Record, day: date) -> None:
    if note := note_of(work, participant, day):
        key, net = {"participant_id": participant.id, "day": day}, rounded(note.settlement.net)
        if not work.db.execute(update(t.obligations).filter_by(**key).values(net=net)).rowcount:
            work.db.execute(insert(t.obligations).values(**key, net=net, paid=rounded(Decimal(0))))


@handles(GetSettlementNote)
def get_settlement_note(work: Work, request: GetSettlementNote) -> SettlementNote | None:
    return note_of(work, work.subject(request.participant), request.day)


@handles(GetStatement)
def get_statement(work: Work, request: GetStatement) -> list[SettlementNote]:
    participant, first = work.subject(request.participant), checked_day(request.month).replace(day=1)
    days = (day for offset in range(31) if (day := first + offset * ONE_DAY).month == first.month)
    return [note for day in days if (note := note_of(work, participant, day))]


@handles(GetDayBalance)
def get_day_balance(work: Work, request: GetDayBalance) -> DayBalance | None:
    if not (results := results_of(work, request.day)):
        return None
    notes = [note_of(work, row, request.day) for row in work.db.execute(select(t.participants)).all()]
    settlements = [note.settlement for note in notes if note]
    lines = [line for settlement in settlements for line in settlement.lines]
    trades = confirmations.find(work, t.confirmations.c.day == request.day, t.confirmations.c.latest)
    invoiced = [side.sign * settlement.value(side) for settlement in settlements for side in Side]
    length = hours(work.profile.base_minutes)
    return DayBalance(
        participants=_sum([settlement.net for settlement in settlements]),
        congestion_rent=_congestion_rent(results) * length,
        fees=_sum([settlement.fees for settlement in settlements]),
        vat=-_sum([settlement.vat for settlement in settlements]),
        corrections=_sum([x.side.sign * (_as_cleared(x, results) * length - x.value) for x in trades]),
        rounding=_sum([line.side.sign * line.value for line in lines]) - _sum(invoiced),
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

"""Guarantees, and the debts and offers that consume them."""

from datetime import date
from decimal import ROUND_FLOOR, Decimal

from sqlalchemy import ColumnElement, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous import OrderStatus
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import (
    GetGuarantee,
    Guarantee,
    IntradayShare,
    ListObligations,
    LodgedGuarantee,
    LodgeGuarantee,
    Obligation,
    RecordPayment,
)
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import offer_store
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import MONEY_PLACES, fits, grouped, plain, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.settlement import Segment
from terminal.text import msg

_MOST = Decimal(10) ** 15
_KEPT_PLACES = 10  # finer than any offer's value, so that rounding down here refuses no lawful offer


def guarantee_of(work: Work, participant: Record, trading_day: date | None = None) -> Guarantee:
    """For an offer made in advance, what is lodged must hold both today and on its `trading_day`."""
    query = select(t.guarantees).where(t.guarantees.c.participant_id == participant.id)
    rows = work.db.execute(query.order_by(t.guarantees.c.id.desc()))
    entries = tuple(LodgedGuarantee(row.amount, row.first_day, row.last_day) for row in rows)
    days = work.today, max(work.today, trading_day or work.today)
    lodged = min(
        next((e.amount for e in entries if e.first_day <= day <= e.last_day), Decimal(0)) for day in days
    )
    unpaid = tuple(o for o in unsettled(work, t.participants.c.id == participant.id) if o.outstanding < 0)
    remaining = lodged + sum(obligation.outstanding for obligation in unpaid)
    validation = rounded(remaining / (1 + work.profile.vat.on(days[1] + ONE_DAY)), _KEPT_PLACES, ROUND_FLOOR)
    offers = tuple(
        o for o in offer_store.versions(work, *offer_store.uncleared(work, participant.id)) if o.guarantee
    )
    free = validation - sum(o.guarantee for o in offers)
    share = _intraday_share(work, participant, validation, free) if work.profile.intraday else None
    return Guarantee(entries, lodged, unpaid, validation, offers, free - share.held if share else free, share)


def _intraday_share(work: Work, participant: Record, validation: Decimal, unbid: Decimal) -> IntradayShare:
    """Debts shrink both shares, so neither market counts on what the other has already used."""
    percent, d, o = participant.intraday_percent or Decimal(0), t.deliveries.c, t.orders.c
    allotted = max(validation, Decimal(0)) * percent / 100
    trades = select(d.price, d.quantity).filter_by(
        participant_id=participant.id, side=Side.BUY, settled=False
    )
    orders = select(o.price, o.quantity, o.hours).filter_by(
        participant_id=participant.id, side=Side.BUY, status=OrderStatus.ACTIVE
    )
    bought = sum((price * megawatts for price, megawatts in work.db.execute(trades)), Decimal(0))
    buys = sum((price * megawatts * hours for price, megawatts, hours in work.db.execute(orders)), Decimal(0))
    free = min(allotted, max(unbid, Decimal(0))) - bought - buys
    return IntradayShare(percent, allotted, bought, buys, free, participant.order_limit)


def unsettled(work: Work, *conditions: ColumnElement[bool]) -> list[Obligation]:
    return _obligations(work, t.obligations.c.net != t.obligations.c.paid, *conditions)


def _obligations(work: Work, *conditions: ColumnElement[bool]) -> list[Obligation]:
    query = select(t.obligations, t.participants.c.eic, t.participants.c.name).join(t.participants)
    rows = work.db.execute(query.where(*conditions).order_by(t.obligations.c.day.desc(), t.participants.c.id))
    return [Obligation(row.eic, row.name, row.day, row.net, row.paid, Segment(row.segment)) for row in rows]


@handles(GetGuarantee)
def get_guarantee(work: Work, request: GetGuarantee) -> Guarantee:
    return guarantee_of(work, work.subject(request.participant))


@handles(LodgeGuarantee)
def lodge_guarantee(work: Work, request: LodgeGuarantee) -> None:
    participant, entry = work.subject(request.participant), request.guarantee
    if not (0 <= entry.amount < _MOST and fits(entry.amount, MONEY_PLACES)):
        raise Refusal(msg("A guarantee is zero or more, with up to two decimals."))
    if entry.first_day > entry.last_day:
        raise Refusal(msg("The first day is after the last day."))
    days = {"first_day": entry.first_day, "last_day": entry.last_day}
    work.db.execute(insert(t.guarantees).values(participant_id=participant.id, amount=entry.amount, **days))
    amount = plain(entry.amount, MONEY_PLACES)
    record(
        work, Action.GUARANTEE_LODGED, participant.id, amount=amount, currency=work.profile.currency, **days
    )


@handles(ListObligations)
def list_obligations(work: Work, _request: ListObligations) -> list[Obligation]:
    return _obligations(work)


@handles(RecordPayment)
def record_payment(work: Work, request: RecordPayment) -> None:
    participant, amount, currency = work.subject(request.participant), request.amount, work.profile.currency
    c = t.obligations.c
    this = (c.participant_id == participant.id, c.day == request.day, c.segment == request.segment)
    owed = next(iter(unsettled(work, *this)), None)
    if owed is None:
        raise Refusal(
            msg("Nothing is outstanding with {name} for {day}.", name=participant.name, day=request.day)
        )
    if not (0 < amount <= abs(owed.outstanding) and fits(amount, MONEY_PLACES)):
        most = grouped(abs(owed.outstanding))
        raise Refusal(
            msg("A payment is above zero, and at most {most} {currency}.", most=most, currency=currency)
        )
    paid = rounded(owed.paid + amount.copy_sign(owed.outstanding))
    work.db.execute(update(t.obligations).where(*this).values(paid=paid))
    shown = plain(amount, MONEY_PLACES)
    record(work, Action.PAYMENT_RECORDED, participant.id, day=request.day, amount=shown, currency=currency)

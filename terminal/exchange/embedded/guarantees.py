"""Guarantees, and the debts and offers that consume them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_FLOOR, Decimal

from sqlalchemy import ColumnElement, insert, update

from terminal.exchange.api.actions import Action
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
    checked_guarantee,
)
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.market import Exposure
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import GuaranteeRow, ObligationRow, ParticipantRow
from terminal.market.amounts import MONEY_PLACES, fits, grouped, plain, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.position import Timeframe
from terminal.text import msg

_KEPT_PLACES = 10  # finer than any offer's value, so that rounding down here refuses no lawful offer


def guarantee_of(
    work: Work, participant: ParticipantRow, day: date | None = None, closing_day: date | None = None
) -> Guarantee:
    """As it stands for a bid for the delivery `day`, by default tomorrow.

    What is lodged must hold both today and on the `closing_day` of the bid, by default the day before.
    """
    day = day or work.today + ONE_DAY
    entries, unpaid, others = work.remembered(
        ("guarantee", participant.id, work.today), lambda: _apart_from_orders(work, participant)
    )
    lodged = min(
        next((e.amount for e in entries if e.first_day <= held_on <= e.last_day), Decimal(0))
        for held_on in (work.today, max(work.today, closing_day or day - ONE_DAY))
    )
    exposures = defaultdict(list, others)
    exposures[Timeframe.INTRADAY] = [
        market.exposure(participant) for market in work.markets if market.timeframe is Timeframe.INTRADAY
    ]
    days = {day}.union(*(exposure.days for some in exposures.values() for exposure in some))
    validation = less_vat(work, lodged + sum(obligation.outstanding for obligation in unpaid), days)
    offers = tuple(offer for exposure in exposures[Timeframe.DAY_AHEAD] for offer in exposure.offers)
    unbid = validation - sum(exposure.traded + exposure.bid for exposure in exposures[Timeframe.DAY_AHEAD])
    share = _intraday_share(participant, validation, unbid, exposures[Timeframe.INTRADAY])
    return Guarantee(
        entries, lodged, unpaid, validation, offers, unbid - share.held if share else unbid, share
    )


def _apart_from_orders(
    work: Work, participant: ParticipantRow
) -> tuple[tuple[LodgedGuarantee, ...], tuple[Obligation, ...], dict[Timeframe, list[Exposure]]]:
    """What she has lodged, what she owes, and her exposures outside the intraday markets."""
    hers = t.participants.c.id == participant.id
    rows = work.find(GuaranteeRow, hers, order_by=[t.guarantees.c.id.desc()])
    exposures: dict[Timeframe, list[Exposure]] = defaultdict(list)
    for market in work.markets:
        if market.timeframe is not Timeframe.INTRADAY:
            exposures[market.timeframe].append(market.exposure(participant))
    return (
        tuple(LodgedGuarantee(row.amount, row.first_day, row.last_day) for row in rows),
        tuple(obligation for obligation in unsettled(work, hers) if obligation.outstanding < 0),
        exposures,
    )


def less_vat(work: Work, amount: Decimal, days: Iterable[date]) -> Decimal:
    """Where the delivery days have different rates, the highest counts."""
    return rounded(amount / (1 + max(map(work.profile.vat.on, days))), _KEPT_PLACES, ROUND_FLOOR)


def _intraday_share(
    participant: ParticipantRow, validation: Decimal, unbid: Decimal, exposures: Sequence[Exposure]
) -> IntradayShare | None:
    """Debts shrink both shares, so neither timeframe counts on what the other has already used."""
    if not exposures:
        return None
    percent = participant.intraday_percent or Decimal(0)
    allotted = max(validation, Decimal(0)) * percent / 100
    traded = sum((exposure.traded for exposure in exposures), Decimal(0))
    bid = sum((exposure.bid for exposure in exposures), Decimal(0))
    free = min(allotted, max(unbid, Decimal(0))) - traded - bid
    return IntradayShare(percent, allotted, traded, bid, free, participant.order_limit)


def unsettled(work: Work, *conditions: ColumnElement[bool]) -> list[Obligation]:
    return obligations(work, t.obligations.c.net != t.obligations.c.paid, *conditions)


def obligations(work: Work, *conditions: ColumnElement[bool]) -> list[Obligation]:
    c = t.obligations.c
    rows = work.find(ObligationRow, *conditions, order_by=[c.day.desc(), c.participant_id, c.segment])
    owners = work.participants(row.participant_id for row in rows)
    return [
        Obligation(
            (owner := owners[row.participant_id]).eic, owner.name, row.day, row.net, row.paid, row.segment
        )
        for row in rows
    ]


@handles(GetGuarantee)
def get_guarantee(work: Work, request: GetGuarantee) -> Guarantee:
    return guarantee_of(work, work.subject(request.participant))


@handles(LodgeGuarantee)
def lodge_guarantee(work: Work, request: LodgeGuarantee) -> None:
    participant, entry = work.subject(request.participant), request.guarantee
    checked_guarantee(entry.amount)
    if entry.first_day > entry.last_day:
        raise Refusal(msg("The first day is after the last day."))
    days = {"first_day": entry.first_day, "last_day": entry.last_day}
    work.db.execute(insert(t.guarantees).values(participant_id=participant.id, amount=entry.amount, **days))
    amount = plain(entry.amount, MONEY_PLACES)
    record(
        work, Action.GUARANTEE_LODGED, participant.id, amount=amount, currency=work.profile.currency, **days
    )
    work.review(participant.id)


@handles(ListObligations)
def list_obligations(work: Work, _request: ListObligations) -> list[Obligation]:
    return obligations(work)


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

"""The central bank's rates, and the price scale that follows from them."""

from datetime import date
from decimal import Decimal

from sqlalchemy import bindparam, delete, insert, select

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous.orders import OrderStatus
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import DayRate, ListRates, SetRate
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import offer_store, schedule
from terminal.exchange.embedded.work import EVERYONE, Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.continuous_tables import orders
from terminal.market import banking
from terminal.market.amounts import RATE_PLACES, checked_rate, plain
from terminal.market.calendar import ONE_DAY, checked_day
from terminal.text import msg

_DAYS_BACK = 31
_ENTERED, _USUAL = select(t.rates.c.rate).filter_by(day=bindparam("day")), select(t.exchange.c.practice_rate)


def rate_for(work: Work, day: date) -> DayRate:
    """The rate that serves a delivery day. A practice exchange falls back on its simulated one."""
    profile = work.profile
    if not profile.needs_rate:
        return DayRate(day, None, None, False, profile.price_scale(day, None))
    rate_day = banking.rate_day(checked_day(day), profile.bank_holidays)
    entered: Decimal | None = work.db.scalar(_ENTERED, {"day": rate_day})
    rate = entered or work.db.scalar(_USUAL)
    return DayRate(day, rate_day, rate, rate is not None and entered is None, profile.price_scale(day, rate))


def rate_of_market(work: Work, market_id: str, day: date) -> Decimal | None:
    """What turns a market's prices into the home currency. None if they are in it, or the day has no rate."""
    if work.profile.price_currency(market_id) == work.profile.currency:
        return None
    return work.remembered(("rate", day), lambda: rate_for(work, day).rate)


@handles(ListRates)
def list_rates(work: Work, _request: ListRates) -> list[DayRate]:
    offsets = range(work.profile.gates.days_ahead, -_DAYS_BACK, -1)
    return [rate_for(work, work.today + offset * ONE_DAY) for offset in offsets]


@handles(SetRate)
def set_rate(work: Work, request: SetRate) -> None:
    profile, day, rate = work.profile, checked_day(request.rate_day), checked_rate(request.rate)
    if not profile.needs_rate:
        raise Refusal(
            msg("This market's price scale is in {currency}, and needs no rate.", currency=profile.currency)
        )
    if not banking.is_banking_day(day, profile.bank_holidays):
        raise Refusal(msg("{day} is not a banking day, so it has no rate.", day=day))
    work.db.execute(delete(t.rates).where(t.rates.c.day == day))
    work.db.execute(insert(t.rates).values(day=day, rate=rate))
    record(work, Action.RATE_SET, EVERYONE, day=day, rate=plain(rate, RATE_PLACES))
    served = day + 2 * ONE_DAY
    while (serving := rate_for(work, served)).rate_day == day:
        if schedule.is_published(work, served):
            raise Refusal(msg("This rate served {day}, whose auction is over.", day=served))
        _tell_bidders_off_the_scale(work, serving)
        served += ONE_DAY
    bidding = select(orders.c.participant_id).filter_by(status=OrderStatus.ACTIVE).distinct()
    for participant_id in sorted(work.db.scalars(bidding)):  # their orders in euros may now be worth more
        if not work.participant(participant_id).simulated:
            work.review(participant_id)


def _tell_bidders_off_the_scale(work: Work, serving: DayRate) -> None:
    """The true rate is never refused for a bid's sake. `day_book` fits such bids to the scale."""
    for detail in offer_store.details(work, *offer_store.standing_for(serving.day)):
        prices = [step.price for step in detail.offer.steps] + [block.price for block in detail.offer.blocks]
        if (scale := serving.scale) and not all(price in scale for price in prices):
            ends = {"low": scale.low, "high": scale.high}
            offer_store.record_about(work.as_system(), Action.BIDS_OFF_SCALE, detail.version, **ends)

"""What an owner sends for a unit: its availability, its daily offers and its fixed offer."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import delete, insert

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.units import (
    CancelBalancingOffer,
    DeclareAvailability,
    FixedPrices,
    GetUnitDay,
    SubmitBalancingOffer,
    SubmitFixedOffer,
    UnitDay,
    UnitHour,
    UnitStanding,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import admission, register, unit_plans
from terminal.exchange.embedded.balancing.prices import hourly_pips
from terminal.exchange.embedded.balancing.reserve_holdings import reserved_by_hour
from terminal.exchange.embedded.balancing.unit_plans import UnitPlan
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import UnitDayRow, UnitRow
from terminal.market.amounts import rounded
from terminal.market.calendar import Interval
from terminal.market.problems import Rule
from terminal.matching.balancing.offers import offer_fault
from terminal.matching.balancing.units import BalancingDirection, BalancingPair
from terminal.matching.imbalance.notifications import FINAL_BEFORE
from terminal.matching.ticks import ENERGY_PLACES, in_kilo, in_lei, in_mega
from terminal.text import Message, msg

_DEAREST_FIXED_PRICE = 10_000_000


def _plan(work: Work, unit: UnitRow, day: date) -> UnitPlan:
    own = register.units_of(work, work.participant(unit.participant_id))
    return unit_plans.plans_for(work, day, own, hourly_pips(work, day))[own.index(unit)]


def _declared(work: Work, unit: UnitRow, day: date) -> UnitDayRow:
    d = b.unit_days.c
    return work.first(UnitDayRow, d.day == day, d.unit_id == unit.id) or UnitDayRow(day, unit.id)


def _keep(work: Work, row: UnitDayRow) -> None:
    work.db.execute(delete(b.unit_days).filter_by(day=row.day, unit_id=row.unit_id))
    work.db.execute(insert(b.unit_days).values(row.values()))


@handles(GetUnitDay)
def get_unit_day(work: Work, request: GetUnitDay) -> UnitDay:
    unit, day = register.unit_named(work, request.unit), request.day
    plan, closes = _plan(work, unit, day), admission.gate_closes(work, day)
    is_priced = work.now >= closes or results_of(work, day) is not None
    prices = hourly_pips(work, day) if is_priced else [None] * len(plan.hours)
    hours = []
    for hour, price, reserved in zip(
        plan.hours, prices, reserved_by_hour(work, plan.owner, day), strict=True
    ):
        tranches = unit_plans.tranches_of(hour)
        up, down = (sum(each.quantity for each in tranches[way]) for way in BalancingDirection)
        hours.append(
            UnitHour(
                available=in_mega(hour.available),
                scheduled=in_mega(hour.scheduled),
                day_ahead_price=None if price is None else in_lei(price),
                reserved=in_mega(reserved),
                offer=tuple(hour.offer or ()),
                by_default=in_mega(unit_plans.by_default(hour)),
                up=in_mega(up),
                down=in_mega(down),
            )
        )
    refusal = _gate_refusal(work, day) or _unit_refusal(work, unit, day)
    return UnitDay(
        register.described(work, unit),
        day,
        admission.gate_opens(work, day),
        closes,
        plan.declared.version,
        plan.declared.sent,
        tuple(hours),
        own_schedule=plan.declared.scheduled is not None,
        obstacle=refusal.message if refusal else None,
    )


@handles(DeclareAvailability)
def declare_availability(work: Work, request: DeclareAvailability) -> None:
    unit, day = register.unit_named(work, request.unit), request.day
    before, hours = _plan(work, unit, day), admission.hours_of(work, day)
    if work.now >= hours[-1].start:
        raise Refusal(msg("Every hour of {day} has begun, so none can change.", day=day), Rule.GATE_CLOSED)
    available = _checked_hours(work, unit, day, request.available, msg("The available power"))
    scheduled = None
    if request.scheduled is not None:
        scheduled = _checked_hours(work, unit, day, request.scheduled, msg("The schedule"))
    _keep(work, replace(before.declared, available=available, scheduled=scheduled))
    after, is_her_own = _plan(work, unit, day), scheduled or before.declared.scheduled
    if scheduled and scheduled != after.declared.scheduled:
        raise Refusal(msg("Your physical notification gives this unit's schedule. Change it there."))
    for hour, old, new, declared in zip(hours, before.hours, after.hours, available, strict=True):
        fault = None
        if old.available != new.available and hour.start <= work.now:
            fault = msg("It has begun, so its availability stays {mw} MW.", mw=in_mega(old.available))
        elif is_her_own and old.scheduled != new.scheduled and _is_final(hour, work.now):
            fault = msg("Its schedule is final, and stays {mw} MW.", mw=in_mega(old.scheduled))
        elif in_kilo(declared) < new.available and hour.start > work.now:
            fault = msg("Wind and solar declare at least their schedule, {mw} MW.", mw=in_mega(new.scheduled))
        if fault:
            raise Refusal(admission.at_hour(hour, fault))
    figures = {"available": _text(available), "scheduled": _text(scheduled or ())}
    record(work, Action.AVAILABILITY_DECLARED, unit.participant_id, unit=unit.code, day=day, **figures)


def _is_final(hour: Interval, now: datetime) -> bool:
    return now > hour.start - FINAL_BEFORE


def _checked_hours(
    work: Work, unit: UnitRow, day: date, given: Sequence[Decimal], what: Message
) -> tuple[Decimal, ...]:
    admission.require_whole_day(work, day, given)
    return tuple(
        admission.checked_megawatts(megawatts, admission.at_hour(hour, what), unit.qualification.capacity)
        for hour, megawatts in zip(admission.hours_of(work, day), given, strict=True)
    )


def _text(megawatts: Sequence[Decimal]) -> str:
    return " ".join(f"{each:f}" for each in megawatts)


@handles(SubmitBalancingOffer)
def submit_offer(work: Work, request: SubmitBalancingOffer) -> int:
    unit, day = register.unit_named(work, request.unit), request.day
    if refusal := _gate_refusal(work, day) or _unit_refusal(work, unit, day):
        raise refusal
    admission.require_whole_day(work, day, request.hours)
    if not any(request.hours):
        raise Refusal(
            msg("The offer has no bids. Enter a quantity; to withdraw an offer, cancel it instead.")
        )
    minimum, capacity = in_kilo(unit.qualification.minimum), in_kilo(unit.qualification.capacity)
    for hour, pairs in zip(admission.hours_of(work, day), request.hours, strict=True):
        if pairs and (fault := offer_fault(pairs, minimum, capacity)):
            raise Refusal(admission.at_hour(hour, fault), Rule.MALFORMED)
    standing = _declared(work, unit, day)
    if request.replaces not in (None, standing.version):
        text = msg(
            "This offer was changed meanwhile, and is now at version {version}. Look at it first.",
            version=standing.version,
        )
        raise Refusal(text, Rule.STALE_VERSION)
    offer = tuple(
        tuple(BalancingPair(rounded(pair.price), rounded(pair.quantity, ENERGY_PLACES)) for pair in pairs)
        for pairs in request.hours
    )
    version = standing.version + 1
    _keep(work, replace(standing, offer=offer, version=version, sent=work.now))
    listed = "; ".join(" ".join(f"{pair.quantity}@{pair.price}" for pair in pairs) for pairs in offer)
    details = {"unit": unit.code, "day": day, "version": version, "pairs": listed}
    record(work, Action.BALANCING_OFFER_SUBMITTED, unit.participant_id, **details)
    return version


@handles(CancelBalancingOffer)
def cancel_offer(work: Work, request: CancelBalancingOffer) -> None:
    unit, day = register.unit_named(work, request.unit), request.day
    if refusal := _gate_refusal(work, day):
        raise refusal
    standing = _declared(work, unit, day)
    if standing.offer is None:
        raise Refusal(msg("{unit} has no offer for {day}.", unit=unit.code, day=day))
    _keep(work, replace(standing, offer=None, version=standing.version + 1, sent=None))
    record(work, Action.BALANCING_OFFER_CANCELLED, unit.participant_id, unit=unit.code, day=day)


@handles(SubmitFixedOffer)
def submit_fixed_offer(work: Work, request: SubmitFixedOffer) -> None:
    unit, given = register.unit_named(work, request.unit), request.prices
    if unit.qualification.intermittent:
        raise Refusal(msg("Wind and solar units send no fixed offer."))
    if given.first_day < (earliest := work.today + admission.WEEK_AHEAD):
        text = msg("A fixed offer is sent a week ahead. Its first day must be {day} or later.", day=earliest)
        raise Refusal(text, Rule.GATE_CLOSED)
    if refusal := _unit_refusal(work, unit, given.first_day):
        raise refusal
    prices = FixedPrices(
        given.first_day,
        admission.checked_price(given.start_up, msg("The start-up price"), _DEAREST_FIXED_PRICE),
        admission.checked_price(given.hot_reserve, msg("The hot reserve price"), _DEAREST_FIXED_PRICE),
    )
    f = b.fixed_offers.c
    work.db.execute(delete(b.fixed_offers).where(f.unit_id == unit.id, f.first_day >= prices.first_day))
    work.db.execute(insert(b.fixed_offers).values(unit_id=unit.id, **asdict(prices)))
    record(work, Action.FIXED_OFFER_SUBMITTED, unit.participant_id, unit=unit.code, **asdict(prices))


def _gate_refusal(work: Work, day: date) -> Refusal | None:
    opens, closes = admission.gate_opens(work, day), admission.gate_closes(work, day)
    if work.now < opens:
        text = msg("Balancing offers for {day} open at {time}.", day=day, time=work.clock_text(opens))
    elif work.now >= closes:
        text = msg("Balancing offers for {day} closed at {time}.", day=day, time=work.clock_text(closes))
    else:
        return None
    return Refusal(text, Rule.GATE_CLOSED)


def _unit_refusal(work: Work, unit: UnitRow, day: date) -> Refusal | None:
    match unit.standing_on(day):
        case UnitStanding.REVOKED:
            return Refusal(msg("{name} was revoked and cannot bid.", name=unit.code), Rule.NOT_ENTITLED)
        case UnitStanding.SUSPENDED:
            text = msg("{unit} is suspended through {until}.", unit=unit.code, until=unit.suspended_until)
            return Refusal(text, Rule.NOT_ENTITLED)
    return admission.refusal_to_bid(work, work.participant(unit.participant_id), day)

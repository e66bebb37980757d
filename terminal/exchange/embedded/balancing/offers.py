"""What an owner sends for a unit: its daily offers and its fixed offer."""

from dataclasses import asdict, replace
from datetime import date

from sqlalchemy import delete, insert

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.bids import BidOutcome
from terminal.exchange.api.balancing.units import (
    CancelBalancingOffer,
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
from terminal.exchange.embedded.balancing import admission, register, signed_bids, unit_plans
from terminal.exchange.embedded.balancing.prices import hourly_pips
from terminal.exchange.embedded.balancing.reserve_holdings import reserved_by_hour
from terminal.exchange.embedded.balancing.signed_bids import CheckedBid
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import UnitRow
from terminal.market.amounts import rounded
from terminal.market.problems import Rule
from terminal.matching.balancing.offers import offer_fault
from terminal.matching.balancing.units import BalancingDirection, BalancingPair
from terminal.matching.ticks import ENERGY_PLACES, in_kilo, in_lei, in_mega
from terminal.text import msg

_DEAREST_FIXED_PRICE = 10_000_000


@handles(GetUnitDay)
def get_unit_day(work: Work, request: GetUnitDay) -> UnitDay:
    unit, day = register.unit_named(work, request.unit), request.day
    plan, closes = unit_plans.plan_of(work, unit, day), admission.gate_closes(work, day)
    prices, reserved = hourly_pips(work, day), reserved_by_hour(work, plan.owner, day)
    hours = []
    for hour, price, held in zip(plan.hours, prices, reserved, strict=True):
        tranches = unit_plans.tranches_of(hour)
        up, down = (sum(each.quantity for each in tranches[way]) for way in BalancingDirection)
        hours.append(
            UnitHour(
                available=in_mega(hour.available),
                scheduled=in_mega(hour.scheduled),
                day_ahead_price=None if price is None else in_lei(price),
                reserved_up=in_mega(held[BalancingDirection.UP]),
                reserved_down=in_mega(held[BalancingDirection.DOWN]),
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
        signed_bids.is_pending(work, _daily_subject(unit, day), unit.participant_id),
        tuple(hours),
        prices_estimated=work.now < closes and results_of(work, day) is None,
        own_schedule=plan.declared.scheduled is not None,
        obstacle=refusal.message if refusal else None,
    )


@handles(SubmitBalancingOffer)
def submit_offer(work: Work, request: SubmitBalancingOffer) -> BidOutcome:
    return signed_bids.receive(work, request, checked_daily_offer(work, request))


def _daily_subject(unit: UnitRow, day: date) -> str:
    return f"daily/{unit.id}/{day}"


def checked_daily_offer(work: Work, request: SubmitBalancingOffer) -> CheckedBid:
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
    standing = register.unit_day(work, unit, day)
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

    def enter(sha256: str) -> int:
        version = standing.version + 1
        register.keep_unit_day(work, replace(standing, offer=offer, version=version, sent=work.now))
        listed = "; ".join(" ".join(f"{pair.quantity}@{pair.price}" for pair in pairs) for pairs in offer)
        details = {"unit": unit.code, "day": day, "version": version, "pairs": listed, "sha256": sha256}
        record(work, Action.BALANCING_OFFER_SUBMITTED, unit.participant_id, **details)
        return version

    title = msg("Balancing offer of {unit} for {day}", unit=unit.code, day=day)
    return CheckedBid(_daily_subject(unit, day), title, admission.gate_closes(work, day), enter)


@handles(CancelBalancingOffer)
def cancel_offer(work: Work, request: CancelBalancingOffer) -> None:
    unit, day = register.unit_named(work, request.unit), request.day
    if refusal := _gate_refusal(work, day):
        raise refusal
    standing = register.unit_day(work, unit, day)
    was_pending = signed_bids.drop_pending(work, _daily_subject(unit, day), unit.participant_id)
    if standing.offer is None and not was_pending:
        raise Refusal(msg("{unit} has no offer for {day}.", unit=unit.code, day=day))
    register.keep_unit_day(work, replace(standing, offer=None, version=standing.version + 1, sent=None))
    record(work, Action.BALANCING_OFFER_CANCELLED, unit.participant_id, unit=unit.code, day=day)


@handles(SubmitFixedOffer)
def submit_fixed_offer(work: Work, request: SubmitFixedOffer) -> BidOutcome:
    return signed_bids.receive(work, request, checked_fixed_offer(work, request))


def checked_fixed_offer(work: Work, request: SubmitFixedOffer) -> CheckedBid:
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

    def enter(sha256: str) -> None:
        f, figures = b.fixed_offers.c, asdict(prices)
        work.db.execute(delete(b.fixed_offers).where(f.unit_id == unit.id, f.first_day >= prices.first_day))
        work.db.execute(insert(b.fixed_offers).values(unit_id=unit.id, **figures))
        record(
            work, Action.FIXED_OFFER_SUBMITTED, unit.participant_id, unit=unit.code, sha256=sha256, **figures
        )

    too_late = work.profile.day(prices.first_day - admission.WEEK_AHEAD).end
    subject = f"fixed/{unit.id}/{prices.first_day}"
    return CheckedBid(subject, msg("Fixed offer of {unit}", unit=unit.code), too_late, enter)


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

"""A unit's daily offer in the shape of an hourly sell offer, which the bid grid and the sheet reader take."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from itertools import accumulate

import msgspec

from terminal.exchange.api.balancing.units import HourlyPairs, Qualification, UnitDay
from terminal.market.calendar import ONE_DAY, runs_text, same_clock_times
from terminal.market.offer import Offer, OfferKey, Side, Step
from terminal.market.problems import Place, Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.market.rules import PriceScale
from terminal.market.terms import Terms
from terminal.market.validation import at_interval
from terminal.matching.balancing.offers import MAX_PAIRS, MAX_PRICE, pair_faults
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingPair, BalancingUnitKind
from terminal.matching.ticks import ENERGY_PLACES, in_kilo
from terminal.text import Message, msg

_FAR = 3  # times the day-ahead price: a slipped decimal is further, and an ordinary margin is nearer


def first_open_day(profile: MarketProfile, now: datetime) -> date:
    """The first delivery day whose balancing offers have not closed."""
    has_closed = now.astimezone(profile.clock).time() >= profile.require_after_trading().balancing_closes
    return profile.date_of(now) + ONE_DAY * (2 if has_closed else 1)


def grid_key(day: date) -> OfferKey:
    return OfferKey(day, Side.SELL, HOUR_MINUTES)


def grid_terms(profile: MarketProfile, unit: Qualification) -> Terms:
    shaped = msgspec.structs.replace(profile, max_pairs=MAX_PAIRS, quantity_decimals=ENERGY_PLACES)
    return Terms(shaped, PriceScale(Decimal(0), Decimal(MAX_PRICE)), (), unit.capacity)


def as_offer(day: date, hours: HourlyPairs) -> Offer:
    steps = (Step(n, pair.price, pair.quantity) for n, pairs in enumerate(hours, 1) for pair in pairs)
    return Offer(day, Side.SELL, HOUR_MINUTES, tuple(steps))


def standing_offer(unit_day: UnitDay) -> Offer:
    return as_offer(unit_day.day, tuple(hour.offer for hour in unit_day.hours))


def as_pairs(offer: Offer, profile: MarketProfile, day: date | None = None) -> HourlyPairs:
    """For its own day or, by the time on the clock, for another."""
    curves = offer.curves()
    own, wanted = (profile.day(each).intervals(HOUR_MINUTES) for each in (offer.day, day or offer.day))
    return tuple(
        tuple(
            BalancingPair(step.price, step.quantity)
            for hour in same[:1]
            for step in curves.get(hour.number, ())
        )
        for same in same_clock_times(own, wanted)
    )


def unit_problems(unit: Qualification, offer: Offer) -> Iterator[Problem]:
    """What the exchange would refuse, each tied to its pair."""
    places: dict[int, list[int]] = {}
    for index, step in enumerate(offer.steps):
        places.setdefault(step.interval, []).append(index)
    for hour, indices in places.items():
        pairs = [BalancingPair(offer.steps[index].price, offer.steps[index].quantity) for index in indices]
        for fault in pair_faults(pairs, in_kilo(unit.minimum), in_kilo(unit.capacity)):
            place = Place("steps", indices[fault.place], fault.field)
            yield Problem(Rule.BAD_QUANTITY, at_interval(hour, fault.message), place)


def offered_by_hour(offer: Offer, unit_day: UnitDay) -> list[Decimal]:
    curves = offer.curves()
    return [
        sum((step.quantity for step in curves.get(n + 1, ())), Decimal(0)) for n in range(len(unit_day.hours))
    ]


def offer_warnings(offer: Offer, unit_day: UnitDay, profile: MarketProfile) -> Iterator[Message]:
    """What the exchange takes, but she may not mean."""
    is_generator = unit_day.unit.qualification.kind is BalancingUnitKind.GENERATOR
    hours = list(enumerate(unit_day.hours, 1))

    def periods(numbers: list[int]) -> str:
        return runs_text(profile.day(unit_day.day), numbers, HOUR_MINUTES)

    cheap, dear = [], []
    for (number, hour), (up, down) in zip(hours, first_prices(offer, unit_day), strict=True):
        if price := hour.day_ahead_price:
            if up is not None and up * _FAR < price:
                cheap.append(number)
            if down is not None and down > price * _FAR:
                dear.append(number)
    if cheap:
        yield msg(
            "In {periods} you would sell upward energy for under a third of the day-ahead price.",
            periods=periods(cheap),
        )
    if dear:
        yield msg(
            "In {periods} you would pay over three times the day-ahead price for downward energy.",
            periods=periods(dear),
        )
    totals = offered_by_hour(offer, unit_day)
    if is_generator and (gaps := [n for n, hour in hours if totals[n - 1] < hour.available]):
        yield msg(
            "In {periods} the TSO offers the rest of the available MW at the day-ahead price.",
            periods=periods(gaps),
        )
    if not any(hour.scheduled for _, hour in hours):
        yield msg(
            "The unit has no schedule yet. It comes from your trades and notification, or from Availability."
        )


def first_prices(offer: Offer, unit_day: UnitDay) -> Iterator[tuple[Decimal | None, Decimal | None]]:
    """For each hour, her lowest upward price and her highest downward one, which the TSO takes first."""
    unit, curves = unit_day.unit.qualification, offer.curves()
    for number, hour in enumerate(unit_day.hours, 1):
        steps = curves.get(number, [])
        tops = list(zip(steps, accumulate(step.quantity for step in steps), strict=True))
        below = [step.price for step, top in tops if top - step.quantity < hour.scheduled]
        above = [step.price for step, top in tops if top > hour.scheduled]
        if unit.kind is BalancingUnitKind.GENERATOR:
            yield min(above, default=None), max(below, default=None)
        else:  # its minimum is never offered
            yield min(below[bool(unit.minimum) :], default=None), max(above, default=None)

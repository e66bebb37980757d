"""The reserves that participants have sold: what they must hold, what is left to sell, and what they earn."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from terminal.exchange.api.balancing.notes import ReserveLine
from terminal.exchange.api.balancing.reserves import ReserveTerms
from terminal.exchange.api.balancing.units import UnitStanding
from terminal.exchange.embedded.balancing.admission import hours_of
from terminal.exchange.embedded.balancing.register import units_of
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import ReserveAuctionRow, ReserveOfferRow
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import Interval
from terminal.market.months import days_from
from terminal.matching.awards import AwardLine
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection, BalancingProduct
from terminal.matching.ticks import Kilowatts, in_kilo, in_lei, in_mega

Holding = tuple[ReserveTerms, ReserveOfferRow]


def covers(terms: ReserveTerms, hour: Interval) -> bool:
    """By the clock, so a doubled hour counts twice."""
    return terms.from_hour <= hour.clock_start // HOUR_MINUTES < terms.to_hour


def hours_within(work: Work, terms: ReserveTerms, first: date, last: date) -> list[Interval]:
    days = days_from(max(first, terms.first_day), min(last, terms.last_day))
    return [hour for day in days for hour in hours_of(work, day) if covers(terms, hour)]


def holdings(work: Work, first: date, last: date, owner: ParticipantRow | None = None) -> list[Holding]:
    """The winning pairs, of one participant or of all, whose periods touch those days."""
    found = work.find(ReserveAuctionRow, b.reserve_auctions.c.last_day >= first)
    terms = {auction.id: auction.terms for auction in found if auction.terms.first_day <= last}
    o = b.reserve_offers.c
    whose = [o.participant_id == owner.id] if owner else []
    won = (
        work.find(ReserveOfferRow, o.auction_id.in_(terms), o.awarded > 0, *whose, order_by=[o.id])
        if terms
        else []
    )
    return [(terms[row.auction_id], row) for row in won]


def reserved_by_hour(work: Work, owner: ParticipantRow, day: date) -> list[Counter[BalancingDirection]]:
    """The kW that she must keep on offer each way."""
    hours = hours_of(work, day)
    reserved = [Counter[BalancingDirection]() for _ in hours]
    for terms, row in holdings(work, day, day, owner):
        for hour, held in zip(hours, reserved, strict=True):
            if covers(terms, hour):
                held.update(dict.fromkeys(terms.directions, row.awarded))
    return reserved


def unsold_capacity(work: Work, owner: ParticipantRow, terms: ReserveTerms) -> Kilowatts:
    """Her units' limits for the product, less what she has sold for the fullest of those hours."""
    units = [
        unit.qualification
        for unit in units_of(work, owner)
        if unit.standing_on(terms.first_day) is UnitStanding.QUALIFIED
    ]
    limit = sum(in_kilo(unit.limits[terms.product]) for unit in units if terms.product in unit.limits)
    if not limit:
        return 0
    held = holdings(work, terms.first_day, terms.last_day, owner)
    of_this_kind = [
        (other, row.awarded)
        for other, row in held
        if (other.product, other.directions) == (terms.product, terms.directions)
    ]
    # All products and both directions draw on the same MW, so a band takes twice its size.
    of_any_kind = [(other, row.awarded * len(other.directions)) for other, row in held]
    room = sum(in_kilo(unit.capacity) for unit in units) - _most_held(of_any_kind, terms)
    return max(0, min(limit - _most_held(of_this_kind, terms), room // len(terms.directions)))


def _most_held(counted: list[tuple[ReserveTerms, Kilowatts]], wanted: ReserveTerms) -> Kilowatts:
    """What she holds only rises where a holding begins, so those days and hours are enough to look at."""
    days = {max(terms.first_day, wanted.first_day) for terms, _ in counted}
    return max(
        (
            sum(
                quantity
                for terms, quantity in counted
                if terms.first_day <= day <= terms.last_day and terms.from_hour <= hour < terms.to_hour
            )
            for day in days
            for hour in range(wanted.from_hour, wanted.to_hour)
        ),
        default=0,
    )


def reserve_lines(work: Work, owner: ParticipantRow, first: date, last: date) -> Iterator[ReserveLine]:
    """For the hours of those days that have ended."""
    for terms, row in holdings(work, first, last, owner):
        if hours := sum(hour.end <= work.now for hour in hours_within(work, terms, first, last)):
            amount = AwardLine("", row.price, row.awarded).amount(hours)
            direction = None if terms.product is BalancingProduct.AFRR else terms.direction
            figures = in_lei(row.price), in_mega(row.awarded), hours, in_lei(amount)
            yield ReserveLine(row.auction_id, terms.product, *figures, direction)

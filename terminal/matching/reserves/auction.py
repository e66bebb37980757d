"""A reserve auction: the cheapest MW win, each at its own price."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

from terminal.matching.awards import Award, AwardLine
from terminal.matching.ticks import BaniPerMwh, Kilowatts, pro_rata


@dataclass(frozen=True, slots=True)
class ReserveOffer:
    id: str
    price: BaniPerMwh  # for one MW held for an hour
    quantity: Kilowatts


@dataclass(frozen=True, slots=True)
class ReserveCall:
    quantity: Kilowatts
    hours: int
    ceiling: BaniPerMwh | None = None
    last_call: bool = False  # there is no time for another auction


def award_reserve(call: ReserveCall, offers: Sequence[ReserveOffer]) -> Award:
    """Offers are in order of arrival."""
    left, winners = call.quantity, []
    by_price = attrgetter("price")
    for price, level in groupby(sorted(offers, key=by_price), by_price):
        tied = list(level)
        sizes = [offer.quantity for offer in tied]
        taken = min(left, sum(sizes))
        if taken and call.ceiling is not None and price > call.ceiling:
            if call.last_call:
                break
            return Award(call.quantity, call.hours, cancelled=True)
        shares = zip(tied, pro_rata(taken, sizes), strict=True)
        winners += [AwardLine(offer.id, price, share) for offer, share in shares if share]
        left -= taken
    return Award(call.quantity, call.hours, winners)

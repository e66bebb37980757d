"""The terms on which an offer is judged, and what an offer amounts to under them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import chain
from operator import attrgetter, itemgetter

from terminal.market.amounts import hours
from terminal.market.blocks import BlockDefinition, find_definition
from terminal.market.offer import Block, Offer, Side
from terminal.market.problems import Problem
from terminal.market.profile import MarketProfile
from terminal.market.rules import PriceScale


@dataclass(frozen=True, slots=True, eq=False)  # compared by identity, which makes it a cheap cache key
class Terms:
    """What an offer's lawfulness depends on besides the offer itself.

    An exchange fills in all of it for one participant and offer; a check without one leaves the defaults.
    """

    profile: MarketProfile
    scale: PriceScale | None  # None: the day has no rate, so prices are not held against a scale
    definitions: tuple[BlockDefinition, ...]
    volume_limit: Decimal
    free_guarantee: Decimal | None = None  # with the standing version's value released
    other_blocks: int = 0  # in the participant's other offers for the day
    other_linked_blocks: int = 0
    last_hour_barred: bool = False
    fixed_price: Decimal | None = None  # for priority production
    obstacles: tuple[Problem, ...] = ()  # why the exchange would take no offer now, however sound
    committed: tuple[Decimal, ...] = ()  # MW of the volume limit used intraday, for each base interval

    @staticmethod
    def standard(
        profile: MarketProfile,
        day: date,
        rate: Decimal | None = None,
        definitions: tuple[BlockDefinition, ...] = (),
    ) -> "Terms":
        """The market's own terms for a day. `definitions` come first, so they can replace the system's."""
        every = definitions + profile.system_blocks()
        return Terms(profile, profile.price_scale(day, rate), every, profile.volume_limit)

    def period(self, offer: Offer, block: Block) -> range:
        """The block's interval numbers at the offer's resolution; empty if its name is not defined."""
        definition = find_definition(self.definitions, block.name, offer.day)
        if definition is None:
            return range(0)
        return definition.span.intervals(self.profile.day(offer.day), offer.minutes)


def _bids(offer: Offer, terms: Terms) -> Iterator[tuple[Decimal, Decimal]]:
    """Each bid's price, and its MW times the number of its intervals."""
    blocks = ((block.price, block.quantity * len(terms.period(offer, block))) for block in offer.blocks)
    return chain(map(attrgetter("price", "quantity"), offer.steps), blocks)


def guarantee_value(offer: Offer, terms: Terms) -> Decimal:
    """The most that the bidder could have to pay: for buys above zero, or for sells below zero."""
    bids, zero = _bids(offer, terms), Decimal(0)
    if offer.side is Side.SELL:
        paying = [-price * mw for price, mw in bids if price < zero < mw]
    else:
        paying = [price * mw for price, mw in bids if price > zero and mw > zero]
    return sum(paying, zero) * hours(offer.minutes)


def bid_value(offer: Offer, terms: Terms) -> Decimal:
    """What the bids come to if each is filled at its own price."""
    return sum((price * mw for price, mw in _bids(offer, terms)), Decimal(0)) * hours(offer.minutes)


def megawatts(offer: Offer, terms: Terms) -> list[Decimal]:
    """Steps and blocks together, for each interval. Every step's interval must exist."""
    totals = [Decimal(0)] * terms.profile.day(offer.day).count(offer.minutes)
    for step in offer.steps:
        totals[step.interval - 1] += step.quantity
    for block in offer.blocks:
        for interval in terms.period(offer, block):
            totals[interval - 1] += block.quantity
    return totals


def energy(offer: Offer, terms: Terms) -> Decimal:
    """The MWh traded if every bid is filled."""
    return sum(map(itemgetter(1), _bids(offer, terms)), Decimal(0)) * hours(offer.minutes)

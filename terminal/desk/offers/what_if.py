"""Clears a draft against the simulated participants. It asks no exchange, so no real offer can enter."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache

from terminal.analysis.reasons import Fills, Reason, explain
from terminal.errors import UserError
from terminal.exchange.day_book import BookEntry, book_entry, day_book, in_use
from terminal.exchange.simulation import day_ahead, network
from terminal.market.amounts import hours
from terminal.market.offer import Offer
from terminal.market.profile import MarketProfile
from terminal.market.rules import PriceScale
from terminal.market.terms import Terms
from terminal.matching.day_ahead.book import Book
from terminal.text import msg


@dataclass(frozen=True, slots=True)
class WhatIf:
    prices: tuple[Decimal, ...]
    prices_without: tuple[Decimal, ...]
    filled: tuple[Decimal, ...]  # MW in each base interval
    energy: Decimal
    value: Decimal
    reasons: list[Reason]


def _simulated_book(
    profile: MarketProfile, day: date, scale: PriceScale, own: Sequence[BookEntry] = ()
) -> Book:
    standard, domain = Terms.standard(profile, day), network.domain(profile, day)
    simulated = [
        book_entry(bidder.code, bidder.zone, bids, standard)
        for bidder, bids in day_ahead.offers(profile, day, scale)
    ]
    return day_book(
        profile, day, scale, [*own, *simulated], in_use(network.capacities(profile, day), domain), domain
    )


def simulated_prices(profile: MarketProfile, day: date, scale: PriceScale) -> tuple[Decimal, ...]:
    """Among the simulated participants alone."""
    return _prices_of(_simulated_book(profile, day, scale))


def what_if(offer: Offer, terms: Terms) -> WhatIf:
    from terminal.matching.day_ahead.auction import clear  # the solver loads on first use

    profile = terms.profile
    if terms.scale is None:
        raise UserError(msg("There is no rate for {day}.", day=offer.day))
    own = book_entry("own", profile.zone, offer, terms)
    clearing = clear(_simulated_book(profile, offer.day, terms.scale, [own]), quick=True)
    prices = clearing.prices[profile.zone]
    fills = Fills(
        *(tuple(clearing.accepted.get(o.id, Decimal(0)) for o in part) for part in (own.steps, own.blocks))
    )
    filled = [Decimal(0)] * len(prices)
    for order, quantity in zip(own.steps + own.blocks, fills.steps + fills.blocks, strict=True):
        for index in range(order.first - 1, order.last):
            filled[index] += quantity
    length = hours(profile.base_minutes)
    return WhatIf(
        prices,
        simulated_prices(profile, offer.day, terms.scale),
        tuple(filled),
        energy=length * sum(filled),
        value=length * sum(mw * price for mw, price in zip(filled, prices, strict=True)),
        reasons=explain(offer, terms, prices, fills),
    )


@lru_cache(maxsize=4)
def _prices_of(book: Book) -> tuple[Decimal, ...]:
    from terminal.matching.day_ahead.auction import clear

    return clear(book, quick=True).prices[book.zones[0]]

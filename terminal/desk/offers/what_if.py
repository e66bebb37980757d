"""Clears a draft against the simulated participants. It asks no exchange, so no real offer can enter."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from terminal.analysis.reasons import Fills, Reason, explain
from terminal.errors import UserError
from terminal.exchange.day_book import book_entry, day_book, in_use
from terminal.exchange.simulation import day_ahead, network
from terminal.market.amounts import hours
from terminal.market.offer import Offer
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


def what_if(offer: Offer, terms: Terms) -> WhatIf:
    from terminal.matching.day_ahead.auction import clear  # the solver loads on first use

    profile = terms.profile
    if terms.scale is None:
        raise UserError(msg("There is no rate for {day}.", day=offer.day))
    standard = Terms.standard(profile, offer.day)
    simulated = [
        book_entry(bidder.code, bidder.zone, bids, standard)
        for bidder, bids in day_ahead.offers(profile, offer.day, terms.scale)
    ]
    own, domain = book_entry("own", profile.zone, offer, terms), network.domain(profile, offer.day)
    links = in_use(network.capacities(profile, offer.day), domain)
    clearing = clear(day_book(profile, offer.day, terms.scale, [own, *simulated], links, domain), quick=True)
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
        _prices_without(day_book(profile, offer.day, terms.scale, simulated, links, domain)),
        tuple(filled),
        energy=length * sum(filled),
        value=length * sum(mw * price for mw, price in zip(filled, prices, strict=True)),
        reasons=explain(offer, terms, prices, fills),
    )


@lru_cache(maxsize=2)
def _prices_without(book: Book) -> tuple[Decimal, ...]:
    from terminal.matching.day_ahead.auction import clear

    return clear(book, quick=True).prices[book.zones[0]]

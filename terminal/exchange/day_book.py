"""Turns a day's standing offers into the anonymous book that is cleared, and reads curves off it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import accumulate

from terminal.exchange.api.day_ahead.capacities import Capacity
from terminal.exchange.api.day_ahead.results import CurvePoint
from terminal.market.flow_based import FlowDomain
from terminal.market.offer import Offer, Side
from terminal.market.profile import MarketProfile
from terminal.market.rules import PriceScale
from terminal.market.terms import Terms
from terminal.matching.day_ahead.book import Book, Link, Order
from terminal.matching.day_ahead.contents import Constraint, FlowBasedRegion


@dataclass(frozen=True, slots=True)
class BookEntry:
    """One offer's orders, in step with `offer.steps` and `offer.blocks`."""

    steps: tuple[Order, ...]
    blocks: tuple[Order, ...]


def book_entry(name: str, zone: str, offer: Offer, terms: Terms) -> BookEntry:
    ratio = offer.minutes // terms.profile.base_minutes

    def order(key: str, period: range, price: Decimal, quantity: Decimal, parent: str | None = None) -> Order:
        first, last = (period[0] - 1) * ratio + 1, period[-1] * ratio
        return Order(
            f"{name}/{key}", zone, offer.side, first, last, price, quantity, parent and f"{name}/b{parent}"
        )

    return BookEntry(
        tuple(
            order(f"s{n}", range(s.interval, s.interval + 1), s.price, s.quantity)
            for n, s in enumerate(offer.steps)
        ),
        tuple(order(f"b{b.id}", terms.period(offer, b), b.price, b.quantity, b.parent) for b in offer.blocks),
    )


def day_book(
    profile: MarketProfile,
    day: date,
    scale: PriceScale,
    entries: Sequence[BookEntry],
    links: Iterable[Capacity],
    domain: FlowDomain,
) -> Book:
    """`entries` come in order of arrival. A zone in which nobody bids is left out, with its links.

    Such a zone leaves the flow-based region too: it could trade nothing, and its open price would only
    distort the other zones' prices.
    A constraint's id is its index in `domain`.
    """
    steps = _on_scale([order for entry in entries for order in entry.steps], scale)
    blocks = _on_scale([order for entry in entries for order in entry.blocks], scale)
    bidding = {order.zone for order in steps + blocks}
    zones = (profile.zone, *(zone for zone in profile.zones[1:] if zone in bidding))
    return Book(
        intervals=profile.day(day).count(profile.base_minutes),
        minutes=profile.base_minutes,
        price_min=scale.low,
        price_max=scale.high,
        quantity_tick=profile.quantity_tick,
        zones=zones,
        steps=steps,
        blocks=blocks,
        links=tuple(
            Link(c.source, c.target, c.megawatts) for c in links if {c.source, c.target} <= set(zones)
        ),
        flow_based=_region(domain.among(zones)),
    )


def in_use(links: Iterable[Capacity], domain: FlowDomain) -> list[Capacity]:
    """Constraints take the place of the capacities between their zones."""
    return [link for link in links if not {link.source, link.target} <= set(domain.zones)]


def _region(domain: FlowDomain) -> FlowBasedRegion | None:
    constraints = (
        Constraint(str(n), c.first, c.last, c.ram, c.ptdf) for n, c in enumerate(domain.constraints)
    )
    return FlowBasedRegion(domain.zones, tuple(constraints)) if domain.zones else None


def price_on_scale(side: Side, price: Decimal, scale: PriceScale) -> Decimal | None:
    """For a bid that was taken before the scale narrowed. None if it asks for more than any price gives."""
    fitted = min(max(price, scale.low), scale.high)
    return fitted if side.sign * fitted >= side.sign * price else None


def _on_scale(orders: Sequence[Order], scale: PriceScale) -> tuple[Order, ...]:
    """Nobody trades at a worse price than she bid. A block that is left out takes its descendants along."""
    if all(order.price in scale for order in orders):
        return tuple(orders)
    prices = ((order, price_on_scale(order.side, order.price, scale)) for order in orders)
    kept = {order.id: replace(order, price=price) for order, price in prices if price is not None}
    while orphans := [name for name, order in kept.items() if order.parent and order.parent not in kept]:
        kept = {name: order for name, order in kept.items() if name not in orphans}
    return tuple(kept.values())


def aggregate(bids: Iterable[tuple[Decimal, Decimal]], side: Side) -> tuple[CurvePoint, ...]:
    """The cumulative curve of (price, MW) bids, best price first."""
    levels: dict[Decimal, Decimal] = defaultdict(Decimal)
    for price, quantity in bids:
        if quantity:
            levels[price] += quantity
    prices = sorted(levels, reverse=side is Side.BUY)
    return tuple(map(CurvePoint, prices, accumulate(levels[price] for price in prices)))

"""Prepares an offer for the exchange's real portal, where the practice exchange's limits do not apply."""

from dataclasses import replace
from decimal import Decimal

from terminal.market.blocks import find_definition
from terminal.market.offer import Offer, Step
from terminal.market.rules import PriceScale
from terminal.market.terms import Terms


def on_scale(offer: Offer, old: PriceScale, new: PriceScale) -> Offer:
    """A bid at an end of the scale means “at any price”, so it moves with that end when the rate differs."""
    ends: dict[Decimal, Decimal] = {old.low: new.low, old.high: new.high}
    return replace(
        offer,
        steps=tuple(Step(s.interval, ends.get(s.price, s.price), s.quantity) for s in offer.steps),
        blocks=tuple(replace(block, price=ends.get(block.price, block.price)) for block in offer.blocks),
    )


def block_hours(offer: Offer, terms: Terms) -> list[str]:
    """The file carries only these names, and the portal supplies hours of its own for them."""
    definitions = (find_definition(terms.definitions, block.name, offer.day) for block in offer.blocks)
    return list(dict.fromkeys(f"{d.name} {d.span}" for d in definitions if d))


def prices_in(offer: Offer) -> set[Decimal]:
    return {step.price for step in offer.steps} | {block.price for block in offer.blocks}

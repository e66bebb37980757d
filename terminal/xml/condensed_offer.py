"""A sound offer file, with its thousands of pairs summed up. The exchange can then judge it in a moment."""

from dataclasses import dataclass, replace
from decimal import Decimal

import msgspec

from terminal.market.offer import Offer, Step
from terminal.market.profile import MarketProfile
from terminal.market.terms import Terms, guarantee_value
from terminal.market.validation import check_offer
from terminal.xml.offer_document import OfferDocument
from terminal.xml.offer_reader import read_offer


@dataclass(frozen=True, slots=True)
class CondensedOffer:
    document: OfferDocument  # its offer has one step an interval: all of its MW, at a price of zero
    content: bytes  # the whole offer, as JSON
    step_count: int
    prices: tuple[Decimal, Decimal]  # the steps' lowest and highest
    guarantee: Decimal  # what the steps need of it

    def is_sound(self, terms: Terms) -> bool:
        """True only where `check_offer` would find nothing in the whole offer. Otherwise ask it."""
        offer, free = self.document.offer, terms.free_guarantee
        if not (offer and terms.scale) or terms.fixed_price is not None:
            return False
        if free is None or free < self.guarantee or not all(price in terms.scale for price in self.prices):
            return False
        return not check_offer(offer, replace(terms, free_guarantee=free - self.guarantee))


def condense(content: bytes, profile: MarketProfile) -> CondensedOffer | None:
    """None unless the file and its steps are sound by the rules that are the same for everyone."""
    document = read_offer(content, profile)
    if (offer := document.offer) is None or document.problems:
        return None
    steps_only, terms = replace(offer, blocks=()), Terms.standard(profile, offer.day)
    if check_offer(steps_only, terms):
        return None
    prices = [step.price for step in offer.steps]
    return CondensedOffer(
        replace(document, offer=_summed(offer), bid_lines=dict),
        msgspec.json.encode(offer),
        len(offer.steps),
        (min(prices), max(prices)),
        guarantee_value(steps_only, terms),
    )


def _summed(offer: Offer) -> Offer:
    zero, curves = Decimal(0), offer.curves().items()
    steps = (Step(interval, zero, sum((s.quantity for s in curve), zero)) for interval, curve in curves)
    return replace(offer, steps=tuple(steps))

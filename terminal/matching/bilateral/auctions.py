"""Romania's bilateral auctions, extended (LE) and fuel processing (PC), as pure functions.

Offers are passed in order of arrival, once each has passed its `…_fault` check.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from enum import StrEnum
from typing import NamedTuple

from terminal.market.amounts import MONEY_PLACES, fits, rounded
from terminal.market.offer import Side
from terminal.text import Message, msg

QUANTITY_PLACES = 3

_EXACT_DIGITS = 80  # room for the product of any two amounts that can be read


class Match(NamedTuple):
    buy: str
    sell: str
    price: Decimal
    quantity: Decimal


class BidderRole(StrEnum):
    INITIATOR = "initiator"
    CO_INITIATOR = "co-initiator"
    RESPONSE = "response"


@dataclass(frozen=True, slots=True)
class AuctionOffer:
    id: str
    role: BidderRole
    price: Decimal
    quantity: Decimal
    partial: bool = True


@dataclass(frozen=True, slots=True)
class FuelRequest:
    """The initiator's offer. `fuel` is None where it is not limited."""

    id: str
    energy: Decimal
    fuel_price: Decimal
    max_price: Decimal
    fuel: Decimal | None = None


@dataclass(frozen=True, slots=True)
class FuelOffer:
    id: str
    tariff: Decimal
    fuel_ratio: Decimal


class _Pair(NamedTuple):
    initiator: AuctionOffer
    response: int  # its place in the ranking
    quantity: Decimal


class _Crossing(NamedTuple):
    pairs: list[_Pair]
    left: list[Decimal]  # of each response
    next_initiator: AuctionOffer | None  # the best one with a quantity left on the curve


def offer_fault(offer: AuctionOffer, whole_only_limit: Decimal) -> Message | None:
    if offer.role is not BidderRole.RESPONSE and not offer.partial and offer.quantity > whole_only_limit:
        return msg("Above {most} MW, an initiating offer must allow partial trading.", most=whole_only_limit)
    return price_fault(offer.price) or _quantity_fault(offer.quantity)


def improvement_fault(
    side: Side,
    old: Decimal,
    new: Decimal,
    *,
    best: Decimal,
    changed_before: bool,
    percent: Decimal,
) -> Message | None:
    """Why an initiator may not change its price. `best` is the best published initiating price."""
    sign = side.sign
    if changed_before:
        return msg("An initiator may change its price only once.")
    if sign * new >= sign * old:
        return msg("A new price must be lower for a sale, and higher for a purchase.")
    if sign * (best - new) * 100 > abs(best) * percent:
        return msg("A new price may pass the best initiating price by at most {percent} %.", percent=percent)
    return price_fault(new)


def extended_auction(side: Side, offers: Sequence[AuctionOffer]) -> list[Match]:
    """The pairs, all at the closing price. `side` is the initiators'."""
    sign = side.sign  # prices times this read as if the initiators were selling
    initiators = sorted(
        (o for o in offers if o.role is not BidderRole.RESPONSE), key=lambda o: sign * o.price
    )
    responses = sorted((o for o in offers if o.role is BidderRole.RESPONSE), key=lambda o: -sign * o.price)
    while True:
        crossing = _cross(sign, initiators, responses)
        traded = (pair.response for pair in crossing.pairs)
        cut = next((n for n in traded if crossing.left[n] and not responses[n].partial), None)
        if cut is None:
            break
        del responses[cut]
    if not crossing.pairs:
        return []
    price = _closing_price(sign, crossing, responses)
    named = ((pair.initiator.id, responses[pair.response].id, pair.quantity) for pair in crossing.pairs)
    return [
        Match(initiator, response, price, quantity)
        if side is Side.BUY
        else Match(response, initiator, price, quantity)
        for initiator, response, quantity in named
    ]


def _cross(sign: int, initiators: list[AuctionOffer], responses: list[AuctionOffer]) -> _Crossing:
    left = [response.quantity for response in responses]
    pairs: list[_Pair] = []
    first = last = 0  # the best response with a quantity left, and the worst that has traded
    for initiator in initiators:
        asked, wanted = sign * initiator.price, initiator.quantity
        while first < len(left) and not left[first]:
            first += 1
        # One price must suit every pair, so it must suit the worst response taken so far.
        if first == len(left) or sign * responses[max(first, last)].price < asked:
            return _Crossing(pairs, left, initiator)
        for place in range(first, len(left)):
            if not wanted or sign * responses[place].price < asked:
                break
            taken = min(wanted, left[place])
            if taken and (initiator.partial or taken == wanted):
                pairs.append(_Pair(initiator, place, taken))
                wanted -= taken
                left[place] -= taken
                last = max(last, place)
        # A whole-only initiator that nobody can take leaves the curve, as a cut response does.
        if wanted and initiator.partial:
            return _Crossing(pairs, left, initiator)
    return _Crossing(pairs, left, None)


def _closing_price(sign: int, crossing: _Crossing, responses: list[AuctionOffer]) -> Decimal:
    """The mid-point of where the curves meet. Responses that were passed over are not on the curve."""
    last = max(pair.response for pair in crossing.pairs)
    low, high = sign * crossing.pairs[-1].initiator.price, sign * responses[last].price
    if crossing.next_initiator:
        high = min(high, sign * crossing.next_initiator.price)
    following = last if crossing.left[last] else last + 1
    if following < len(responses):
        low = max(low, sign * responses[following].price)
    return rounded(sign * (low + high) / 2)


def fuel_request_fault(request: FuelRequest) -> Message | None:
    return (
        price_fault(request.fuel_price)
        or price_fault(request.max_price)
        or _quantity_fault(request.energy)
        or (None if request.fuel is None else _quantity_fault(request.fuel))
    )


def fuel_offer_fault(offer: FuelOffer) -> Message | None:
    return msg("The fuel ratio must be above zero.") if offer.fuel_ratio <= 0 else price_fault(offer.tariff)


def equivalent_price(request: FuelRequest, offer: FuelOffer) -> Decimal:
    """Unrounded, since offers rank by it."""
    with localcontext(prec=_EXACT_DIGITS):
        return offer.tariff + offer.fuel_ratio * request.fuel_price


def fuel_auction(request: FuelRequest, offers: Sequence[FuelOffer]) -> Match | None:
    """The whole energy goes to the lowest equivalent price, and to the earlier of equals."""
    with localcontext(prec=_EXACT_DIGITS):
        fed = [o for o in offers if request.fuel is None or o.fuel_ratio * request.energy <= request.fuel]
    best = min(fed, key=lambda offer: equivalent_price(request, offer), default=None)
    if best is None or (price := equivalent_price(request, best)) >= request.max_price:
        return None
    return Match(request.id, best.id, rounded(price), request.energy)


def price_fault(price: Decimal) -> Message | None:
    return None if fits(price, MONEY_PLACES) else msg("A price has at most two decimals.")


def _quantity_fault(quantity: Decimal) -> Message | None:
    if quantity > 0 and fits(quantity, QUANTITY_PLACES):
        return None
    return msg("A quantity must be above zero, with at most three decimals.")

"""Opening the sealed offers for one product of a tender, and awarding it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from terminal.matching.awards import Award, AwardLine
from terminal.matching.ticks import BaniPerMwh, Kilowatts, in_lei, nearest
from terminal.text import Message, msg

MIN_BIDDERS = 3

_OFFERS_EACH, _OFFERS_EACH_IF_OPEN = 3, 5


@dataclass(frozen=True, slots=True)
class ProcurementOffer:
    id: str
    bidder: str
    price: Fraction  # for one MWh, in whole units of the offer's currency
    quantity: Kilowatts
    partial: bool = True
    rate: Fraction = Fraction(1)  # MDL for one of that currency, on the opening day

    @property
    def converted_price(self) -> BaniPerMwh:
        return nearest(self.price * self.rate * 100)


@dataclass(frozen=True, slots=True)
class ProcurementCall:
    quantity: Kilowatts  # if it is flexible or open, what the buyer settled on
    hours: int
    ceiling: BaniPerMwh | None = None
    min_bidders: int = MIN_BIDDERS
    open_quantity: bool = False


@dataclass(frozen=True, slots=True)
class ProcurementResult:
    award: Award
    refusals: Mapping[str, Message]  # by offer id, in order of arrival


def bidders_needed(*, repeat: bool, over_three_months: bool, network_operator: bool) -> int:
    if not repeat:
        return MIN_BIDDERS
    return 2 if over_three_months and not network_operator else 1


def most_offers(*, open_quantity: bool) -> int:
    """That one bidder may send for a product."""
    return _OFFERS_EACH_IF_OPEN if open_quantity else _OFFERS_EACH


def award_procurement(
    call: ProcurementCall,
    offers: Sequence[ProcurementOffer],
    contracted: Mapping[str, Kilowatts] | None = None,
) -> ProcurementResult:
    """Offers are in order of arrival, and their ids differ.

    In a rerun, what is `contracted` already, by offer id, stands. The winners then share only the rest.
    """
    contracted = contracted or {}
    sent: Counter[str] = Counter()
    refusals, valid = {}, []
    for offer in offers:
        sent[offer.bidder] += 1
        price = offer.converted_price
        if fault := _fault(call, price, sent[offer.bidder]):
            refusals[offer.id] = fault
        else:
            valid.append((price, offer))
    if not valid or len(sent) < call.min_bidders:
        return ProcurementResult(Award(call.quantity, call.hours, cancelled=True), refusals)
    left, winners = call.quantity - sum(contracted.values()), []
    for price, offer in sorted(valid, key=lambda priced: priced[0]):
        divisible = offer.partial or (sent[offer.bidder] == 1 and 2 * offer.quantity >= call.quantity)
        taken = min(left, offer.quantity - contracted.get(offer.id, 0))
        if taken and (divisible or taken == offer.quantity):
            winners.append(AwardLine(offer.id, price, taken))
            left -= taken
    return ProcurementResult(Award(call.quantity, call.hours, winners), refusals)


def _fault(call: ProcurementCall, price: BaniPerMwh, number: int) -> Message | None:
    most = most_offers(open_quantity=call.open_quantity)
    if number > most:
        return msg("A bidder may send only {most} offers for a product.", most=most)
    if call.ceiling is not None and price > call.ceiling:
        return msg("Its price, {price} MDL, is above the ceiling.", price=in_lei(price))
    return None

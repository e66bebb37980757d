"""On a practice exchange, simulated participants publish bilateral auctions and respond to hers."""

import random
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.bilateral.auctions import SIMULATED_FUEL, FuelTerms, TenderTerms
from terminal.exchange.embedded.bilateral import tender_offers
from terminal.exchange.embedded.enrolment import enrolled
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation.continuous import forward_price
from terminal.exchange.simulation.day_ahead import Bidder
from terminal.exchange.storage import bilateral_tables
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.bilateral_tables import TenderRow, tenders
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.products import BASE, Product, months_later
from terminal.market.rules import BilateralRules
from terminal.matching.bilateral.auctions import AuctionOffer, BidderRole

_RESPONDENTS = 3
_FUEL_RATIO = 2.0  # MWh of fuel for one of power
_FUEL_SHARE = 0.7  # of the price of power


def _bidder(work: Work, number: int) -> ParticipantRow:
    zone = work.profile.zone
    return enrolled(work, Bidder(f"SIM-{zone}-BIDDER-{number}", f"Simulated bidder {number} ({zone})", zone))


def is_due(work: Work) -> bool:
    if not (work.practice and work.profile.markets_of(BilateralRules)):
        return False
    theirs = select(tenders.c.id).join_from(tenders, bilateral_tables.tender_offers).join(t.participants)
    return work.db.scalar(theirs.where(t.participants.c.simulated, tenders.c.pairs.is_(None))) is None


def publish(work: Work) -> None:
    """A sale, a purchase and a fuel auction, for the first whole month after their session."""
    first = months_later((tender_offers.usual_session(work).date() + ONE_DAY).replace(day=1), 1)
    month, peak = (
        Product(first, months_later(first, 1) - ONE_DAY, shape) for shape in (BASE, "peak-weekdays")
    )
    fuel = FuelTerms(
        SIMULATED_FUEL.template,
        rounded(Decimal(forward_price(work.profile, month) * _FUEL_SHARE / _FUEL_RATIO)),
    )
    for terms in (
        TenderTerms(month, Side.SELL, Decimal("15.0"), partial=True),
        TenderTerms(peak, Side.BUY, Decimal("5.0"), partial=True),
        TenderTerms(month, Side.BUY, Decimal("10.0"), partial=False, fuel=fuel),
    ):
        price = rounded(Decimal(forward_price(work.profile, terms.product) * (1 - 0.02 * terms.side.sign)))
        offer = AuctionOffer("", BidderRole.INITIATOR, price, terms.quantity, terms.partial)
        tender_offers.publish(work, _bidder(work, 1), terms, offer)


def respond(work: Work, tender: TenderRow) -> None:
    """Their prices come from the product alone, and never from anyone's sealed offer."""
    terms, places = tender.terms, work.profile.quantity_decimals
    chance, fair = random.Random(f"{terms.product}/{terms.side}"), forward_price(work.profile, terms.product)
    for number in range(2, 2 + _RESPONDENTS):
        price, ratio, quantity = fair * chance.uniform(0.95, 1.05), None, terms.quantity
        if terms.fuel:
            ratio = rounded(Decimal(_FUEL_RATIO * chance.uniform(0.9, 1.1)))
            price *= 1 - _FUEL_SHARE
        elif terms.partial:
            share = Decimal(chance.uniform(0.3, 0.6))
            quantity = max(rounded(quantity * share, places), work.profile.quantity_tick)
        offer = AuctionOffer("", BidderRole.RESPONSE, Decimal(price), quantity, terms.partial)
        tender_offers.keep_offer(work, tender.id, _bidder(work, number), offer, ratio)

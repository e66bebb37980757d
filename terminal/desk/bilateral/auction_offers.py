"""Sends an offer to a bilateral auction, with a warning if its price looks like a slipped decimal."""

from decimal import Decimal

from terminal.desk.bilateral.lookups import tender_by_id
from terminal.exchange.api.bilateral.auctions import (
    ImprovePrice,
    JoinTender,
    PublishTender,
    RespondToTender,
    Tender,
)
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.day_ahead.results import GetResults
from terminal.exchange.api.interface import Refusal, Session
from terminal.market.amounts import grouped, mean, rounded
from terminal.market.problems import Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.market.rules import BilateralRules, is_far
from terminal.text import msg

OfferCommand = PublishTender | JoinTender | RespondToTender | ImprovePrice


def send_offer(
    session: Session, profile: MarketProfile, command: OfferCommand, *, careful: bool
) -> tuple[Tender, list[Problem]]:
    """Gives the auction as it then stands, and the warnings. With `careful`, a warning refuses the offer."""
    warnings = _far_price_warnings(session, profile, command)
    if careful and warnings:
        raise Refusal(msg("{warning} Nothing was sent.", warning=warnings[0].message), warnings[0].rule)
    if isinstance(command, PublishTender):
        return tender_by_id(session, session.call(command)), warnings
    session.call(command)
    return tender_by_id(session, command.tender_id), warnings


def latest_base_price(session: Session, profile: MarketProfile) -> Decimal | None:
    """The mean day-ahead price of the last day that was published."""
    day = session.call(GetOverview()).last_published
    results = session.call(GetResults(day)) if day else None
    return rounded(mean(results.zones[profile.zone].prices)) if results else None


def _far_price_warnings(session: Session, profile: MarketProfile, command: OfferCommand) -> list[Problem]:
    price = command.price
    if isinstance(command, PublishTender):
        name, reference = msg("The last day-ahead base price"), latest_base_price(session, profile)
    else:
        tender = tender_by_id(session, command.tender_id)
        fuel, reference = tender.terms.fuel, tender.offers[0].price
        name = msg("The initiator's ceiling") if fuel else msg("The initiator's price")
        if fuel and isinstance(command, RespondToTender):  # a tariff is only a part of the price
            price += (command.fuel_ratio or 0) * fuel.price
    if not (reference and is_far(price, reference, profile.market(BilateralRules).far_price)):
        return []
    text = msg(
        "{name} is {reference} {currency}/MWh, and your price of {price} is far from it.",
        name=name,
        reference=grouped(reference),
        currency=profile.currency,
        price=grouped(price),
    )
    return [Problem(Rule.UNUSUAL_PRICE, text)]

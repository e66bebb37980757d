"""Judges standing offers again. A right, a limit or a guarantee may have shrunk since they were taken."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import OfferVersion
from terminal.exchange.embedded.day_ahead import bidding_terms, offer_store
from terminal.exchange.embedded.guarantees import guarantee_of, less_vat, obligations
from terminal.exchange.embedded.position import volume_limit
from terminal.exchange.embedded.right_to_bid import why_not_entitled
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.day_ahead_tables import offers
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.problems import Rule
from terminal.market.settlement import Segment
from terminal.market.validation import check_offer
from terminal.text import Message, msg

_UNCOVERED = msg("Your guarantee no longer covers it.")


def bidders(work: Work, day: date) -> list[ParticipantRow]:
    """The real participants with an offer standing for the day."""
    p = t.participants.c
    bidding = p.id.in_(select(offers.c.participant_id).where(*offer_store.standing_for(day)))
    return work.find(ParticipantRow, bidding, ~p.simulated, order_by=[p.id])


def lapse_unfit_offers(work: Work, day: date) -> None:
    """When the gate closes, and before each clearing."""
    for participant in bidders(work, day):
        for offer, reason in _unfit(work, participant, day):
            offer_store.cancel(work.as_system(), offer, Action.OFFER_LAPSED, reason=reason)


def warn_of_unfit_offers(work: Work, participant: ParticipantRow) -> None:
    """An unfit offer stands until the gate closes, so that there is time to mend the cause."""
    days = {
        offer.key.day for offer in offer_store.versions(work, *offer_store.uncleared(work, participant.id))
    }
    for day in sorted(days):
        for offer, reason in _unfit(work, participant, day):
            offer_store.record_about(work, Action.OFFER_AT_RISK, offer, reason=reason)


def lapse_uncovered_offers(work: Work, participant: ParticipantRow) -> None:
    """Clearing again can take back guarantee that she had used for later days. The newest offers give way."""
    while (guarantee := guarantee_of(work, participant)).free < 0 and guarantee.offers:
        offer_store.cancel(work.as_system(), guarantee.offers[0], Action.OFFER_LAPSED, reason=_UNCOVERED)


def _unfit(work: Work, participant: ParticipantRow, day: date) -> list[tuple[OfferVersion, Message]]:
    barred = why_not_entitled(work, participant, day)
    judged = [
        (o, barred or _fault(work, participant, o)) for o in offer_store.active(work, day, participant.id)
    ]
    unfit = [(offer, reason) for offer, reason in judged if reason]
    paying = [offer for offer, reason in judged if offer.guarantee and not reason]
    cover = _cover(work, participant, day) if paying else Decimal(0)
    while paying and sum(offer.guarantee for offer in paying) > cover:
        unfit.append((paying.pop(0), _UNCOVERED))  # the newest
    return unfit


def _fault(work: Work, participant: ParticipantRow, offer: OfferVersion) -> Message | None:
    """Against the terms that come from her registration. Most have none, and their bids need not be read."""
    if reason := bidding_terms.why_not_to_sell(work, participant, offer.key):
        return reason
    limit = volume_limit(work, participant, offer.key.side)
    price = bidding_terms.fixed_price(work, participant, offer.key)
    if limit == work.profile.volume_limit and price is None:
        return None
    (detail,) = offer_store.details(work, offers.c.id == offer.id)
    terms = replace(
        offer_store.stored_terms(work, detail),
        scale=None,
        volume_limit=limit,
        fixed_price=price,
        committed=bidding_terms.committed_elsewhere(work, participant, offer.key),
    )
    faults = check_offer(detail.offer, terms)
    return next((f.message for f in faults if f.rule in (Rule.VOLUME_LIMIT, Rule.PRICE_SCALE)), None)


def _cover(work: Work, participant: ParticipantRow, day: date) -> Decimal:
    """What is left for the day's offers after all that is firm, and after the offers of earlier days.

    Later offers and resting orders are not counted, since they can still give way.
    """
    guarantee, c = guarantee_of(work, participant, day), t.obligations.c
    debts = (o.outstanding for o in guarantee.unpaid if (o.day, o.segment) != (day, Segment.DAY_AHEAD))
    cleared = obligations(
        work, c.participant_id == participant.id, c.day == day, c.segment == Segment.DAY_AHEAD
    )
    paid_by_her = -sum(obligation.paid for obligation in cleared)
    traded = guarantee.intraday.bought if guarantee.intraday else Decimal(0)
    earlier = sum(offer.guarantee for offer in guarantee.offers if offer.key.day < day)
    return less_vat(work, guarantee.lodged + sum(debts) + paid_by_her, [day]) - traded - earlier

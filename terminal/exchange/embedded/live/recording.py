"""Keeping each file that goes to the portal as a version. What the portal knows better is only a warning."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from sqlalchemy import update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import (
    BiddingPosition,
    CancelOffers,
    GetBiddingPosition,
    GetOffer,
    OfferStatus,
    OfferVersion,
    PortalState,
    Submission,
    SubmitOffer,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.live import MarkOffer, RecordOffer, TakeRates
from terminal.exchange.embedded.day_ahead import bidding, bidding_terms, offer_store, schedule
from terminal.exchange.embedded.guarantees import guarantee_of
from terminal.exchange.embedded.live import estimates
from terminal.exchange.embedded.live.companies import company_of
from terminal.exchange.embedded.rates import rate_for
from terminal.exchange.embedded.work import LIVE_HANDLERS, Work, handles
from terminal.exchange.storage.day_ahead_tables import offers
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import checked_rate, grouped, rounded_down
from terminal.market.banking import rate_day
from terminal.market.offer import Offer, OfferKey
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms, guarantee_value
from terminal.market.timetable import Milestone
from terminal.text import msg


@handles(GetBiddingPosition, LIVE_HANDLERS)
def get_bidding_position(work: Work, request: GetBiddingPosition) -> BiddingPosition:
    return _position(work, request.key)


def _position(work: Work, key: OfferKey, rate: Decimal | None = None) -> BiddingPosition:
    """On terms that hold only what makes a file faulty in itself."""
    position = bidding_terms.position_of(work, work.subject(), key)
    terms = replace(
        position.terms,
        scale=work.profile.price_scale(key.day, rate) if rate else position.terms.scale,
        volume_limit=work.profile.volume_limit,
        free_guarantee=None,
        obstacles=(),
        committed=(),
    )
    return replace(position, terms=terms)


@handles(SubmitOffer, LIVE_HANDLERS)
def submit_offer(work: Work, request: SubmitOffer) -> Submission:
    work.subject(request.participant)
    terms = PortalState.UPLOADED, None, request.accepted_warnings, request.check_only
    return record_offer(work, RecordOffer(request.document, request.signature, *terms))


@handles(RecordOffer, LIVE_HANDLERS)
def record_offer(work: Work, request: RecordOffer) -> Submission:
    owner, document = work.subject(), bidding.read_signed(work, request.document, request.signature)
    offer, version = document.offer, document.version
    rate = checked_rate(request.rate) if request.rate is not None and work.profile.needs_rate else None
    if offer is None:
        return bidding.refuse(work, document, document.check(Terms.standard(work.profile, document.day)))
    position = _position(work, offer.key, rate)
    problems = [
        *bidding.obstacles_to(document, owner, position.terms, position.next_version),
        *document.check(position.terms),
    ]
    if problems or version is None:
        return bidding.refuse(work, document, problems)
    late = work.now >= schedule.timetable(work, offer.day).times[Milestone.CLOSE]
    warnings = (*document.warnings, *_doubts(work, owner, offer, position.terms), *request.accepted_warnings)
    if rate and (known := rate_for(work, offer.day).rate) not in (None, rate):
        text = msg(
            "You gave the rate {rate}, and the record has {known} for that day.", rate=rate, known=known
        )
        warnings = (Problem(Rule.NO_RATE, text), *warnings)
    if not request.check_only:
        if rate:
            estimates.take_rates(work, TakeRates({rate_day(offer.day, work.profile.bank_holidays): rate}))
        file = offer_store.SignedFile(document.identification, request.document, request.signature, False)
        kept = offer_store.keep(work, owner, offer, version, position.terms, file)
        digest = hashlib.sha256(request.document).hexdigest()
        offer_store.record_about(work, Action.OFFER_RECORDED, kept, state=request.portal.label, sha256=digest)
        for warning in warnings:
            offer_store.record_about(
                work, Action.WARNING_ACCEPTED, kept, rule=warning.rule, warning=warning.message
            )
        _set_state(work, kept, request.portal)
    return Submission(offer.key, version, (), warnings, late=late)


def _doubts(work: Work, owner: ParticipantRow, offer: Offer, terms: Terms) -> Iterator[Problem]:
    if closed := schedule.why_gate_is_closed(work, offer.day):
        yield Problem(Rule.GATE_CLOSED, closed)
    if terms.scale is None:
        text = msg("The rate for {day} is not known, so the price scale was not checked.", day=offer.day)
        yield Problem(Rule.NO_RATE, text)
    value = guarantee_value(offer, terms)
    if value and offer.day > work.today and company_of(work, owner).guarantee is not None:
        guarantee = guarantee_of(work, owner, offer.day)
        free = guarantee.free + sum(old.guarantee for old in guarantee.offers if old.key == offer.key)
        if value > free:
            text = msg(
                "The offer needs {value} {currency} of guarantee, and by your record {free} is free.",
                value=grouped(value),
                currency=work.profile.currency,
                free=grouped(rounded_down(max(free, Decimal(0)))),
            )
            yield Problem(Rule.GUARANTEE, text)


@handles(MarkOffer, LIVE_HANDLERS)
def mark_offer(work: Work, request: MarkOffer) -> None:
    offer = bidding.get_offer(work, GetOffer(request.offer_id)).version
    if offer.portal is not request.portal:
        offer_store.record_about(work, Action.OFFER_MARKED, offer, state=request.portal.label)
        _set_state(work, offer, request.portal)


@handles(CancelOffers, LIVE_HANDLERS)
def cancel_offers(work: Work, request: CancelOffers) -> list[OfferVersion]:
    """Notes that she cancelled them on the portal."""
    standing = offer_store.active(work, request.day, work.subject(request.participant).id)
    chosen = [o for o in standing if o.key.side is request.side and request.minutes in (None, o.key.minutes)]
    if not chosen:
        raise Refusal(
            msg("There is no such active offer for {day}, so nothing was cancelled.", day=request.day)
        )
    for offer in chosen:
        mark_offer(work, MarkOffer(offer.id, PortalState.WITHDRAWN))
    return [replace(offer, status=OfferStatus.CANCELLED, portal=PortalState.WITHDRAWN) for offer in chosen]


def _set_state(work: Work, offer: OfferVersion, state: PortalState) -> None:
    """The newest version that was sent counts, unless it was then cancelled."""
    owner = work.subject()
    work.db.execute(update(offers).filter_by(id=offer.id).values(portal=state))
    versions = offer_store.versions(work, *offer_store.keyed(owner.id, offer.key))
    newest = next((version for version in versions if version.portal is not PortalState.NEVER_SENT), None)
    for version in versions:
        status = OfferStatus.ACTIVE if version == newest else OfferStatus.REPLACED
        if version.portal in (PortalState.NEVER_SENT, PortalState.WITHDRAWN):
            status = OfferStatus.CANCELLED
        work.db.execute(update(offers).filter_by(id=version.id).values(status=status))
    estimates.estimate(work, owner, offer.key.day)

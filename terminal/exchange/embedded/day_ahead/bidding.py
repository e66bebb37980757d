"""Submitting, cancelling and listing offers."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from terminal.auth.keys import Purpose, is_signed_by
from terminal.auth.receipts import Receipt, Statement
from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import (
    CancelLastHour,
    CancelOffers,
    GetOffer,
    ListOffers,
    OfferDetail,
    OfferStatus,
    OfferVersion,
    Submission,
    SubmitOffer,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.trail import Category, Severity
from terminal.exchange.embedded import right_to_bid
from terminal.exchange.embedded.access import callers_certificate
from terminal.exchange.embedded.day_ahead import bidding_terms, offer_store, schedule
from terminal.exchange.embedded.technical_log import log
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.day_ahead_tables import offers
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import FIRST_DAY
from terminal.market.parties import is_eic
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms
from terminal.text import msg
from terminal.xml.offer_document import OfferDocument
from terminal.xml.offer_reader import read_offer

_LOGGED_PROBLEMS = 200


@handles(SubmitOffer)
def submit_offer(work: Work, request: SubmitOffer) -> Submission:
    work = replace(work, facts={})  # only her guarantee changes, and it is not read again
    participant = work.subject(request.participant)
    _require_signed(work, request.document, request.signature)
    condensed = work.memory.condensed.get(request.document)
    document = condensed.document if condensed else read_offer(request.document, work.profile)
    if document.offer is None:
        return refuse(work, document, document.check(Terms.standard(work.profile, document.day)))
    terms = bidding_terms.terms_for(work, participant, document.offer.key)
    if condensed and not condensed.is_sound(terms):  # only the whole of it shows which bids are at fault
        condensed, document = None, read_offer(request.document, work.profile)
    offer, version, faults = document.offer, document.version, [] if condensed else document.check(terms)
    assert offer
    next_version = offer_store.last_version(work, participant.id, offer.key) + 1
    problems = [*obstacles_to(document, participant, terms, next_version), *faults]
    if problems or version is None:
        return refuse(work, document, problems)
    if request.check_only:
        return Submission(offer.key, version, (), document.warnings)
    pending = participant.needs_approval and not work.caller.is_operator
    file = offer_store.SignedFile(document.identification, request.document, request.signature, pending)
    kept = offer_store.keep(work, participant, offer, version, terms, file, condensed)
    digest = hashlib.sha256(request.document).hexdigest()
    action = Action.APPROVAL_WANTED if pending else Action.OFFER_SUBMITTED
    offer_store.record_about(work, action, kept, sha256=digest, **work.on_behalf(participant))
    warnings = document.warnings + request.accepted_warnings
    for warning in warnings:
        offer_store.record_about(
            work, Action.WARNING_ACCEPTED, kept, rule=warning.rule, warning=warning.message
        )
    return Submission(
        offer.key, version, (), warnings, pending, receipt_for(work, kept, request.document, pending)
    )


def read_signed(work: Work, document: bytes, signature: bytes) -> OfferDocument:
    _require_signed(work, document, signature)
    return read_offer(document, work.profile)


def _require_signed(work: Work, document: bytes, signature: bytes) -> None:
    if not is_signed_by(callers_certificate(work), Purpose.OFFER, document, signature):
        raise Refusal(msg("The offer's signature does not match its content or your certificate."))


def receipt_for(work: Work, offer: OfferVersion, document: bytes, pending: bool) -> Receipt | None:
    statement = Statement(
        participant=offer.participant,
        user=work.caller.user,
        offer=offer.key,
        version=offer.version,
        awaits_approval=pending,
        received=work.now,
        simulated=work.practice,
        sha256=hashlib.sha256(document).hexdigest(),
        audit_number=work.transaction.counters.audit_length,
        audit_chain=work.transaction.counters.audit_head,
    )
    return Receipt.issue(statement, work.authority) if work.authority else None


def obstacles_to(
    document: OfferDocument, participant: ParticipantRow, terms: Terms, next_version: int
) -> Iterator[Problem]:
    if is_eic(document.sender) and document.sender != participant.eic:
        text = msg(
            "The file is in the name of {sender}, and {name} is {eic}. Correct its SenderIdentification.",
            sender=document.sender,
            name=participant.name,
            eic=participant.eic,
        )
        yield Problem(Rule.NOT_ENTITLED, text, line=document.header_lines["SenderIdentification"])
    if any(problem.rule is Rule.BAD_DAY for problem in document.problems):
        return  # the rest would be about a day that is only a guess
    yield from terms.obstacles
    if document.version is not None and document.version < next_version:
        text = msg(
            "The exchange already holds version {stored} of this offer. To replace it, send version {next}.",
            stored=next_version - 1,
            next=next_version,
        )
        yield Problem(Rule.STALE_VERSION, text, line=document.header_lines["MessageVersion"])


def refuse(work: Work, document: OfferDocument, problems: Sequence[Problem]) -> Submission:
    key = document.offer.key if document.offer else None
    text = (
        msg("An offer was refused: {offer}.", offer=key.label) if key else msg("An offer file was refused.")
    )
    log(work, Severity.ERROR, Category.OFFERS, text, (p.located for p in problems[:_LOGGED_PROBLEMS]))
    return Submission(key, None, tuple(problems), document.warnings)


@handles(CancelOffers)
def cancel_offers(work: Work, request: CancelOffers) -> list[OfferVersion]:
    participant = work.subject(request.participant)
    if closed := schedule.why_gate_is_closed(work, request.day):
        raise Refusal(closed, Rule.GATE_CLOSED)
    chosen = [
        offer
        for offer in list_offers(work, ListOffers(request.day, request.side))
        if offer.participant == participant.eic
        and offer.status in (OfferStatus.ACTIVE, OfferStatus.PENDING)
        and request.minutes in (None, offer.key.minutes)
    ]
    if not chosen:
        raise Refusal(
            msg("There is no such active offer for {day}, so nothing was cancelled.", day=request.day)
        )
    for offer in chosen:
        offer_store.cancel(work, offer, Action.OFFER_CANCELLED, **work.on_behalf(participant))
    return [replace(offer, status=OfferStatus.CANCELLED) for offer in chosen]


@handles(CancelLastHour)
def cancel_last_hour(work: Work, request: CancelLastHour) -> list[OfferVersion]:
    participant, day = work.subject(request.participant), request.day
    schedule.require_unpublished(work, day)
    if not right_to_bid.is_barred_from_last_hour(work, participant, day):
        raise Refusal(msg("{name} may bid for the last hour of {day}.", name=participant.name, day=day))
    changed = []
    for old in offer_store.details(
        work, *offer_store.standing_for(day), t.participants.c.id == participant.id
    ):
        offer, terms = old.offer, offer_store.stored_terms(work, old)
        hour = work.profile.day(day).last_hour(offer.minutes)
        remainder = offer.without(hour, {b.id for b in offer.blocks if terms.period(offer, b)[-1] in hour})
        if remainder != offer:
            offer_store.record_about(work, Action.LAST_HOUR_CANCELLED, old.version)
            offer_store.trim(work, old, remainder)
            changed.append(old.version)
    return changed


@handles(ListOffers)
def list_offers(work: Work, request: ListOffers) -> list[OfferVersion]:
    wanted = ((offers.c.day, request.day), (offers.c.side, request.side))
    filters = (column == value for column, value in wanted if value is not None)
    since = offers.c.day >= (request.first_day or FIRST_DAY)
    return offer_store.versions(work, work.visible_participants(), since, *filters)


@handles(GetOffer)
def get_offer(work: Work, request: GetOffer) -> OfferDetail:
    for detail in offer_store.details(work, work.visible_participants(), offers.c.id == request.offer_id):
        return detail
    raise Refusal(msg("There is no such offer."))

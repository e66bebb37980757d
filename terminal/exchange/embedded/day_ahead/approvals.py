"""A second trader's approval, where a company requires one before an offer counts."""

from dataclasses import replace

from sqlalchemy import select

from terminal.auth.keys import Purpose, is_signed_by
from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import ApproveOffer, GetOffer, OfferStatus, Submission
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.access import callers_certificate
from terminal.exchange.embedded.day_ahead import bidding, bidding_terms, offer_store
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage.day_ahead_tables import offers
from terminal.market.validation import check_offer
from terminal.text import msg


@handles(ApproveOffer)
def approve_offer(work: Work, request: ApproveOffer) -> Submission:
    """The offer is judged anew, since the gate, the guarantee or the limits may have changed meanwhile."""
    detail = bidding.get_offer(work, GetOffer(request.offer_id))
    offer, version = detail.offer, detail.version
    if version.status is not OfferStatus.PENDING:
        raise Refusal(msg("This offer is not awaiting approval."))
    if version.user.casefold() == work.caller.user.casefold():
        raise Refusal(msg("You sent this offer yourself. Another trader must approve it."))
    document = work.db.scalars(select(offers.c.document).filter_by(id=version.id)).one()
    if not is_signed_by(callers_certificate(work), Purpose.APPROVAL, document, request.signature):
        raise Refusal(msg("The offer's signature does not match its content or your certificate."))
    terms = bidding_terms.terms_for(work, work.subject(), offer.key)
    terms = replace(terms, definitions=detail.definitions)
    if problems := (*terms.obstacles, *check_offer(offer, terms)):
        return Submission(offer.key, None, problems, ())
    offer_store.activate(work, version)
    offer_store.record_about(work, Action.OFFER_APPROVED, version, signature=request.signature.hex())
    return Submission(
        offer.key, version.version, (), (), False, bidding.receipt_for(work, version, document, False)
    )

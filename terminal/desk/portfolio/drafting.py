"""Puts prepared offers into the drafts, and never over one that she has edited without her word."""

from dataclasses import dataclass, replace
from enum import StrEnum

from terminal.desk.desk import Desk
from terminal.desk.offers.assessment import assess
from terminal.desk.offers.draft import Proposal, Provenance, draft_of
from terminal.desk.portfolio.preparations import Preparation
from terminal.exchange.api.day_ahead.offers import BiddingPosition, OfferDetail, OfferStatus
from terminal.market.offer import Offer, OfferKey


class OnEdit(StrEnum):
    """What becomes of a draft that she has edited by hand."""

    REPLACE = "replace"
    KEEP = "keep"


@dataclass(frozen=True, slots=True)
class HandEdit:
    proposal: Proposal  # as far as it can be read
    is_complete: bool


def last_sent(position: BiddingPosition) -> OfferDetail | None:
    """The version that counts, or a newer one that waits for a colleague's approval."""
    waits = position.latest and position.latest.version.status is OfferStatus.PENDING
    return position.latest if waits else position.standing


def hand_edit(desk: Desk, key: OfferKey, position: BiddingPosition, prepared: Preparation) -> HandEdit | None:
    """Her draft or else her standing offer: the first of them that the portfolio did not make."""
    found = []
    if draft := desk.files.draft(key).load():
        read = assess(draft, position.terms)
        found.append(HandEdit(Proposal(read.offer, draft.provenance), read.complete))
    if sent := last_sent(position):
        found.append(HandEdit(Proposal(sent.offer, Provenance(position.terms.scale)), True))
    every = (prepared, *desk.files.portfolio.preparations(key.day))
    for own in found:
        offer, scales = own.proposal.offer, (own.proposal.provenance.scale, position.terms.scale)
        is_ours = not (offer.steps or offer.blocks) or any(one.gave(offer, *scales) for one in every)
        if not (own.is_complete and is_ours):
            return own
    return None


def provenance_of(desk: Desk, prepared: Preparation) -> Provenance:
    """Off the live desk, contracts and an exchange's own prices are not the real market's."""
    is_simulated = any(bids.planned_on and bids.planned_on.forecast.simulated for bids in prepared.assets)
    return Provenance(prepared.scale, is_simulated or (not desk.is_live and any(prepared.contracts)))


def write_draft(desk: Desk, offer: Offer, provenance: Provenance, position: BiddingPosition) -> None:
    file = desk.files.draft(offer.key)
    if not offer.steps:
        file.delete()
        return
    draft = replace(draft_of(offer, replace(position.terms, scale=provenance.scale)), provenance=provenance)
    if not ((old := file.load()) and (old, old.provenance) == (draft, provenance)):
        file.save(draft)

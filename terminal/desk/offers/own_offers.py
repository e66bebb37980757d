"""Her offers and drafts, as things to choose from for a copy or a backtest."""

from dataclasses import dataclass
from datetime import date, timedelta

from terminal.desk.desk import Desk
from terminal.desk.offers.assessment import assess
from terminal.desk.offers.draft import Proposal, Provenance
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import GetBiddingPosition, GetOffer, ListOffers
from terminal.market.offer import Offer, OfferKey, Side
from terminal.market.terms import Terms
from terminal.text import msg, tr

_MOST = 200
_RECENT = timedelta(days=14)


@dataclass(frozen=True, slots=True)
class OwnOffer:
    key: OfferKey
    offer_id: int | None = None  # None: the draft
    version: int | None = None

    @property
    def label(self) -> str:
        if self.version is None:
            return tr("{offer}, draft", offer=self.key.label)
        return tr("{offer}, version {version}", offer=self.key.label, version=self.version)

    def load(self, desk: Desk) -> tuple[Offer, Terms]:
        if self.offer_id is not None:
            detail = desk.call(GetOffer(self.offer_id))
            return detail.offer, Terms.standard(desk.profile, self.key.day, None, detail.definitions)
        terms, draft = desk.call(GetBiddingPosition(self.key)).terms, desk.files.draft(self.key).load()
        if draft is None or not (assessment := assess(draft, terms)).complete:
            raise UserError(msg("That draft has cells that cannot be read. Open it and mend them first."))
        return assessment.offer, terms

    def proposal(self, desk: Desk) -> Proposal:
        """A version that was sent from a draft still has that draft's past, while the draft is kept."""
        offer, draft = self.load(desk)[0], desk.files.draft(self.key).load()
        if draft and self.offer_id is None:
            return Proposal(offer, draft.provenance)
        terms = desk.call(GetBiddingPosition(self.key)).terms
        is_known_real = draft and not draft.provenance.from_simulation and assess(draft, terms).offer == offer
        return Proposal(offer, Provenance(terms.scale, from_simulation=not (desk.is_live or is_known_real)))


def own_offers(desk: Desk) -> list[OwnOffer]:
    """The latest days first, and a day's draft before its versions."""
    drafts = map(OwnOffer, desk.files.draft_keys())
    versions = (OwnOffer(version.key, version.id, version.version) for version in desk.call(ListOffers()))
    return sorted((*drafts, *versions), key=lambda own: own.key.day, reverse=True)[:_MOST]


def usual_side(desk: Desk, today: date) -> Side:
    """The one that most of her recent offers and drafts are on."""
    keys = {
        *desk.files.draft_keys(),
        *(version.key for version in desk.call(ListOffers(first_day=today - _RECENT))),
    }
    sides = [key.side for key in keys if key.day >= today - _RECENT]
    return max((Side.SELL, Side.BUY), key=sides.count)

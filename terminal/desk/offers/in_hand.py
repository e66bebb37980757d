"""The offers that she has in hand for the coming days: what an exchange holds, and what her drafts add."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

from terminal.desk.company_files import CompanyFiles
from terminal.desk.offers.assessment import assess
from terminal.desk.offers.draft import on_todays_scale
from terminal.desk.offers.portal import prices_in
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import (
    BiddingPosition,
    GetBiddingPosition,
    ListOffers,
    OfferStatus,
    OfferVersion,
)
from terminal.exchange.api.interface import Request
from terminal.market.offer import Offer, OfferKey
from terminal.market.rules import PriceScale


@dataclass(frozen=True, slots=True)
class InHand:
    key: OfferKey
    latest: OfferVersion | None  # even if it does not count
    standing: OfferVersion | None
    draft: Offer | None  # as far as it can be read, where it differs from the latest version
    off_scale: PriceScale | None = None  # the day's, if it came after an export and does not hold its prices

    @property
    def pending(self) -> OfferVersion | None:
        return self.latest if self.latest and self.latest.status is OfferStatus.PENDING else None


def in_hand(
    call: Callable[[Request[Any]], Any], files: CompanyFiles, first_day: date, *, earlier_drafts: bool = False
) -> list[InHand]:
    """From `first_day` on. A draft outlives a rehearsal, so it is compared with this exchange's version."""
    versions: list[OfferVersion] = call(ListOffers(first_day=first_day))
    versions = [version for version in versions if version.key.day >= first_day]  # an older server gives all
    latest = {version.key: version for version in reversed(versions)}
    standing = {version.key: version for version in versions if version.status is OfferStatus.ACTIVE}

    def unsent(key: OfferKey) -> Offer | None:
        try:
            draft = files.draft(key).read()
        except UserError:  # the editor says what is wrong with it
            return Offer(key.day, key.side, key.minutes)
        if draft is None:
            return None
        position: BiddingPosition = call(GetBiddingPosition(key))
        read = assess(on_todays_scale(draft, position.terms), position.terms)
        is_sent = position.baseline and read.complete and read.offer == position.baseline.offer
        return None if is_sent else read.offer

    def off_scale(key: OfferKey) -> PriceScale | None:
        if not (key in standing and standing[key].portal):
            return None
        position: BiddingPosition = call(GetBiddingPosition(key))
        scale, offer = position.terms.scale, position.standing and position.standing.offer
        return scale if scale and offer and not all(price in scale for price in prices_in(offer)) else None

    drafts = {
        key: draft
        for key in files.draft_keys()
        if (earlier_drafts or key.day >= first_day) and (draft := unsent(key))
    }
    keys = sorted({*latest, *drafts}, key=lambda key: (key.day, key.side, key.minutes))
    return [InHand(key, latest.get(key), standing.get(key), drafts.get(key), off_scale(key)) for key in keys]

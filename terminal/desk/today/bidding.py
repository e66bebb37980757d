"""Her offers for the coming days, each with its size and its faults, and tomorrow's timetable."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from typing import Any

from terminal.desk.desk import Desk
from terminal.desk.offers.assessment import assess
from terminal.desk.offers.draft import on_todays_scale
from terminal.desk.offers.in_hand import InHand, in_hand
from terminal.desk.offers.warnings import warnings_for_offer
from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.day_ahead.gates import GetTimetable
from terminal.exchange.api.day_ahead.offers import (
    BiddingPosition,
    GetBiddingPosition,
    ListOffers,
    OfferStatus,
    OfferVersion,
    PortalState,
)
from terminal.exchange.api.day_ahead.results import Confirmation, ListConfirmations
from terminal.exchange.api.interface import Request
from terminal.market.amounts import mean, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import OfferKey, Side
from terminal.market.problems import Problem
from terminal.market.terms import energy, megawatts
from terminal.market.timetable import Milestone, Timetable
from terminal.text import Message

USUAL_DAYS = timedelta(days=7)

_Asking = Callable[[Request[Any]], Any]


@dataclass(frozen=True, slots=True)
class SizedOffer:
    """The size and the faults are the draft's, where there is one."""

    held: InHand
    is_open: bool  # its gate has not closed
    megawatts: Sequence[Decimal] = ()
    energy: Decimal | None = None
    against_usual: Decimal | None = None  # its MWh against the last week's like offers, in percent
    faults: Sequence[Message] = ()
    traded: Decimal | None = None  # MWh, once the results are out

    @property
    def key(self) -> OfferKey:
        return self.held.key

    @property
    def is_unticked(self) -> bool:
        return bool(self.held.standing and self.held.standing.portal is PortalState.EXPORTED)


@dataclass(frozen=True, slots=True)
class Bidding:
    now: datetime
    timetable: Timetable  # tomorrow's
    offers: Sequence[SizedOffer]  # from tomorrow on, sales first
    earlier: Sequence[OfferVersion]  # those that counted in the last week, today included

    @property
    def day(self) -> date:
        return self.timetable.day

    @property
    def is_open(self) -> bool:
        return self.now < self.timetable.times[Milestone.CLOSE]

    @property
    def tomorrows(self) -> list[SizedOffer]:
        """Those that count, or are on their way to."""
        held = (offer for offer in self.offers if offer.key.day == self.day)
        return [offer for offer in held if offer.held.standing or offer.held.pending or offer.held.draft]

    @property
    def is_first(self) -> bool:
        return not (self.offers or self.earlier)


def bidding_of(desk: Desk) -> Bidding:
    overview = desk.call(GetOverview())
    today = desk.profile.date_of(overview.now)
    ask: _Asking = cache(desk.call)  # an offer's terms are wanted several times
    versions = desk.call(ListOffers(first_day=today - USUAL_DAYS))
    earlier = [
        v for v in versions if today - USUAL_DAYS <= v.key.day <= today and v.status is OfferStatus.ACTIVE
    ]
    offers = [
        _sized(desk, ask, held, earlier, is_open=held.key.day >= overview.next_closure.day)
        for held in in_hand(ask, desk.files, today + ONE_DAY)
    ]
    if overview.last_published and overview.last_published > today:
        trades = desk.call(ListConfirmations(today + ONE_DAY))
        offers = [
            _with_trades(offer, trades) if offer.key.day == today + ONE_DAY else offer for offer in offers
        ]
    offers.sort(key=lambda offer: (offer.key.day, offer.key.side is Side.BUY, offer.key.minutes))
    return Bidding(overview.now, desk.call(GetTimetable(today + ONE_DAY)), offers, earlier)


def warnings_of(desk: Desk, bidding: Bidding) -> dict[OfferKey, Sequence[Problem]]:
    """Of the drafts that could be sent. It is slower than the rest, and so is asked for apart."""
    return {
        offer.key: warnings_for_offer(desk, draft, desk.call(GetBiddingPosition(offer.key)).terms)
        for offer in bidding.offers
        if (draft := offer.held.draft) and offer.is_open and offer.energy and not offer.faults
    }


def _sized(
    desk: Desk, ask: _Asking, held: InHand, earlier: Sequence[OfferVersion], *, is_open: bool
) -> SizedOffer:
    position: BiddingPosition = ask(GetBiddingPosition(held.key))
    if held.standing and not is_open:  # what is firm counts, whatever came after it
        held = replace(held, latest=held.standing, draft=None)
    sent = position.baseline if held.pending else position.standing
    if not (offer := held.draft or (sent and sent.offer)):
        return SizedOffer(held, is_open)
    like = [
        v.energy for v in earlier if (v.key.side, v.key.minutes) == (offer.side, offer.minutes) and v.energy
    ]
    offered = energy(offer, position.terms)
    against = rounded((offered / mean(like) - 1) * 100, 0) if like else None
    faults = _faults(desk, position, held.key) if held.draft and is_open else ()
    return SizedOffer(held, is_open, megawatts(offer, position.terms), offered, against, faults)


def _with_trades(offer: SizedOffer, trades: Sequence[Confirmation]) -> SizedOffer:
    own = (trade for trade in trades if offer.held.standing and trade.offer_id == offer.held.standing.id)
    return replace(offer, traded=sum((trade.energy for trade in own), Decimal(0)))


def _faults(desk: Desk, position: BiddingPosition, key: OfferKey) -> list[Message]:
    try:
        draft = desk.files.draft(key).read()
    except UserError as error:
        return [error.message]
    findings = assess(on_todays_scale(draft, position.terms), position.terms).findings if draft else ()
    return [finding.problem.message for finding in findings]

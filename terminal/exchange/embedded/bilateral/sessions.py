"""Holding an auction's session, and showing auctions as far as their seals allow."""

from sqlalchemy import update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.bilateral.auctions import (
    ListTenders,
    MoveSession,
    Origin,
    Pair,
    Tender,
    TenderOffer,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.bilateral import penalties, register, simulated_bidders
from terminal.exchange.embedded.bilateral.tender_offers import offers_of, open_tender
from terminal.exchange.embedded.right_to_bid import why_not_entitled
from terminal.exchange.embedded.work import EVERYONE, Work, handles
from terminal.exchange.storage.bilateral_tables import TenderOfferRow, TenderRow, tender_offers, tenders
from terminal.market.amounts import rounded
from terminal.market.calendar import ONE_DAY
from terminal.matching.bilateral import auctions
from terminal.matching.bilateral.auctions import BidderRole
from terminal.text import msg


def due(work: Work) -> list[TenderRow]:
    c = tenders.c
    return work.find(TenderRow, c.pairs.is_(None), c.session <= work.now, order_by=[c.session, c.id])


def hold(work: Work, tender: TenderRow) -> None:
    tender_id, terms = tender.id, tender.terms
    if work.practice:
        simulated_bidders.respond(work, tender)
    _drop_unentitled(work, tender)
    standing = [offer for offer in offers_of(work, tender_id) if not offer.withdrawn]
    for offer in standing:
        figures = {
            "price": offer.last_price,
            "quantity": offer.quantity,
            "fuel_ratio": offer.fuel_ratio or "",
        }
        name = work.participant(offer.participant_id).name
        record(work, Action.TENDER_UNSEALED, EVERYONE, id=tender_id, name=name, **figures)
    trades = _fuel_trades(work, tender, standing) if terms.fuel else _extended_trades(tender, standing)
    record(work, Action.TENDER_HELD, EVERYONE, id=tender_id, count=len(trades))
    pairs = []
    for trade in trades:
        buyer, seller = (work.participant(int(name)) for name in (trade.buy, trade.sell))
        origin, quantity = (Origin.FUEL, terms.quantity) if terms.fuel else (Origin.EXTENDED, trade.quantity)
        register.enter(work, origin, terms.product, (buyer, seller), trade.price, quantity, tender_id)
        pairs.append(Pair(buyer.name, seller.name, trade.price, quantity))
    work.db.execute(update(tenders).filter_by(id=tender_id).values(pairs=tuple(pairs)))
    bidders = [offer.participant_id for offer in standing]
    for penalty in penalties.of_tender(work, tender_id):
        penalties.share_out(work, penalty, bidders)


def _drop_unentitled(work: Work, tender: TenderRow) -> None:
    """Losing the right to bid ends an offer. A penalty does not: it would be a way out of them all."""
    for offer in offers_of(work, tender.id):
        bidder = work.participant(offer.participant_id)
        if offer.withdrawn or bidder.simulated:
            continue
        if reason := why_not_entitled(work, bidder, tender.terms.product.last_day):
            this = update(tender_offers).filter_by(tender_id=tender.id, participant_id=bidder.id)
            work.db.execute(this.values(withdrawn=True))
            record(work, Action.TENDER_OFFER_LAPSED, bidder.id, id=tender.id, reason=reason)


def _extended_trades(tender: TenderRow, standing: list[TenderOfferRow]) -> list[auctions.Match]:
    offers = [
        auctions.AuctionOffer(str(o.participant_id), o.role, o.last_price, o.quantity, o.partial)
        for o in standing
    ]
    return auctions.extended_auction(tender.terms.side, offers)


def _fuel_trades(work: Work, tender: TenderRow, standing: list[TenderOfferRow]) -> list[auctions.Match]:
    terms, initiator = tender.terms, next((o for o in standing if o.role == BidderRole.INITIATOR), None)
    if initiator is None or terms.fuel is None:
        return []
    energy = terms.quantity * terms.product.hours(work.profile.clock)
    request = auctions.FuelRequest(
        str(initiator.participant_id), energy, terms.fuel.price, initiator.price, terms.fuel.limit
    )
    offers = [
        auctions.FuelOffer(str(o.participant_id), o.price, o.fuel_ratio)
        for o in standing
        if o.fuel_ratio is not None
    ]
    return list(filter(None, [auctions.fuel_auction(request, offers)]))


@handles(MoveSession)
def move_session(work: Work, request: MoveSession) -> None:
    tender, session = open_tender(work, request.tender_id), request.session or work.now
    if not work.now <= session < work.profile.day(tender.terms.product.first_day).start:
        raise Refusal(msg("A session is from now on, and before delivery begins."))
    times = {"session": session, "joining_closes": session - ONE_DAY}
    work.db.execute(update(tenders).filter_by(id=tender.id).values(times))
    record(work, Action.TENDER_MOVED, EVERYONE, id=tender.id, to=work.clock_text(session))


@handles(ListTenders)
def list_tenders(work: Work, request: ListTenders) -> list[Tender]:
    start, end = work.profile.day(request.first_day).start, work.profile.day(request.last_day).end
    c = tenders.c
    found = work.find(
        TenderRow, c.session >= start, c.session < end, order_by=[c.session.desc(), c.id.desc()]
    )
    return [_seen(work, tender) for tender in found]


def _seen(work: Work, tender: TenderRow) -> Tender:
    held, fuel, offers = tender.pairs is not None, tender.terms.fuel, []
    for offer in offers_of(work, tender.id):
        own = offer.participant_id == work.caller.participant_id
        unsealed, ratio = own or (held and not offer.withdrawn), offer.fuel_ratio
        if unsealed or offer.role != BidderRole.RESPONSE:
            price = offer.last_price if unsealed else offer.price
            offers.append(
                TenderOffer(
                    work.participant(offer.participant_id).name,
                    own,
                    offer.role,
                    rounded(price + ratio * fuel.price) if ratio and fuel else price,
                    offer.quantity,
                    offer.partial,
                    unsealed and offer.improved is not None,
                    offer.withdrawn,
                    price if ratio else None,
                    ratio,
                )
            )
    # Not by turn, which would betray a change of price.
    offers.sort(key=lambda offer: (list(BidderRole).index(offer.role), offer.company))
    return Tender(
        tender.id,
        tender.terms,
        tender.joining_closes,
        tender.session,
        held,
        tuple(offers),
        tender.pairs or (),
    )

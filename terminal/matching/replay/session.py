"""Replays a session's matching or arithmetic alone, with no gates or guarantees."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from terminal.market.rules import BilateralRules
from terminal.matching.bilateral import auctions
from terminal.matching.json_fields import UnreadableField, read_field
from terminal.matching.replay.award_json import replay_procurement, replay_reserve_auction
from terminal.matching.replay.balancing_json import replay_balancing
from terminal.matching.replay.imbalance_json import replay_imbalance
from terminal.matching.replay.order_books import id_taken, replay_books
from terminal.matching.replay.priority_json import replay_priority
from terminal.matching.replay.session_fields import BrokenSession, one_of
from terminal.matching.replay.session_json import (
    AfterTradingOutcome,
    BookSession,
    ExtendedSession,
    FuelSession,
    SessionMarket,
    SessionOutcome,
    parse_session,
    read_trading_session,
)
from terminal.shipped import load_profile
from terminal.text import Message, msg

_Offer = TypeVar("_Offer", auctions.AuctionOffer, auctions.FuelOffer)

_AFTER_TRADING: dict[SessionMarket, Callable[[object], AfterTradingOutcome]] = {
    SessionMarket.BALANCING: replay_balancing,
    SessionMarket.IMBALANCE: replay_imbalance,
    SessionMarket.RESERVE_AUCTION: replay_reserve_auction,
    SessionMarket.PROCUREMENT: replay_procurement,
    SessionMarket.PRIORITY_ALLOCATION: replay_priority,
}


def replay_session(content: bytes) -> SessionOutcome | AfterTradingOutcome:
    """The outcome of a session file. A broken one raises `BrokenSession`."""
    document = parse_session(content)
    try:
        market = read_field(document, "market", one_of(SessionMarket))
        if market in _AFTER_TRADING:
            return _AFTER_TRADING[market](document)
        session = read_trading_session(document, market)
    except UnreadableField as error:
        raise BrokenSession(msg("The session cannot be read: {fault}", fault=error.fault)) from None
    if isinstance(session, BookSession):
        return replay_books(session)
    return _extended(session) if isinstance(session, ExtendedSession) else _fuel(session)


def _extended(session: ExtendedSession) -> SessionOutcome:
    limit = load_profile("ro").market(BilateralRules).whole_only_limit
    offers, refusals = _sifted(session.offers, lambda offer: auctions.offer_fault(offer, limit), set())
    return SessionOutcome(auctions.extended_auction(session.side, offers), refusals)


def _fuel(session: FuelSession) -> SessionOutcome:
    request = session.request
    offers, refusals = _sifted(session.offers, auctions.fuel_offer_fault, {request.id})
    if fault := auctions.fuel_request_fault(request):
        return SessionOutcome([], [(request.id, fault), *refusals])
    trade = auctions.fuel_auction(request, offers)
    return SessionOutcome([trade] if trade else [], refusals)


def _sifted(
    offers: Iterable[_Offer], fault_of: Callable[[_Offer], Message | None], taken: set[str]
) -> tuple[list[_Offer], list[tuple[str, Message]]]:
    lawful, refusals = [], []
    for offer in offers:
        if fault := id_taken() if offer.id in taken else fault_of(offer):
            refusals.append((offer.id, fault))
        else:
            taken.add(offer.id)
            lawful.append(offer)
    return lawful, refusals

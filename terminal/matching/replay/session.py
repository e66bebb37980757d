"""Replays a session's matching alone, with no gates or guarantees."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from terminal.market.rules import BilateralRules
from terminal.matching.bilateral import auctions
from terminal.matching.replay.order_books import id_taken, replay_books
from terminal.matching.replay.session_json import (
    BookSession,
    ExtendedSession,
    FuelSession,
    SessionOutcome,
    read_session,
)
from terminal.shipped import load_profile
from terminal.text import Message

_Offer = TypeVar("_Offer", auctions.AuctionOffer, auctions.FuelOffer)


def replay_session(content: bytes) -> SessionOutcome:
    """The outcome of a session file. A broken one raises `BrokenSession`."""
    session = read_session(content)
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

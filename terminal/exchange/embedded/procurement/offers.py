"""Sealed offers, and lower prices in the open round.

The operator reads the audit trail and the technical log. So until the opening, no entry and no refusal
quotes an offer's figures.
"""

from sqlalchemy import delete, func, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.procurement.tenders import LowerLotPrice, SubmitLotOffer, WithdrawLotOffer
from terminal.exchange.api.procurement.terms import ProcurementStage
from terminal.exchange.embedded.audit import record, tell
from terminal.exchange.embedded.figures import checked_price, checked_quantity
from terminal.exchange.embedded.procurement import admission, ranking, store
from terminal.exchange.embedded.procurement.terms import require_currency
from terminal.exchange.embedded.publication.suspension import require_unsuspended
from terminal.exchange.embedded.work import EVERYONE, Work, checked_text, handles
from terminal.exchange.storage.procurement_tables import LotOfferRow, LotRow, ProcurementRow, lot_offers
from terminal.market.problems import Rule
from terminal.market.rules import PROCUREMENT
from terminal.matching.procurement.award import most_offers
from terminal.text import msg

_LONGEST_SOURCE = 200


@handles(SubmitLotOffer)
def submit_offer(work: Work, request: SubmitLotOffer) -> int:
    tender, lot = _taking_offers(work, request.lot_id)
    _admit(work, tender, lot)
    return keep(work, tender, lot, request)


def keep(work: Work, tender: ProcurementRow, lot: LotRow, request: SubmitLotOffer) -> int:
    seller, home = work.subject(), work.profile.currency
    require_currency(currency := request.currency or home, (home, *tender.currencies))
    figures = {
        "price": (price := checked_price(request.price, msg("The price"))),
        "sealed_price": price,
        "currency": currency,
        "quantity": checked_quantity(work, request.quantity, msg("The quantity"), lot.terms.quantity),
        "divisible": request.divisible,
        "source": checked_text(request.source, msg("The source"), _LONGEST_SOURCE, required=False),
    }
    if request.replaces is None:
        number = _free_number(work, lot)
    else:
        replaced = _own_offer(work, lot, number := request.replaces)
        work.db.execute(delete(lot_offers).where(store.this_offer(replaced)))
    key = {"lot_id": lot.id, "participant_id": seller.id, "number": number}
    work.db.execute(insert(lot_offers).values(**key, **figures, **_arrival(work, lot)))
    tell(work, Action.LOT_OFFER_SEALED, seller.id, **store.about(lot), number=number)
    return number


@handles(WithdrawLotOffer)
def withdraw_offer(work: Work, request: WithdrawLotOffer) -> None:
    _, lot = _taking_offers(work, request.lot_id)
    offer = _own_offer(work, lot, request.number)
    work.db.execute(delete(lot_offers).where(store.this_offer(offer)))
    tell(work, Action.LOT_OFFER_WITHDRAWN, offer.participant_id, **store.about(lot), number=offer.number)


@handles(LowerLotPrice)
def lower_price(work: Work, request: LowerLotPrice) -> None:
    lot = store.lot(work, request.lot_id)
    tender = store.procurement(work, lot.procurement_id)
    store.require_stage(tender, [ProcurementStage.OPEN_ROUND])
    if tender.round_closes and work.now >= tender.round_closes:
        text = msg("The open round closed at {time}.", time=work.clock_text(tender.round_closes))
        raise Refusal(text, Rule.GATE_CLOSED)
    offer = _own_offer(work, lot, request.number)
    if reason := lot.failure or ranking.refusal(tender, lot, offer):
        raise Refusal(
            msg("This offer does not count, so its price cannot be lowered. {reason}", reason=reason)
        )
    _admit(work, tender, lot)
    price = checked_price(request.price, msg("The price"))
    if price >= offer.price:
        raise Refusal(msg("In the open round a price can only be lowered."))
    work.db.execute(
        update(lot_offers).where(store.this_offer(offer)).values(price=price, **_arrival(work, lot))
    )
    details = {
        "name": work.subject().name,
        "number": offer.number,
        "price": price,
        "currency": offer.currency,
    }
    tell(
        work,
        Action.LOT_PRICE_LOWERED,
        offer.participant_id,
        tender.participant_id,
        **store.about(lot),
        **details,
    )
    record(work.as_system(), Action.OPEN_ROUND_MOVED, EVERYONE, **store.about(lot))


def _taking_offers(work: Work, lot_id: int) -> tuple[ProcurementRow, LotRow]:
    lot = store.lot(work, lot_id)
    tender = store.procurement(work, lot.procurement_id)
    if not tender.launch <= work.now < tender.deadline:
        text = msg(
            "Tender {id} takes offers from {launch} to {deadline}. The exchange's clock is at {now}.",
            id=tender.id,
            launch=work.clock_text(tender.launch),
            deadline=work.clock_text(tender.deadline),
            now=work.clock_text(work.now),
        )
        raise Refusal(text, Rule.GATE_CLOSED)
    store.require_stage(tender, (ProcurementStage.ANNOUNCED, ProcurementStage.BIDDING))
    return tender, lot


def _admit(work: Work, tender: ProcurementRow, lot: LotRow) -> None:
    require_unsuspended(work, PROCUREMENT)
    if reason := admission.why_cannot_bid(work, tender, lot, work.subject()):
        raise Refusal(reason, Rule.NOT_ENTITLED)


def _own_offers(work: Work, lot: LotRow) -> dict[int, LotOfferRow]:
    c = lot_offers.c
    found = work.find(LotOfferRow, c.lot_id == lot.id, c.participant_id == work.caller.participant_id)
    return {offer.number: offer for offer in found}


def _own_offer(work: Work, lot: LotRow, number: int) -> LotOfferRow:
    if offer := _own_offers(work, lot).get(number):
        return offer
    raise Refusal(msg("Your company has no offer {number} for this product.", number=number))


def _free_number(work: Work, lot: LotRow) -> int:
    """Each bidder has numbers of her own, so that hers tell nothing of how many others have bid."""
    most, taken = most_offers(open_quantity=lot.terms.quantity is None), _own_offers(work, lot)
    for number in range(1, most + 1):
        if number not in taken:
            return number
    raise Refusal(msg("A bidder may send only {most} offers for a product.", most=most), Rule.TOO_MANY_PAIRS)


def _arrival(work: Work, lot: LotRow) -> dict[str, object]:
    last = work.db.scalar(select(func.max(lot_offers.c.turn)).filter_by(lot_id=lot.id))
    return {"turn": (last or 0) + 1, "sent": work.now}

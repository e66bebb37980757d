"""Simulated sellers bid at the deadline, lower their prices once in an open round, and answer contracts."""

from terminal.exchange.api.procurement.tenders import LowerLotPrice, SigningStatus, SubmitLotOffer
from terminal.exchange.api.procurement.terms import ProcurementStage
from terminal.exchange.embedded.enrolment import enrolled
from terminal.exchange.embedded.procurement import admission, contracts, offers, ranking, store
from terminal.exchange.embedded.procurement.simulated_sellers import acting_for
from terminal.exchange.embedded.publication.suspension import why_suspended
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation import procurement as simulation
from terminal.exchange.simulation.day_ahead import Bidder
from terminal.exchange.storage.procurement_tables import LotRow, ProcurementRow
from terminal.market.amounts import rounded
from terminal.market.rules import PROCUREMENT


def attend(work: Work, tender: ProcurementRow) -> bool:
    """Gives True if they have changed the tender itself."""
    if tender.stage is ProcurementStage.SIGNING:
        return _answer_contracts(work, tender)
    is_deadline = tender.stage is ProcurementStage.BIDDING and work.now >= tender.deadline
    is_round = tender.stage is ProcurementStage.OPEN_ROUND and work.now < (tender.round_closes or work.now)
    if (is_deadline or is_round) and not why_suspended(work, PROCUREMENT):
        for lot in store.running_lots(work, tender):
            for bidder in simulation.sellers(work.profile):
                (_bid if is_deadline else _lower)(work, tender, lot, bidder)
    return False


def _bid(work: Work, tender: ProcurementRow, lot: LotRow, bidder: Bidder) -> None:
    seller = enrolled(work, bidder)
    has_bid = any(offer.participant_id == seller.id for offer in store.offers_for(work, lot.id))
    if has_bid or admission.why_cannot_bid(work, tender, lot, seller):
        return
    (price, quantity), currency = simulation.offer(work.profile, lot.terms, bidder), ""
    if tender.currencies and bidder == simulation.sellers(work.profile)[0]:
        currency = tender.currencies[0]
        price = rounded(price / simulation.rate(currency, work.today))
    offers.keep(acting_for(work, seller), tender, lot, SubmitLotOffer(lot.id, price, quantity, currency))


def _lower(work: Work, tender: ProcurementRow, lot: LotRow, bidder: Bidder) -> None:
    seller = enrolled(work, bidder)
    for offer in store.offers_for(work, lot.id):
        if offer.participant_id == seller.id and not ranking.refusal(tender, lot, offer):
            price = simulation.lower_price(lot.terms, bidder, offer.sealed_price)
            if price < offer.price:
                offers.lower_price(acting_for(work, seller), LowerLotPrice(lot.id, offer.number, price))


def _answer_contracts(work: Work, tender: ProcurementRow) -> bool:
    unreliable, answered = simulation.sellers(work.profile)[-1], False
    for contract in contracts.unsigned(work, tender):
        if (seller := work.participant(contract.participant_id)).simulated:
            declines = seller.eic == unreliable.code
            contracts.settle(work, contract, SigningStatus.DECLINED if declines else SigningStatus.SIGNED)
            answered = True
    return answered

"""Who may buy and who may bid, and what becomes of offers when a bidder no longer may."""

from datetime import date

from sqlalchemy import select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.procurement.qualification import QualificationStatus
from terminal.exchange.api.procurement.terms import ProcurementStage
from terminal.exchange.embedded.audit import tell
from terminal.exchange.embedded.imbalance import brps
from terminal.exchange.embedded.procurement import store
from terminal.exchange.embedded.right_to_bid import why_not_entitled
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation import procurement as simulation
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.procurement_tables import (
    LotRow,
    ProcurementRow,
    QualificationRow,
    lot_offers,
    lots,
    procurements,
    qualifications,
)
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import ONE_DAY
from terminal.market.problems import Rule
from terminal.market.rules import ProcurementRules
from terminal.text import Message, msg


def buyers(work: Work) -> list[ParticipantRow]:
    """Regulated suppliers and network operators. Of the simulated ones, only one holds tenders."""
    registered = brps.with_activity(work, Activity.REGULATED_SUPPLIER, Activity.NETWORK_OPERATOR)
    simulated = work.find(ParticipantRow, t.participants.c.eic == simulation.buyer(work.profile).code)
    return [*(party for party in registered if not party.simulated), *simulated]


def is_network_operator(work: Work, buyer: ParticipantRow) -> bool:
    return Activity.NETWORK_OPERATOR in brps.activities_of(work, buyer)


def require_buyer(work: Work, party: ParticipantRow) -> None:
    work.profile.market(ProcurementRules)
    if party.id not in {buyer.id for buyer in buyers(work)}:
        text = msg(
            "Only a company that the TSO lists as a regulated supplier or a network operator holds tenders."
        )
        raise Refusal(text, Rule.NOT_ENTITLED)


def why_cannot_contract(work: Work, party: ParticipantRow, last_day: date) -> Message | None:
    if party.needs_approval:
        return msg("A company that requires a second trader's approval cannot take part in tenders.")
    return None if party.simulated else why_not_entitled(work, party, last_day)


def require_may_contract(work: Work, party: ParticipantRow, last_day: date) -> None:
    if reason := why_cannot_contract(work, party, last_day):
        raise Refusal(reason, Rule.NOT_ENTITLED)


def qualification(work: Work, buyer_id: int, seller_id: int) -> QualificationRow | None:
    c = qualifications.c
    return work.first(QualificationRow, c.buyer_id == buyer_id, c.participant_id == seller_id)


def bids_from(work: Work, entry: QualificationRow) -> date:
    return entry.applied + work.profile.market(ProcurementRules).qualifying_days * ONE_DAY


def why_cannot_bid(work: Work, tender: ProcurementRow, lot: LotRow, seller: ParticipantRow) -> Message | None:
    if seller.id == tender.participant_id:
        return msg("A buyer cannot bid in its own tenders.")
    entry = qualification(work, tender.participant_id, seller.id)
    if entry is None or entry.status is not QualificationStatus.QUALIFIED:
        return msg("{name} is not on this buyer's list of qualified sellers.", name=seller.name)
    if (first_day := bids_from(work, entry)) > work.profile.date_of(tender.launch):
        return msg(
            "{name} applied too late for this tender, and can bid in those launched from {day}.",
            name=seller.name,
            day=first_day,
        )
    return why_cannot_contract(work, seller, lot.terms.last_day)


def lapse_unfit_offers(work: Work, tender: ProcurementRow, lot: LotRow) -> None:
    for offer in store.offers_for(work, lot.id):
        seller = work.participant(offer.participant_id)
        if offer.lapse is None and (reason := why_cannot_bid(work, tender, lot, seller)):
            work.db.execute(update(lot_offers).where(store.this_offer(offer)).values(lapse=reason))
            details = store.about(lot) | {"number": offer.number, "reason": reason}
            tell(work.as_system(), Action.LOT_OFFER_LAPSED, seller.id, **details)


def lapse_opened_offers(work: Work, seller: ParticipantRow) -> None:
    """Sealed offers are judged when they are opened, so that there is time to mend the cause."""
    opened = procurements.c.stage.in_((ProcurementStage.OPENED, ProcurementStage.OPEN_ROUND))
    hers = select(lot_offers.c.lot_id).filter_by(participant_id=seller.id)
    tenders = select(procurements.c.id).where(opened)
    for lot in work.find(
        LotRow, lots.c.id.in_(hers), lots.c.procurement_id.in_(tenders), lots.c.failure.is_(None)
    ):
        lapse_unfit_offers(work, store.procurement(work, lot.procurement_id), lot)

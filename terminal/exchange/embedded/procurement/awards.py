"""Awarding a tender's lots, and awarding again what a winner did not sign for."""

from decimal import Decimal

from sqlalchemy import update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.procurement.tenders import AwardProcurement, RerunLotAward, SigningStatus
from terminal.exchange.api.procurement.terms import ProcurementStage
from terminal.exchange.embedded.audit import record, tell
from terminal.exchange.embedded.documents import working_days
from terminal.exchange.embedded.figures import checked_quantity
from terminal.exchange.embedded.procurement import admission, ranking, store
from terminal.exchange.embedded.procurement.opening import NO_VALID_OFFER
from terminal.exchange.embedded.procurement.terms import is_on_a_step
from terminal.exchange.embedded.work import EVERYONE, Work, handles
from terminal.exchange.storage.procurement_tables import LotContractRow, LotRow, ProcurementRow, lots
from terminal.market.problems import Rule
from terminal.market.rules import ProcurementRules
from terminal.matching.awards import Award
from terminal.matching.ticks import in_lei, in_mega
from terminal.text import Message, msg

_AWARDED_STAGES = (ProcurementStage.SIGNING, ProcurementStage.CONCLUDED)


@handles(AwardProcurement)
def award_procurement(work: Work, request: AwardProcurement) -> None:
    tender = store.own_procurement(work, request.procurement_id, [ProcurementStage.OPENED])
    running = store.running_lots(work, tender)
    if unknown := request.quantities.keys() - {lot.id for lot in running}:
        raise Refusal(msg("Tender {id} has no product {lot} to award.", id=tender.id, lot=min(unknown)))
    _require_in_time(work, tender)
    for lot in running:
        admission.require_may_contract(work, work.subject(), lot.terms.last_day)
        quantity = _settled_quantity(work, lot, request.quantities.get(lot.id))
        work.db.execute(update(lots).filter_by(id=lot.id).values(awarded=quantity))
        admission.lapse_unfit_offers(work, tender, lot)
        offers = store.offers_for(work, lot.id)
        award = ranking.award(tender, lot, offers, quantity)
        if award.cancelled:
            store.cancel_lot(work, lot, NO_VALID_OFFER)
            continue
        winners = _send_contracts(work, tender, lot, award)
        losers = {offer.participant_id for offer in offers} - winners
        tell(work, Action.LOT_LOST, *losers, **store.about(lot))
    if store.running_lots(work, tender):
        record(work, Action.PROCUREMENT_AWARDED, EVERYONE, id=tender.id)
        store.change(work, tender, stage=ProcurementStage.SIGNING)
    else:
        store.change(work, tender, stage=ProcurementStage.CANCELLED)


def _settled_quantity(work: Work, lot: LotRow, chosen: Decimal | None) -> Decimal:
    terms, what = lot.terms, msg("The quantity for {product}", product=lot.terms.label)
    if (wanted := terms.quantity if chosen is None else chosen) is None:
        raise Refusal(msg("{what} is empty. Fill it in.", what=what), Rule.BAD_QUANTITY)
    quantity = checked_quantity(work, wanted, what, terms.quantity)
    if terms.minimum and terms.step:
        if not is_on_a_step(quantity, terms.minimum, terms.step):
            text = msg(
                "{what} must be {minimum} MW plus a whole number of steps of {step} MW.",
                what=what,
                minimum=terms.minimum,
                step=terms.step,
            )
            raise Refusal(text, Rule.BAD_QUANTITY)
    elif terms.quantity not in (None, quantity):
        text = msg("{what} is fixed at {quantity} MW.", what=what, quantity=terms.quantity)
        raise Refusal(text, Rule.BAD_QUANTITY)
    return quantity


def _require_in_time(work: Work, tender: ProcurementRow) -> None:
    if work.now >= tender.cutoff:
        text = msg("All contracts had to be signed by {time}.", time=work.clock_text(tender.cutoff))
        raise Refusal(text, Rule.GATE_CLOSED)


def _send_contracts(work: Work, tender: ProcurementRow, lot: LotRow, award: Award) -> set[int]:
    """Sending one is the buyer's signature. Gives the winners."""
    days = work.profile.market(ProcurementRules).signing_days
    last_day = working_days(work).working_days_after(work.today, days)
    sign_by = min(work.profile.day(last_day).end, tender.cutoff)
    offers = {ranking.key_of(offer): offer for offer in store.offers_for(work, lot.id)}
    for line in award.winners:
        offer = offers[line.offer]
        figures = {"price": offer.price, "currency": offer.currency, "quantity": in_mega(line.quantity)}
        row = {
            "lot_id": lot.id,
            "participant_id": offer.participant_id,
            "buyer_id": tender.participant_id,
            "number": offer.number,
            "first_day": lot.terms.first_day,
            "last_day": lot.terms.last_day,
            "converted_price": in_lei(line.price),
            "status": SigningStatus.SENT,
            "sign_by": sign_by,
        }
        contract = work.add(LotContractRow, row | figures)
        name = work.participant(offer.participant_id).name
        details = store.about(lot) | figures | {"name": name, "sign_by": work.clock_text(sign_by)}
        tell(
            work, Action.LOT_WON, offer.participant_id, tender.participant_id, contract=contract.id, **details
        )
    return {offers[line.offer].participant_id for line in award.winners}


def why_no_rerun(work: Work, tender: ProcurementRow, lot: LotRow) -> Message | None:
    contracts = store.contracts_for(work, lot.id)
    has_default = any(c.status in (SigningStatus.DECLINED, SigningStatus.LAPSED) for c in contracts)
    if lot.failure or not has_default or work.now >= tender.cutoff:
        return msg("A rerun needs a winner who did not sign, and time left before delivery.")
    if not ranking.award(tender, lot, store.offers_for(work, lot.id), lot.awarded, contracts).winners:
        return msg("No other offer is left that could take the place of the unsigned contracts.")
    return None


@handles(RerunLotAward)
def rerun_award(work: Work, request: RerunLotAward) -> None:
    lot = store.lot(work, request.lot_id)
    tender = store.own_procurement(work, lot.procurement_id, _AWARDED_STAGES)
    admission.require_may_contract(work, work.subject(), lot.terms.last_day)
    admission.lapse_unfit_offers(work, tender, lot)
    if reason := why_no_rerun(work, tender, lot):
        raise Refusal(reason)
    offers, contracts = store.offers_for(work, lot.id), store.contracts_for(work, lot.id)
    record(work, Action.LOT_RERUN, EVERYONE, **store.about(lot))
    _send_contracts(work, tender, lot, ranking.award(tender, lot, offers, lot.awarded, contracts))
    store.change(work, tender, stage=ProcurementStage.SIGNING)

"""Opening a tender's offers at the day's official rates, and starting its open round."""

from collections.abc import Mapping
from decimal import Decimal

from sqlalchemy import update

from terminal.errors import UserError
from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.procurement.tenders import CorrectProcurementRates, OpenProcurement, StartOpenRound
from terminal.exchange.api.procurement.terms import ProcurementStage
from terminal.exchange.embedded.audit import record, tell
from terminal.exchange.embedded.procurement import admission, ranking, store
from terminal.exchange.embedded.procurement.terms import require_currency
from terminal.exchange.embedded.publication.suspension import require_unsuspended
from terminal.exchange.embedded.work import EVERYONE, Work, handles
from terminal.exchange.storage.procurement_tables import LotRow, ProcurementRow, lots
from terminal.market.amounts import RATE_PLACES, checked_rate, rounded
from terminal.market.rules import PROCUREMENT
from terminal.text import msg

NO_VALID_OFFER = msg("No valid offer remains.")


@handles(OpenProcurement)
def open_procurement(work: Work, request: OpenProcurement) -> None:
    tender = store.own_procurement(work, request.procurement_id, [ProcurementStage.CLOSED])
    tender = store.change(work, tender, stage=ProcurementStage.OPENED, rates=_checked(tender, request.rates))
    record(work, Action.PROCUREMENT_OPENED, EVERYONE, id=tender.id)
    _announce_rates(work, tender)
    for lot in store.lots_of(work, tender):
        admission.lapse_unfit_offers(work, tender, lot)
        _open_lot(work, tender, lot)
    if not store.running_lots(work, tender):
        store.change(work, tender, stage=ProcurementStage.CANCELLED)


def _open_lot(work: Work, tender: ProcurementRow, lot: LotRow) -> None:
    """With too few bidders the offers stay sealed, or the buyer would know their prices in the repeat."""
    offers = [offer for offer in store.offers_for(work, lot.id) if offer.lapse is None]
    bidders = work.participants(offer.participant_id for offer in offers)
    if len(bidders) < lot.min_bidders:
        reason = msg(
            "Too few bidders: {count}, where {needed} are needed.", count=len(bidders), needed=lot.min_bidders
        )
        store.cancel_lot(work, lot, reason)
        return
    work.db.execute(update(lots).filter_by(id=lot.id).values(unsealed=True))
    for offer in offers:
        seller = bidders[offer.participant_id]
        figures = {"quantity": offer.quantity, "price": offer.price, "currency": offer.currency}
        details = store.about(lot) | figures | {"name": seller.name, "number": offer.number}
        tell(work, Action.LOT_OFFER_OPENED, tender.participant_id, seller.id, **details)
    if ranking.award(tender, lot, offers).cancelled:
        store.cancel_lot(work, lot, NO_VALID_OFFER)


@handles(CorrectProcurementRates)
def correct_rates(work: Work, request: CorrectProcurementRates) -> None:
    tender = _before_any_round(store.procurement(work, request.procurement_id))
    _announce_rates(work, store.change(work, tender, rates=_checked(tender, request.rates)))


def _checked(tender: ProcurementRow, rates: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """Every currency of the terms needs one, so that asking tells nothing of the sealed offers."""
    if rates and not tender.currencies:
        raise Refusal(msg("This tender takes no other currency, and needs no rate."))
    for currency in rates:
        require_currency(currency, tender.currencies)
    checked = {}
    for currency in tender.currencies:
        if currency not in rates:
            raise Refusal(msg("Give the official rate of {currency}.", currency=currency))
        try:
            checked[currency] = rounded(checked_rate(rates[currency]), RATE_PLACES)
        except UserError as fault:
            raise Refusal(
                msg("Rate of {currency}: {fault}", currency=currency, fault=fault.message)
            ) from None
    return checked


def _announce_rates(work: Work, tender: ProcurementRow) -> None:
    for currency, rate in tender.rates.items():
        record(work, Action.PROCUREMENT_RATE_SET, EVERYONE, id=tender.id, currency=currency, rate=rate)


def _before_any_round(tender: ProcurementRow) -> ProcurementRow:
    store.require_stage(tender, [ProcurementStage.OPENED])
    if tender.round_closes:
        raise Refusal(msg("Tender {id} has had its open round.", id=tender.id))
    return tender


@handles(StartOpenRound)
def start_open_round(work: Work, request: StartOpenRound) -> None:
    tender = _before_any_round(store.own_procurement(work, request.procurement_id, [ProcurementStage.OPENED]))
    require_unsuspended(work, PROCUREMENT)
    if not work.now < request.closes < tender.cutoff:
        text = msg(
            "The open round must close after now, and before {time}.", time=work.clock_text(tender.cutoff)
        )
        raise Refusal(text)
    store.change(work, tender, stage=ProcurementStage.OPEN_ROUND, round_closes=request.closes)
    record(work, Action.OPEN_ROUND_STARTED, EVERYONE, id=tender.id, closes=work.clock_text(request.closes))

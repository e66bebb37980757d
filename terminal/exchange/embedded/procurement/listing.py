"""Shows tenders to a caller, as far as their seals allow."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from sqlalchemy import true

from terminal.exchange.api.procurement.tenders import ListProcurements, LotOffer, Procurement, ProcurementLot
from terminal.exchange.api.procurement.terms import SEALED_STAGES, UNAWARDED_STAGES, ProcurementStage
from terminal.exchange.embedded.procurement import admission, awards, calls, ranking, stages, store
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage.procurement_tables import LotOfferRow, LotRow, ProcurementRow, procurements
from terminal.matching.procurement.award import most_offers
from terminal.matching.ticks import Kilowatts, in_lei, in_mega
from terminal.text import msg

_p = procurements.c


@handles(ListProcurements)
def list_procurements(work: Work, request: ListProcurements) -> list[Procurement]:
    recent = (
        true() if request.first_day is None else _p.published >= work.profile.day(request.first_day).start
    )
    tenders = work.find(ProcurementRow, recent | _p.next_step.is_not(None), order_by=[_p.id.desc()])
    buyers = work.participants(tender.participant_id for tender in tenders)
    return [
        Procurement(
            tender.id,
            buyers[tender.participant_id].eic,
            buyers[tender.participant_id].name,
            tender.participant_id == work.caller.participant_id,
            calls.terms_of(tender, lots := store.lots_of(work, tender)),
            tender.published,
            tender.repeats,
            tender.stage,
            stages.stage_ends(work, tender),
            tender.rates,
            tender.round_closes is not None,
            tuple(_lot_seen(work, tender, lot) for lot in lots),
        )
        for tender in tenders
    ]


def _lot_seen(work: Work, tender: ProcurementRow, lot: LotRow) -> ProcurementLot:
    own = work.caller.participant_id
    is_buyer = own == tender.participant_id
    sees_all = lot.unsealed and (is_buyer or work.caller.is_operator)
    offers = store.offers_for(work, lot.id)
    # One that lapsed under seal was never opened, and only her own company is told why any did.
    visible = [o for o in offers if o.participant_id == own or (sees_all and o.lapse is None)]
    seen = ProcurementLot(
        lot.id,
        lot.terms,
        lot.hours,
        lot.min_bidders,
        most_offers(open_quantity=lot.terms.quantity is None),
        offers=(),
        failure=lot.failure,
        may_repeat=is_buyer and lot.failure is not None and not lot.repeated,
    )
    winning: Mapping[str, Kilowatts] | None = None
    unsigned: set[str] = set()
    if lot.failure:
        return replace(seen, offers=_offers_seen(work, tender, lot, visible, None))
    if tender.stage in SEALED_STAGES:
        if own is not None:
            seen = replace(seen, barred=admission.why_cannot_bid(work, tender, lot, work.subject()))
    elif tender.stage in UNAWARDED_STAGES:
        is_in_round = tender.round_closes and any(not ranking.refusal(tender, lot, o) for o in visible)
        if sees_all or is_in_round:
            lines = ranking.award(tender, lot, offers).winners
            winning = {line.offer: line.quantity for line in lines}
            seen = replace(seen, winning_prices=tuple(in_lei(line.price) for line in lines))
    else:
        contracts = store.contracts_for(work, lot.id)
        winning = ranking.contracted(contracts)
        unsigned = set(map(ranking.key_of, contracts)) - winning.keys()
        seen = replace(seen, may_rerun=is_buyer and not awards.why_no_rerun(work, tender, lot))
        if tender.stage is ProcurementStage.CONCLUDED:
            result = ranking.signed(lot, contracts)
            price = None if result.average_price is None else in_lei(result.average_price)
            seen = replace(seen, contracted=in_mega(result.quantity), average_price=price)
    return replace(seen, offers=_offers_seen(work, tender, lot, visible, winning, unsigned))


def _offers_seen(
    work: Work,
    tender: ProcurementRow,
    lot: LotRow,
    offers: Sequence[LotOfferRow],
    winning: Mapping[str, Kilowatts] | None,
    unsigned: Container[str] = (),
) -> tuple[LotOffer, ...]:
    bidders, seen = work.participants(offer.participant_id for offer in offers), []
    for offer in offers:
        has_rate = offer.currency in (work.profile.currency, *tender.rates)
        refusal = ranking.refusal(tender, lot, offer) if has_rate else offer.lapse
        if ranking.key_of(offer) in unsigned:
            refusal = refusal or msg("Its contract was not signed.")
        seen.append(
            LotOffer(
                bidders[offer.participant_id].name,
                offer.participant_id == work.caller.participant_id,
                offer.number,
                offer.sent,
                offer.price,
                offer.currency,
                offer.quantity,
                offer.divisible,
                offer.source,
                offer.sealed_price,
                in_lei(ranking.priced(tender, offer).converted_price) if has_rate else None,
                refusal,
                None if winning is None else in_mega(winning.get(ranking.key_of(offer), 0)),
            )
        )
    return tuple(sorted(seen, key=lambda offer: (offer.converted_price is None, offer.converted_price or 0)))

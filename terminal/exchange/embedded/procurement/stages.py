"""What the clock does to a tender: its launch, its deadline, lapses, and the publication of its result."""

from datetime import datetime

from terminal.exchange.api.actions import Action
from terminal.exchange.api.procurement.tenders import SigningStatus
from terminal.exchange.api.procurement.terms import ProcurementStage
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.procurement import awards, contracts, ranking, store
from terminal.exchange.embedded.work import EVERYONE, Work
from terminal.exchange.storage.procurement_tables import ProcurementRow
from terminal.matching.ticks import in_lei, in_mega
from terminal.text import msg

_NEXT = {
    ProcurementStage.ANNOUNCED: ProcurementStage.BIDDING,
    ProcurementStage.BIDDING: ProcurementStage.CLOSED,
    ProcurementStage.OPEN_ROUND: ProcurementStage.OPENED,
}


def stage_ends(work: Work, tender: ProcurementRow) -> datetime | None:
    """When the clock ends its stage, unless somebody acts first."""
    if tender.stage is ProcurementStage.SIGNING:
        return min((contract.sign_by for contract in contracts.unsigned(work, tender)), default=work.now)
    return {
        ProcurementStage.ANNOUNCED: tender.launch,
        ProcurementStage.BIDDING: tender.deadline,
        ProcurementStage.CLOSED: tender.cutoff,
        ProcurementStage.OPENED: tender.cutoff,
        ProcurementStage.OPEN_ROUND: tender.round_closes,
    }.get(tender.stage)


def end_stage(work: Work, tender: ProcurementRow) -> None:
    if stage := _NEXT.get(tender.stage):
        store.change(work, tender, stage=stage)
        record(work, Action.PROCUREMENT_MOVED_ON, EVERYONE, id=tender.id, stage=stage.label)
    elif tender.stage is not ProcurementStage.SIGNING:
        store.cancel(work, tender, msg("It was not awarded in time for delivery."))
    elif unsigned := contracts.unsigned(work, tender):
        for contract in unsigned:
            if contract.sign_by <= work.now:
                contracts.settle(work, contract, SigningStatus.LAPSED)
    else:
        _conclude(work, tender)


def _conclude(work: Work, tender: ProcurementRow) -> None:
    """A rerun brings it here again, and the result is published anew."""
    for lot in store.running_lots(work, tender):
        result = ranking.signed(lot, store.contracts_for(work, lot.id))
        if (price := result.average_price) is not None:
            figures = {"quantity": in_mega(result.quantity), "price": in_lei(price)}
            record(
                work,
                Action.LOT_CONCLUDED,
                EVERYONE,
                **store.about(lot),
                **figures,
                currency=work.profile.currency,
            )
        elif awards.why_no_rerun(work, tender, lot):
            store.cancel_lot(work, lot, msg("No contract was signed, and no other offer can take its place."))
    is_left = bool(store.running_lots(work, tender))
    stage = ProcurementStage.CONCLUDED if is_left else ProcurementStage.CANCELLED
    store.change(work, tender, stage=stage)
    record(work, Action.PROCUREMENT_MOVED_ON, EVERYONE, id=tender.id, stage=stage.label)

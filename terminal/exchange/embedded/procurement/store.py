"""Finding a tender, its lots and their offers, and moving it from stage to stage."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from sqlalchemy import ColumnElement, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.procurement.terms import ProcurementStage
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import EVERYONE, Work
from terminal.exchange.storage.procurement_tables import (
    LotContractRow,
    LotOfferRow,
    LotRow,
    ProcurementRow,
    lot_contracts,
    lot_offers,
    lots,
    procurements,
)
from terminal.market.problems import Rule
from terminal.text import Message, msg


def procurement(work: Work, procurement_id: int) -> ProcurementRow:
    if found := work.first(ProcurementRow, procurements.c.id == procurement_id):
        return found
    raise Refusal(msg("There is no tender {id}.", id=procurement_id))


def own_procurement(work: Work, procurement_id: int, stages: Collection[ProcurementStage]) -> ProcurementRow:
    """For a buyer's command, which is allowed only in those stages."""
    found = procurement(work, procurement_id)
    if found.participant_id != work.caller.participant_id:
        raise Refusal(msg("Only the buyer of tender {id} can do this.", id=found.id))
    require_stage(found, stages)
    return found


def require_stage(tender: ProcurementRow, stages: Collection[ProcurementStage]) -> None:
    if tender.stage not in stages:
        text = msg(
            "Tender {id} is at the stage “{stage}”, which does not allow this.",
            id=tender.id,
            stage=tender.stage.label,
        )
        raise Refusal(text, Rule.GATE_CLOSED)


def lot(work: Work, lot_id: int) -> LotRow:
    if found := work.first(LotRow, lots.c.id == lot_id):
        return found
    raise Refusal(msg("No tender has a product {id}.", id=lot_id))


def lots_of(work: Work, tender: ProcurementRow) -> list[LotRow]:
    return work.find(LotRow, lots.c.procurement_id == tender.id, order_by=[lots.c.id])


def running_lots(work: Work, tender: ProcurementRow) -> list[LotRow]:
    return [each for each in lots_of(work, tender) if each.failure is None]


def offers_for(work: Work, lot_id: int) -> list[LotOfferRow]:
    """By the time of their last price."""
    return work.find(LotOfferRow, lot_offers.c.lot_id == lot_id, order_by=[lot_offers.c.turn])


def contracts_for(work: Work, lot_id: int) -> list[LotContractRow]:
    return work.find(LotContractRow, lot_contracts.c.lot_id == lot_id, order_by=[lot_contracts.c.id])


def this_offer(offer: LotOfferRow) -> ColumnElement[bool]:
    c = lot_offers.c
    return (
        (c.lot_id == offer.lot_id) & (c.participant_id == offer.participant_id) & (c.number == offer.number)
    )


def change(work: Work, tender: ProcurementRow, **values: Any) -> ProcurementRow:
    """The clock then looks at it at once, and works out when it must look again."""
    work.db.execute(update(procurements).filter_by(id=tender.id).values(next_step=work.now, **values))
    return replace(tender, **values)


def cancel_lot(work: Work, failed: LotRow, reason: Message) -> None:
    work.db.execute(update(lots).filter_by(id=failed.id).values(failure=reason))
    record(work, Action.LOT_CANCELLED, EVERYONE, **about(failed), reason=reason)


def cancel(work: Work, tender: ProcurementRow, reason: Message) -> None:
    for each in running_lots(work, tender):
        cancel_lot(work, each, reason)
    change(work, tender, stage=ProcurementStage.CANCELLED)


def about(subject: LotRow) -> dict[str, object]:
    """The audit details that name a lot."""
    return {"id": subject.procurement_id, "product": subject.terms.label}

"""Calling a tender or repeating a cancelled one, extending its deadline, and cancelling it."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.procurement.tenders import CallProcurement, CancelProcurement, ExtendProcurement
from terminal.exchange.api.procurement.terms import (
    SEALED_STAGES,
    UNAWARDED_STAGES,
    LotTerms,
    ProcurementStage,
    ProcurementTerms,
)
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.procurement import admission, simulated_sellers, store
from terminal.exchange.embedded.procurement.terms import check_deadline, checked_terms, cutoff, hours_of
from terminal.exchange.embedded.work import EVERYONE, Work, checked_text, handles
from terminal.exchange.storage.procurement_tables import LotRow, ProcurementRow, lots
from terminal.matching.procurement.award import bidders_needed
from terminal.text import msg


@handles(CallProcurement)
def call_procurement(work: Work, request: CallProcurement) -> int:
    buyer, is_repeat = work.subject(), request.repeats is not None
    admission.require_buyer(work, buyer)
    is_network = admission.is_network_operator(work, buyer)
    terms = checked_terms(work, request.terms, repeat=is_repeat)
    admission.require_may_contract(work, buyer, max(lot.last_day for lot in terms.lots))
    if request.repeats is not None:
        _claim_repeat(work, store.own_procurement(work, request.repeats, tuple(ProcurementStage)), terms.lots)
    tender = work.add(
        ProcurementRow,
        {
            "participant_id": buyer.id,
            "title": terms.title,
            "clauses": terms.clauses,
            "currencies": terms.currencies,
            "contracts_expire": terms.contracts_expire,
            "repeats": request.repeats,
            "published": work.now,
            "launch": terms.launch,
            "deadline": terms.deadline,
            "cutoff": cutoff(work, terms.lots),
            "stage": ProcurementStage.ANNOUNCED,
            "rates": {},
            "next_step": terms.launch,
        },
    )
    for lot in terms.lots:
        needed = bidders_needed(
            repeat=is_repeat, over_three_months=lot.lasts_over(3), network_operator=is_network
        )
        row = {"procurement_id": tender.id, "terms": lot, "hours": hours_of(work, lot), "min_bidders": needed}
        work.add(LotRow, row | {"unsealed": False, "repeated": False})
    details = {"name": buyer.name, "title": terms.title, "deadline": work.clock_text(terms.deadline)}
    record(work, Action.PROCUREMENT_CALLED, EVERYONE, id=tender.id, **details)
    simulated_sellers.introduce(work, buyer)
    return tender.id


def _claim_repeat(work: Work, earlier: ProcurementRow, wanted: Sequence[LotTerms]) -> None:
    """A repeat needs less notice and fewer bidders, so it may ask only for what was cancelled, and once."""
    left = [lot for lot in store.lots_of(work, earlier) if lot.failure and not lot.repeated]
    for number, terms in enumerate(wanted, 1):
        cancelled = next((lot for lot in left if _covers(lot.terms, terms)), None)
        if cancelled is None:
            text = msg(
                "Product {number} is no repeat: tender {id} has no cancelled product left with these hours "
                "that covers its days and its quantity.",
                number=number,
                id=earlier.id,
            )
            raise Refusal(text)
        left.remove(cancelled)
        work.db.execute(update(lots).filter_by(id=cancelled.id).values(repeated=True))


def _covers(old: LotTerms, new: LotTerms) -> bool:
    return (
        old.weekly_hours == new.weekly_hours
        and old.first_day <= new.first_day <= new.last_day <= old.last_day
        and (old.quantity is None or (new.quantity is not None and new.quantity <= old.quantity))
    )


def terms_of(tender: ProcurementRow, its_lots: Sequence[LotRow]) -> ProcurementTerms:
    return ProcurementTerms(
        tender.title,
        tuple(lot.terms for lot in its_lots),
        tender.deadline,
        tender.launch,
        tender.currencies,
        tender.contracts_expire,
        tender.clauses,
    )


@handles(ExtendProcurement)
def extend_procurement(work: Work, request: ExtendProcurement) -> None:
    tender, deadline = store.own_procurement(work, request.procurement_id, SEALED_STAGES), request.deadline
    if deadline <= (earliest := max(tender.deadline, work.now)):
        raise Refusal(msg("The new deadline must be after {time}.", time=work.clock_text(earliest)))
    check_deadline(work, replace(terms_of(tender, store.lots_of(work, tender)), deadline=deadline))
    stage = ProcurementStage.BIDDING if tender.stage is ProcurementStage.CLOSED else tender.stage
    store.change(work, tender, deadline=deadline, stage=stage)
    record(work, Action.PROCUREMENT_EXTENDED, EVERYONE, id=tender.id, deadline=work.clock_text(deadline))


@handles(CancelProcurement)
def cancel_procurement(work: Work, request: CancelProcurement) -> None:
    tender = store.own_procurement(work, request.procurement_id, UNAWARDED_STAGES)
    reason = checked_text(request.reason, msg("The reason"))
    store.cancel(work, tender, msg("The buyer cancelled it: {reason}", reason=reason))

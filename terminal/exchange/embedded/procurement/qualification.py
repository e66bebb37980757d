"""The list of buyers, and sellers' applications to each."""

from datetime import date

from sqlalchemy import delete, func, insert, select, true, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.procurement.qualification import (
    ApplyToQualify,
    DecideQualification,
    ListProcurementBuyers,
    ListQualifications,
    ProcurementBuyer,
    QualificationStatus,
    SellerQualification,
)
from terminal.exchange.embedded.audit import tell
from terminal.exchange.embedded.procurement import admission
from terminal.exchange.embedded.work import Work, checked_text, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.procurement_tables import (
    QualificationRow,
    procurements,
    qualifications,
)
from terminal.exchange.storage.rows import ParticipantRow
from terminal.text import msg

_q, _p = qualifications.c, procurements.c


@handles(ListProcurementBuyers)
def list_buyers(work: Work, _request: ListProcurementBuyers) -> list[ProcurementBuyer]:
    listed = work.find(
        QualificationRow, _q.status == QualificationStatus.QUALIFIED, order_by=[t.participants.c.name]
    )
    sellers = work.participants(entry.participant_id for entry in listed)
    return [
        ProcurementBuyer(
            buyer.eic,
            buyer.name,
            admission.is_network_operator(work, buyer),
            buyer.simulated,
            tuple(sellers[entry.participant_id].name for entry in listed if entry.buyer_id == buyer.id),
            _last_tender(work, buyer),
        )
        for buyer in admission.buyers(work)
    ]


def _last_tender(work: Work, buyer: ParticipantRow) -> date | None:
    published = work.db.scalar(select(func.max(_p.published)).filter_by(participant_id=buyer.id))
    return None if published is None else work.profile.date_of(published)


@handles(ApplyToQualify)
def apply_to_qualify(work: Work, request: ApplyToQualify) -> None:
    """The days before a launch count from the application, so that a buyer gains nothing by waiting."""
    seller, buyer = work.subject(), work.as_system().subject(request.buyer)
    admission.require_buyer(work, buyer)
    statement = checked_text(request.statement, msg("The statement"))
    if seller.id == buyer.id:
        raise Refusal(msg("A buyer cannot bid in its own tenders."))
    earlier = admission.qualification(work, buyer.id, seller.id)
    if earlier and earlier.status is QualificationStatus.QUALIFIED:
        raise Refusal(msg("Your company has already qualified with {name}.", name=buyer.name))
    key = {"buyer_id": buyer.id, "participant_id": seller.id}
    application = {"status": QualificationStatus.APPLIED, "applied": work.today, "statement": statement}
    work.db.execute(delete(qualifications).filter_by(**key))
    work.db.execute(insert(qualifications).values(**key, **application, answer=""))
    tell(work, Action.QUALIFICATION_ASKED, seller.id, buyer.id, seller=seller.name, buyer=buyer.name)
    if buyer.simulated:
        _decide(work.as_system(), buyer, seller, QualificationStatus.QUALIFIED, "")


@handles(DecideQualification)
def decide_qualification(work: Work, request: DecideQualification) -> None:
    buyer = work.subject()
    entry = work.first(QualificationRow, _q.buyer_id == buyer.id, t.participants.c.eic == request.seller)
    if entry is None:
        raise Refusal(msg("That company has not applied to yours."))
    reason = checked_text(request.reason, msg("The reason"), required=not request.qualified)
    seller = work.participant(entry.participant_id)
    status = {
        (QualificationStatus.APPLIED, True): QualificationStatus.QUALIFIED,
        (QualificationStatus.APPLIED, False): QualificationStatus.REFUSED,
        (QualificationStatus.QUALIFIED, False): QualificationStatus.EXCLUDED,
    }.get((entry.status, request.qualified))
    if status is None:
        raise Refusal(msg("This application has been answered: {status}.", status=entry.status.label))
    _decide(work, buyer, seller, status, reason)
    admission.lapse_opened_offers(work, seller)


def _decide(
    work: Work, buyer: ParticipantRow, seller: ParticipantRow, status: QualificationStatus, answer: str
) -> None:
    this = update(qualifications).filter_by(buyer_id=buyer.id, participant_id=seller.id)
    work.db.execute(this.values(status=status, answer=answer))
    details = {"seller": seller.name, "buyer": buyer.name, "status": status.label, "reason": answer}
    tell(work, Action.QUALIFICATION_DECIDED, seller.id, buyer.id, **details)


@handles(ListQualifications)
def list_qualifications(work: Work, _request: ListQualifications) -> list[SellerQualification]:
    own = work.caller.participant_id
    visible = true() if work.caller.is_operator else (_q.buyer_id == own) | (_q.participant_id == own)
    entries = work.find(
        QualificationRow, visible, order_by=[_q.applied.desc(), _q.buyer_id, _q.participant_id]
    )
    parties = work.participants(
        party for entry in entries for party in (entry.buyer_id, entry.participant_id)
    )
    return [
        SellerQualification(
            parties[entry.buyer_id].eic,
            parties[entry.buyer_id].name,
            parties[entry.participant_id].eic,
            parties[entry.participant_id].name,
            entry.status,
            entry.applied,
            admission.bids_from(work, entry),
            entry.statement,
            entry.answer,
        )
        for entry in entries
    ]

"""The TSO's notes and confirmations: issuing them, correcting them, and reading them as they were issued."""

import hashlib
import zlib
from datetime import date
from decimal import Decimal
from typing import TypeVar

import msgspec
from sqlalchemy import ColumnElement, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.documents import DocumentKind, IssuedDocument, ListDocuments
from terminal.exchange.api.objections import ObjectionStatus
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.document_tables import DocumentRow, documents
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import rounded
from terminal.market.months import last_day_of, month_of, month_text
from terminal.matching.imbalance.deadlines import SettlementCalendar, SettlementDocument

Content = TypeVar("Content")

_d = documents.c
_PREFIXES = {
    DocumentKind.METER_VALUES: "MET",
    DocumentKind.GROUP_TOTALS: "GRP",
    DocumentKind.IMBALANCE_NOTE: "IMB",
    DocumentKind.BALANCING_CONFIRMATION: "ACT",
    DocumentKind.BALANCING_NOTE: "BAL",
    DocumentKind.PENALTY_NOTE: "PEN",
    DocumentKind.RESERVE_NOTE: "RES",
    DocumentKind.PRIORITY_NOTE: "PRI",
}
_PERIODS = {
    DocumentKind.METER_VALUES: SettlementDocument.METER_VALUES,
    DocumentKind.GROUP_TOTALS: SettlementDocument.BRP_TOTALS,
    DocumentKind.BALANCING_CONFIRMATION: SettlementDocument.CONFIRMATION,
}
_WITHOUT_VAT = (DocumentKind.PENALTY_NOTE,)  # a penalty pays for no supply


def working_days(work: Work) -> SettlementCalendar:
    return SettlementCalendar(work.profile.bank_holidays)


def periods_of(kind: DocumentKind) -> SettlementDocument:
    """Which of the rules' deadlines apply to that kind of document."""
    return _PERIODS.get(kind, SettlementDocument.MONTHLY_NOTE)


def reference_of(kind: DocumentKind, day: date) -> str:
    """A balancing confirmation is for one day, and every other document for that day's month."""
    return f"{_PREFIXES[kind]}-{day if kind is DocumentKind.BALANCING_CONFIRMATION else month_text(day)}"


def issue(
    work: Work, party: ParticipantRow, kind: DocumentKind, day: date, content: object, amount: Decimal | None
) -> bool:
    """Issues her document for that day or month, or corrects it. Gives False if nothing in it has changed.

    `content` is any dataclass, and is kept as it is now. `amount` is before VAT and above zero if paid to
    her. It is None for a document that is never invoiced.
    """
    reference, encoded = reference_of(kind, day), msgspec.json.encode(content)
    digest, old = hashlib.sha256(encoded).hexdigest(), latest(work, party, reference)
    if old and (old.digest, old.amount) == (digest, amount):
        return False
    if old:
        work.db.execute(update(documents).filter_by(id=old.id).values(latest=False, to_invoice=False))
    is_daily = kind is DocumentKind.BALANCING_CONFIRMATION
    first_day, last_day = (day, day) if is_daily else (month_of(day), last_day_of(day))
    rate = 0 if kind in _WITHOUT_VAT else work.profile.vat.on(last_day)
    terms = {
        "reference": reference,
        "version": old.version + 1 if old else 1,
        "object_by": working_days(work).object_by(periods_of(kind), work.today),
    }
    row = {
        "participant_id": party.id,
        "latest": True,
        "kind": kind,
        "first_day": first_day,
        "last_day": last_day,
        "issued": work.now,
        "amount": amount,
        "vat": None if amount is None else rounded(amount * rate),
        "to_invoice": not party.simulated and (amount is not None or bool(old and old.amount)),
        "digest": digest,
        "content": zlib.compress(encoded, level=1),
    }
    work.db.execute(insert(documents), row | terms)
    if not party.simulated:
        action = Action.DOCUMENT_CORRECTED if old else Action.DOCUMENT_ISSUED
        record(work, action, party.id, kind=kind.label, day=first_day, **terms)
    return True


def latest(work: Work, party: ParticipantRow, reference: str) -> DocumentRow | None:
    return work.first(DocumentRow, _d.participant_id == party.id, _d.reference == reference, _d.latest)


def holders(work: Work, kind: DocumentKind, day: date) -> list[ParticipantRow]:
    """The parties that were issued that document. A correction goes to them even if it is empty."""
    ids = select(_d.participant_id).where(_d.reference == reference_of(kind, day))
    return work.find(ParticipantRow, t.participants.c.id.in_(ids), order_by=[t.participants.c.id])


def read(
    work: Work,
    party: ParticipantRow,
    kind: DocumentKind,
    day: date,
    shape: type[Content],
    version: int | None = None,
) -> tuple[IssuedDocument, Content] | None:
    """The latest version unless one is named, with its content as it was issued."""
    wanted = (
        _d.participant_id == party.id,
        _d.reference == reference_of(kind, day),
        _d.latest if version is None else _d.version == version,
    )
    for document in find(work, *wanted):
        packed = work.db.scalars(select(_d.content).where(*wanted)).one()
        return document, msgspec.json.decode(zlib.decompress(packed), type=shape)
    return None


def find(work: Work, *conditions: ColumnElement[bool]) -> list[IssuedDocument]:
    rows = work.find(DocumentRow, *conditions, order_by=[_d.first_day.desc(), _d.id.desc()])
    parties, o = work.participants(row.participant_id for row in rows), t.objections.c
    waiting = select(o.participant_id, o.confirmation).where(o.status == ObjectionStatus.OPEN)
    contested = {(owner, reference) for owner, reference in work.db.execute(waiting)}
    return [
        IssuedDocument(
            row.reference,
            row.version,
            row.kind,
            parties[row.participant_id].eic,
            parties[row.participant_id].name,
            row.first_day,
            row.last_day,
            row.issued,
            row.object_by,
            row.amount,
            row.vat,
            contested=(row.participant_id, row.reference) in contested,
        )
        for row in rows
    ]


def of_month(month: date) -> ColumnElement[bool]:
    return _d.first_day.between(month_of(month), last_day_of(month))


@handles(ListDocuments)
def list_documents(work: Work, request: ListDocuments) -> list[IssuedDocument]:
    conditions = [work.visible_participants()]
    if request.month:
        conditions.append(of_month(request.month))
    if request.kind:
        conditions.append(_d.kind == request.kind)
    if not request.all_versions:
        conditions.append(_d.latest)
    return find(work, *conditions)

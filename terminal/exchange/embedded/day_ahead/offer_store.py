"""Keeping and finding the versions of offers. Whether one may be kept is decided elsewhere."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import msgspec
from sqlalchemy import ColumnElement, bindparam, func, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import OfferDetail, OfferStatus, OfferVersion
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.day_ahead_tables import OfferContentRow, OfferRow, auctions, offers
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.blocks import find_definition
from terminal.market.offer import Offer, OfferKey
from terminal.market.terms import Terms, energy, guarantee_value
from terminal.xml.condensed_offer import CondensedOffer
from terminal.xml.offer_writer import offer_identification

Conditions = tuple[ColumnElement[bool], ...]

_NEWEST_FIRST = (offers.c.id.desc(),)
_ACTIVE = offers.c.status == OfferStatus.ACTIVE

# Every offer needs these, and building a statement takes longer than running it.
_HERS = offers.c.participant_id == bindparam("owner"), offers.c.day == bindparam("for_day")
_KEYED = *_HERS, offers.c.side == bindparam("for_side"), offers.c.minutes == bindparam("for_minutes")
_LAST_VERSION = select(func.max(offers.c.version)).where(*_KEYED)
_WITH_BLOCKS = select(offers.c.content).where(*_HERS, _ACTIVE, offers.c.block_count > 0)
_REPLACE = (
    update(offers)
    .where(*_KEYED, offers.c.status.in_(bindparam("statuses", expanding=True)))
    .values(status=OfferStatus.REPLACED)
)
_INSERT = insert(offers).returning(*OfferRow.columns())


@dataclass(frozen=True, slots=True)
class SignedFile:
    identification: str
    document: bytes
    signature: bytes
    awaits_approval: bool


def standing_for(day: date) -> Conditions:
    return _ACTIVE, offers.c.day == day


def uncleared(work: Work, participant_id: int) -> Conditions:
    """An offer for a day that never cleared lapses when the day begins."""
    return (
        _ACTIVE,
        offers.c.participant_id == participant_id,
        offers.c.day > work.today,
        offers.c.day.not_in(select(auctions.c.day)),
    )


def keyed(participant_id: int, key: OfferKey) -> Conditions:
    c = offers.c
    return c.participant_id == participant_id, c.day == key.day, c.side == key.side, c.minutes == key.minutes


def versions(work: Work, *conditions: ColumnElement[bool]) -> list[OfferVersion]:
    """Newest first."""
    return _versions(work, work.find(OfferRow, *conditions, order_by=_NEWEST_FIRST))


def details(work: Work, *conditions: ColumnElement[bool], limit: int | None = None) -> list[OfferDetail]:
    """Newest first."""
    return _details(work, work.find(OfferContentRow, *conditions, order_by=_NEWEST_FIRST, limit=limit))


def in_order_of_arrival(work: Work, day: date) -> list[OfferDetail]:
    rows = work.find(OfferContentRow, *standing_for(day))
    return _details(work, sorted(rows, key=lambda row: row.trimmed_from or row.id))


def active(work: Work, day: date, participant_id: int | None = None) -> list[OfferVersion]:
    own = () if participant_id is None else (offers.c.participant_id == participant_id,)
    return versions(work, *standing_for(day), *own)


def last_version(work: Work, participant_id: int, key: OfferKey) -> int:
    """Zero if there is none."""
    return work.db.scalar(_LAST_VERSION, _key_values(participant_id, key)) or 0


def standing_with_blocks(work: Work, participant_id: int, day: date) -> Sequence[Offer]:
    return work.db.scalars(_WITH_BLOCKS, {"owner": participant_id, "for_day": day}).all()


def _key_values(participant_id: int, key: OfferKey) -> dict[str, object]:
    return {"owner": participant_id, "for_day": key.day, "for_side": key.side, "for_minutes": key.minutes}


def keep(
    work: Work,
    owner: ParticipantRow,
    offer: Offer,
    version: int,
    terms: Terms,
    file: SignedFile | None = None,
    condensed: CondensedOffer | None = None,
) -> OfferVersion:
    """Stores a new version. The standing one gives way at once, or else when the new one is approved.

    Where it is `condensed`, `offer` is the one with the summed steps.
    """
    status = OfferStatus.PENDING if file and file.awaits_approval else OfferStatus.ACTIVE
    _replace(work, owner.id, offer.key, {status, OfferStatus.PENDING})
    names = dict.fromkeys(block.name for block in offer.blocks)
    values = {
        "participant_id": owner.id,
        "day": offer.day,
        "side": offer.side,
        "minutes": offer.minutes,
        "version": version,
        "identification": (file and file.identification) or offer_identification(offer),
        "status": status,
        "received": work.now,
        "user": work.caller.user,
        "step_count": condensed.step_count if condensed else len(offer.steps),
        "block_count": len(offer.blocks),
        "energy": energy(offer, terms),
        "guarantee": guarantee_value(offer, terms) + (condensed.guarantee if condensed else 0),
        "content": msgspec.Raw(condensed.content) if condensed else offer,
        "definitions": tuple(find_definition(terms.definitions, name, offer.day) for name in names),
        "document": file and file.document,
        "signature": file and file.signature,
        "certificate": file and work.caller.certificate,
    }
    return _version(OfferRow(*work.db.execute(_INSERT, values).one()), owner)


def activate(work: Work, offer: OfferVersion) -> None:
    _replace(work, work.subject(offer.participant).id, offer.key, {OfferStatus.ACTIVE})
    work.db.execute(update(offers).filter_by(id=offer.id).values(status=OfferStatus.ACTIVE))


def _replace(work: Work, participant_id: int, key: OfferKey, statuses: set[OfferStatus]) -> None:
    work.db.execute(_REPLACE, _key_values(participant_id, key) | {"statuses": list(statuses)})


def cancel(
    work: Work, offer: OfferVersion, action: Action = Action.OFFER_CANCELLED, **audit_details: object
) -> None:
    work.db.execute(update(offers).filter_by(id=offer.id).values(status=OfferStatus.CANCELLED))
    record_about(work, action, offer, **audit_details)


def trim(work: Work, old: OfferDetail, remainder: Offer) -> None:
    """Replaces an offer with what the operator left of it."""
    if remainder.steps or remainder.blocks:
        owner = work.subject(old.version.participant)
        keep(work, owner, remainder, last_version(work, owner.id, remainder.key) + 1, stored_terms(work, old))
        first = work.db.scalar(select(offers.c.trimmed_from).filter_by(id=old.version.id)) or old.version.id
        work.db.execute(
            update(offers).where(_ACTIVE, *keyed(owner.id, remainder.key)).values(trimmed_from=first)
        )
    else:
        cancel(work, old.version)


def stored_terms(work: Work, detail: OfferDetail) -> Terms:
    """Terms under which a stored offer's blocks have the periods that they were sent with."""
    return Terms.standard(work.profile, detail.offer.day, None, detail.definitions)


def record_about(work: Work, action: Action, offer: OfferVersion, **more: object) -> None:
    owner, key = work.subject(offer.participant), offer.key
    record(
        work, action, owner.id, day=key.day, side=key.side, minutes=key.minutes, version=offer.version, **more
    )


def _details(work: Work, rows: Sequence[OfferContentRow]) -> list[OfferDetail]:
    found = zip(_versions(work, rows), rows, strict=True)
    return [OfferDetail(version, row.content, row.definitions) for version, row in found]


def _versions(work: Work, rows: Sequence[OfferRow]) -> list[OfferVersion]:
    owners = work.participants(row.participant_id for row in rows)
    return [_version(row, owners[row.participant_id]) for row in rows]


def _version(row: OfferRow, owner: ParticipantRow) -> OfferVersion:
    return OfferVersion(
        id=row.id,
        participant=owner.eic,
        company=owner.name,
        key=OfferKey(row.day, row.side, row.minutes),
        version=row.version,
        identification=row.identification,
        status=row.status,
        received=row.received,
        user=row.user,
        steps=row.step_count,
        blocks=row.block_count,
        energy=row.energy,
        guarantee=row.guarantee,
        portal=row.portal,
    )

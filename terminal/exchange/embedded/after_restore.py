"""What a restore does not take back to the time of the backup.

A revoked key stays revoked, and a newer key still signs in. A bid that was withdrawn stays withdrawn, and no
number or id is given twice. All of this is read from the store that the backup replaces.
"""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from pathlib import Path
from typing import Self

from sqlalchemy import Connection, delete, func, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous.orders import OrderStatus
from terminal.exchange.api.day_ahead.offers import OfferStatus
from terminal.exchange.api.participants import Registration, SetStanding, Standing
from terminal.exchange.embedded import clock
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.continuous import book_sync, order_store
from terminal.exchange.embedded.day_ahead import offer_store, schedule
from terminal.exchange.embedded.enrolment import enrol
from terminal.exchange.embedded.folder import profile_in
from terminal.exchange.embedded.markets import open_markets
from terminal.exchange.embedded.participants import set_standing
from terminal.exchange.embedded.work import EVERYONE, SYSTEM, Record, Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.bilateral_tables import tender_offers, tenders
from terminal.exchange.storage.day_ahead_tables import offers
from terminal.exchange.storage.rows import ParticipantRow
from terminal.exchange.storage.schema import metadata
from terminal.exchange.storage.transaction import transacting
from terminal.market.offer import OfferKey
from terminal.text import msg

_COUNTERS = ("last_order", "last_trade", "book_revision", "public_revision")
_NUMBERS_LOST = 1_000_000  # at most, since the backup, where no store is left to tell
_REAL = ~t.participants.c.simulated
_WITHDRAWN = msg("It had been withdrawn before the exchange was restored from a backup.")


@dataclass(frozen=True, slots=True)
class Present:
    """The store as it was just before the restore. What could not be read is empty.

    Companies are known by their codes, since the backup may have given their ids to others.
    """

    participants: Sequence[Record] = ()
    certificates: Sequence[Record] = ()
    counters: Mapping[str, int] = field(default_factory=dict)
    last_ids: Mapping[str, int] = field(default_factory=dict)  # by table
    offers: Mapping[tuple[str, OfferKey, int], OfferStatus] = field(default_factory=dict)  # by version too
    withdrawn_from_tenders: Sequence[tuple[str, int]] = ()

    @classmethod
    def of_register(cls, db: Connection) -> Self:
        counters = db.execute(select(*(t.exchange.c[name] for name in _COUNTERS))).first()
        return cls(
            db.execute(select(t.participants).where(_REAL).order_by(t.participants.c.id)).all(),
            db.execute(select(t.certificates)).all(),
            counters._asdict() if counters else {},
        )

    def with_trading(self, db: Connection, saved: Connection) -> Self:
        """Of the offers, only those for the days that the `saved` exchange had not finished."""
        eic, c = t.participants.c.eic, offers.c
        first_day = saved.scalar(select(t.exchange.c.first_unfinished_day))
        versions = select(eic, c.day, c.side, c.minutes, c.version, c.status).join_from(
            offers, t.participants
        )
        withdrawn = select(eic, tender_offers.c.tender_id).join_from(tender_offers, t.participants)
        return replace(
            self,
            last_ids=_last_ids(db),
            offers={
                (row.eic, OfferKey(row.day, row.side, row.minutes), row.version): row.status
                for row in db.execute(versions.where(_REAL, c.day >= first_day).order_by(c.id))
            },
            withdrawn_from_tenders=db.execute(withdrawn.where(tender_offers.c.withdrawn)).all(),
        )


def carry_over(db: Connection, folder: Path, wall_now: datetime, present: Present) -> None:
    """Into `db`, which holds the backup's rows."""
    row = db.execute(select(t.exchange)).one()
    profile, practice = profile_in(folder, row.market, live=row.live), row.clock is not None
    with transacting(nullcontext(db), write=True) as transaction:
        for name in _COUNTERS:
            saved = getattr(row, name)
            setattr(transaction.counters, name, max(saved, present.counters.get(name, saved + _NUMBERS_LOST)))
        work = Work(transaction, profile, practice, row.clock or wall_now, wall_now, SYSTEM, open_markets)
        book_sync.rebuild_books(work)
        record(work, Action.RESTORED, EVERYONE, entries=row.audit_length)
        clock.pause(work)
        _keep_register(work, present)
        if not row.live:  # a live desk is one trader's own record, and nothing on it can trade
            _retire_ids(work, present)
            _hibernate_orders(work)
            _keep_offers_cancelled(work, present)
            _tell_of_lost_offers(work, present)
            _keep_tender_offers_withdrawn(work, present)


def _keep_register(work: Work, present: Present) -> None:
    ids: dict[int | None, int | None] = {None: None}
    for current in present.participants:
        restored = work.first(ParticipantRow, t.participants.c.eic == current.eic)
        if restored is None:
            registration = Registration(**{f.name: getattr(current, f.name) for f in fields(Registration)})
            restored = enrol(work, registration, current.zone, simulated=False)
        ids[current.id] = restored.id
        if restored.standing not in (current.standing, Standing.REVOKED):
            reason = str(msg("It was so before the backup was restored."))
            set_standing(work, SetStanding(current.eic, Standing(current.standing), reason))
    known = set(work.db.scalars(select(t.certificates.c.serial)))
    for row in present.certificates:
        if row.serial not in known:
            work.db.execute(
                insert(t.certificates), row._asdict() | {"participant_id": ids[row.participant_id]}
            )
        elif row.revoked:
            work.db.execute(update(t.certificates).filter_by(serial=row.serial).values(revoked=row.revoked))


def _last_ids(db: Connection) -> dict[str, int]:
    """The highest that each table with public ids has ever given."""
    retired = {row.table_name: row.last_id for row in db.execute(select(t.retired_ids))}
    return {
        name: max(db.scalar(select(func.max(table.c.id))) or 0, retired.get(name, 0))
        for name, table in metadata.tables.items()
        if "id" in table.c and table.c.id.info.get("is_public")
    }


def _retire_ids(work: Work, present: Present) -> None:
    rows = [
        {"table_name": name, "last_id": max(saved, present.last_ids.get(name, saved + _NUMBERS_LOST))}
        for name, saved in _last_ids(work.db).items()
    ]
    work.db.execute(delete(t.retired_ids))
    work.db.execute(insert(t.retired_ids), rows)


def _hibernate_orders(work: Work) -> None:
    reason = msg("The exchange was restored from a backup, and you may have cancelled or traded it since.")
    for order in order_store.rows(work, order_store.ACTIVE, ~order_store.SIMULATED):
        order_store.withdraw(work, order, OrderStatus.HIBERNATED, reason)


def _keep_offers_cancelled(work: Work, present: Present) -> None:
    """One that was only replaced stands again, since its owner did mean to bid. She is told of that apart."""
    counting = {
        (eic, key) for (eic, key, _), status in present.offers.items() if status is OfferStatus.ACTIVE
    }
    last_cancelled = {
        (eic, key): version
        for (eic, key, version), status in present.offers.items()
        if status is OfferStatus.CANCELLED
    }
    for eic, key, version in present.offers:
        is_withdrawn = (eic, key) not in counting or version <= last_cancelled.get((eic, key), 0)
        if is_withdrawn and not schedule.is_published(work, key.day):
            this = *offer_store.keyed(work.subject(eic).id, key), offers.c.version == version
            for offer in offer_store.versions(work, *this, *offer_store.standing_for(key.day)):
                offer_store.cancel(work, offer, Action.OFFER_LAPSED, reason=_WITHDRAWN)


def _tell_of_lost_offers(work: Work, present: Present) -> None:
    for (eic, key, version), status in present.offers.items():
        if status in (OfferStatus.ACTIVE, OfferStatus.PENDING):
            owner = work.subject(eic)
            if version > offer_store.last_version(work, owner.id, key):
                details = {"day": key.day, "side": key.side, "minutes": key.minutes, "version": version}
                record(work, Action.OFFER_LOST, owner.id, **details)


def _keep_tender_offers_withdrawn(work: Work, present: Present) -> None:
    not_held = tender_offers.c.tender_id.in_(select(tenders.c.id).where(tenders.c.pairs.is_(None)))
    for eic, tender_id in present.withdrawn_from_tenders:
        bidder = work.subject(eic)
        this = update(tender_offers).filter_by(tender_id=tender_id, participant_id=bidder.id, withdrawn=False)
        if work.db.execute(this.where(not_held).values(withdrawn=True)).rowcount:
            record(work, Action.TENDER_OFFER_LAPSED, bidder.id, id=tender_id, reason=_WITHDRAWN)

"""Reads from the store what has changed, and for whom. So it makes no difference which process changed it."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import func, select

from terminal.auth.certificates import Role
from terminal.exchange.api.actions import AFTER_TRADING, Action
from terminal.exchange.api.pushes import Push
from terminal.exchange.embedded.work import EVERYONE, TSO_ONLY, Caller, Work
from terminal.exchange.storage import tables as t

_audit, _log = t.audit.c, t.technical_log.c


@dataclass(frozen=True, slots=True)
class Bookmark:
    """How far the exchange had come at one look."""

    audit_length: int
    audit_head: str
    log_length: int
    books: tuple[int, ...]
    clock: datetime | None

    @staticmethod
    def read(work: Work) -> "Bookmark":
        c, log_length = t.exchange.c, select(func.max(_log.number)).scalar_subquery()
        length, head, logged, clock = work.db.execute(
            select(c.audit_length, c.audit_head, log_length, c.clock)
        ).one()
        books = tuple(market.public_revision() for market in work.markets)
        return Bookmark(length, head, logged or 0, books, clock)


@dataclass(frozen=True, slots=True)
class RecentChanges:
    audiences: frozenset[int]  # of the new entries in the audit trail and the technical log
    books: bool
    clock: datetime | None
    access_changed: bool  # a certificate may have been revoked

    def push_for(self, caller: Caller) -> Push:
        """An entry counts for those who may list it, so not even the moment of another's secret is told."""
        if caller.is_operator:
            trail = bool(self.audiences)
        else:
            own = caller.role is not Role.BRP and caller.audience in self.audiences
            trail = own or EVERYONE in self.audiences
        return Push(trail, self.books, self.clock)


def changes_between(work: Work, old: Bookmark, new: Bookmark) -> RecentChanges:
    books, clock = old.books != new.books, None if old.clock == new.clock else new.clock
    audiences, revoked = set[int](), False
    if old.audit_head != new.audit_head:
        since = select(_audit.audience, _audit.action, _audit.chain).where(_audit.number >= old.audit_length)
        entries = work.db.execute(since.order_by(_audit.number)).all()
        if not entries or entries[0].chain != old.audit_head:  # a backup was restored
            return RecentChanges(frozenset({EVERYONE}), books=True, clock=clock, access_changed=True)
        audiences, actions = {e.audience for e in entries[1:]}, {e.action for e in entries[1:]}
        revoked = Action.CERTIFICATE_REVOKED in actions
        if actions & AFTER_TRADING:
            audiences.add(TSO_ONLY)
    if old.log_length != new.log_length:
        audiences.update(work.db.scalars(select(_log.audience).where(_log.number > old.log_length)))
    return RecentChanges(frozenset(audiences), books, clock, revoked)

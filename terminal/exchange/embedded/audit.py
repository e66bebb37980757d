"""The audit trail: a hash chain over salted digests.

An entry's digest covers its content and a random salt, and its chain value covers the digest and the
chain before it. So the chain can be checked from digests alone, which tell nothing of what they cover.
"""

import hashlib
import secrets
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any

import msgspec
from sqlalchemy import ColumnElement, Select, Table, insert, select, true

from terminal.auth.certificates import Role
from terminal.exchange.api.actions import AFTER_TRADING, Action
from terminal.exchange.api.trail import (
    SYSTEM_USER,
    AuditEntry,
    AuditVerdict,
    Details,
    ListAudit,
    ListAuditDigests,
    ListLog,
    ListUsers,
    VerifyAudit,
    link,
)
from terminal.exchange.embedded.work import EVERYONE, TSO_ONLY, Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.text import Message

_HASHED = ("salt", "number", "time", "day", "audience", "user", "action", "details")
_LARGEST_PAGE = 10_000
_INSERT = insert(t.audit)


def record(work: Work, action: Action, audience: int, **details: object) -> None:
    counters = work.transaction.counters
    shown = {name: value if isinstance(value, Message) else str(value) for name, value in details.items()}
    entry = {
        "number": counters.audit_length + 1,
        "time": work.now,
        "day": work.today,
        "audience": audience,
        "user": work.caller.user,
        "action": action.value,
        "details": msgspec.json.encode(shown).decode(),
        "salt": secrets.token_hex(16),
    }
    digest = _digest(entry)
    counters.audit_length += 1
    counters.audit_head = link(counters.audit_head, digest)
    work.transaction.defer(_INSERT, entry | {"digest": digest, "chain": counters.audit_head})


def _digest(entry: Mapping[Any, Any]) -> str:
    fields = [v.isoformat() if isinstance(v := entry[name], datetime) else str(v) for name in _HASHED]
    return hashlib.sha256(b"".join(b"%d:%s" % (len(f), f) for f in map(str.encode, fields))).hexdigest()


@handles(ListAuditDigests)
def list_audit_digests(work: Work, request: ListAuditDigests) -> list[str]:
    query = select(t.audit.c.digest).where(t.audit.c.number > request.after).order_by(t.audit.c.number)
    return list(work.db.scalars(query.limit(_LARGEST_PAGE)))


@handles(VerifyAudit)
def verify_audit(work: Work, _request: VerifyAudit) -> AuditVerdict:
    length, recorded_head = work.db.execute(select(t.exchange.c.audit_length, t.exchange.c.audit_head)).one()
    count, head = 0, ""
    try:
        for entry in work.db.execute(select(t.audit).order_by(t.audit.c.number)).mappings():
            digest = _digest(entry)
            if (entry["number"], entry["digest"], entry["chain"]) != (count + 1, digest, link(head, digest)):
                return AuditVerdict(count, head, broken_at=count + 1)
            count, head = count + 1, entry["chain"]
    except (ValueError, TypeError):  # an edit left a column unreadable
        return AuditVerdict(count, head, broken_at=count + 1)
    return AuditVerdict(count, head, None if (count, head) == (length, recorded_head) else count + 1)


def addressed_to_caller(work: Work, table: Table) -> ColumnElement[bool]:
    if work.caller.role is Role.BRP:
        return table.c.audience == EVERYONE
    if work.caller.is_tso and table is t.audit:
        return table.c.audience.in_([EVERYONE, TSO_ONLY]) | table.c.action.in_(sorted(AFTER_TRADING))
    return true() if work.caller.is_operator else table.c.audience.in_([EVERYONE, work.caller.audience])


def page(
    work: Work, table: Table, request: ListAudit | ListLog, after: int | None = None, **equal: object
) -> Select[*tuple[Any, ...]]:
    """The newest entries of the trail or the log that the caller may see and that pass the filters."""
    wanted, number = {"day": request.day, "user": request.user} | equal, table.c.number
    numbers = (
        select(number)
        .where(addressed_to_caller(work, table))
        .where(*(table.c[name] == value for name, value in wanted.items() if value is not None))
        .where(true() if request.before is None else number < request.before)
        .where(true() if after is None else number > after)
        .order_by(number.desc())
        .limit(min(max(request.limit, 0), _LARGEST_PAGE))
    )
    return (
        select(table, t.participants.c.name)
        .outerjoin(t.participants, t.participants.c.id == table.c.audience)
        .where(number.in_(numbers))
        .order_by(number.desc())
    )


@handles(ListAudit)
def list_audit(work: Work, request: ListAudit) -> list[AuditEntry]:
    query = page(work, t.audit, request, request.after, action=request.action)
    return [_entry(row) for row in work.db.execute(query)]


def _entry(row: Record) -> AuditEntry:
    action, details = Action.UNREADABLE, {}
    with suppress(msgspec.DecodeError):  # a damaged entry must not hide the rest of the trail
        if Action(row.action).is_known:
            action, details = Action(row.action), msgspec.json.decode(row.details, type=Details)
    return AuditEntry(row.number, row.time, row.name or "", row.user, action, details, row.chain)


@handles(ListUsers)
def list_users(work: Work, _request: ListUsers) -> list[str]:
    query = select(t.certificates.c.holder).distinct()
    if not work.caller.is_operator:
        owner = t.certificates.c.participant_id
        query = query.where(owner.is_(None) | (owner == work.caller.participant_id))
    return [*sorted(work.db.scalars(query)), SYSTEM_USER]


def tell(work: Work, action: Action, *parties: int, **details: object) -> None:
    """Records one entry for each real company concerned. None learns which user of another company acted."""
    for _, party in sorted(work.participants(parties).items()):
        if not party.simulated:
            names_the_user = work.caller.participant_id in (None, party.id)
            record(work if names_the_user else work.as_system(), action, party.id, **details)

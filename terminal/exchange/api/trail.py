"""The audit trail and the technical log."""

import hashlib
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import EVERY_ROLE, Request
from terminal.market.codes import OpenCode
from terminal.text import Message, msg

Details = dict[str, str | Message]

SYSTEM_USER = "system"
PAGE = 1000


@dataclass(frozen=True, slots=True)
class AuditEntry:
    number: int
    time: datetime
    company: str  # empty where it is addressed to everyone, or to the operator
    user: str
    action: Action
    details: Details
    chain: str
    sentence: Message | None = None  # sent along with an action that the terminal may be too old to know

    @property
    def message(self) -> Message:
        return self.sentence or self.action.describe(self.details)


@dataclass(frozen=True)
class ListAudit(Request[list[AuditEntry]]):
    """Lists the audit entries that the caller may see, newest first and a page at a time.

    `before` and `after` are entry numbers.
    """

    roles = EVERY_ROLE
    day: date | None = None  # on which it happened, on the market's clock
    user: str | None = None
    action: Action | None = None
    before: int | None = None
    after: int | None = None
    limit: int = PAGE


@dataclass(frozen=True)
class ListUsers(Request[list[str]]):
    """Lists the names that may stand behind the entries that the caller sees."""

    roles = EVERY_ROLE


@dataclass(frozen=True, slots=True)
class AuditVerdict:
    entries: int
    head: str
    broken_at: int | None

    @property
    def message(self) -> Message:
        if self.broken_at is None:
            return msg("The audit trail is intact. Entries checked: {count}.", count=self.entries)
        return msg(
            "The audit trail is broken at entry {number}: something was edited, removed or moved.",
            number=self.broken_at,
        )


@dataclass(frozen=True)
class VerifyAudit(Request[AuditVerdict]):
    """Checks the audit trail's hash chain, and names the first entry at which it is broken."""

    roles = EVERY_ROLE


@dataclass(frozen=True)
class ListAuditDigests(Request[list[str]]):
    """Lists the digests of everyone's entries after a number, a page at a time.

    They are salted, and so tell nothing of the entries.
    """

    roles = EVERY_ROLE
    after: int = 0


def link(previous: str, digest: str) -> str:
    """An entry's chain value, from the one before it; the first follows the empty string."""
    return hashlib.sha256(f"{previous}{digest}".encode()).hexdigest()


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"

    @property
    def label(self) -> Message:
        return {"error": msg("Error"), "warning": msg("Warning"), "info": msg("Information")}[self]


class Category(OpenCode):
    ACCESS = "access"
    OFFERS = "offers"
    CLEARING = "clearing"
    REQUESTS = "requests"

    @property
    def label(self) -> Message | str:
        return {
            Category.ACCESS: msg("Signing in"),
            Category.OFFERS: msg("Offers"),
            Category.CLEARING: msg("Clearing"),
            Category.REQUESTS: msg("Other requests"),
        }.get(self, self.value)


@dataclass(frozen=True, slots=True)
class LogEntry:
    number: int
    time: datetime
    company: str
    user: str
    severity: Severity
    category: Category
    message: Message
    details: tuple[Message, ...]


@dataclass(frozen=True)
class ListLog(Request[list[LogEntry]]):
    """Lists the technical log's entries that the caller may see, newest first and a page at a time."""

    day: date | None = None
    user: str | None = None
    severity: Severity | None = None
    category: Category | None = None
    before: int | None = None
    limit: int = PAGE

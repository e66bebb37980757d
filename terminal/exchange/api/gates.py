"""The market clock, the gates, and the notices that move them."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.auth.certificates import Role
from terminal.exchange.api.interface import EVERY_ROLE, OPERATORS, Command, Request
from terminal.exchange.api.participants import Entitlement
from terminal.market.offer import OfferKey
from terminal.market.timetable import Milestone, Timetable
from terminal.text import Message, msg

FASTEST_CLOCK = 600  # times the real one's speed


@dataclass(frozen=True, slots=True)
class Stop:
    day: date
    milestone: Milestone
    time: datetime


@dataclass(frozen=True, slots=True)
class Overview:
    """What the status bar shows. It differs from the last one whenever anything the caller can see does."""

    now: datetime
    user: str
    role: Role
    company: str
    eic: str  # empty for an operator and the TSO
    next_closure: Stop
    next_stop: Stop  # where the practice clock would go next
    standing_offers: tuple[OfferKey, ...]  # for the day of `next_closure`
    free_guarantee: Decimal | None
    last_published: date | None
    last_audit_entry: int
    last_log_entry: int
    entitlements: tuple[Entitlement, ...] = ()  # of her company
    suspended: tuple[str, ...] = ()  # the ids of the markets that the emergency commission has suspended
    clock_speed: int = 0  # of a practice clock that is running
    runs_the_exchange: bool = True  # she is its operator or owner. Release 0.1.0 did not ask.


@dataclass(frozen=True)
class GetOverview(Request[Overview]):
    """Gives the exchange's time, its next gates, and who the caller is and how she stands."""

    roles = EVERY_ROLE


@dataclass(frozen=True)
class GetTimetable(Request[Timetable]):
    """Gives the time of each gate of a delivery day, and which of them were moved."""

    roles = EVERY_ROLE
    day: date


@dataclass(frozen=True)
class AdvanceClock(Command[datetime]):
    """Moves a practice clock to the next gate, or the one named. It never goes back. Gives the new time."""

    milestone: Milestone | None = None
    day: date | None = None


@dataclass(frozen=True)
class LetTimePass(Command[datetime]):
    """Moves a practice clock on by some minutes. Gives the new time."""

    minutes: int


@dataclass(frozen=True)
class RunClock(Command[None]):
    """Lets a practice clock run at 1 to 600 times the real one's speed, while the exchange is open."""

    speed: int


@dataclass(frozen=True)
class PauseClock(Command[None]):
    """Stops a practice clock that is running."""


@dataclass(frozen=True)
class ResetRehearsal(Command[None]):
    """Clears a practice exchange's offers, trades and payments, and sets its clock."""

    now: datetime


@dataclass(frozen=True)
class MoveGate(Command[Timetable]):
    """Extends, reopens or reschedules a gate. Later gates give way."""

    roles = OPERATORS
    day: date
    milestone: Milestone
    time: datetime


class NoticeCode(StrEnum):
    GENERAL = "notice"
    DELAY = "ExC_02"
    RESULTS_LATE = "UMM_01a"
    PARTIAL_RISK = "ExC_03a"
    FULL_RISK = "ExC_03b"
    PARTIAL = "ExC_04a"
    FULL = "ExC_04b"
    PARTIAL_KNOWN = "ExC_05a"
    FULL_KNOWN = "ExC_05b"
    LINK_RISK = "UMM_02"
    LINK_LOST = "UMM_03"

    @property
    def label(self) -> Message:
        return _NOTICES[self]

    @property
    def cuts_named_borders(self) -> bool:
        return self in (NoticeCode.PARTIAL, NoticeCode.PARTIAL_KNOWN, NoticeCode.LINK_LOST)

    @property
    def cuts_all_borders(self) -> bool:
        return self in (NoticeCode.FULL, NoticeCode.FULL_KNOWN)

    @property
    def reopens_gate(self) -> bool:
        return self in (NoticeCode.PARTIAL, NoticeCode.FULL)


_NOTICES = {
    NoticeCode.GENERAL: msg("Notice"),
    NoticeCode.DELAY: msg("ExC_02 Delay"),
    NoticeCode.RESULTS_LATE: msg("UMM_01a Final results are late"),
    NoticeCode.PARTIAL_RISK: msg("ExC_03a Risk of partial decoupling"),
    NoticeCode.FULL_RISK: msg("ExC_03b Risk of full decoupling"),
    NoticeCode.PARTIAL: msg("ExC_04a Partial decoupling; the gate reopens"),
    NoticeCode.FULL: msg("ExC_04b Full decoupling; the gate reopens"),
    NoticeCode.PARTIAL_KNOWN: msg("ExC_05a Partial decoupling, known in advance"),
    NoticeCode.FULL_KNOWN: msg("ExC_05b Full decoupling, known in advance"),
    NoticeCode.LINK_RISK: msg("UMM_02 Risk of losing a link"),
    NoticeCode.LINK_LOST: msg("UMM_03 Loss of a link"),
}


@dataclass(frozen=True)
class PostNotice(Command[None]):
    """Posts a notice, and does what its code says: decouples, reopens the gate, delays notifications."""

    roles = OPERATORS
    day: date
    code: NoticeCode
    text: str = ""
    borders: tuple[str, ...] = ()  # neighbouring zones

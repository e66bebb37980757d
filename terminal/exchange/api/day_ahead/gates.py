"""The gates of a delivery day, and the notices that move them."""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from terminal.exchange.api.interface import EVERY_ROLE, OPERATORS, Command, Request
from terminal.market.timetable import Milestone, Timetable
from terminal.text import Message, msg


@dataclass(frozen=True)
class GetTimetable(Request[Timetable]):
    """Gives the time of each gate of a delivery day, and which of them were moved."""

    roles = EVERY_ROLE
    day: date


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

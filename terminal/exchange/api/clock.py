"""The exchange's time, the caller's overview at that time, and the commands that move a practice clock."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from terminal.auth.certificates import Role
from terminal.exchange.api.interface import EVERY_ROLE, TSO, Command, Request
from terminal.exchange.api.participants import Entitlement
from terminal.market.offer import OfferKey
from terminal.market.timetable import Milestone

_CLOCK_MOVERS = Command.roles | TSO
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
class AdvanceClock(Command[datetime]):
    """Moves a practice clock to the next gate, or the one named. It never goes back. Gives the new time."""

    roles = _CLOCK_MOVERS
    milestone: Milestone | None = None
    day: date | None = None


@dataclass(frozen=True)
class LetTimePass(Command[datetime]):
    """Moves a practice clock on by some minutes. Gives the new time."""

    roles = _CLOCK_MOVERS
    minutes: int


@dataclass(frozen=True)
class RunClock(Command[None]):
    """Lets a practice clock run at 1 to 600 times the real one's speed, while the exchange is open."""

    roles = _CLOCK_MOVERS
    speed: int


@dataclass(frozen=True)
class PauseClock(Command[None]):
    """Stops a practice clock that is running."""

    roles = _CLOCK_MOVERS


@dataclass(frozen=True)
class ResetRehearsal(Command[None]):
    """Clears a practice exchange's offers, trades and payments, and sets its clock."""

    now: datetime

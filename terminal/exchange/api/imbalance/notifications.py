"""The physical notifications that BRPs send to the TSO. Quantities are MW for each hour of the day."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from terminal.exchange.api.interface import EVERY_ROLE, OPERATORS, TRADERS, Command, Request


@dataclass(frozen=True, slots=True)
class NotifiedExchange:
    """Net sales to another BRP under a contract that this exchange does not know. Purchases are negative."""

    counterparty: str  # its EIC
    megawatts: tuple[Decimal, ...]


@dataclass(frozen=True, slots=True)
class NotifiedUnit:
    """One unit's part of the production, or one dispatchable load's part of the consumption."""

    name: str  # the code of a balancing unit or of a meter point, or any name for a plant or a source
    megawatts: tuple[Decimal, ...]


@dataclass(frozen=True, slots=True)
class PhysicalNotification:
    participant: str
    company: str
    day: date
    version: int  # 0: none was sent, and production and consumption are taken to match the trades
    sent: datetime | None
    due: datetime
    late: bool  # the first version came, or will come, after it was due
    final_hours: int  # so many of the day's first hours can no longer change
    production: tuple[Decimal, ...]
    consumption: tuple[Decimal, ...]
    traded: tuple[Decimal, ...]  # net sales in this exchange's markets and contracts, which bind
    exchanges: tuple[NotifiedExchange, ...]  # as she notified them
    matched: tuple[Decimal, ...]  # what counts of those, net
    units: tuple[NotifiedUnit, ...]  # as notified; a balancing unit that was not has its present schedule
    loads: tuple[NotifiedUnit, ...]
    simulated_outlook: tuple[Decimal, ...] | None = None  # a practice exchange's newer forecast, net

    @property
    def excess(self) -> tuple[Decimal, ...]:
        """What is neither sold nor consumed. Anything but zero will be an imbalance, if she is right."""
        rows = zip(self.production, self.consumption, self.traded, self.matched, strict=True)
        return tuple(made - used - traded - matched for made, used, traded, matched in rows)


@dataclass(frozen=True)
class ListNotifications(Request[list[PhysicalNotification]]):
    """A day's physical notifications: the company's own, then its members'. The TSO sees every BRP's."""

    roles = EVERY_ROLE - OPERATORS
    day: date


@dataclass(frozen=True)
class SendNotification(Command[PhysicalNotification]):
    """Replaces the day's physical notification. A leader may name a member, and notify for it.

    `production` and `consumption` are totals. `units` and `loads` are parts of them, and the figures of a
    registered balancing unit become its schedule. A load must be a registered one.
    An hour is final one hour before its delivery, and must then be sent as it stands.
    """

    roles = TRADERS
    day: date
    production: tuple[Decimal, ...]
    consumption: tuple[Decimal, ...]
    exchanges: tuple[NotifiedExchange, ...] = ()
    participant: str | None = None
    units: tuple[NotifiedUnit, ...] = ()
    loads: tuple[NotifiedUnit, ...] = ()

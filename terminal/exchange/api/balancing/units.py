"""The units of Moldova's balancing market: their register, their availability and their offers."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.exchange.api.balancing.bids import BidOutcome
from terminal.exchange.api.interface import READERS_AND_TSO, TRADERS, TSO, Command, Request
from terminal.matching.balancing.units import BalancingPair, BalancingProduct, BalancingUnitKind
from terminal.text import Message, msg

HourlyPairs = tuple[tuple[BalancingPair, ...], ...]  # for each hour of a day; an hour may have none


class UnitStanding(StrEnum):
    QUALIFIED = "qualified"
    SUSPENDED = "suspended"  # it is not activated
    REVOKED = "revoked"  # it still obeys, unpaid

    @property
    def label(self) -> Message:
        return {"qualified": msg("Qualified"), "suspended": msg("Suspended"), "revoked": msg("Revoked")}[self]


@dataclass(frozen=True, slots=True)
class Qualification:
    """What the TSO records of a unit, in MW."""

    code: str  # unique on the exchange; every other request names the unit by it
    name: str
    kind: BalancingUnitKind
    capacity: Decimal
    minimum: Decimal
    limits: dict[BalancingProduct, Decimal] = field(hash=False)  # each way, for the products that it gives
    intermittent: bool = False  # wind or solar


@dataclass(frozen=True, slots=True)
class FixedPrices:
    first_day: date  # they stand until later ones begin
    start_up: Decimal
    hot_reserve: Decimal  # for an hour


@dataclass(frozen=True, slots=True)
class RegisteredUnit:
    qualification: Qualification
    participant: str
    company: str
    simulated: bool
    standing: UnitStanding
    suspended_until: date | None
    fixed_offers: tuple[FixedPrices, ...]  # the one in force, and those to come

    @property
    def code(self) -> str:
        return self.qualification.code


@dataclass(frozen=True)
class ListBalancingUnits(Request[list[RegisteredUnit]]):
    """Lists the register of balancing units. A participant sees only her own."""

    roles = READERS_AND_TSO


@dataclass(frozen=True)
class QualifyUnit(Command[None]):
    """Registers a unit. On a practice exchange a trader may send it, and the simulated TSO agrees.

    The unit starts with no available MW on the days whose offers have closed already.
    """

    roles = TRADERS | TSO
    qualification: Qualification
    participant: str | None = None


@dataclass(frozen=True)
class RequalifyUnit(Command[None]):
    """Changes what is recorded of a unit, except its code and kind. What was ordered already stands."""

    roles = TRADERS | TSO
    qualification: Qualification


@dataclass(frozen=True)
class SetUnitStanding(Command[None]):
    """Suspends a unit for up to six months, reinstates it, or revokes it for good."""

    roles = TSO
    unit: str
    standing: UnitStanding
    reason: str
    until: date | None = None  # the last day of a suspension


@dataclass(frozen=True, slots=True)
class UnitHour:
    available: Decimal
    scheduled: Decimal
    day_ahead_price: Decimal | None
    reserved_up: Decimal  # MW of reserve that its owner has sold, from all her units
    reserved_down: Decimal
    offer: tuple[BalancingPair, ...]  # as it was sent
    by_default: Decimal  # MW that the TSO adds at the day-ahead price
    up: Decimal  # MW on offer before any activation, whatever the limits
    down: Decimal


@dataclass(frozen=True, slots=True)
class UnitDay:
    unit: RegisteredUnit
    day: date
    opens: datetime
    closes: datetime
    version: int  # of the offer; each sending and each cancellation adds one
    sent: datetime | None  # None: no offer stands
    awaits_approval: bool  # a newer offer was sent, and does not count yet
    hours: tuple[UnitHour, ...]
    prices_estimated: bool  # the day-ahead results are not out, so the prices are an earlier day's
    own_schedule: bool  # it was declared for this unit, and is not a share of the notification
    obstacle: Message | None  # why no offer would be taken now


@dataclass(frozen=True)
class GetUnitDay(Request[UnitDay]):
    """Gives a unit's availability, schedule and offer for each hour of a day."""

    roles = READERS_AND_TSO
    unit: str
    day: date


@dataclass(frozen=True)
class DeclareAvailability(Command[None]):
    """Declares a unit's available MW for each hour, and its part of its owner's notification.

    Without `scheduled`, a generator shares in the notified production. Availability can change until its
    hour begins, and the schedule until an hour before.
    """

    roles = TRADERS
    unit: str
    day: date
    available: tuple[Decimal, ...]
    scheduled: tuple[Decimal, ...] | None = None


@dataclass(frozen=True)
class SubmitBalancingOffer(Command[BidOutcome]):
    """Replaces the unit's offer for the whole day. It must be signed."""

    roles = TRADERS
    unit: str
    day: date
    hours: HourlyPairs
    replaces: int | None = None  # the version that she has seen; it is refused if there is a newer one
    signature: bytes = field(default=b"", compare=False, kw_only=True)  # of its `bid_document`


@dataclass(frozen=True)
class CancelBalancingOffer(Command[None]):
    """Cancels a unit's offer for a day, and any that awaits approval. A generator then gets the default."""

    roles = TRADERS
    unit: str
    day: date


@dataclass(frozen=True)
class SubmitFixedOffer(Command[BidOutcome]):
    """Sets a unit's prices for a start-up and for hot reserve, from a day at least a week ahead.

    It must be signed.
    """

    roles = TRADERS
    unit: str
    prices: FixedPrices
    signature: bytes = field(default=b"", compare=False, kw_only=True)  # of its `bid_document`

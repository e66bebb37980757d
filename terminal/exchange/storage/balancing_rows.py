"""Typed rows of the balancing market's tables."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from terminal.exchange.api.balancing.notes import StandbyKind
from terminal.exchange.api.balancing.reserves import ReserveStatus, ReserveTerms
from terminal.exchange.api.balancing.units import HourlyPairs, Qualification, UnitStanding
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.rows import TypedRow
from terminal.matching.balancing.units import BalancingDirection, BalancingProduct
from terminal.matching.ticks import Bani, BaniPerMwh, KilowattHours, Kilowatts
from terminal.text import Message


@dataclass(frozen=True, slots=True)
class UnitRow(TypedRow):
    table = b.units

    id: int
    participant_id: int
    code: str
    qualification: Qualification
    suspended_until: date | None
    revoked: bool

    def standing_on(self, day: date) -> UnitStanding:
        if self.revoked:
            return UnitStanding.REVOKED
        is_suspended = self.suspended_until is not None and day <= self.suspended_until
        return UnitStanding.SUSPENDED if is_suspended else UnitStanding.QUALIFIED


@dataclass(frozen=True, slots=True)
class UnitDayRow(TypedRow):
    table = b.unit_days

    day: date
    unit_id: int
    available: tuple[Decimal, ...] | None = None
    scheduled: tuple[Decimal, ...] | None = None
    offer: HourlyPairs | None = None
    version: int = 0
    sent: datetime | None = None


@dataclass(frozen=True, slots=True)
class FixedOfferRow(TypedRow):
    table = b.fixed_offers

    unit_id: int
    first_day: date
    start_up: Decimal
    hot_reserve: Decimal


@dataclass(frozen=True, slots=True)
class BandRow(TypedRow):
    table = b.bands

    day: date
    hour: int
    unit_id: int
    quantity: Kilowatts
    up: BaniPerMwh
    down: BaniPerMwh
    unpaid: bool


@dataclass(frozen=True, slots=True)
class ActivationRow(TypedRow):
    table = b.activations

    day: date
    hour: int
    place: int
    unit_id: int
    product: BalancingProduct
    direction: BalancingDirection
    ordered_at: datetime
    start: datetime
    minutes: int
    price: BaniPerMwh
    quantity: Kilowatts
    congestion: str
    unpaid: bool

    @property
    def end(self) -> datetime:
        return self.start + timedelta(minutes=self.minutes)


@dataclass(frozen=True, slots=True)
class DeliveredRow(TypedRow):
    table = b.delivered

    day: date
    hour: int
    unit_id: int
    direction: BalancingDirection
    energy: KilowattHours


@dataclass(frozen=True, slots=True)
class StandbyRow(TypedRow):
    table = b.standby

    id: int
    unit_id: int
    day: date
    kind: StandbyKind
    start: datetime
    minutes: int
    price: Bani
    ready: bool
    unpaid: bool

    @property
    def end(self) -> datetime:
        return self.start + timedelta(minutes=self.minutes)


@dataclass(frozen=True, slots=True)
class ReserveAuctionRow(TypedRow):
    table = b.reserve_auctions

    id: int
    terms: ReserveTerms
    hours: int
    ceiling: Decimal | None
    status: ReserveStatus
    simulated: bool


@dataclass(frozen=True, slots=True)
class ReserveOfferRow(TypedRow):
    table = b.reserve_offers

    id: int
    auction_id: int
    participant_id: int
    price: BaniPerMwh
    quantity: Kilowatts
    awarded: Kilowatts
    imposed: bool


@dataclass(frozen=True, slots=True)
class ReservePoolRow(TypedRow):
    table = b.reserve_pools

    auction_id: int
    member_id: int
    leader_id: int


@dataclass(frozen=True, slots=True)
class SignedBidRow(TypedRow):
    table = b.signed_bids

    id: int
    participant_id: int
    subject: str
    title: Message
    user: str
    sent: datetime
    pending_until: datetime | None
    document: bytes

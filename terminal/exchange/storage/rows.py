"""Typed rows, so that mypy sees the columns that money comes from. A test holds each to its table."""

from dataclasses import dataclass, fields
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any, ClassVar

from sqlalchemy import Column, Select, Table, select

from terminal.exchange.api.bilateral import DealStatus, Origin, Pair, TenderTerms
from terminal.exchange.api.continuous import OrderStatus
from terminal.exchange.api.live import Metered
from terminal.exchange.api.offers import OfferStatus, PortalState
from terminal.exchange.api.participants import Standing
from terminal.exchange.api.results import FilledPair
from terminal.exchange.storage import tables as t
from terminal.market.blocks import BlockDefinition
from terminal.market.contracts import Contract
from terminal.market.offer import Offer, Side
from terminal.market.orders import Restriction, Ticket
from terminal.market.products import Product
from terminal.market.settlement import Segment
from terminal.matching.bilateral.auctions import BidderRole
from terminal.text import Message


@dataclass(frozen=True, slots=True)
class TypedRow:
    """Each field is the column of that name."""

    table: ClassVar[Table]

    @classmethod
    def columns(cls) -> list[Column[Any]]:
        return [cls.table.c[field.name] for field in fields(cls)]

    @classmethod
    @cache
    def query(cls) -> Select[*tuple[Any, ...]]:
        """Joined to the participant whom a row belongs to, if any."""
        query, owner = select(*cls.columns()), cls.table.c.get("participant_id")
        return (
            query
            if owner is None
            else query.join_from(cls.table, t.participants, t.participants.c.id == owner)
        )

    def values(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__ if name != "table"}


@dataclass(frozen=True, slots=True)
class ParticipantRow(TypedRow):
    table = t.participants

    id: int
    eic: str
    name: str
    acer_code: str
    zone: str
    standing: Standing
    simulated: bool
    brp: str | None
    brp_until: date | None
    licence_until: date | None
    buy_limit: Decimal | None
    sell_limit: Decimal | None
    installed_capacity: Decimal | None
    priority_production: bool
    needs_approval: bool
    intraday_percent: Decimal | None
    order_limit: Decimal | None


@dataclass(frozen=True, slots=True)
class GuaranteeRow(TypedRow):
    table = t.guarantees

    amount: Decimal
    first_day: date
    last_day: date


@dataclass(frozen=True, slots=True)
class ObligationRow(TypedRow):
    table = t.obligations

    participant_id: int
    day: date
    segment: Segment
    net: Decimal
    paid: Decimal


@dataclass(frozen=True, slots=True)
class OfferRow(TypedRow):
    """Without its bulky parts."""

    table = t.offers

    id: int
    participant_id: int
    day: date
    side: Side
    minutes: int
    version: int
    identification: str
    status: OfferStatus
    received: datetime
    user: str
    trimmed_from: int | None
    step_count: int
    block_count: int
    energy: Decimal
    guarantee: Decimal
    portal: PortalState | None


@dataclass(frozen=True, slots=True)
class OfferContentRow(OfferRow):
    content: Offer
    definitions: tuple[BlockDefinition, ...]


@dataclass(frozen=True, slots=True)
class ConfirmationRow(TypedRow):
    table = t.confirmations

    id: str
    version: int
    latest: bool
    issued: datetime
    day: date
    participant_id: int
    offer_id: int
    block: str | None
    first: int
    last: int
    pairs: tuple[FilledPair, ...]
    quantity: Decimal
    corrected_price: Decimal | None
    price: Decimal
    value: Decimal


@dataclass(frozen=True, slots=True)
class ContractRow(TypedRow):
    """What an order, a delivery and a trade made elsewhere have in common."""

    participant_id: int
    start: datetime
    end: datetime
    hours: int
    shape: str
    minutes: int
    market: str
    side: Side
    quantity: Decimal

    @property
    def contract(self) -> Contract:
        return Contract(self.start, self.hours, self.shape, self.minutes, self.market)


@dataclass(frozen=True, slots=True)
class OrderRow(ContractRow):
    table = t.orders

    id: int
    price: Decimal
    revision: int
    shown: Decimal
    filled: Decimal
    restriction: Restriction
    peak: Decimal | None
    delta: Decimal
    until: datetime | None
    expires: datetime
    status: OrderStatus
    stamp: int
    entered: datetime
    changed: datetime
    user: str
    book_revision: int

    @property
    def ticket(self) -> Ticket:
        terms = self.restriction, self.peak, self.delta, self.until
        return Ticket(self.contract, self.side, self.price, self.quantity, *terms)


@dataclass(frozen=True, slots=True)
class DeliveryRow(ContractRow):
    table = t.deliveries

    trade: int
    price: Decimal
    hour: datetime
    day: date
    time: datetime
    order_id: int
    brp: str | None
    fee: Decimal
    vat: Decimal
    rate: Decimal | None
    settled: bool

    @property
    def home_price(self) -> Decimal:
        """In the currency in which it is paid, and not rounded."""
        return self.price * self.rate if self.rate else self.price

    @property
    def part(self) -> Contract:
        """The hour of a block that this row stands for, or else all of an intraday contract."""
        return Contract(self.hour, min(self.hours, 1), minutes=self.minutes, market=self.market)


@dataclass(frozen=True, slots=True)
class OutsideTradeRow(ContractRow):
    table = t.outside_trades

    id: int
    price: Decimal | None
    reference: str


@dataclass(frozen=True, slots=True)
class MeterRow(TypedRow):
    table = t.meter_values

    day: date
    side: Side
    megawatts: Metered


@dataclass(frozen=True, slots=True)
class TenderRow(TypedRow):
    table = t.tenders

    id: int
    terms: TenderTerms
    joining_closes: datetime
    session: datetime
    pairs: tuple[Pair, ...] | None


@dataclass(frozen=True, slots=True)
class TenderOfferRow(TypedRow):
    table = t.tender_offers

    participant_id: int
    role: BidderRole
    price: Decimal
    improved: Decimal | None
    quantity: Decimal
    partial: bool
    fuel_ratio: Decimal | None
    withdrawn: bool

    @property
    def last_price(self) -> Decimal:
        return self.price if self.improved is None else self.improved


@dataclass(frozen=True, slots=True)
class DealRow(TypedRow):
    table = t.deals

    id: int
    origin: Origin
    tender_id: int | None
    made: datetime
    buyer_id: int
    seller_id: int
    first_day: date
    last_day: date
    shape: str
    price: Decimal
    quantity: Decimal
    status: DealStatus
    signed_by: tuple[Side, ...]
    at_fault: Side | None
    last_delivery: date | None
    compensation: Decimal | None

    @property
    def product(self) -> Product:
        return Product(self.first_day, self.last_day, self.shape)

    def party(self, side: Side) -> int:
        return self.buyer_id if side is Side.BUY else self.seller_id


@dataclass(frozen=True, slots=True)
class PenaltyRow(TypedRow):
    table = t.penalties

    id: int
    participant_id: int
    imposed: datetime
    cause: Message
    amount: Decimal
    paid: date | None


@dataclass(frozen=True, slots=True)
class AgreementRow(TypedRow):
    table = t.agreements

    id: int
    reference: str
    seller_id: int | None
    buyer_id: int | None
    abroad: str | None
    first_day: date
    last_day: date


@dataclass(frozen=True, slots=True)
class ScheduleRow(TypedRow):
    table = t.schedules

    side: Side
    megawatts: tuple[Decimal, ...]
    brp: str | None

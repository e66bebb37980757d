"""The tables of Romania's bilateral auctions and contracts, and of Moldova's notified contracts."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    ForeignKey,
    Integer,
    Table,
    Text,
)

from terminal.exchange.api.bilateral.auctions import DealStatus, Origin, Pair, TenderTerms
from terminal.exchange.api.imbalance.capacity_rights import Border
from terminal.exchange.storage.columns import Amount, Code, Instant, Record
from terminal.exchange.storage.rows import TypedRow
from terminal.exchange.storage.tables import metadata, participant_column, public_id_column
from terminal.market.offer import Side
from terminal.market.products import Product
from terminal.matching.bilateral.auctions import BidderRole
from terminal.text import Message

tenders = Table(  # bilateral auctions
    "tenders",
    metadata,
    public_id_column("tenders"),
    Column("terms", Record(TenderTerms), nullable=False),
    Column("joining_closes", Instant, nullable=False),
    Column("session", Instant, nullable=False, index=True),
    Column("pairs", Record(tuple[Pair, ...])),  # null: it has not been held
)

tender_offers = Table(
    "tender_offers",
    metadata,
    Column("tender_id", ForeignKey("tenders.id"), primary_key=True),
    participant_column(primary_key=True),
    Column("turn", Integer, nullable=False),
    Column("role", Code(BidderRole), nullable=False),
    Column("price", Amount, nullable=False),  # for a response in fuel processing, its tariff
    Column("improved", Amount),
    Column("quantity", Amount, nullable=False),
    Column("partial", Boolean, nullable=False),
    Column("fuel_ratio", Amount),
    Column("withdrawn", Boolean, nullable=False),
)

deals = Table(  # the register of bilateral contracts
    "deals",
    metadata,
    public_id_column("deals"),
    Column("origin", Code(Origin), nullable=False),
    Column("tender_id", ForeignKey("tenders.id")),
    Column("made", Instant, nullable=False, index=True),
    Column("buyer_id", ForeignKey("participants.id"), nullable=False),
    Column("seller_id", ForeignKey("participants.id"), nullable=False),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
    Column("shape", Text, nullable=False),
    Column("price", Amount, nullable=False),
    Column("quantity", Amount, nullable=False),
    Column("status", Code(DealStatus), nullable=False),
    Column("signed_by", Record(tuple[Side, ...]), nullable=False),
    Column("at_fault", Code(Side)),
    Column("last_delivery", Date),
    Column("compensation", Amount),
)

penalties = Table(
    "penalties",
    metadata,
    public_id_column("penalties"),
    participant_column(),
    Column("tender_id", ForeignKey("tenders.id")),  # where it is shared out at that auction's session
    Column("imposed", Instant, nullable=False),
    Column("cause", Record(Message), nullable=False),
    Column("amount", Amount, nullable=False),
    Column("paid", Date),
)

penalty_shares = Table(
    "penalty_shares",
    metadata,
    Column("penalty_id", ForeignKey("penalties.id"), primary_key=True),
    participant_column(primary_key=True),
    Column("amount", Amount, nullable=False),
)

agreements = Table(  # Moldova's registered contracts
    "agreements",
    metadata,
    public_id_column("agreements"),
    Column("reference", Text, nullable=False),
    Column("seller_id", ForeignKey("participants.id")),
    Column("buyer_id", ForeignKey("participants.id")),
    Column("abroad", Text),  # the name of the party that has no id
    Column("border", Code(Border)),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
)

schedules = Table(
    "schedules",
    metadata,
    Column("agreement_id", ForeignKey("agreements.id"), primary_key=True),
    Column("day", Date, primary_key=True),
    Column("side", Code(Side), primary_key=True),
    Column("megawatts", Record(tuple[Decimal, ...]), nullable=False),
    Column("brp", Text),
)

REHEARSED = (penalty_shares, penalties, deals, tender_offers, tenders, schedules)


@dataclass(frozen=True, slots=True)
class TenderRow(TypedRow):
    table = tenders

    id: int
    terms: TenderTerms
    joining_closes: datetime
    session: datetime
    pairs: tuple[Pair, ...] | None


@dataclass(frozen=True, slots=True)
class TenderOfferRow(TypedRow):
    table = tender_offers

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
    table = deals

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
    table = penalties

    id: int
    participant_id: int
    imposed: datetime
    cause: Message
    amount: Decimal
    paid: date | None


@dataclass(frozen=True, slots=True)
class AgreementRow(TypedRow):
    table = agreements

    id: int
    reference: str
    seller_id: int | None
    buyer_id: int | None
    abroad: str | None
    border: Border | None
    first_day: date
    last_day: date


@dataclass(frozen=True, slots=True)
class ScheduleRow(TypedRow):
    table = schedules

    side: Side
    megawatts: tuple[Decimal, ...]
    brp: str | None

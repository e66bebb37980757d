"""The tables of procurement tenders."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import Boolean, Column, Date, ForeignKey, Integer, Table, Text

from terminal.exchange.api.procurement.qualification import QualificationStatus
from terminal.exchange.api.procurement.tenders import SigningStatus
from terminal.exchange.api.procurement.terms import LotTerms, ProcurementStage
from terminal.exchange.storage.columns import Amount, Code, Instant, Record
from terminal.exchange.storage.rows import TypedRow
from terminal.exchange.storage.tables import metadata, participant_column, public_id_column
from terminal.text import Message

qualifications = Table(
    "qualifications",
    metadata,
    Column("buyer_id", ForeignKey("participants.id"), primary_key=True),
    participant_column(primary_key=True),  # the seller
    Column("status", Code(QualificationStatus), nullable=False),
    Column("applied", Date, nullable=False),
    Column("statement", Text, nullable=False),
    Column("answer", Text, nullable=False),
)

procurements = Table(
    "procurements",
    metadata,
    public_id_column("procurements"),
    participant_column(),  # the buyer
    Column("title", Text, nullable=False),
    Column("clauses", Text, nullable=False),
    Column("currencies", Record(tuple[str, ...]), nullable=False),
    Column("contracts_expire", Date),
    Column("repeats", Integer),
    Column("published", Instant, nullable=False),
    Column("launch", Instant, nullable=False),
    Column("deadline", Instant, nullable=False),
    Column("round_closes", Instant),
    Column("cutoff", Instant, nullable=False),  # all is signed by then, or it lapses
    Column("stage", Code(ProcurementStage), nullable=False),
    Column("rates", Record(dict[str, Decimal]), nullable=False),
    Column("next_step", Instant, index=True),  # when the clock is next to look at it
)

lots = Table(
    "lots",
    metadata,
    public_id_column("lots"),
    Column("procurement_id", ForeignKey("procurements.id"), nullable=False, index=True),
    Column("terms", Record(LotTerms), nullable=False),
    Column("hours", Integer, nullable=False),
    Column("min_bidders", Integer, nullable=False),
    Column("unsealed", Boolean, nullable=False),
    Column("awarded", Amount),  # the MW that the buyer settled on
    Column("failure", Record(Message)),
    Column("repeated", Boolean, nullable=False),
)

lot_offers = Table(
    "lot_offers",
    metadata,
    Column("lot_id", ForeignKey("lots.id"), primary_key=True),
    participant_column(primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("turn", Integer, nullable=False),  # of its last price, among the lot's offers
    Column("sent", Instant, nullable=False),
    Column("price", Amount, nullable=False),
    Column("sealed_price", Amount, nullable=False),
    Column("currency", Text, nullable=False),
    Column("quantity", Amount, nullable=False),
    Column("divisible", Boolean, nullable=False),
    Column("source", Text, nullable=False),
    Column("lapse", Record(Message)),  # why it no longer counts
)

lot_contracts = Table(
    "lot_contracts",
    metadata,
    public_id_column("lot_contracts"),
    Column("lot_id", ForeignKey("lots.id"), nullable=False, index=True),
    participant_column(),  # the seller
    Column("buyer_id", ForeignKey("participants.id"), nullable=False),
    Column("number", Integer, nullable=False),  # of the offer
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False, index=True),
    Column("price", Amount, nullable=False),
    Column("currency", Text, nullable=False),
    Column("converted_price", Amount, nullable=False),
    Column("quantity", Amount, nullable=False),
    Column("status", Code(SigningStatus), nullable=False),
    Column("sign_by", Instant, nullable=False),
)

REHEARSED = (lot_contracts, lot_offers, lots, procurements, qualifications)


@dataclass(frozen=True, slots=True)
class QualificationRow(TypedRow):
    table = qualifications

    buyer_id: int
    participant_id: int
    status: QualificationStatus
    applied: date
    statement: str
    answer: str


@dataclass(frozen=True, slots=True)
class ProcurementRow(TypedRow):
    table = procurements

    id: int
    participant_id: int
    title: str
    clauses: str
    currencies: tuple[str, ...]
    contracts_expire: date | None
    repeats: int | None
    published: datetime
    launch: datetime
    deadline: datetime
    round_closes: datetime | None
    cutoff: datetime
    stage: ProcurementStage
    rates: dict[str, Decimal]


@dataclass(frozen=True, slots=True)
class LotRow(TypedRow):
    table = lots

    id: int
    procurement_id: int
    terms: LotTerms
    hours: int
    min_bidders: int
    unsealed: bool
    awarded: Decimal | None
    failure: Message | None
    repeated: bool


@dataclass(frozen=True, slots=True)
class LotOfferRow(TypedRow):
    table = lot_offers

    lot_id: int
    participant_id: int
    number: int
    sent: datetime
    price: Decimal
    sealed_price: Decimal
    currency: str
    quantity: Decimal
    divisible: bool
    source: str
    lapse: Message | None


@dataclass(frozen=True, slots=True)
class LotContractRow(TypedRow):
    table = lot_contracts

    id: int
    lot_id: int
    participant_id: int
    buyer_id: int
    number: int
    price: Decimal
    currency: str
    converted_price: Decimal
    quantity: Decimal
    status: SigningStatus
    sign_by: datetime

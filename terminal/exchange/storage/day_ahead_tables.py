"""The tables of the day-ahead market."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    Table,
    Text,
    UniqueConstraint,
)

from terminal.exchange.api.day_ahead.offers import OfferStatus, PortalState
from terminal.exchange.api.day_ahead.results import FilledPair, Results
from terminal.exchange.storage.columns import Amount, Code, Instant, Record
from terminal.exchange.storage.rows import TypedRow
from terminal.exchange.storage.tables import id_column, metadata, participant_column, public_id_column
from terminal.market.blocks import BlockDefinition
from terminal.market.flow_based import FlowDomain
from terminal.market.offer import Offer, Side

block_definitions = Table(
    "block_definitions",
    metadata,
    id_column(),
    participant_column(nullable=True),  # null: the system's
    Column("name", Text, nullable=False),
    Column("start", Integer, nullable=False),
    Column("stop", Integer, nullable=False),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
)

capacities = Table(
    "capacities",
    metadata,
    Column("day", Date, primary_key=True),
    Column("source", Text, primary_key=True),
    Column("target", Text, primary_key=True),
    Column("megawatts", Record(tuple[Decimal, ...]), nullable=False),
    Column("decoupled", Boolean, nullable=False),
)

flow_domains = Table(
    "flow_domains",
    metadata,
    Column("day", Date, primary_key=True),
    Column("domain", Record(FlowDomain), nullable=False),
)

gate_moves = Table(
    "gate_moves",
    metadata,
    Column("day", Date, primary_key=True),
    Column("milestone", Text, primary_key=True),
    Column("time", Instant, nullable=False),
)

milestones = Table(  # those that have run
    "milestones",
    metadata,
    Column("day", Date, primary_key=True),
    Column("milestone", Text, primary_key=True),
)

offers = Table(
    "offers",
    metadata,
    public_id_column("offers"),  # also the order of arrival
    participant_column(),
    Column("day", Date, nullable=False, index=True),
    Column("side", Code(Side), nullable=False),
    Column("minutes", Integer, nullable=False),
    Column("version", Integer, nullable=False),
    Column("identification", Text, nullable=False),
    Column("status", Code(OfferStatus), nullable=False),
    Column("received", Instant, nullable=False),
    Column("user", Text, nullable=False),
    Column("trimmed_from", Integer),  # the offer whose place in the order of arrival it keeps
    Column("step_count", Integer, nullable=False),
    Column("block_count", Integer, nullable=False),
    Column("energy", Amount, nullable=False),
    Column("guarantee", Amount, nullable=False),
    Column("content", Record(Offer), nullable=False),
    Column("definitions", Record(tuple[BlockDefinition, ...]), nullable=False),
    # The file as it was signed. Null for a version that the exchange made itself.
    Column("document", LargeBinary),
    Column("signature", LargeBinary),
    Column("certificate", ForeignKey("certificates.serial")),
    Column("portal", Code(PortalState)),  # only on a live desk
    UniqueConstraint("participant_id", "day", "side", "minutes", "version"),
)

auctions = Table(
    "auctions",
    metadata,
    Column("day", Date, primary_key=True),
    Column("results", Record(Results), nullable=False),
)

balancing = Table(  # who was whose BRP when the day was published
    "balancing",
    metadata,
    Column("day", Date, primary_key=True),
    participant_column(primary_key=True),
    Column("brp", Text, nullable=False),
)

confirmations = Table(
    "confirmations",
    metadata,
    Column("id", Text, primary_key=True),
    Column("version", Integer, primary_key=True),
    Column("latest", Boolean, nullable=False),
    Column("issued", Instant, nullable=False),
    Column("day", Date, nullable=False),
    participant_column(),
    Column("offer_id", ForeignKey("offers.id"), nullable=False, index=True),
    Column("block", Text),
    Column("first", Integer, nullable=False),
    Column("last", Integer, nullable=False),
    Column("pairs", Record(tuple[FilledPair, ...]), nullable=False),
    Column("quantity", Amount, nullable=False),
    Column("corrected_price", Amount),
    Column("price", Amount, nullable=False),
    Column("value", Amount, nullable=False),
    Index(None, "day", "participant_id"),
)

REHEARSED = (confirmations, balancing, auctions, offers, capacities, flow_domains, gate_moves, milestones)


@dataclass(frozen=True, slots=True)
class OfferRow(TypedRow):
    """Without its bulky parts."""

    table = offers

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
    table = confirmations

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

"""The schema as it is today. A change here needs a migration, and a test holds the two together."""

from decimal import Decimal
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
)

from terminal.exchange.api.bilateral import DealStatus, Origin, Pair, TenderTerms
from terminal.exchange.api.continuous import OrderStatus
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.live import Metered
from terminal.exchange.api.offers import OfferStatus, PortalState
from terminal.exchange.api.participants import Standing
from terminal.exchange.api.results import FilledPair, ObjectionStatus, Results
from terminal.exchange.storage.columns import Amount, Code, Instant, Record
from terminal.market.blocks import BlockDefinition
from terminal.market.flow_based import FlowDomain
from terminal.market.offer import Offer, Side
from terminal.market.orders import Restriction
from terminal.market.settlement import Segment
from terminal.matching.bilateral.auctions import BidderRole
from terminal.text import Message

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)


def id_column() -> Column[int]:
    return Column("id", Integer, primary_key=True)


def participant_column(*, nullable: bool = False, primary_key: bool = False) -> Column[int]:
    return Column("participant_id", ForeignKey("participants.id"), nullable=nullable, primary_key=primary_key)


def _contract() -> tuple[Column[Any], ...]:
    return (
        Column("start", Instant, nullable=False),
        Column("end", Instant, nullable=False, index=True),
        Column("hours", Integer, nullable=False),
        Column("shape", Text, nullable=False),
        Column("minutes", Integer, nullable=False),
        Column("market", Text, nullable=False),
    )


exchange = Table(
    "exchange",
    metadata,
    id_column(),
    Column("name", Text, nullable=False),
    Column("market", Text, nullable=False),
    Column("owner", Integer),  # the founder's participant id
    Column("clock", Instant),  # null: it follows the wall clock
    Column("clock_speed", Integer),  # null: a practice clock stands
    Column("clock_ticked", Instant),  # when it last ran on, by the wall clock
    Column("practice_rate", Amount),
    Column("first_unfinished_day", Date, nullable=False),
    Column("authority", LargeBinary, nullable=False),
    Column("audit_length", Integer, nullable=False),
    Column("audit_head", Text, nullable=False),
    Column("halted", Text),  # why continuous trading is
    Column("last_order", Integer, nullable=False, default=0),
    Column("last_trade", Integer, nullable=False, default=0),
    # See `embedded.continuous.open_books`:
    Column("book_revision", BigInteger, nullable=False, default=0),  # it rises with each change of an order
    Column("books_rebuilt", BigInteger, nullable=False, default=0),  # the revision of the last other change
    Column("public_revision", BigInteger, nullable=False, default=0),  # it rises when everyone can tell
    Column("edition", Text, nullable=False, default=""),  # new whenever anything but orders and trades is
    Column("last_quoted", Instant),  # by the continuous market's simulated traders
    Column("live", Boolean, nullable=False, default=False),  # it is a live desk
    Column("routines_ran", Instant),  # see `embedded.routines`
)

participants = Table(
    "participants",
    metadata,
    id_column(),
    Column("eic", Text, nullable=False, unique=True),
    Column("name", Text, nullable=False),
    Column("acer_code", Text, nullable=False),
    Column("zone", Text, nullable=False),
    Column("standing", Code(Standing), nullable=False),
    Column("simulated", Boolean, nullable=False),
    Column("brp", Text),
    Column("brp_until", Date),
    Column("licence_until", Date),
    Column("buy_limit", Amount),
    Column("sell_limit", Amount),
    Column("installed_capacity", Amount),
    Column("priority_production", Boolean, nullable=False),
    Column("needs_approval", Boolean, nullable=False),
    Column("intraday_percent", Amount),
    Column("order_limit", Amount),
)

certificates = Table(
    "certificates",
    metadata,
    Column("serial", Text, primary_key=True),
    participant_column(nullable=True),  # null: an operator's or the TSO's
    Column("role", Text, nullable=False),
    Column("holder", Text, nullable=False),
    Column("der", LargeBinary, nullable=False),
    Column("revoked", Instant),
    Column("renews", Text),  # the serial of the certificate that it takes over from
    Column("connected_until", Instant),  # by the wall clock; a server keeps putting it off while she is there
)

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

guarantees = Table(
    "guarantees",
    metadata,
    id_column(),
    participant_column(),
    Column("amount", Amount, nullable=False),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
)

rates = Table(
    "rates",
    metadata,
    Column("day", Date, primary_key=True),
    Column("rate", Amount, nullable=False),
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
    id_column(),  # also the order of arrival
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

objections = Table(
    "objections",
    metadata,
    id_column(),
    participant_column(),
    Column("day", Date, nullable=False),
    Column("confirmation", Text, nullable=False, index=True),
    Column("confirmation_version", Integer, nullable=False),
    Column("user", Text, nullable=False),
    Column("filed", Instant, nullable=False),
    Column("reason", Text, nullable=False),
    Column("status", Code(ObjectionStatus), nullable=False),
    Column("answer", Record(str | Message)),
    Column("answered", Instant),
    Column("kind", Code(DocumentKind), nullable=False),
    Column("period", Text, nullable=False),
    Column("figure", Text, nullable=False),
    Column("answer_by", Date),
)

obligations = Table(
    "obligations",
    metadata,
    participant_column(primary_key=True),
    Column("day", Date, primary_key=True),
    Column("segment", Code(Segment), primary_key=True),
    Column("net", Amount, nullable=False),
    Column("paid", Amount, nullable=False),
    Column("overdue", Boolean, nullable=False, default=False),  # on a live desk: she says that it is unpaid
)

orders = Table(  # of the continuous markets
    "orders",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("revision", Integer, nullable=False),
    participant_column(),
    *_contract(),
    Column("side", Code(Side), nullable=False),
    Column("price", Amount, nullable=False),
    Column("quantity", Amount, nullable=False),  # what is left
    Column("shown", Amount, nullable=False),
    Column("filled", Amount, nullable=False),
    Column("restriction", Code(Restriction), nullable=False),
    Column("peak", Amount),
    Column("delta", Amount, nullable=False),
    Column("until", Instant),
    Column("expires", Instant, nullable=False),  # then, or when its contract closes
    Column("status", Code(OrderStatus), nullable=False),
    Column("stamp", Integer, nullable=False),  # its turn among the contract's active orders
    Column("entered", Instant, nullable=False),
    Column("changed", Instant, nullable=False),
    Column("user", Text, nullable=False),
    Column("book_revision", BigInteger, nullable=False, index=True),  # the exchange's, at its last change
    Index(None, "status", "market", "expires"),
    Index(None, "participant_id", "status"),
)

signed_orders = Table(  # the commands that entered or changed orders, as they were signed
    "signed_orders",
    metadata,
    Column("audit_number", Integer, primary_key=True, autoincrement=False),  # the one in its receipt
    Column("certificate", ForeignKey("certificates.serial"), nullable=False),
    Column("document", LargeBinary, nullable=False),
    Column("signature", LargeBinary, nullable=False),
)

deliveries = Table(  # one side of a continuous trade, in one hour or less; of a product, only its first
    "deliveries",
    metadata,
    Column("trade", Integer, primary_key=True),
    Column("side", Code(Side), primary_key=True),
    Column("hour", Instant, primary_key=True),
    Column("day", Date, nullable=False, index=True),
    Column("time", Instant, nullable=False),
    participant_column(),
    Column("order_id", Integer, nullable=False),  # no key: simulated orders are not kept
    *_contract(),
    Column("price", Amount, nullable=False),
    Column("quantity", Amount, nullable=False),
    # As they stood when it was traded:
    Column("brp", Text),
    Column("fee", Amount, nullable=False),
    Column("vat", Amount, nullable=False),
    Column("rate", Amount),  # null: its price is in the home currency
    Column("settled", Boolean, nullable=False),
    Index(None, "settled", "market", "day"),
    Index(None, "participant_id", "day"),
)

tenders = Table(  # bilateral auctions
    "tenders",
    metadata,
    id_column(),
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
    id_column(),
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
    id_column(),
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
    id_column(),
    Column("reference", Text, nullable=False),
    Column("seller_id", ForeignKey("participants.id")),
    Column("buyer_id", ForeignKey("participants.id")),
    Column("abroad", Text),  # the name of the party that has no id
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

corrections = Table(  # of a live desk's estimated fills
    "corrections",
    metadata,
    Column("offer_id", ForeignKey("offers.id"), primary_key=True),
    Column("part", Text, primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("filled", Amount, nullable=False),
)

outside_trades = Table(  # on a live desk: contracts and intraday trades made elsewhere
    "outside_trades",
    metadata,
    id_column(),
    participant_column(),
    *_contract(),
    Column("side", Code(Side), nullable=False),
    Column("quantity", Amount, nullable=False),
    Column("price", Amount),
    Column("reference", Text, nullable=False),
)

meter_values = Table(
    "meter_values",
    metadata,
    participant_column(primary_key=True),
    Column("day", Date, primary_key=True),
    Column("side", Code(Side), primary_key=True),
    Column("megawatts", Record(Metered), nullable=False),
)

audit = Table(
    "audit",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("time", Instant, nullable=False),
    Column("day", Date, nullable=False),  # of `time`, on the market's clock
    Column("audience", Integer, nullable=False),  # a participant's id, or see `embedded.work`
    Column("user", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("details", Text, nullable=False),  # JSON, kept byte for byte because it is hashed
    Column("salt", Text, nullable=False),
    Column("digest", Text, nullable=False),
    Column("chain", Text, nullable=False),
    # Each index covers every filter, so that no search has to read the wide rows themselves.
    Index("ix_audit_by_day", "day", "number", "audience", "user", "action"),
    Index("ix_audit_by_user", "user", "number", "audience", "day", "action"),
    Index("ix_audit_by_action", "action", "number", "audience", "day", "user"),
)

technical_log = Table(
    "technical_log",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("time", Instant, nullable=False),
    Column("day", Date, nullable=False, index=True),
    Column("audience", Integer, nullable=False),
    Column("user", Text, nullable=False),
    Column("severity", Text, nullable=False),
    Column("category", Text, nullable=False),
    Column("message", Record(Message), nullable=False),
    Column("details", Record(tuple[Message, ...]), nullable=False),
    Index(None, "audience", "number"),
)

commands = Table(
    "commands",
    metadata,
    Column("certificate", ForeignKey("certificates.serial"), primary_key=True),
    Column("id", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("answer", LargeBinary, nullable=False),
    Column("digest", Text),  # of what it asked for; null if release 0.1.0 stored it
)

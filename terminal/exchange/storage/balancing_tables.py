"""The tables of the balancing market and of reserve auctions. Hours are numbered from 1 in each day."""

from decimal import Decimal
from typing import Any

from sqlalchemy import Boolean, Column, Date, ForeignKey, Integer, LargeBinary, Table, Text

from terminal.exchange.api.balancing.dispatch import HourlyNeeds
from terminal.exchange.api.balancing.notes import StandbyKind
from terminal.exchange.api.balancing.reserves import ReserveStatus, ReserveTerms
from terminal.exchange.api.balancing.units import HourlyPairs, Qualification
from terminal.exchange.storage.columns import Amount, Code, Instant, Record
from terminal.exchange.storage.tables import id_column, metadata, participant_column, public_id_column
from terminal.matching.balancing.units import BalancingDirection, BalancingProduct
from terminal.text import Message


def _unit(*, primary_key: bool = True) -> Column[int]:
    return Column("unit_id", ForeignKey("balancing_units.id"), nullable=False, primary_key=primary_key)


def _hour() -> tuple[Column[Any], ...]:
    return Column("day", Date, primary_key=True), Column("hour", Integer, primary_key=True)


def _ticks(*names: str) -> list[Column[int]]:
    """Whole kW, kWh or bani, as the engines count."""
    return [Column(name, Integer, nullable=False) for name in names]


units = Table(
    "balancing_units",
    metadata,
    id_column(),
    participant_column(),
    Column("code", Text, nullable=False, unique=True),
    Column("qualification", Record(Qualification), nullable=False),
    Column("suspended_until", Date),
    Column("revoked", Boolean, nullable=False),
)

unit_days = Table(
    "unit_days",
    metadata,
    Column("day", Date, primary_key=True),
    _unit(),
    Column("available", Record(tuple[Decimal, ...])),
    Column("scheduled", Record(tuple[Decimal, ...])),
    Column("offer", Record(HourlyPairs)),
    Column("version", Integer, nullable=False),
    Column("sent", Instant),
)

fixed_offers = Table(
    "fixed_offers",
    metadata,
    _unit(),
    Column("first_day", Date, primary_key=True),
    Column("start_up", Amount, nullable=False),
    Column("hot_reserve", Amount, nullable=False),
)

needs = Table(
    "balancing_needs",
    metadata,
    Column("day", Date, primary_key=True),
    Column("hours", Record(tuple[HourlyNeeds, ...]), nullable=False),
)

bands = Table(
    "afrr_bands",
    metadata,
    *_hour(),
    _unit(),
    *_ticks("quantity", "up", "down"),
    Column("unpaid", Boolean, nullable=False),  # the unit had been revoked
)

activations = Table(
    "activations",
    metadata,
    *_hour(),
    Column("place", Integer, primary_key=True),  # in the order in which the hour's were taken
    _unit(primary_key=False),
    Column("product", Code(BalancingProduct), nullable=False),
    Column("direction", Code(BalancingDirection), nullable=False),
    Column("ordered_at", Instant, nullable=False),
    Column("start", Instant, nullable=False),
    Column("minutes", Integer, nullable=False),
    *_ticks("price", "quantity"),
    Column("congestion", Text, nullable=False),  # its reason
    Column("unpaid", Boolean, nullable=False),
)

delivered = Table(
    "delivered_energy",
    metadata,
    *_hour(),
    _unit(),
    Column("direction", Code(BalancingDirection), primary_key=True),
    *_ticks("energy"),
)

standby = Table(
    "standby_orders",
    metadata,
    id_column(),
    _unit(primary_key=False),
    Column("day", Date, nullable=False, index=True),
    Column("kind", Code(StandbyKind), nullable=False),
    Column("start", Instant, nullable=False),
    Column("minutes", Integer, nullable=False),
    *_ticks("price"),
    Column("ready", Boolean, nullable=False),
    Column("unpaid", Boolean, nullable=False),
)

reserve_auctions = Table(
    "reserve_auctions",
    metadata,
    public_id_column("reserve_auctions"),
    Column("terms", Record(ReserveTerms), nullable=False),
    Column("last_day", Date, nullable=False),
    Column("hours", Integer, nullable=False),
    Column("ceiling", Amount),
    Column("status", Code(ReserveStatus), nullable=False),
    Column("simulated", Boolean, nullable=False),
)

reserve_offers = Table(
    "reserve_offers",
    metadata,
    id_column(),
    Column("auction_id", ForeignKey("reserve_auctions.id"), nullable=False, index=True),
    participant_column(),
    *_ticks("price", "quantity", "awarded"),
    Column("imposed", Boolean, nullable=False),
)

reserve_pools = Table(  # the members whose units their group's leader offers in an auction
    "reserve_pools",
    metadata,
    Column("auction_id", ForeignKey("reserve_auctions.id"), primary_key=True),
    Column("member_id", ForeignKey("participants.id"), primary_key=True),
    Column("leader_id", ForeignKey("participants.id"), nullable=False),
)

signed_bids = Table(  # every daily, fixed and reserve offer, as it was signed
    "signed_bids",
    metadata,
    public_id_column("signed_bids"),
    participant_column(),
    Column("subject", Text, nullable=False),  # a newer bid with the same subject replaces a pending one
    Column("title", Record(Message), nullable=False),
    Column("user", Text, nullable=False),
    Column("sent", Instant, nullable=False),
    Column("pending_until", Instant, index=True),  # None unless it awaits approval, or lapsed without one
    Column("document", LargeBinary, nullable=False),
    Column("certificate", ForeignKey("certificates.serial"), nullable=False),
    Column("signature", LargeBinary, nullable=False),
    Column("approver", ForeignKey("certificates.serial")),
    Column("approval", LargeBinary),
)

REHEARSED = (
    *(unit_days, fixed_offers, needs, bands, activations, delivered, standby),
    *(reserve_pools, reserve_offers, reserve_auctions, signed_bids),
)

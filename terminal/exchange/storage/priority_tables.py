"""The tables of priority production."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import Boolean, Column, Date, Table, Text

from terminal.exchange.api.priority import PrioritySource, PriorityTerms
from terminal.exchange.storage.columns import Amount, Code
from terminal.exchange.storage.rows import TypedRow
from terminal.exchange.storage.tables import id_column, metadata, participant_column

priority_entries = Table(
    "priority_entries",
    metadata,
    id_column(),
    participant_column(),
    Column("plant", Text, nullable=False),
    Column("source", Code(PrioritySource), nullable=False),
    Column("capacity", Amount, nullable=False),
    Column("tariff", Amount, nullable=False),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
    Column("opted_out", Boolean, nullable=False),
)

priority_schemes = Table(
    "priority_schemes",
    metadata,
    Column("first_month", Date, primary_key=True),
    Column("resale_price", Amount),
)

supplier_months = Table(
    "supplier_months",
    metadata,
    participant_column(primary_key=True),
    Column("month", Date, primary_key=True),
    Column("reported", Amount),  # MWh to final consumers
    Column("metered", Amount),
    Column("resale_limit", Amount),
)

consumer_switches = Table(
    "consumer_switches",
    metadata,
    id_column(),
    Column("consumer", Text, nullable=False),
    Column("old_supplier", Text, nullable=False),  # EICs, since simulated suppliers have no row
    Column("new_supplier", Text, nullable=False),
    Column("day", Date, nullable=False, index=True),
    Column("history", Amount, nullable=False),
)

REHEARSED = (consumer_switches, supplier_months, priority_schemes)


@dataclass(frozen=True, slots=True)
class PriorityEntryRow(TypedRow):
    table = priority_entries

    id: int
    participant_id: int
    plant: str
    source: PrioritySource
    capacity: Decimal
    tariff: Decimal
    first_day: date
    last_day: date
    opted_out: bool

    @property
    def terms(self) -> PriorityTerms:
        return PriorityTerms(
            self.plant, self.source, self.capacity, self.tariff, self.first_day, self.last_day
        )


@dataclass(frozen=True, slots=True)
class PrioritySchemeRow(TypedRow):
    table = priority_schemes

    first_month: date
    resale_price: Decimal | None


@dataclass(frozen=True, slots=True)
class SupplierMonthRow(TypedRow):
    table = supplier_months

    participant_id: int
    month: date
    reported: Decimal | None
    metered: Decimal | None
    resale_limit: Decimal | None


@dataclass(frozen=True, slots=True)
class ConsumerSwitchRow(TypedRow):
    table = consumer_switches

    id: int
    consumer: str
    old_supplier: str
    new_supplier: str
    day: date
    history: Decimal

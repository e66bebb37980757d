"""The tables that only a live desk fills."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import (
    Column,
    Date,
    ForeignKey,
    Integer,
    Table,
    Text,
)

from terminal.exchange.api.live import Metered
from terminal.exchange.storage.columns import Amount, Code, Record
from terminal.exchange.storage.rows import ContractRow, TypedRow
from terminal.exchange.storage.tables import contract_columns, id_column, metadata, participant_column
from terminal.market.offer import Side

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
    *contract_columns(),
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


@dataclass(frozen=True, slots=True)
class OutsideTradeRow(ContractRow):
    table = outside_trades

    id: int
    price: Decimal | None
    reference: str


@dataclass(frozen=True, slots=True)
class MeterRow(TypedRow):
    table = meter_values

    day: date
    side: Side
    megawatts: Metered

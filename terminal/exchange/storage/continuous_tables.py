"""The tables of the continuous markets."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    Table,
    Text,
)

from terminal.exchange.api.continuous.orders import OrderStatus
from terminal.exchange.storage.columns import Amount, Code, Instant
from terminal.exchange.storage.rows import ContractRow
from terminal.exchange.storage.tables import contract_columns, metadata, participant_column
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket

orders = Table(  # of the continuous markets
    "orders",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("revision", Integer, nullable=False),
    participant_column(),
    *contract_columns(),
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
    *contract_columns(),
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

REHEARSED = (orders, deliveries)


@dataclass(frozen=True, slots=True)
class OrderRow(ContractRow):
    table = orders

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
    table = deliveries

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

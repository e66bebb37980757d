"""The tables of the TSO's notes and confirmations, and of its invoices."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import Boolean, Column, Date, Integer, LargeBinary, Table, Text, UniqueConstraint

from terminal.exchange.api.documents import DocumentKind, InvoicePayment
from terminal.exchange.storage.columns import Amount, Code, Instant, Record
from terminal.exchange.storage.rows import TypedRow
from terminal.exchange.storage.tables import id_column, metadata, participant_column, public_id_column

documents = Table(
    "documents",
    metadata,
    id_column(),
    participant_column(),
    Column("reference", Text, nullable=False),
    Column("version", Integer, nullable=False),
    Column("latest", Boolean, nullable=False),
    Column("kind", Code(DocumentKind), nullable=False),
    Column("first_day", Date, nullable=False, index=True),
    Column("last_day", Date, nullable=False),
    Column("issued", Instant, nullable=False),
    Column("object_by", Date, nullable=False),
    Column("amount", Amount),
    Column("vat", Amount),
    Column("to_invoice", Boolean, nullable=False, index=True),
    Column("digest", Text, nullable=False),  # of the content
    Column("content", LargeBinary, nullable=False),  # JSON, compressed
    UniqueConstraint("participant_id", "reference", "version"),
)

invoices = Table(
    "invoices",
    metadata,
    public_id_column("invoices"),
    participant_column(),
    Column("reference", Text, nullable=False),
    Column("version", Integer, nullable=False),
    Column("kind", Code(DocumentKind), nullable=False),
    Column("month", Date, nullable=False),
    Column("issued", Date, nullable=False),
    Column("due", Date, nullable=False),
    Column("amount", Amount, nullable=False),
    Column("vat", Amount, nullable=False),
    Column("interest_rate", Amount, nullable=False),
    Column("payments", Record(tuple[InvoicePayment, ...]), nullable=False),
    Column("paid", Boolean, nullable=False, index=True),
)

REHEARSED = (invoices, documents)


@dataclass(frozen=True, slots=True)
class DocumentRow(TypedRow):
    table = documents

    id: int
    participant_id: int
    reference: str
    version: int
    kind: DocumentKind
    first_day: date
    last_day: date
    issued: datetime
    object_by: date
    amount: Decimal | None
    vat: Decimal | None
    digest: str


@dataclass(frozen=True, slots=True)
class InvoiceRow(TypedRow):
    table = invoices

    id: int
    participant_id: int
    reference: str
    version: int
    kind: DocumentKind
    month: date
    issued: date
    due: date
    amount: Decimal
    vat: Decimal
    interest_rate: Decimal
    payments: tuple[InvoicePayment, ...]

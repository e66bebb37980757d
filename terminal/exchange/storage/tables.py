"""The tables that all markets share. A change to any table needs a migration, and a test checks that."""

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
    column,
    func,
    select,
    table,
    union_all,
)

from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.objections import ObjectionStatus
from terminal.exchange.api.participants import Standing
from terminal.exchange.storage.columns import Amount, Code, Instant, Record
from terminal.market.settlement import Segment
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


def public_id_column(table_name: str) -> Column[int]:
    """For an id by which people refer to a row. It is never one that was given before a restore.

    The insert works it out, which is safe because writers go one at a time. Insert such rows singly.
    """
    taken = union_all(
        select(func.max(column("id")).label("id")).select_from(table(table_name)),
        select(retired_ids.c.last_id).where(retired_ids.c.table_name == table_name),
    ).subquery()
    next_id = select(func.coalesce(func.max(taken.c.id), 0) + 1).scalar_subquery()
    return Column("id", Integer, primary_key=True, default=next_id, info={"is_public": True})


def participant_column(*, nullable: bool = False, primary_key: bool = False) -> Column[int]:
    return Column("participant_id", ForeignKey("participants.id"), nullable=nullable, primary_key=primary_key)


def contract_columns() -> tuple[Column[Any], ...]:
    """The columns that `rows.ContractRow` reads as a `Contract`."""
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
    Column("halted", Text),  # the reason, while continuous trading is halted
    Column("last_order", Integer, nullable=False, default=0),
    Column("last_trade", Integer, nullable=False, default=0),
    # See `embedded.continuous.open_books`:
    Column("book_revision", BigInteger, nullable=False, default=0),  # it rises with each change of an order
    Column("books_rebuilt", BigInteger, nullable=False, default=0),  # the revision of the last other change
    Column("public_revision", BigInteger, nullable=False, default=0),  # it rises when everyone can tell
    Column("edition", Text, nullable=False, default=""),  # see `embedded.memory`
    Column("last_quoted", Instant),  # by the continuous market's simulated traders
    Column("live", Boolean, nullable=False, default=False),  # it is a live desk
    Column("routines_ran", Instant),  # see `embedded.routines`
)

retired_ids = Table(  # the ids up to these were given to rows that a restore took back
    "retired_ids",
    metadata,
    Column("table_name", Text, primary_key=True),
    Column("last_id", Integer, nullable=False),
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


objections = Table(
    "objections",
    metadata,
    public_id_column("objections"),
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
    Column("adjustment", Amount),  # of a daily note, before VAT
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

"""The table of the markets' suspensions."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Column, Table, Text

from terminal.exchange.storage.columns import Instant
from terminal.exchange.storage.rows import TypedRow
from terminal.exchange.storage.tables import id_column, metadata

suspensions = Table(
    "suspensions",
    metadata,
    id_column(),
    Column("market", Text, nullable=False),
    Column("since", Instant, nullable=False),
    Column("decision", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("until", Instant),
    Column("resumption", Text, nullable=False),
)

REHEARSED = (suspensions,)


@dataclass(frozen=True, slots=True)
class SuspensionRow(TypedRow):
    table = suspensions

    market: str
    since: datetime
    decision: str
    reason: str
    until: datetime | None
    resumption: str

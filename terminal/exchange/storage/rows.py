"""Typed rows, so that mypy sees the columns that money comes from. A test holds each to its table."""

from dataclasses import dataclass, fields
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any, ClassVar

from sqlalchemy import Column, Select, Table, select

from terminal.exchange.api.participants import Standing
from terminal.exchange.storage import tables as t
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.settlement import Segment


@dataclass(frozen=True, slots=True)
class TypedRow:
    """Each field is the column of that name."""

    table: ClassVar[Table]

    @classmethod
    def columns(cls) -> list[Column[Any]]:
        return [cls.table.c[field.name] for field in fields(cls)]

    @classmethod
    @cache
    def query(cls) -> Select[*tuple[Any, ...]]:
        """Joined to the participant whom a row belongs to, if any."""
        query, owner = select(*cls.columns()), cls.table.c.get("participant_id")
        return (
            query
            if owner is None
            else query.join_from(cls.table, t.participants, t.participants.c.id == owner)
        )

    def values(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__ if name != "table"}


@dataclass(frozen=True, slots=True)
class ParticipantRow(TypedRow):
    table = t.participants

    id: int
    eic: str
    name: str
    acer_code: str
    zone: str
    standing: Standing
    simulated: bool
    brp: str | None
    brp_until: date | None
    licence_until: date | None
    buy_limit: Decimal | None
    sell_limit: Decimal | None
    installed_capacity: Decimal | None
    priority_production: bool
    needs_approval: bool
    intraday_percent: Decimal | None
    order_limit: Decimal | None


@dataclass(frozen=True, slots=True)
class GuaranteeRow(TypedRow):
    table = t.guarantees

    amount: Decimal
    first_day: date
    last_day: date


@dataclass(frozen=True, slots=True)
class ObligationRow(TypedRow):
    table = t.obligations

    participant_id: int
    day: date
    segment: Segment
    net: Decimal
    paid: Decimal


@dataclass(frozen=True, slots=True)
class ContractRow(TypedRow):
    """What an order, a delivery and a trade made elsewhere have in common."""

    participant_id: int
    start: datetime
    end: datetime
    hours: int
    shape: str
    minutes: int
    market: str
    side: Side
    quantity: Decimal

    @property
    def contract(self) -> Contract:
        return Contract(self.start, self.hours, self.shape, self.minutes, self.market)

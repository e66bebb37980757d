"""The tables of balance responsibility, metering and the month's settlement. Integers are kWh and bani."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import Boolean, Column, Date, ForeignKey, Integer, LargeBinary, Table, Text, UniqueConstraint

from terminal.exchange.api.imbalance.capacity_rights import Border
from terminal.exchange.api.imbalance.metering import Measures
from terminal.exchange.api.imbalance.responsibility import Activity, MembershipStatus
from terminal.exchange.storage.columns import Amount, Code, HourlyEnergy, Instant, Record
from terminal.exchange.storage.rows import TypedRow
from terminal.exchange.storage.tables import id_column, metadata, participant_column, public_id_column
from terminal.market.offer import Side
from terminal.matching.imbalance.totals import MonthTotals

Ticks = tuple[int, ...]  # for each hour of a day

brps = Table(
    "brps",
    metadata,
    participant_column(primary_key=True),
    Column("contract", Text, nullable=False),
    Column("guarantee_required", Amount, nullable=False),
    Column("guarantee_lodged", Amount, nullable=False),
    Column("most_members", Integer),
    Column("in_transnistria", Boolean, nullable=False),
    Column("revoked_from", Date),
)

activities = Table(
    "activities",
    metadata,
    participant_column(primary_key=True),
    Column("activity", Code(Activity), primary_key=True),
)

memberships = Table(
    "memberships",
    metadata,
    id_column(),
    Column("member_id", ForeignKey("participants.id"), nullable=False),
    Column("leader_id", ForeignKey("participants.id"), nullable=False),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date),
    Column("status", Code(MembershipStatus), nullable=False),
    Column("remark", Text, nullable=False),
)

physical_notifications = Table(
    "physical_notifications",
    metadata,
    Column("day", Date, primary_key=True),
    participant_column(primary_key=True),
    Column("version", Integer, primary_key=True, autoincrement=False),
    Column("latest", Boolean, nullable=False),
    Column("sent", Instant, nullable=False),
    Column("late", Boolean, nullable=False),
    Column("production", Record(Ticks), nullable=False),
    Column("consumption", Record(Ticks), nullable=False),
    Column("exchanges", Record(dict[str, Ticks]), nullable=False),  # by the other party's EIC
    Column("units", Record(dict[str, Ticks]), nullable=False, server_default="{}"),  # by name
    Column("loads", Record(dict[str, Ticks]), nullable=False, server_default="{}"),
)

capacity_rights = Table(
    "capacity_rights",
    metadata,
    public_id_column("capacity_rights"),
    participant_column(),
    Column("reference", Text, nullable=False),
    Column("border", Code(Border), nullable=False),
    Column("side", Code(Side), nullable=False),
    Column("megawatts", Amount, nullable=False),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date, nullable=False),
    Column("from_hour", Integer, nullable=False),
    Column("to_hour", Integer, nullable=False),
)

networks = Table(
    "networks",
    metadata,
    Column("name", Text, primary_key=True),
    participant_column(),  # its operator
)

meter_points = Table(  # a point has a row for each party that has answered for it
    "meter_points",
    metadata,
    id_column(),
    Column("code", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("measures", Code(Measures), nullable=False),
    Column("owner_id", ForeignKey("participants.id"), index=True),
    Column("network", ForeignKey("networks.name")),
    Column("first_day", Date, nullable=False),
    Column("last_day", Date),
    UniqueConstraint("code", "first_day"),
)

meter_series = Table(
    "meter_series",
    metadata,
    Column("month", Date, primary_key=True),
    Column("code", Text, primary_key=True),
    Column("energy", HourlyEnergy, nullable=False),
    Column("quality", LargeBinary, nullable=False),  # a letter for each hour; see `imbalance.meter_series`
)

readings = Table(
    "readings",
    metadata,
    Column("network", ForeignKey("networks.name"), primary_key=True),
    Column("reference", Text, primary_key=True),
    Column("first_day", Date, primary_key=True),
    Column("last_day", Date, nullable=False),
    participant_column(),  # the supplier
    Column("energy", Amount, nullable=False),
)

system_flows = Table(
    "system_flows",
    metadata,
    Column("day", Date, primary_key=True),
    Column("flow", Record(Ticks), nullable=False),
    Column("cost", Record(Ticks), nullable=False),
    Column("returned", Record(Ticks), nullable=False),
)

settled_months = Table(
    "settled_months",
    metadata,
    Column("month", Date, primary_key=True),
    Column("values_published", Instant, nullable=False),
    Column("closed", Instant),
    Column("version", Integer, nullable=False),
    Column("totals", Record(MonthTotals)),
    Column("correction_due", Instant),  # since when its notes have rested on figures that have changed
)

REHEARSED = (
    memberships,
    physical_notifications,
    capacity_rights,
    meter_series,
    readings,
    system_flows,
    settled_months,
)


@dataclass(frozen=True, slots=True)
class BrpRow(TypedRow):
    table = brps

    participant_id: int
    contract: str
    guarantee_required: Decimal
    guarantee_lodged: Decimal
    most_members: int | None
    in_transnistria: bool
    revoked_from: date | None


@dataclass(frozen=True, slots=True)
class MembershipRow(TypedRow):
    table = memberships

    id: int
    member_id: int
    leader_id: int
    first_day: date
    last_day: date | None
    status: MembershipStatus
    remark: str


@dataclass(frozen=True, slots=True)
class NotificationRow(TypedRow):
    table = physical_notifications

    day: date
    participant_id: int
    version: int
    sent: datetime
    late: bool
    production: Ticks
    consumption: Ticks
    exchanges: dict[str, Ticks]
    units: dict[str, Ticks]
    loads: dict[str, Ticks]


@dataclass(frozen=True, slots=True)
class CapacityRightRow(TypedRow):
    table = capacity_rights

    id: int
    participant_id: int
    reference: str
    border: Border
    side: Side
    megawatts: Decimal
    first_day: date
    last_day: date
    from_hour: int
    to_hour: int


@dataclass(frozen=True, slots=True)
class NetworkRow(TypedRow):
    table = networks

    name: str
    participant_id: int


@dataclass(frozen=True, slots=True)
class MeterPointRow(TypedRow):
    table = meter_points

    id: int
    code: str
    name: str
    measures: Measures
    owner_id: int | None
    network: str | None
    first_day: date
    last_day: date | None


@dataclass(frozen=True, slots=True)
class ReadingRow(TypedRow):
    table = readings

    network: str
    reference: str
    first_day: date
    last_day: date
    participant_id: int
    energy: Decimal


@dataclass(frozen=True, slots=True)
class SystemFlowRow(TypedRow):
    table = system_flows

    day: date
    flow: Ticks
    cost: Ticks
    returned: Ticks


@dataclass(frozen=True, slots=True)
class SettledMonthRow(TypedRow):
    table = settled_months

    month: date
    values_published: datetime
    closed: datetime | None
    version: int
    totals: MonthTotals | None
    correction_due: datetime | None

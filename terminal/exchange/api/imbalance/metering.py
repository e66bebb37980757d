"""Meter points and their hourly values, and the networks whose residual is shared. Energy is in MWh."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from terminal.exchange.api.documents import IssuedDocument
from terminal.exchange.api.interface import READERS_AND_TSO, TRADERS, TSO, Command, Request
from terminal.market.codes import OpenCode
from terminal.text import Message, msg


class Measures(OpenCode):
    PRODUCTION = "production"
    CONSUMPTION = "consumption"
    INFLOW = "inflow"  # net, into a distribution network
    PERIMETER = "perimeter"  # net, out of Transnistria

    @property
    def label(self) -> Message | str:
        labels = {
            Measures.PRODUCTION: msg("Production"),
            Measures.CONSUMPTION: msg("Consumption"),
            Measures.INFLOW: msg("Flow into a network"),
            Measures.PERIMETER: msg("Flow out of Transnistria"),
        }
        return labels.get(self, self.value)

    @property
    def belongs_to_a_party(self) -> bool:
        """A flow is nobody's, and may be negative."""
        return self in (Measures.PRODUCTION, Measures.CONSUMPTION)


class ValueQuality(OpenCode):
    MEASURED = "measured"
    CALCULATED = "calculated"
    ESTIMATED = "estimated"  # by whoever entered it
    OWN_READING = "own-reading"  # the point's own party entered it
    SIMULATED = "simulated"
    # A gap, with the exchange's estimate in its place:
    WEEK_EARLIER = "week-earlier"
    NOTIFICATION = "notification"
    NOTHING = "nothing"

    @property
    def label(self) -> Message | str:
        labels = {
            ValueQuality.MEASURED: msg("Measured"),
            ValueQuality.CALCULATED: msg("Calculated"),
            ValueQuality.ESTIMATED: msg("Estimated by the network operator"),
            ValueQuality.OWN_READING: msg("The party's own reading"),
            ValueQuality.SIMULATED: msg("Simulated value"),
            ValueQuality.WEEK_EARLIER: msg("Missing: estimated from a week earlier"),
            ValueQuality.NOTIFICATION: msg("Missing: estimated from the notification"),
            ValueQuality.NOTHING: msg("Missing: taken as zero"),
        }
        return labels.get(self, self.value)

    @property
    def is_official(self) -> bool:
        """The TSO or the network's operator entered it."""
        return self in (ValueQuality.MEASURED, ValueQuality.CALCULATED, ValueQuality.ESTIMATED)

    @property
    def is_gap(self) -> bool:
        return self in (ValueQuality.WEEK_EARLIER, ValueQuality.NOTIFICATION, ValueQuality.NOTHING)


@dataclass(frozen=True, slots=True)
class MeterConnection:
    """Who answers for a meter point, and from when."""

    code: str
    name: str
    measures: Measures
    participant: str | None  # None for a flow
    first_day: date
    last_day: date | None = None
    network: str | None = None  # the name of the distribution network that it is in, or flows into


@dataclass(frozen=True, slots=True)
class MeterSummary:
    """A connection in one month, as far as the month has gone."""

    connection: MeterConnection
    company: str
    energy: Decimal  # as entered
    gaps: int  # hours
    own_readings: int  # hours
    may_enter: bool


@dataclass(frozen=True)
class ListMeterPoints(Request[list[MeterSummary]]):
    """A month's meter points: the company's own, and those of its networks. The TSO sees all."""

    roles = READERS_AND_TSO
    month: date


@dataclass(frozen=True)
class ConnectMeterPoint(Command[None]):
    """Registers a meter point. A later `first_day` hands it to another party, and the same one amends it.

    After a `last_day`, the point returns to the entry that this one interrupts.
    """

    roles = TSO
    connection: MeterConnection


@dataclass(frozen=True, slots=True)
class MeterValue:
    day: date
    hour: int  # of the day, from 1
    energy: Decimal
    quality: ValueQuality


@dataclass(frozen=True)
class GetMeterValues(Request[list[MeterValue]]):
    """A point's values in the hours of a month that have passed, with an estimate in each gap."""

    roles = READERS_AND_TSO
    point: str  # its code
    month: date


@dataclass(frozen=True)
class EnterMeterValues(Command[int]):
    """Enters MWh for each hour of some days. A null leaves its hour as it is.

    When `editing` a day, a null makes a gap, and a figure that is unchanged keeps its source.
    The TSO and the network's operator enter any value. The point's own party can fill only what they have
    not, until the month's values are published. Gives the number of hours changed.
    """

    roles = TRADERS | TSO
    point: str
    days: dict[date, tuple[Decimal | None, ...]] = field(hash=False)
    quality: ValueQuality = ValueQuality.MEASURED  # or calculated, or estimated
    editing: bool = False


@dataclass(frozen=True, slots=True)
class MeterTotals:
    """A party's hours of a month, as the TSO published them."""

    document: IssuedDocument
    production: tuple[Decimal, ...]
    consumption: tuple[Decimal, ...]
    residual: tuple[Decimal, ...]  # the part of the consumption that is its share of networks' residuals
    estimated: tuple[bool, ...]


@dataclass(frozen=True)
class GetMeterTotals(Request[MeterTotals | None]):
    """A company's published meter values for a month, or the totals of the `group` that it led.

    The TSO names the participant. `version` asks for an earlier version.
    """

    roles = READERS_AND_TSO
    month: date
    participant: str | None = None
    group: bool = False
    version: int | None = None


@dataclass(frozen=True)
class ListNetworks(Request[list[str]]):
    """The names of the distribution networks."""

    roles = TSO


@dataclass(frozen=True)
class RegisterNetwork(Command[None]):
    """Registers a distribution network. Its operator enters its meter values, and answers for its losses."""

    roles = TSO
    name: str
    operator: str


@dataclass(frozen=True, slots=True)
class ResidualShare:
    participant: str
    company: str
    energy: Decimal
    is_losses: bool


@dataclass(frozen=True, slots=True)
class SupplierReading:
    """What a supplier's consumers without hourly meters took between two days, both included."""

    reference: str  # of the consumer, or of a group of them
    supplier: str
    first_day: date
    last_day: date
    energy: Decimal


@dataclass(frozen=True, slots=True)
class NetworkResidual:
    """Energy in, less hourly-metered energy out. A supplier sees only its own share and readings."""

    network: str
    operator: str  # its name
    profile: tuple[Decimal, ...]  # for each hour of the month that has passed
    shares: tuple[ResidualShare, ...]
    provisional: bool  # the month has no readings yet, so the last three months' shares stand in
    readings: tuple[SupplierReading, ...]
    may_enter: bool


@dataclass(frozen=True)
class ListResiduals(Request[list[NetworkResidual]]):
    """A month's residual in each network that the company operates or supplies in. The TSO sees all."""

    roles = READERS_AND_TSO
    month: date


@dataclass(frozen=True)
class EnterReading(Command[None]):
    """Enters a reading for a network. It replaces one with the same reference and first day.

    With `delete`, that one is removed instead. Only the TSO and the network's operator may send it.
    A reading for a closed month counts once the TSO has corrected that month.
    """

    roles = TRADERS | TSO
    network: str
    reading: SupplierReading
    delete: bool = False

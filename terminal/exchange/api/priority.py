"""Priority production: its register, the suppliers' shares, and each month's notes."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.exchange.api.documents import IssuedDocument
from terminal.exchange.api.interface import READERS, TRADERS, TSO, Command, Request
from terminal.text import Message, msg


class PrioritySource(StrEnum):
    SOLAR = "solar"
    WIND = "wind"
    HYDRO = "hydro"
    BIOMASS = "biomass"
    COGENERATION = "cogeneration"

    @property
    def label(self) -> Message:
        return {
            PrioritySource.SOLAR: msg("Solar"),
            PrioritySource.WIND: msg("Wind"),
            PrioritySource.HYDRO: msg("Hydro"),
            PrioritySource.BIOMASS: msg("Biomass or biogas"),
            PrioritySource.COGENERATION: msg("Urban cogeneration"),
        }[self]


@dataclass(frozen=True, slots=True)
class PriorityTerms:
    """They cover all of a producer's metered production on those days. A new tariff is a new entry."""

    plant: str
    source: PrioritySource
    capacity: Decimal  # MW
    tariff: Decimal  # for one MWh
    first_day: date
    last_day: date

    def is_small(self, limit: Decimal) -> bool:
        """Cogeneration always bids for itself."""
        return self.source is not PrioritySource.COGENERATION and self.capacity <= limit


@dataclass(frozen=True, slots=True)
class PriorityEntry:
    id: int | None  # None: it is simulated
    producer: str  # its EIC
    company: str
    terms: PriorityTerms
    small: bool  # the central supplier bids for it, unless it opts out
    represented: bool


@dataclass(frozen=True, slots=True)
class PriorityScheme:
    first_month: date
    resale_price: Decimal | None  # None: contracts for difference


@dataclass(frozen=True, slots=True)
class PriorityRegister:
    entries: tuple[PriorityEntry, ...]
    schemes: tuple[PriorityScheme, ...]  # oldest first. Before any, there are contracts for difference
    central_supplier: str  # its name; empty if the TSO has registered none


@dataclass(frozen=True)
class GetPriorityRegister(Request[PriorityRegister]):
    """A producer sees its own entries. The TSO, the central supplier and the operator see all."""

    roles = READERS | TSO


@dataclass(frozen=True)
class RegisterPriorityProducer(Command[int]):
    """The TSO enters a producer in the register, or `replaces` one of its entries. Gives the entry's id.

    The owner of a practice exchange may do so for her own company.
    """

    roles = TSO | TRADERS
    producer: str
    terms: PriorityTerms
    replaces: int | None = None


@dataclass(frozen=True)
class RemovePriorityEntry(Command[None]):
    """Removes an entry that was made in error. To end a sound one, replace it with an earlier last day."""

    roles = TSO | TRADERS
    entry_id: int


@dataclass(frozen=True)
class ChooseRepresentation(Command[None]):
    """A small producer opts out of having the central supplier bid for it, or back in."""

    roles = TRADERS
    entry_id: int
    represented: bool


@dataclass(frozen=True)
class SetPriorityScheme(Command[None]):
    """From a month on, energy is resold at a regulated price or, without one, settled by difference.

    This is the TSO's to record, or the owner's on a practice exchange.
    """

    roles = TSO | TRADERS
    first_month: date
    resale_price: Decimal | None = None


@dataclass(frozen=True, slots=True)
class RepresentedProducer:
    company: str
    plant: str
    megawatts: tuple[Decimal, ...] | None  # notified, by hour. None: it has notified nothing


@dataclass(frozen=True)
class ListRepresentedProducers(Request[list[RepresentedProducer]]):
    """For the central supplier: the small producers that it bids for on a day, with what they notified."""

    roles = READERS | TSO
    day: date


@dataclass(frozen=True, slots=True)
class MonthlyDelivery:
    month: date
    energy: Decimal | None  # MWh to final consumers
    metered: bool  # the exchange has settled that month, and its figure replaces any report


@dataclass(frozen=True, slots=True)
class SupplierShare:
    supplier: str  # its EIC
    company: str
    regulated: bool
    deliveries: tuple[MonthlyDelivery, ...]  # the 12 months before
    switched: Decimal  # MWh of history that consumers brought; below zero if they took more away
    history: Decimal  # the deliveries and that
    percent: Decimal  # of all suppliers' history, rounded
    resale_limit: Decimal | None


@dataclass(frozen=True, slots=True)
class ConsumerSwitch:
    id: int
    consumer: str
    old_supplier: str  # its name
    new_supplier: str
    day: date
    history: Decimal
    may_cancel: bool


@dataclass(frozen=True, slots=True)
class SupplierShares:
    month: date
    resale_price: Decimal | None
    total: Decimal  # MWh: all suppliers' history
    shares: tuple[SupplierShare, ...]
    switches: tuple[ConsumerSwitch, ...]  # those that move history in this month
    suppliers: dict[str, str]  # every supplier's name, by its EIC


@dataclass(frozen=True)
class GetSupplierShares(Request[SupplierShares]):
    """A month's shares. A supplier sees its own; the TSO, the central supplier and the operator see all."""

    roles = READERS | TSO
    month: date


@dataclass(frozen=True)
class ReportDeliveries(Command[None]):
    """A supplier reports the MWh that it delivered to final consumers, by the first day of each month.

    It does so for past months that this exchange has not metered. Once a closed month's shares rest on
    a month, only the TSO can report it, and names the supplier as `participant`.
    """

    roles = TSO | TRADERS
    energy: dict[date, Decimal] = field(hash=False)
    participant: str | None = None


@dataclass(frozen=True)
class SetResaleLimit(Command[None]):
    """An unregulated supplier states the most MWh that it can take in a month's resale, if any."""

    roles = TRADERS
    month: date
    limit: Decimal | None


@dataclass(frozen=True)
class RecordConsumerSwitch(Command[int]):
    """The supplier that loses a consumer reports its last 12 months' MWh, which move to the new supplier."""

    roles = TRADERS
    consumer: str
    new_supplier: str  # its EIC
    day: date  # the first with the new supplier, which is after every closed month
    history: Decimal


@dataclass(frozen=True)
class CancelConsumerSwitch(Command[None]):
    """Takes a switch back. The supplier that reported it may, and so may the central supplier and the TSO.

    Once it counts in a closed month, only the TSO may.
    """

    roles = TSO | TRADERS
    switch_id: int


@dataclass(frozen=True, slots=True)
class PriorityHour:
    start: datetime
    energy: Decimal
    tariff: Decimal
    day_ahead_price: Decimal | None  # None in a resale
    amount: Decimal


class PriorityPart(StrEnum):
    PRODUCER = "producer"
    SUPPLIER = "supplier"

    @property
    def label(self) -> Message:
        return msg("Producer") if self is PriorityPart.PRODUCER else msg("Supplier")


@dataclass(frozen=True, slots=True)
class PriorityLine:
    """One party's month. Its amount is above zero if it is paid to that party."""

    part: PriorityPart
    company: str
    energy: Decimal | None  # produced, or taken in a resale
    history: Decimal | None  # a supplier's
    amount: Decimal


@dataclass(frozen=True, slots=True)
class PriorityNote:
    month: date
    resale_price: Decimal | None  # None: contracts for difference
    hours: tuple[PriorityHour, ...]  # of her own production
    lines: tuple[PriorityLine, ...]  # her own; the central supplier's note has everyone's
    # What a supplier's line is a share of. None on a note that has no such line:
    total_energy: Decimal | None
    total_paid: Decimal | None  # to all producers
    total_history: Decimal | None
    # Only on the central supplier's note:
    unallocated: Decimal | None  # MWh that no supplier could take
    balance: Decimal | None  # what it is left with


@dataclass(frozen=True, slots=True)
class IssuedPriorityNote:
    document: IssuedDocument
    note: PriorityNote


@dataclass(frozen=True)
class GetPriorityNote(Request[IssuedPriorityNote | None]):
    """A company's note for a month, in its latest version unless one is named. None before it is issued."""

    roles = READERS | TSO
    month: date
    participant: str | None = None
    version: int | None = None

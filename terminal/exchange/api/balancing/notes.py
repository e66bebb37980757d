"""What was ordered in the balancing market and what it comes to, by day and on the TSO's notes.

Money is without VAT, and above zero when it is paid to the participant.
"""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.exchange.api.documents import DocumentKind, IssuedDocument
from terminal.exchange.api.interface import READERS_AND_TSO, Request
from terminal.matching.balancing.units import BalancingDirection, BalancingProduct
from terminal.text import Message, msg

MONTHLY_NOTES = (DocumentKind.BALANCING_NOTE, DocumentKind.PENALTY_NOTE, DocumentKind.RESERVE_NOTE)

_ZERO = Decimal("0.00")


@dataclass(frozen=True, slots=True)
class ActivationLine:
    """One pair, or one share of an aFRR need, in one hour."""

    day: date
    hour: int  # from 1
    number: int  # among its unit's activations in that hour
    unit: str
    company: str
    product: BalancingProduct
    direction: BalancingDirection
    ordered_at: datetime
    start: datetime
    end: datetime
    price: Decimal
    megawatts: Decimal
    ordered: Decimal  # MWh
    delivered: Decimal | None  # None, as is the amount, until the hour has ended
    amount: Decimal | None
    congestion: str = ""

    @property
    def id(self) -> str:
        return f"{self.unit}/{self.day}/{self.hour}/{self.number}"


@dataclass(frozen=True, slots=True)
class BandLine:
    day: date
    hour: int
    unit: str
    company: str
    megawatts: Decimal  # each way
    up_price: Decimal
    down_price: Decimal
    up_top_up: Decimal  # zero until the hour has ended
    down_top_up: Decimal

    @property
    def amount(self) -> Decimal:
        return self.up_top_up + self.down_top_up


class StandbyKind(StrEnum):
    START_UP = "start-up"
    HOT_RESERVE = "hot-reserve"

    @property
    def label(self) -> Message:
        return {"start-up": msg("Start-up"), "hot-reserve": msg("Hot reserve")}[self]


@dataclass(frozen=True, slots=True)
class StandbyLine:
    id: int
    unit: str
    company: str
    kind: StandbyKind
    start: datetime
    end: datetime
    price: Decimal
    ready: bool
    amount: Decimal | None  # None until its end


@dataclass(frozen=True, slots=True)
class PenaltyLine:
    day: date
    hour: int
    company: str
    direction: BalancingDirection
    undelivered: Decimal
    amount: Decimal  # below zero, since she pays it
    price: Decimal | None = None  # of one undelivered MWh, rounded; the amount uses the unrounded price


@dataclass(frozen=True, slots=True)
class ReserveLine:
    """One winning pair, for those of its hours that are on the note."""

    auction_id: int
    product: BalancingProduct
    price: Decimal
    megawatts: Decimal
    hours: int
    amount: Decimal
    direction: BalancingDirection | None = None  # None for aFRR, which is held both ways


@dataclass(frozen=True, slots=True)
class FactorsUsed:
    first_day: date
    band: Decimal
    penalty_up: Decimal
    penalty_down: Decimal


@dataclass(frozen=True, slots=True)
class BalancingLines:
    activations: tuple[ActivationLine, ...] = ()
    bands: tuple[BandLine, ...] = ()
    standby: tuple[StandbyLine, ...] = ()
    penalties: tuple[PenaltyLine, ...] = ()
    reserves: tuple[ReserveLine, ...] = ()
    factors: tuple[FactorsUsed, ...] = ()  # on a note: the first day's, and each change

    @property
    def amount(self) -> Decimal:
        kinds = self.activations, self.bands, self.standby, self.penalties, self.reserves
        return sum((line.amount for lines in kinds for line in lines if line.amount), _ZERO)


@dataclass(frozen=True)
class GetBalancingDay(Request[BalancingLines]):
    """Gives a day's orders and payments as they stand. A participant gets her own, and the TSO everyone's."""

    roles = READERS_AND_TSO
    day: date


@dataclass(frozen=True, slots=True)
class BalancingNote:
    kind: DocumentKind
    participant: str
    company: str
    first_day: date
    last_day: date
    lines: BalancingLines
    document: IssuedDocument | None  # None: it is not issued yet, and the lines are those so far


@dataclass(frozen=True)
class GetBalancingNote(Request[BalancingNote]):
    """Gives a day's balancing confirmation, or a month's balancing, penalty or reserve note.

    It is the latest version unless one is named. For a monthly note, `day` is any day of the month.
    """

    roles = READERS_AND_TSO
    day: date
    kind: DocumentKind = DocumentKind.BALANCING_NOTE
    participant: str | None = None
    version: int | None = None

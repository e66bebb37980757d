"""Guarantees, rates and settlement."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.exchange.api.day_ahead.offers import OfferVersion
from terminal.exchange.api.interface import EVERY_ROLE, OPERATORS, Command, Refusal, Request
from terminal.market.amounts import MONEY_PLACES, fits
from terminal.market.rules import PriceScale
from terminal.market.settlement import Segment, Settlement
from terminal.text import msg

_LARGEST_GUARANTEE = Decimal(10) ** 15


def checked_guarantee(amount: Decimal) -> Decimal:
    if not (0 <= amount < _LARGEST_GUARANTEE and fits(amount, MONEY_PLACES)):
        raise Refusal(msg("A guarantee is zero or more, with up to two decimals."))
    return amount


@dataclass(frozen=True, slots=True)
class LodgedGuarantee:
    amount: Decimal
    first_day: date
    last_day: date


@dataclass(frozen=True, slots=True)
class Obligation:
    """A day's net with VAT: negative is owed by the participant, positive is owed to it."""

    participant: str
    company: str
    day: date
    net: Decimal
    paid: Decimal  # signed like `net`
    segment: Segment

    @property
    def outstanding(self) -> Decimal:
        return self.net - self.paid


@dataclass(frozen=True, slots=True)
class IntradayShare:
    percent: Decimal
    allotted: Decimal
    bought: Decimal  # for days that are still being traded. Here a sale below zero counts as a purchase.
    active_buys: Decimal
    free: Decimal
    order_limit: Decimal | None

    @property
    def held(self) -> Decimal:
        """What day-ahead offers cannot use."""
        return max(self.allotted, self.bought + self.active_buys)


@dataclass(frozen=True, slots=True)
class Guarantee:
    entries: tuple[LodgedGuarantee, ...]  # newest first; the first that covers today counts
    lodged: Decimal
    unpaid: tuple[Obligation, ...]
    validation: Decimal  # (lodged - unpaid) / (1 + VAT)
    offers: tuple[OfferVersion, ...]  # those that consume it
    free: Decimal  # for day-ahead offers
    intraday: IntradayShare | None  # None in a market without intraday trading


@dataclass(frozen=True)
class GetGuarantee(Request[Guarantee]):
    """Gives a company's guarantee: what is lodged, what uses it, and what is free."""

    participant: str | None = None


@dataclass(frozen=True)
class LodgeGuarantee(Command[None]):
    """Records a company's guarantee for a span of days. Where two overlap, the later entry counts."""

    roles = OPERATORS
    participant: str
    guarantee: LodgedGuarantee


@dataclass(frozen=True, slots=True)
class DayRate:
    day: date
    rate_day: date | None  # None in a market that needs no rate
    rate: Decimal | None
    simulated: bool
    scale: PriceScale | None


@dataclass(frozen=True)
class ListRates(Request[list[DayRate]]):
    """Lists the rates of the last month's delivery days and of those open for bids, latest first."""

    roles = EVERY_ROLE


@dataclass(frozen=True)
class SetRate(Command[None]):
    """Sets the central bank's rate of one banking day."""

    roles = OPERATORS
    rate_day: date
    rate: Decimal


@dataclass(frozen=True, slots=True)
class SettlementNote:
    participant: str
    company: str
    day: date
    settlement: Settlement
    # Its confirmations, or its own reference, while an objection to them awaits its answer.
    contested: tuple[str, ...]
    segment: Segment
    object_by: date | None = None  # the last day; None where it takes no objections

    @property
    def reference(self) -> str:
        return f"NOTE-{self.day}-{self.segment}"


@dataclass(frozen=True)
class GetSettlementNote(Request[SettlementNote | None]):
    """Gives a company's settlement note for a delivery day and a market, if it has one."""

    day: date
    participant: str | None = None
    segment: Segment = Segment.DAY_AHEAD


@dataclass(frozen=True)
class GetStatement(Request[list[SettlementNote]]):
    """Gives a company's statement: the notes of the month in which `month` falls."""

    month: date
    participant: str | None = None
    segment: Segment = Segment.DAY_AHEAD


@dataclass(frozen=True)
class ListObligations(Request[list[Obligation]]):
    """Lists what each company owes or is owed for each day and market, and what was paid of it."""

    roles = OPERATORS


@dataclass(frozen=True)
class RecordPayment(Command[None]):
    """Records a payment. `amount` is above zero, and goes whichever way the day's balance is owed."""

    roles = OPERATORS
    participant: str
    day: date
    amount: Decimal
    segment: Segment = Segment.DAY_AHEAD


@dataclass(frozen=True, slots=True)
class DayBalance:
    """Who receives what from a day's trades. Each part is worked out on its own, and they sum to zero."""

    participants: Decimal
    congestion_rent: Decimal
    fees: Decimal
    vat: Decimal
    corrections: Decimal  # borne by the exchange
    rounding: Decimal

    @property
    def total(self) -> Decimal:
        return (
            self.participants + self.congestion_rent + self.fees + self.vat + self.corrections + self.rounding
        )


@dataclass(frozen=True)
class GetDayBalance(Request[DayBalance | None]):
    """Shows how the money of a delivery day and a market sums to zero, if the day has any."""

    roles = OPERATORS
    day: date
    segment: Segment = Segment.DAY_AHEAD

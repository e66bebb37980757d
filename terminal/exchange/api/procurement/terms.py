"""The terms of a procurement tender, and the stages that it goes through."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.market.calendar import ONE_DAY
from terminal.market.months import last_day_of, month_text
from terminal.market.products import months_later
from terminal.matching.procurement.products import STANDARD_HOURS, ProcurementProduct, WeeklyHours
from terminal.text import Message, msg


@dataclass(frozen=True, slots=True)
class LotTerms:
    """One product of a tender. Its quantity is fixed, flexible if it has a minimum and a step, or open."""

    product: ProcurementProduct
    first_day: date
    last_day: date
    quantity: Decimal | None  # MW, and the most if it is flexible. None: it is open
    minimum: Decimal | None = None
    step: Decimal | None = None
    ceiling: Decimal | None = None  # in the home currency
    custom_hours: WeeklyHours | None = None

    @property
    def weekly_hours(self) -> WeeklyHours:
        return self.custom_hours or STANDARD_HOURS[self.product]

    @property
    def label(self) -> Message:
        is_a_month = self.first_day.day == 1 and self.last_day == last_day_of(self.first_day)
        period = month_text(self.first_day) if is_a_month else f"{self.first_day} – {self.last_day}"
        return msg("{product}, {period}", product=self.product.label, period=period)

    def lasts_over(self, months: int) -> bool:
        return self.last_day + ONE_DAY > months_later(self.first_day, months)


@dataclass(frozen=True, slots=True)
class ProcurementTerms:
    title: str
    lots: tuple[LotTerms, ...]
    deadline: datetime
    launch: datetime | None = None  # when offers are first taken. None: on publication
    currencies: tuple[str, ...] = ()  # in which prices may be given, besides the home currency
    contracts_expire: date | None = None  # the buyer's current ones. None: on the eve of each lot's delivery
    clauses: str = ""


class ProcurementStage(StrEnum):
    ANNOUNCED = "announced"
    BIDDING = "bidding"
    CLOSED = "closed"  # the deadline has passed, and the offers are still sealed
    OPENED = "opened"
    OPEN_ROUND = "open-round"
    SIGNING = "signing"
    CONCLUDED = "concluded"
    CANCELLED = "cancelled"

    @property
    def label(self) -> Message:
        return {
            ProcurementStage.ANNOUNCED: msg("Announced"),
            ProcurementStage.BIDDING: msg("Taking offers"),
            ProcurementStage.CLOSED: msg("Offers to be opened"),
            ProcurementStage.OPENED: msg("To be awarded"),
            ProcurementStage.OPEN_ROUND: msg("Open round"),
            ProcurementStage.SIGNING: msg("Contracts being signed"),
            ProcurementStage.CONCLUDED: msg("Concluded"),
            ProcurementStage.CANCELLED: msg("Cancelled"),
        }[self]


SEALED_STAGES = (ProcurementStage.ANNOUNCED, ProcurementStage.BIDDING, ProcurementStage.CLOSED)
UNAWARDED_STAGES = (*SEALED_STAGES, ProcurementStage.OPENED, ProcurementStage.OPEN_ROUND)

"""What only a live desk takes. It runs on her own computer alone, so these requests have no routes."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from terminal.exchange.api.day_ahead.offers import PortalState, Submission
from terminal.exchange.api.interface import TRADERS, Command, Request
from terminal.market.offer import Side
from terminal.market.outside_trade import OutsideTrade
from terminal.market.prices import DayPrices
from terminal.market.problems import Problem

Metered = tuple[Decimal | None, ...]  # mean MW in each base interval, unrounded. None is not known.


@dataclass(frozen=True, slots=True)
class Company:
    eic: str
    name: str
    capacity: Decimal | None = None  # installed MW
    guarantee: Decimal | None = None  # lodged with the real exchange. None: she has not said.


@dataclass(frozen=True)
class ListCompanies(Request[list[Company]]):
    """All that she keeps, in the order in which she added them."""


@dataclass(frozen=True)
class AddCompany(Command[None]):
    """Her own practice exchange takes this too, so that each company can rehearse."""

    roles = TRADERS
    company: Company


@dataclass(frozen=True)
class ChangeCompany(Command[None]):
    """Its code can change only while it is one for practice."""

    roles = TRADERS
    eic: str
    company: Company


@dataclass(frozen=True)
class RecordOffer(Command[Submission]):
    """`SubmitOffer` does the same for a file that was uploaded. `rate` is kept only if the file is."""

    roles = TRADERS
    document: bytes
    signature: bytes = field(compare=False)
    portal: PortalState = PortalState.EXPORTED
    rate: Decimal | None = None
    accepted_warnings: tuple[Problem, ...] = ()
    check_only: bool = field(default=False, compare=False)

    def was_only_judged(self, answer: Submission) -> bool:
        return self.check_only


@dataclass(frozen=True)
class MarkOffer(Command[None]):
    roles = TRADERS
    offer_id: int
    portal: PortalState


@dataclass(frozen=True)
class TakeRates(Command[None]):
    """The central bank's rates, by its own days. Each replaces an earlier one."""

    roles = TRADERS
    rates: dict[date, Decimal]


@dataclass(frozen=True)
class TakePrices(Command[bool]):
    """Estimates a day's results, for all her companies. Gives whether the prices were new."""

    roles = TRADERS
    prices: DayPrices


@dataclass(frozen=True)
class ListDaysWithoutPrices(Request[list[date]]):
    """The days for which any of her companies has an offer that counts, or meter values."""


@dataclass(frozen=True, slots=True)
class Correction:
    offer_id: int
    part: Literal["steps", "blocks"]
    index: int  # in the offer's steps or blocks
    filled: Decimal | None  # MW, by the portal's confirmation. None goes back to the estimate.


@dataclass(frozen=True)
class CorrectFill(Command[None]):
    roles = TRADERS
    correction: Correction


@dataclass(frozen=True)
class ListCorrections(Request[list[Correction]]):
    day: date


@dataclass(frozen=True)
class MarkDebt(Command[None]):
    """Unless she says so, a day's debt counts as unpaid until that day is over, and then as paid."""

    roles = TRADERS
    day: date
    paid: bool


@dataclass(frozen=True)
class AddOutsideTrades(Command[None]):
    roles = TRADERS
    trades: tuple[OutsideTrade, ...]


@dataclass(frozen=True)
class DeleteOutsideTrade(Command[None]):
    roles = TRADERS
    trade_id: int


@dataclass(frozen=True)
class ListOutsideTrades(Request[dict[int, OutsideTrade]]):
    """By their ids: those that reach into the days given, the latest first."""

    first_day: date
    last_day: date


@dataclass(frozen=True)
class KeepMeterValues(Command[None]):
    """Production (`sell`) or consumption. An interval that is not known keeps the value that it had."""

    roles = TRADERS
    side: Side
    days: dict[date, Metered]


@dataclass(frozen=True)
class DeleteMeterValues(Command[None]):
    roles = TRADERS
    day: date
    side: Side


@dataclass(frozen=True)
class ListMeteredDays(Request[list[date]]):
    """The days for which any of her companies has meter values."""

    first_day: date
    last_day: date


@dataclass(frozen=True)
class ListUnmeteredDays(Request[list[date]]):
    """The days for which this company has an offer that counts, and meter values for less than half the day.

    A meter file in Romanian time reaches an hour into the day before, which does not make that day metered.
    """

    first_day: date
    last_day: date


@dataclass(frozen=True, slots=True)
class RecordedDay:
    """All that the record holds of one company's delivery day. MW are for each base interval."""

    day: date
    prices: tuple[Decimal, ...] | None
    source: str  # of the prices
    has_offer: bool
    is_ticked: bool  # every version that counts is ticked as uploaded
    offered: tuple[Decimal, ...]  # sales less purchases, had every bid been filled
    sold: tuple[Decimal, ...]  # in the auction, as estimated or corrected
    bought: tuple[Decimal, ...]
    elsewhere: tuple[Decimal, ...]  # sales less purchases in contracts and intraday
    value_elsewhere: Decimal  # of those that have a price
    metered: dict[Side, Metered]

    @property
    def is_in_use(self) -> bool:
        """Zeros alone do not count: a meter file in Romanian time puts an hour of them in the day before."""
        return self.has_offer or any(self.elsewhere) or any(map(any, self.metered.values()))

    @property
    def lacks_meter_values(self) -> bool:
        """For any interval in which she traded or, if she traded in none, for the whole day."""
        traded = (n for n, both in enumerate(zip(self.sold, self.bought, strict=True)) if any(both))
        return not self.metered or any(mw[n] is None for n in traded for mw in self.metered.values())


@dataclass(frozen=True)
class ListRecordedDays(Request[list[RecordedDay]]):
    """Every day from the first to the last, at most 62."""

    first_day: date
    last_day: date

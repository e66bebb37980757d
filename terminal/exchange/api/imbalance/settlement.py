"""Imbalances and their settlement. Energy is in MWh, and money above zero is paid to the participant."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from terminal.exchange.api.documents import IssuedDocument
from terminal.exchange.api.interface import READERS_AND_TSO, TSO, Command, Request
from terminal.market.after_trading import RECONSTRUCTED
from terminal.matching.imbalance.reasons import PriceReason
from terminal.text import Message

_NO_MONEY = Decimal("0.00")


@dataclass(frozen=True, slots=True)
class ImbalanceHour:
    day: date
    hour: int  # of the day, from 1
    notified: Decimal  # production less consumption, as in the final notification
    metered: Decimal  # production less consumption
    estimated: bool  # a meter value is missing
    sold: Decimal  # less bought, in all markets and contracts
    delivered: Decimal  # balancing energy, up less down
    imbalance: Decimal  # above zero is a surplus
    day_ahead_price: Decimal
    price: Decimal
    reason: PriceReason
    amount: Decimal  # her own share
    cost: Decimal  # what trading her imbalance at the day-ahead price would have saved
    leader: str  # the name of the BRP that answered for her; empty if she did herself
    # What the TSO settles with her, for her members too. None where she was another's member.
    group_imbalance: Decimal | None
    group_amount: Decimal | None

    @property
    def is_idle(self) -> bool:
        return not (self.metered or self.sold or self.imbalance or self.amount or self.group_imbalance)


@dataclass(frozen=True, slots=True)
class GroupShare:
    """One party's part of a group's month."""

    participant: str
    company: str
    surplus: Decimal
    deficit: Decimal
    amount: Decimal
    cost: Decimal


@dataclass(frozen=True, slots=True)
class ImbalanceStatement:
    participant: str
    company: str
    month: date
    hours: tuple[ImbalanceHour, ...]
    shares: tuple[GroupShare, ...]  # if she led a group: her own first, and then her members'
    document: IssuedDocument | None  # None: the month is not closed, and every figure is provisional
    redistribution: Decimal | None  # known once it is closed
    caveat: Message = RECONSTRUCTED

    @property
    def debts(self) -> Decimal:
        """To the TSO; zero or below."""
        return sum((min(hour.group_amount or _NO_MONEY, _NO_MONEY) for hour in self.hours), _NO_MONEY)

    @property
    def credits(self) -> Decimal:
        return sum((max(hour.group_amount or _NO_MONEY, _NO_MONEY) for hour in self.hours), _NO_MONEY)

    @property
    def through_leaders(self) -> Decimal:
        """Her share as a member, which she settles with her leader and not with the TSO."""
        return sum((hour.amount for hour in self.hours if hour.leader), _NO_MONEY)


@dataclass(frozen=True)
class GetImbalance(Request[ImbalanceStatement]):
    """A company's imbalance in each hour of a month: its note, or until then the days that have ended.

    A leader may name a member, and gets the hours in which it led her. The TSO names the participant.
    `version` asks for an earlier version of the note.
    """

    roles = READERS_AND_TSO
    month: date
    participant: str | None = None
    version: int | None = None


@dataclass(frozen=True, slots=True)
class SystemBalanceHour:
    day: date
    hour: int
    day_ahead_price: Decimal
    deficit_price: Decimal
    surplus_price: Decimal
    inflated: bool  # very little balancing energy distorts a price
    surpluses: Decimal  # of all BRPs
    deficits: Decimal
    net_balancing: Decimal
    flow: Decimal  # unplanned, inwards
    flow_cost: Decimal
    region_imbalance: Decimal  # Transnistria's, as a virtual BRP
    region_due: Decimal  # what it must return in this hour
    region_returned: Decimal

    @property
    def system_imbalance(self) -> Decimal:
        return self.net_balancing + self.flow

    @property
    def unexplained(self) -> Decimal:
        """Zero when the meters, the trades and the flow agree."""
        return self.surpluses - self.deficits + self.region_imbalance + self.system_imbalance


@dataclass(frozen=True, slots=True)
class BrpMonth:
    participant: str
    company: str
    surplus: Decimal
    deficit: Decimal
    amount: Decimal
    redistribution: Decimal


@dataclass(frozen=True, slots=True)
class MonthProgress:
    values_due: date
    values_published: datetime | None
    values_open_until: date | None  # to objections
    has_groups: bool  # their totals have a round of objections of their own
    totals_open_until: date | None  # None until those are published
    closed: datetime | None  # the first time
    correct_by: date | None
    version: int  # 0 until it is closed
    correction_due: bool  # something that the notes rest on has changed since they were issued
    open_objections: int
    to_invoice: int  # notes
    notes_open_until: date | None  # the last day for objections to those


@dataclass(frozen=True, slots=True)
class SystemMonth:
    month: date
    progress: MonthProgress
    as_closed: bool  # or else worked out just now, from the days that have ended
    hours: tuple[SystemBalanceHour, ...]
    brps: tuple[BrpMonth, ...]
    gaps: int  # meter values that were estimated
    # The parts of the additional cost, each above zero if the TSO paid it:
    balancing: Decimal
    fixed_cost: Decimal
    flow_cost: Decimal
    imbalance_amounts: Decimal
    penalties: Decimal
    additional_cost: Decimal
    retained: Decimal  # what the redistribution leaves with the TSO
    caveat: Message = RECONSTRUCTED


@dataclass(frozen=True)
class GetSystemMonth(Request[SystemMonth]):
    """The whole system's month. A closed one is given as it was closed, unless it is asked for `afresh`."""

    roles = TSO
    month: date
    afresh: bool = False


@dataclass(frozen=True)
class EnterFlows(Command[None]):
    """Enters for each hour of a day the unplanned flow inwards, its cost, and what Transnistria returned.

    A series that is left out stays as it is.
    """

    roles = TSO
    day: date
    flow: tuple[Decimal, ...] | None = None
    cost: tuple[Decimal, ...] | None = None
    returned: tuple[Decimal, ...] | None = None


@dataclass(frozen=True)
class PublishMeterValues(Command[int]):
    """Sends each party its meter values for a month that has ended. Gives the number of documents issued."""

    roles = TSO
    month: date


@dataclass(frozen=True)
class PublishGroupTotals(Command[int]):
    """Sends each leader its group's metered totals, once the month's meter values are validated.

    Gives the number of documents issued.
    """

    roles = TSO
    month: date


@dataclass(frozen=True)
class CloseMonth(Command[int]):
    """Settles a month and issues its notes. Gives the number of imbalance notes issued.

    Sent again, with a reason, it corrects the notes of everyone whose figures have changed.
    """

    roles = TSO
    month: date
    reason: str = ""

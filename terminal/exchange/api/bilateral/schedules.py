"""Moldova's bilateral contracts, and the hourly quantities that their parties notify."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from terminal.exchange.api.imbalance.capacity_rights import Border
from terminal.exchange.api.interface import EVERY_ROLE, OPERATORS, TRADERS, TSO, Command, Request
from terminal.market.offer import Side


@dataclass(frozen=True)
class RegisterAgreement(Command[int]):
    """Registers a bilateral contract, and gives its id.

    `counterparty` is an EIC or, `abroad`, a name. A practice exchange simulates an empty one.
    """

    roles = TRADERS
    reference: str
    side: Side
    counterparty: str
    first_day: date
    last_day: date
    abroad: bool = False
    border: Border | None = None  # that it crosses. One with none uses the capacity rights of any border


@dataclass(frozen=True)
class NotifyQuantities(Command[None]):
    """Notifies a contract's MW for each hour of a day.

    The operator notifies for the TSO, on the far side of an import or export.
    """

    agreement_id: int
    day: date
    megawatts: tuple[Decimal, ...]


@dataclass(frozen=True, slots=True)
class Schedule:
    """One contract on one day."""

    agreement_id: int
    reference: str
    seller: str
    buyer: str
    first_day: date
    last_day: date
    own_side: Side | None  # for which the caller notifies
    sold: tuple[Decimal, ...] | None  # None: not notified
    bought: tuple[Decimal, ...] | None
    agreed: tuple[Decimal, ...]
    differing: tuple[int, ...]  # hours, from 1
    border: Border | None = None

    def notified_by(self, side: Side) -> tuple[Decimal, ...] | None:
        return self.sold if side is Side.SELL else self.bought


@dataclass(frozen=True, slots=True)
class DaySchedules:
    day: date
    notify_by: datetime
    correct_by: datetime
    final: bool  # what agrees is now validated, and the rest is not
    schedules: tuple[Schedule, ...]
    net_position: tuple[Decimal, ...]  # agreed sales less purchases; zeros for the operator


@dataclass(frozen=True)
class GetSchedules(Request[DaySchedules]):
    """Gives a day's bilateral contracts, with what each party has notified and what is validated."""

    day: date


@dataclass(frozen=True, slots=True)
class BrpSchedule:
    brp: str  # the other one
    megawatts: tuple[Decimal, ...]  # net, towards it


@dataclass(frozen=True)
class ListBrpSchedules(Request[list[BrpSchedule]]):
    """Lists what counts between the caller's company, as a BRP, and each other one."""

    roles = EVERY_ROLE - OPERATORS - TSO
    day: date

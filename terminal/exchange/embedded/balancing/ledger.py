"""What the orders of some days come to, for all participants. Payments are worked out, and never stored."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from terminal.exchange.api.balancing.notes import StandbyKind
from terminal.exchange.embedded.balancing.admission import hours_of
from terminal.exchange.embedded.balancing.orders import DayHour, HourOrders, payees, stored_orders
from terminal.exchange.embedded.balancing.register import units_where
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import DeliveredRow, StandbyRow, UnitRow
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.after_trading import factor_on
from terminal.matching.balancing.payments import BalancingFactors, BalancingPayments, FixedOffer, pay
from terminal.matching.balancing.units import BalancingDirection
from terminal.matching.imbalance.hours import BalancingTransaction, transactions_of
from terminal.matching.ticks import Bani, KilowattHours


@dataclass(frozen=True, slots=True)
class PaidHour:
    day: date
    number: int
    start: datetime
    orders: HourOrders
    payments: BalancingPayments | None  # None until it has ended


@dataclass(frozen=True, slots=True)
class PaidStandby:
    order: StandbyRow
    amount: Bani | None  # None until it has ended


@dataclass(frozen=True, slots=True)
class BalancingLedger:
    units: dict[int, UnitRow]
    companies: dict[int, ParticipantRow]  # that own a unit
    hours: Sequence[PaidHour]  # those with orders, in order
    standby: Sequence[PaidStandby]

    @property
    def transactions(self) -> dict[datetime, list[BalancingTransaction]]:
        """By the start of each hour that has ended. A party is an EIC."""
        return {hour.start: list(transactions_of(hour.payments)) for hour in self.hours if hour.payments}

    @property
    def fixed_cost(self) -> Bani:
        return sum(paid.amount or 0 for paid in self.standby)

    @property
    def penalties(self) -> Bani:
        return sum(each.amount for hour in self.hours if hour.payments for each in hour.payments.penalties)

    @property
    def owners(self) -> set[str]:
        """The EICs of those who were given any order."""
        ids = {row.unit_id for hour in self.hours for row in hour.orders.bands}
        ids |= {row.unit_id for hour in self.hours for row in hour.orders.activations}
        ids |= {paid.order.unit_id for paid in self.standby}
        return {self.companies[self.units[unit_id].participant_id].eic for unit_id in ids}


def balancing_ledger(work: Work, first: date, last: date) -> BalancingLedger:
    """Both days are included."""
    units = {unit.id: unit for unit in units_where(work)}
    companies = work.participants(unit.participant_id for unit in units.values())
    delivered: defaultdict[DayHour, dict[tuple[str, BalancingDirection], KilowattHours]] = defaultdict(dict)
    for row in work.find(DeliveredRow, b.delivered.c.day.between(first, last)):
        delivered[row.day, row.hour][units[row.unit_id].code, row.direction] = row.energy
    orders, paid_units, hours = stored_orders(work, first, last), payees(units, companies), []
    for day in sorted({day for day, _ in orders}):
        factors = _factors(work, day)
        for hour in hours_of(work, day):
            if own := orders.get((day, hour.number)):
                energy, has_ended = delivered[day, hour.number], hour.end <= work.now
                payments = pay(own.ordered(paid_units), energy, factors) if has_ended else None
                hours.append(PaidHour(day, hour.number, hour.start, own, payments))
    s = b.standby.c
    standby = [
        PaidStandby(row, _standby_amount(row) if row.end <= work.now else None)
        for row in work.find(StandbyRow, s.day.between(first, last), order_by=[s.start, s.id])
    ]
    return BalancingLedger(units, companies, hours, standby)


def _factors(work: Work, day: date) -> BalancingFactors:
    rules = work.profile.require_after_trading()
    figures = rules.band_factor, rules.penalty_factor_up, rules.penalty_factor_down
    return BalancingFactors(*(factor_on(figure, day) for figure in figures))


def _standby_amount(row: StandbyRow) -> Bani:
    is_paid = row.ready and not row.unpaid
    if row.kind is StandbyKind.START_UP:
        return FixedOffer(start_up=row.price).start_up_amount(ready=is_paid)
    return FixedOffer(hot_reserve=row.price).hot_reserve_amount(row.minutes, ready=is_paid)

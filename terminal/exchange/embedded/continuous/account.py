"""One participant's intraday orders and trades, summed up, so that no order has to go through them all."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar
from zoneinfo import ZoneInfo

from terminal.exchange.api.continuous.orders import OrderStatus
from terminal.exchange.storage.continuous_tables import DeliveryRow, OrderRow
from terminal.market.amounts import hours
from terminal.market.calendar import DeliveryDay
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import hourly_risk
from terminal.market.profile import MarketProfile

BaseInterval = tuple[date, int]  # a day, and a number from 1
_Key = TypeVar("_Key", bound=Hashable)


@dataclass(frozen=True, slots=True)
class Footprint:
    """Where an intraday contract delivers."""

    hours_by_day: dict[date, Decimal]
    intervals: tuple[BaseInterval, ...]


def footprint(profile: MarketProfile, contract: Contract) -> Footprint:
    return _footprint(contract, profile.clock, profile.base_minutes)


@lru_cache(maxsize=4096)
def _footprint(contract: Contract, clock: ZoneInfo, minutes: int) -> Footprint:
    days = sorted({part.start.astimezone(clock).date() for part in contract.parts()})
    numbers = {day: DeliveryDay(day, clock).numbers(contract.start, contract.end, minutes) for day in days}
    return Footprint(
        {day: hours(len(numbers[day]) * minutes) for day in days},
        tuple((day, number) for day in days for number in numbers[day]),
    )


class Account:
    """Products count for nothing here. A sum that comes to zero is left out."""

    def __init__(self, profile: MarketProfile) -> None:
        self._profile = profile
        # The most that she could have to pay, by market and delivery day:
        self.bid: dict[tuple[str, date], Decimal] = {}  # for active orders, in the market's currency
        self.traded: dict[tuple[str, date], Decimal] = {}  # for unsettled trades, in the home currency
        # MW, over all intraday markets:
        self.offered: dict[Side, dict[BaseInterval, Decimal]] = {side: {} for side in Side}
        self.net_sold: dict[BaseInterval, Decimal] = {}

    def copy(self) -> "Account":
        twin = Account(self._profile)
        twin.bid, twin.traded, twin.net_sold = dict(self.bid), dict(self.traded), dict(self.net_sold)
        twin.offered = {side: dict(megawatts) for side, megawatts in self.offered.items()}
        return twin

    def count_order(self, order: OrderRow, sign: int = 1) -> None:
        if order.shape or order.status is not OrderStatus.ACTIVE:
            return
        covered = footprint(self._profile, order.contract)
        _add(self.offered[order.side], covered.intervals, sign * order.quantity)
        if risk := hourly_risk(order.side, order.price, order.quantity):
            for day, length in covered.hours_by_day.items():
                _add(self.bid, [(order.market, day)], sign * risk * length)

    def count_delivery(self, delivery: DeliveryRow, sign: int = 1) -> None:
        if delivery.shape:
            return
        covered = footprint(self._profile, delivery.part)
        _add(self.net_sold, covered.intervals, sign * delivery.side.sign * delivery.quantity)
        if not delivery.settled and (
            risk := hourly_risk(delivery.side, delivery.home_price, delivery.quantity)
        ):
            _add(
                self.traded,
                [(delivery.market, delivery.day)],
                sign * risk * covered.hours_by_day[delivery.day],
            )


def _add(sums: dict[_Key, Decimal], keys: Iterable[_Key], amount: Decimal) -> None:
    for key in keys:
        if total := sums.get(key, 0) + amount:
            sums[key] = total
        else:
            sums.pop(key, None)

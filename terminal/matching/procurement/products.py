"""The hours in which a tender's standard products deliver."""

from datetime import date
from enum import StrEnum
from zoneinfo import ZoneInfo

from terminal.market.banking import is_banking_day
from terminal.market.calendar import ONE_DAY, DeliveryDay

_HOUR = 60  # minutes
_DAYTIME = range(7 * _HOUR, 22 * _HOUR)


class ProcurementProduct(StrEnum):
    BASE = "base"
    DAY = "day"  # 07–22 on working days
    NIGHT = "night"  # all other hours

    def delivers(self, day: DeliveryDay, country: str) -> list[bool]:
        working = is_banking_day(day.date, country)
        daytime = [working and hour.clock_start in _DAYTIME for hour in day.intervals(_HOUR)]
        return [
            self is ProcurementProduct.BASE or each == (self is ProcurementProduct.DAY) for each in daytime
        ]

    def hours(self, first: date, last: date, zone: ZoneInfo, country: str) -> int:
        days = (DeliveryDay(first + number * ONE_DAY, zone) for number in range((last - first).days + 1))
        return sum(sum(self.delivers(day, country)) for day in days)

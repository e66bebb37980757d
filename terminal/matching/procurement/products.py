"""The hours in which a tender's products deliver."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from zoneinfo import ZoneInfo

from terminal.market.banking import is_banking_day
from terminal.market.calendar import ONE_DAY, DeliveryDay
from terminal.text import Message, msg

CLOCK_HOURS = tuple(range(24))

_HOUR = 60  # minutes
_DAYTIME = CLOCK_HOURS[7:22]


@dataclass(frozen=True, slots=True)
class WeeklyHours:
    """Hours on the clock, each named by its start, 0 to 23. Both passes of a doubled hour count."""

    working_days: tuple[int, ...]
    other_days: tuple[int, ...]  # weekends and public holidays

    def delivers(self, day: DeliveryDay, country: str, minutes: int = _HOUR) -> list[bool]:
        """For each interval of the day."""
        hours = self._on(day.date, country)
        return [interval.clock_start // _HOUR in hours for interval in day.intervals(minutes)]

    def count(self, first: date, last: date, zone: ZoneInfo, country: str) -> int:
        total = 0
        for offset in range((last - first).days + 1):
            day = DeliveryDay(first + offset * ONE_DAY, zone)
            is_ordinary = day.count(_HOUR) == len(CLOCK_HOURS)  # quick to count, which matters over years
            total += len(self._on(day.date, country)) if is_ordinary else sum(self.delivers(day, country))
        return total

    def _on(self, day: date, country: str) -> tuple[int, ...]:
        return self.working_days if is_banking_day(day, country) else self.other_days


class ProcurementProduct(StrEnum):
    BASE = "base"
    DAY = "day"
    NIGHT = "night"
    CUSTOM = "custom"

    @property
    def label(self) -> Message:
        return {
            ProcurementProduct.BASE: msg("Base load"),
            ProcurementProduct.DAY: msg("Day load"),
            ProcurementProduct.NIGHT: msg("Night load"),
            ProcurementProduct.CUSTOM: msg("Custom hours"),
        }[self]


STANDARD_HOURS = {
    ProcurementProduct.BASE: WeeklyHours(CLOCK_HOURS, CLOCK_HOURS),
    ProcurementProduct.DAY: WeeklyHours(_DAYTIME, ()),
    ProcurementProduct.NIGHT: WeeklyHours(tuple(h for h in CLOCK_HOURS if h not in _DAYTIME), CLOCK_HOURS),
}

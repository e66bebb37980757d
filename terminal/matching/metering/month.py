"""A month's hours, counted from zero, on a clock that may change within it."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from terminal.market.calendar import DeliveryDay, same_clock_times
from terminal.market.products import months_later

_HOUR = 60  # minutes
_WEEK = timedelta(weeks=1)


@dataclass(frozen=True)
class MeteredMonth:
    year: int
    month: int
    zone: ZoneInfo

    @cached_property
    def days(self) -> list[DeliveryDay]:
        first = date(self.year, self.month, 1)
        count = (months_later(first, 1) - first).days
        return [DeliveryDay(first + timedelta(days=number), self.zone) for number in range(count)]

    @cached_property
    def hours(self) -> int:
        return sum(day.count(_HOUR) for day in self.days)

    @cached_property
    def week_earlier(self) -> list[int | None]:
        """For each hour, the one at the same clock time a week before, unless the clock skipped it.

        The last hour of the month before is −1.
        """
        origin = self.days[0].start
        earlier: list[int | None] = []
        for day in self.days:
            before = DeliveryDay(day.date - _WEEK, self.zone)
            for same in same_clock_times(before.intervals(_HOUR), day.intervals(_HOUR)):
                earlier.append((same[0].start - origin) // timedelta(hours=1) if same else None)
        return earlier

"""A month's hours, counted from zero, on a clock that may change within it."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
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

    @property
    def first_day(self) -> date:
        return date(self.year, self.month, 1)

    @property
    def last_day(self) -> date:
        return self.days[-1].date

    @cached_property
    def labels(self) -> list[tuple[date, int]]:
        """Each hour's day, and its number in that day from 1."""
        return [(day.date, number + 1) for day in self.days for number in range(day.count(_HOUR))]

    def hours_before(self, moment: datetime) -> int:
        """How many of its hours have ended by then."""
        return min(max((moment - self.days[0].start) // timedelta(hours=1), 0), self.hours)

    def hours_from(self, first: date, last: date | None = None) -> range:
        """Its hours from the start of one day to the end of another, or to its own end."""
        end = self.hours_before(DeliveryDay(last, self.zone).end) if last else self.hours
        return range(self.hours_before(DeliveryDay(first, self.zone).start), end)

    def hours_of(self, day: date) -> range:
        return self.hours_from(day, day)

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


def metered_month(day: date, zone: ZoneInfo) -> MeteredMonth:
    """The month of that day. It is shared, so that its tables are worked out once."""
    return _shared(day.year, day.month, zone)


_shared = lru_cache(maxsize=32)(MeteredMonth)

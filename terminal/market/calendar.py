"""Delivery days and their intervals. All arithmetic is in UTC, so a day may have 23, 24 or 25 hours."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, lru_cache
from importlib import resources
from itertools import groupby
from typing import Self
from zoneinfo import ZoneInfo

from terminal.errors import UserError
from terminal.text import excerpt, msg

ONE_DAY = timedelta(days=1)
FIRST_DAY, LAST_DAY = date(2000, 1, 1), date(2099, 12, 31)

_RUNS_NAMED = 4


@cache
def load_zone(name: str) -> ZoneInfo:
    """A zone from the tzdata package. Systems with data older than 2026 switch Moldova an hour early."""
    try:
        with resources.files("tzdata.zoneinfo").joinpath(*name.split("/")).open("rb") as file:
            return ZoneInfo.from_file(file, key=name)
    except (OSError, ValueError):
        raise UserError(
            msg("There is no time zone “{name}”. Name one like Europe/Bucharest.", name=excerpt(name))
        ) from None


def instant(day: date, clock_time: time, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, clock_time, zone).astimezone(UTC)


def clock_text(minute_of_day: int) -> str:
    return f"{minute_of_day // 60:02}:{minute_of_day % 60:02}"


def moment_text(moment: datetime, zone: ZoneInfo) -> str:
    return moment.astimezone(zone).strftime("%Y-%m-%d %H:%M")


@dataclass(frozen=True, slots=True)
class Interval:
    number: int  # from 1, without gaps
    start: datetime
    end: datetime
    clock_start: int  # minutes after midnight on the clock
    clock_end: int
    repeat: str  # "A" and "B" tell the two passes through a doubled hour apart; otherwise ""

    @property
    def label(self) -> str:
        return f"{clock_text(self.clock_start)}–{clock_text(self.clock_end)} {self.repeat}".rstrip()


@dataclass(frozen=True, slots=True)
class DeliveryDay:
    date: date
    zone: ZoneInfo

    @classmethod
    def spanning(cls, start: datetime, end: datetime, zone: ZoneInfo) -> Self | None:
        """The day that runs exactly from `start` to `end`, if there is one."""
        if not FIRST_DAY <= start.date() <= LAST_DAY:
            return None
        day = cls(start.astimezone(zone).date(), zone)
        return day if (day.start, day.end) == (start, end) else None

    @property
    def start(self) -> datetime:
        return instant(self.date, time(), self.zone)

    @property
    def end(self) -> datetime:
        return instant(self.date + ONE_DAY, time(), self.zone)

    def count(self, minutes: int) -> int:
        return (self.end - self.start) // timedelta(minutes=minutes)

    def numbers(self, start: datetime, end: datetime, minutes: int) -> range:
        """Of the day's intervals that lie between two instants."""
        length, origin = timedelta(minutes=minutes), self.start
        return range(max((start - origin) // length, 0) + 1, (min(end, self.end) - origin) // length + 1)

    def last_hour(self, minutes: int) -> range:
        count = self.count(minutes)
        return range(count - 60 // minutes + 1, count + 1)

    def intervals(self, minutes: int, shown_in: ZoneInfo | None = None) -> tuple[Interval, ...]:
        """The day's intervals, with their clock times in the market's zone or in `shown_in`."""
        return _intervals(self.start, self.count(minutes), minutes, shown_in or self.zone)

    def period_label(self, first: int, last: int, minutes: int, shown_in: ZoneInfo | None = None) -> str:
        intervals = self.intervals(minutes, shown_in)
        start, end = intervals[first - 1], intervals[last - 1]
        opening = f"{clock_text(start.clock_start)} {start.repeat * (start.repeat != end.repeat)}".rstrip()
        return f"{opening}–{clock_text(end.clock_end)} {end.repeat}".rstrip()


@lru_cache(maxsize=1024)
def _intervals(day_start: datetime, count: int, minutes: int, zone: ZoneInfo) -> tuple[Interval, ...]:
    length = timedelta(minutes=minutes)
    intervals = []
    for index in range(count):
        start = day_start + index * length
        local = start.astimezone(zone)
        doubled = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
        minute = local.hour * 60 + local.minute
        repeat = "AB"[local.fold] if doubled else ""
        intervals.append(Interval(index + 1, start, start + length, minute, minute + minutes, repeat))
    return tuple(intervals)


def runs_text(day: DeliveryDay, numbers: Sequence[int], minutes: int) -> str:
    """The first few runs of some rising interval numbers, like `06:00–08:00, 23:00–24:00`."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    labels = [day.period_label(run[0], run[-1], minutes) for run in runs[:_RUNS_NAMED]]
    return ", ".join(labels + ["…"] * (len(runs) > _RUNS_NAMED))


def day_runs(days: Iterable[date]) -> list[tuple[date, date]]:
    """The first and the last day of each unbroken run, the earliest first."""
    groups = groupby(enumerate(sorted(days)), lambda pair: pair[1] - pair[0] * ONE_DAY)
    return [(run[0][1], run[-1][1]) for run in (list(group) for _, group in groups)]


def days_text(days: Iterable[date]) -> str:
    """Like `2026-08-03 – 2026-08-07, 2026-08-18`."""
    return ", ".join(str(first) if first == last else f"{first} – {last}" for first, last in day_runs(days))


def same_clock_times(source: Sequence[Interval], target: Sequence[Interval]) -> list[list[Interval]]:
    """For each target interval, the source intervals that cover its time on the clock.

    A doubled hour in the target takes the source's one hour twice. From a doubled hour in the source, an
    ordinary day takes the first pass. A target hour that the source dropped has no match.
    """
    return [
        [
            old
            for old in source
            if old.clock_start < new.clock_end
            and new.clock_start < old.clock_end
            and old.repeat in ("", new.repeat or "A")
        ]
        for new in target
    ]


def parse_day(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        raise UserError(msg("“{text}” is not a day. Write it like 2026-10-25.", text=excerpt(text))) from None
    return checked_day(day)


def checked_day(day: date) -> date:
    if not FIRST_DAY <= day <= LAST_DAY:
        raise UserError(msg("{day} is outside the years 2000 to 2099.", day=day))
    return day

"""Intraday contracts: runs of whole hours, counted in UTC so that midnight and clock changes are ordinary."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from terminal.errors import UserError
from terminal.market.calendar import ONE_DAY, Interval, clock_text, instant, parse_day
from terminal.market.profile import IntradayLimits, MarketProfile
from terminal.text import excerpt, msg

HOUR = timedelta(hours=1)

_CLOCK = r"([0-9]{1,2})(?::00)? ?([AB]?)"
_SPAN = re.compile(rf"{_CLOCK} ?[-–] ?{_CLOCK} ?(\+1)?")


def intraday_limits(profile: MarketProfile) -> IntradayLimits:
    if profile.intraday is None:
        raise UserError(msg("This market has no intraday trading. Moldova's has."))
    return profile.intraday


def locate(profile: MarketProfile, hour: datetime) -> tuple[date, Interval]:
    """The delivery day and the hourly interval in which an instant falls."""
    day = profile.day(hour.astimezone(profile.clock).date())
    return day.date, day.intervals(60)[(hour - day.start) // HOUR]


@dataclass(frozen=True, slots=True, order=True)
class Contract:
    start: datetime
    hours: int = 1  # more than one is a block

    @property
    def end(self) -> datetime:
        return self.start + self.hours * HOUR

    @property
    def is_block(self) -> bool:
        return self.hours > 1

    def is_whole_hours(self, most: int) -> bool:
        return 1 <= self.hours <= most and self.start.timestamp() % HOUR.total_seconds() == 0

    def each_hour(self) -> list[datetime]:
        return [self.start + number * HOUR for number in range(self.hours)]

    def opens(self, profile: MarketProfile) -> datetime:
        last_day, _ = locate(profile, self.end - HOUR)
        return instant(last_day - ONE_DAY, intraday_limits(profile).opens, profile.clock)

    def closes(self, profile: MarketProfile) -> datetime:
        return self.start - timedelta(minutes=intraday_limits(profile).close_minutes)

    def is_open(self, profile: MarketProfile, now: datetime) -> bool:
        return self.opens(profile) <= now < self.closes(profile)

    def day(self, profile: MarketProfile) -> date:
        return locate(profile, self.start)[0]

    def span(self, profile: MarketProfile) -> str:
        """Like `10:00–11:00`, `03:00–04:00 B` or `22:00–02:00 +1`; `parse_contract` reads it back."""
        (first_day, first), (last_day, last) = locate(profile, self.start), locate(profile, self.end - HOUR)
        opening = f"{clock_text(first.clock_start)} {first.repeat if self.is_block else ''}".rstrip()
        parts = f"{opening}–{clock_text(last.clock_end)}", last.repeat, "+1" if last_day > first_day else ""
        return " ".join(filter(None, parts))

    def label(self, profile: MarketProfile) -> str:
        return f"{self.day(profile)} {self.span(profile)}"


def open_contracts(profile: MarketProfile, now: datetime) -> list[Contract]:
    """The hourly ones, in order of delivery."""
    today, _ = locate(profile, now)
    hours = (hour for day in (today, today + ONE_DAY) for hour in profile.day(day).intervals(60))
    return [contract for hour in hours if (contract := Contract(hour.start)).is_open(profile, now)]


def last_closure(profile: MarketProfile, day: date) -> datetime:
    """When a delivery day's trading is over."""
    return Contract(profile.day(day).end - HOUR).closes(profile)


def parse_contract(profile: MarketProfile, day: date, text: str) -> Contract:
    """Hours on the clock, like `10-11` or `22-02`. `+1` ends it on the next day; `A` or `B` picks a pass."""
    found = _SPAN.fullmatch(" ".join(text.upper().split()))
    if not found or found[1].zfill(2) == found[3].zfill(2) + (found[5] or ""):
        raise UserError(msg("“{text}” is not a contract. Write it like 10:00-11:00.", text=excerpt(text)))
    start, stop = int(found[1]), int(found[3]) or 24
    last_day = day + ONE_DAY if found[5] or stop <= start else day
    one_hour = last_day == day and stop == start + 1
    first = _hour(profile, day, start, found[2] or (found[4] if one_hour else ""))
    last = _hour(profile, last_day, stop - 1, found[4] or (found[2] if one_hour else ""))
    if last.end <= first.start:
        raise UserError(msg("“{text}” is not a contract. Write it like 10:00-11:00.", text=excerpt(text)))
    return Contract(first.start, (last.end - first.start) // HOUR)


def parse_until(profile: MarketProfile, today: date, text: str) -> datetime:
    """`14:30` is today's. In a doubled hour it is the first pass, which ends an order sooner."""
    found = re.fullmatch(r"(?:(\S{10})[ T])?([01]?[0-9]|2[0-3]):([0-5][0-9])", text.strip())
    if not found:
        raise UserError(
            msg("“{text}” is not a time. Write it like 14:30 or 2026-10-24 14:30.", text=excerpt(text))
        )
    day = parse_day(found[1]) if found[1] else today
    return instant(day, time(int(found[2]), int(found[3])), profile.clock)


def _hour(profile: MarketProfile, day: date, clock_hour: int, repeat: str) -> Interval:
    passes: Sequence[Interval] = [
        hour
        for hour in profile.day(day).intervals(60)
        if hour.clock_start == clock_hour * 60 and repeat in ("", hour.repeat)
    ]
    named = f"{clock_text(clock_hour * 60)}–{clock_text(clock_hour * 60 + 60)} {repeat}".rstrip()
    if not passes:
        raise UserError(msg("{day} has no hour {hour}.", day=day, hour=named))
    if len(passes) > 1:
        raise UserError(msg("{day} has the hour {hour} twice. Add A or B to say which.", day=day, hour=named))
    return passes[0]

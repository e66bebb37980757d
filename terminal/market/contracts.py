"""What the continuous markets trade: runs of hours, counted in UTC so that clock changes are ordinary."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Self

from terminal.errors import UserError
from terminal.market.calendar import ONE_DAY, Interval, clock_text, instant, parse_day
from terminal.market.products import BASE, Product, products_ahead
from terminal.market.profile import MarketProfile
from terminal.text import Message, excerpt, msg

HOUR = timedelta(hours=1)

_LISTED = (3, 2, 3, 2, 1, 2)  # days, weeks, months, quarters, half-years and years
_CLOCK = r"([0-9]{1,2})(?::00)? ?([AB]?)"
_SPAN = re.compile(rf"{_CLOCK} ?[-–] ?{_CLOCK} ?(\+1)?")


def locate(profile: MarketProfile, hour: datetime) -> tuple[date, Interval]:
    """The delivery day and the hourly interval in which an instant falls."""
    day = profile.day(profile.date_of(hour))
    return day.date, day.intervals(60)[(hour - day.start) // HOUR]


@dataclass(frozen=True, slots=True, order=True)
class Contract:
    """An intraday hour or block; or with a `shape`, a product, which delivers in some of its hours."""

    start: datetime
    hours: int = 1
    shape: str = ""

    @classmethod
    def of(cls, product: Product, profile: MarketProfile) -> Self:
        start, end = profile.day(product.first_day).start, profile.day(product.last_day).end
        return cls(start, (end - start) // HOUR, product.shape)

    def product(self, profile: MarketProfile) -> Product | None:
        return Product(self.day(profile), self.last_day(profile), self.shape) if self.shape else None

    def delivered_hours(self, profile: MarketProfile) -> int:
        return product.hours(profile.clock) if (product := self.product(profile)) else self.hours

    @property
    def end(self) -> datetime:
        return self.start + self.hours * HOUR

    @property
    def is_block(self) -> bool:
        return self.hours > 1 and not self.shape

    def is_whole_hours(self, most: int) -> bool:
        return 1 <= self.hours <= most and self.start.timestamp() % HOUR.total_seconds() == 0

    def each_hour(self) -> list[datetime]:
        return [self.start + number * HOUR for number in range(self.hours)]

    def opens(self, profile: MarketProfile) -> datetime:
        if self.shape:
            year = self.last_day(profile).year - profile.bilateral_rules.years_ahead
            return profile.day(date(year, 1, 1)).start
        return instant(self.last_day(profile) - ONE_DAY, profile.intraday_rules.opens, profile.clock)

    def closes(self, profile: MarketProfile) -> datetime:
        if self.shape:
            return instant(self.day(profile) - ONE_DAY, profile.bilateral_rules.closes, profile.clock)
        return self.start - timedelta(minutes=profile.intraday_rules.close_minutes)

    def is_open(self, profile: MarketProfile, now: datetime) -> bool:
        return self.opens(profile) <= now < self.closes(profile)

    def day(self, profile: MarketProfile) -> date:
        return profile.date_of(self.start)

    def last_day(self, profile: MarketProfile) -> date:
        return profile.date_of(self.end - HOUR)

    def span(self, profile: MarketProfile) -> str:
        """Like `10:00–11:00`, `03:00–04:00 B` or `22:00–02:00 +1`; `parse_contract` reads it back."""
        (first_day, first), (last_day, last) = locate(profile, self.start), locate(profile, self.end - HOUR)
        opening = f"{clock_text(first.clock_start)} {first.repeat if self.is_block else ''}".rstrip()
        parts = f"{opening}–{clock_text(last.clock_end)}", last.repeat, "+1" if last_day > first_day else ""
        return " ".join(filter(None, parts))

    def label(self, profile: MarketProfile) -> Message | str:
        product = self.product(profile)
        return product.label if product else f"{self.day(profile)} {self.span(profile)}"


def listed_contracts(profile: MarketProfile, now: datetime, shape: str = BASE) -> list[Contract]:
    """Every open hour; or in a bilateral market, a shape's next few products of each length."""
    today = profile.date_of(now)
    if profile.bilateral:
        listed = [
            contract
            for products, count in zip(products_ahead(today, shape), _LISTED, strict=True)
            for contract in islice(_still_to_close(profile, now, products), count)
        ]
    else:
        listed = [
            Contract(h.start) for day in (today, today + ONE_DAY) for h in profile.day(day).intervals(60)
        ]
    return [contract for contract in listed if contract.is_open(profile, now)]


def _still_to_close(profile: MarketProfile, now: datetime, products: Iterable[Product]) -> Iterator[Contract]:
    contracts = (Contract.of(product, profile) for product in products if product.hours(profile.clock))
    return (contract for contract in contracts if contract.closes(profile) > now)


def last_closure(profile: MarketProfile, day: date) -> datetime:
    """When a delivery day's trading is over."""
    return Contract(profile.day(day).end - HOUR).closes(profile)


def parse_contract(profile: MarketProfile, day: date, text: str) -> Contract:
    """Hours on the clock, like `10-11` or `22-02`. `+1` ends it on the next day; `A` or `B` picks a pass."""
    found = _SPAN.fullmatch(" ".join(text.upper().split()))
    if not found or found[1].zfill(2) == found[3].zfill(2) + (found[5] or ""):
        raise UserError(msg("“{text}” is not a contract. Write it like 10:00-11:00.", text=excerpt(text)))
    start, stop = int(found[1]), int(found[3]) or 24  # the next day's 00:00 is this day's 24:00
    last_day = day + ONE_DAY if (found[5] and int(found[3])) or stop <= start else day
    one_hour = last_day == day and stop == start + 1
    first = _hour(profile, day, start, found[2] or (found[4] if one_hour else ""))
    last = _hour(profile, last_day, stop - 1, found[4] or (found[2] if one_hour else ""))
    if last.end <= first.start:
        raise UserError(msg("“{text}” is not a contract. Write it like 10:00-11:00.", text=excerpt(text)))
    return Contract(first.start, (last.end - first.start) // HOUR)


def parse_until(profile: MarketProfile, now: datetime, text: str) -> datetime:
    """`14:30` is today's. In a doubled hour it is the first pass that is still to come."""
    found = re.fullmatch(r"(?:(\S{10})[ T])?([01]?[0-9]|2[0-3]):([0-5][0-9])", text.strip())
    if not found:
        raise UserError(
            msg("“{text}” is not a time. Write it like 14:30 or 2026-10-24 14:30.", text=excerpt(text))
        )
    day = parse_day(found[1]) if found[1] else profile.date_of(now)
    first, second = (
        instant(day, time(int(found[2]), int(found[3]), fold=fold), profile.clock) for fold in (0, 1)
    )
    return first if first > now else max(first, second)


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

"""What the continuous markets trade: runs of time, counted in UTC so that clock changes are ordinary."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import Self
from zoneinfo import ZoneInfo

from terminal.errors import UserError
from terminal.market.amounts import hours
from terminal.market.blocks import DAY_MINUTES
from terminal.market.calendar import ONE_DAY, DeliveryDay, Interval, clock_text, instant, parse_day
from terminal.market.products import BASE, Product, products_ahead
from terminal.market.profile import MarketProfile
from terminal.market.rules import BILATERAL, INTRADAY, BilateralRules, ContinuousRules, IntradayRules
from terminal.text import Message, excerpt, msg

HOUR, MINUTE = timedelta(hours=1), timedelta(minutes=1)

_LISTED = (3, 2, 3, 2, 1, 2)  # days, weeks, months, quarters, half-years and years
_CLOCK = r"([0-9]{1,2})(?::(00|15|30|45))? ?([AB]?)"
_SPAN = re.compile(rf"{_CLOCK} ?[-–] ?{_CLOCK} ?(\+1)?")


@dataclass(frozen=True, slots=True, order=True)
class Contract:
    """An intraday interval or block; or with a `shape`, a product, which delivers in some of its hours."""

    start: datetime
    hours: int = 1
    shape: str = ""
    minutes: int = 0  # a contract shorter than an hour has these, and no `hours`
    market: str = ""  # its id; by default `bilateral` for a product, and otherwise `intraday`

    def __post_init__(self) -> None:
        if not self.market:
            object.__setattr__(self, "market", BILATERAL if self.shape else INTRADAY)

    @classmethod
    def of(cls, product: Product, profile: MarketProfile) -> Self:
        start, end = profile.day(product.first_day).start, profile.day(product.last_day).end
        return cls(start, (end - start) // HOUR, product.shape)

    @classmethod
    def between(cls, start: datetime, end: datetime, market: str) -> Self:
        whole_hours, minutes = divmod((end - start) // MINUTE, 60)
        return cls(start, whole_hours, minutes=minutes, market=market)

    def rules(self, profile: MarketProfile) -> ContinuousRules:
        return profile.market(ContinuousRules, self.market)

    def product(self, profile: MarketProfile) -> Product | None:
        return Product(self.day(profile), self.last_day(profile), self.shape) if self.shape else None

    def delivered_hours(self, profile: MarketProfile) -> Decimal:
        if product := self.product(profile):
            return Decimal(product.hours(profile.clock))
        return hours(self.minutes) if self.minutes else Decimal(self.hours)

    @property
    def end(self) -> datetime:
        return self.start + self.hours * HOUR + self.minutes * MINUTE

    @property
    def is_block(self) -> bool:
        return self.hours > 1 and not self.shape

    @property
    def resolution(self) -> int:
        return self.minutes or 60

    def is_regular(self, most_hours: int) -> bool:
        """Whole hours from a full hour, or one interval of the day's quarters or halves."""
        length_fits = 1 <= self.hours <= most_hours if not self.minutes else self.hours == 0
        return (
            length_fits
            and self.minutes in (0, 15, 30)
            and self.start.timestamp() % (self.resolution * 60) == 0
        )

    def parts(self) -> list[Self]:
        """Each hour of a block, as a contract of its own. Any other intraday contract is its only part."""
        if not self.is_block:
            return [self]
        return [replace(self, start=self.start + number * HOUR, hours=1) for number in range(self.hours)]

    def intervals(self, profile: MarketProfile, day: date) -> range:
        """The base intervals of `day` that it spans."""
        return profile.day(day).numbers(self.start, self.end, profile.base_minutes)

    def opens(self, profile: MarketProfile) -> datetime:
        if self.shape:
            year = self.last_day(profile).year - profile.market(BilateralRules).years_ahead
            return profile.day(date(year, 1, 1)).start
        rules = profile.market(IntradayRules, self.market)
        return instant(self.last_day(profile) - ONE_DAY, rules.opens, profile.clock)

    def closes(self, profile: MarketProfile) -> datetime:
        if self.shape:
            return instant(self.day(profile) - ONE_DAY, profile.market(BilateralRules).closes, profile.clock)
        return self.start - profile.market(IntradayRules, self.market).close_minutes * MINUTE

    def is_open(self, profile: MarketProfile, now: datetime) -> bool:
        return self.opens(profile) <= now < self.closes(profile)

    def day(self, profile: MarketProfile) -> date:
        return profile.date_of(self.start)

    def last_day(self, profile: MarketProfile) -> date:
        return profile.date_of(self.end - MINUTE)

    def span(self, profile: MarketProfile) -> str:
        """Like `10:00–10:15`, `03:00–04:00 B` or `22:00–02:00 +1`; `parse_contract` reads it back."""
        return _span(self, profile.clock)

    def label(self, profile: MarketProfile) -> Message | str:
        if product := self.product(profile):
            return product.label
        one_of_several = len(profile.markets_of(IntradayRules)) > 1
        return f"{self.day(profile)} {self.span(profile)}" + (f" ({self.market})" if one_of_several else "")


@lru_cache(maxsize=4096)
def _span(contract: Contract, clock: ZoneInfo) -> str:
    def interval_at(moment: datetime) -> tuple[date, Interval]:
        day = DeliveryDay(moment.astimezone(clock).date(), clock)
        return day.date, day.intervals(minutes)[(moment - day.start) // (minutes * MINUTE)]

    minutes = contract.minutes if contract.minutes in (15, 30) else 60
    (first_day, first), (last_day, last) = interval_at(contract.start), interval_at(contract.end - MINUTE)
    opening = f"{clock_text(first.clock_start)} {first.repeat if contract.is_block else ''}".rstrip()
    next_day = "+1" if last_day > first_day else ""
    return " ".join(filter(None, (f"{opening}–{clock_text(last.clock_end)}", last.repeat, next_day)))


def listed_contracts(
    profile: MarketProfile, rules: ContinuousRules, now: datetime, shape: str = BASE
) -> list[Contract]:
    """Every open interval; or in a bilateral market, a shape's next few products of each length."""
    today = profile.date_of(now)
    if isinstance(rules, IntradayRules):
        days = (today, today + ONE_DAY)
        listed = [c for day in days for m in rules.minutes for c in contracts_of(profile, rules, day, m)]
        listed.sort(key=lambda contract: (contract.start, -contract.resolution))
    else:
        listed = [
            contract
            for products, count in zip(products_ahead(today, shape), _LISTED, strict=True)
            for contract in islice(_still_to_close(profile, now, products), count)
        ]
    return [contract for contract in listed if contract.is_open(profile, now)]


def contracts_of(profile: MarketProfile, rules: IntradayRules, day: date, minutes: int) -> list[Contract]:
    return [Contract.between(i.start, i.end, rules.id) for i in profile.day(day).intervals(minutes)]


def _still_to_close(profile: MarketProfile, now: datetime, products: Iterable[Product]) -> Iterator[Contract]:
    contracts = (Contract.of(product, profile) for product in products if product.hours(profile.clock))
    return (contract for contract in contracts if contract.closes(profile) > now)


def last_closure(profile: MarketProfile, rules: IntradayRules, day: date) -> datetime:
    """When a delivery day's trading is over."""
    return profile.day(day).end - (min(rules.minutes) + rules.close_minutes) * MINUTE


def parse_contract(profile: MarketProfile, day: date, text: str, market: str = INTRADAY) -> Contract:
    """Times on the clock, like `10-11`, `10:15-10:30` or `22-02`.

    `+1` ends it on the next day, and `A` or `B` picks a pass through a doubled hour.
    """
    unreadable = UserError(msg("“{text}” is not a contract. Write it like 10:00-11:00.", text=excerpt(text)))
    if not (found := _SPAN.fullmatch(" ".join(text.upper().split()))):
        raise unreadable
    start, stop = (int(found[group]) * 60 + int(found[group + 1] or 0) for group in (1, 4))
    if start == stop and not found[7]:
        raise unreadable
    next_day = bool(found[7] and stop) or 0 < stop <= start
    stop = stop or DAY_MINUTES  # the next day's 00:00 is this day's 24:00
    minutes = 15 if start % 60 or stop % 60 else 60
    one_hour = not next_day and start // 60 == (stop - 1) // 60
    first = _interval(profile, day, start, minutes, found[3] or (found[6] if one_hour else ""))
    last_day = day + ONE_DAY if next_day else day
    last = _interval(profile, last_day, stop - minutes, minutes, found[6] or (found[3] if one_hour else ""))
    contract = Contract.between(first.start, last.end, market)
    if last.end <= first.start or not contract.is_regular(contract.hours):
        raise unreadable
    return contract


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


def _interval(profile: MarketProfile, day: date, clock_start: int, minutes: int, repeat: str) -> Interval:
    passes: Sequence[Interval] = [
        interval
        for interval in profile.day(day).intervals(minutes)
        if interval.clock_start == clock_start and repeat in ("", interval.repeat)
    ]
    hour = clock_start - clock_start % 60
    named = f"{clock_text(hour)}–{clock_text(hour + 60)} {repeat}".rstrip()
    if not passes:
        raise UserError(msg("{day} has no hour {hour}.", day=day, hour=named))
    if len(passes) > 1:
        raise UserError(msg("{day} has the hour {hour} twice. Add A or B to say which.", day=day, hour=named))
    return passes[0]

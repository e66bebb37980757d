"""What a bilateral contract delivers: constant power, in some hours of the week, over a run of days."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import count
from zoneinfo import ZoneInfo

from terminal.errors import UserError
from terminal.market.amounts import rounded
from terminal.market.calendar import ONE_DAY, DeliveryDay
from terminal.market.offer import Side
from terminal.text import Message, excerpt, msg

BASE = "base"

_ALL, _NONE = range(24), range(0)
# Clock hours on weekdays and at weekends. They are not in the market profile: a contract names its
# shape, and must mean the same for as long as it runs.
SHAPES = {
    BASE: (msg("Base, Mon–Sun"), _ALL, _ALL),
    "base-weekdays": (msg("Base, Mon–Fri"), _ALL, _NONE),
    "peak": (msg("Peak 06–22, Mon–Sun"), range(6, 22), range(6, 22)),
    "peak-weekdays": (msg("Peak 06–22, Mon–Fri"), range(6, 22), _NONE),
    "eu-peak": (msg("EU peak 08–20, Mon–Fri"), range(8, 20), _NONE),
    "evening": (msg("Evening 16–21, Mon–Sun"), range(16, 21), range(16, 21)),
    "off-peak": (msg("Off-peak"), (*range(6), 22, 23), _ALL),
}

_RUN = re.compile(r"([0-9]{1,2})(?::00)? ?[-–] ?([0-9]{1,2})(?::00)?")
_SATURDAY = 5
_STANDARD_MONTHS = (1, 3, 6, 12)
_LONGEST = timedelta(days=25 * 366)


def parse_shape(text: str) -> str:
    """A shape's name, or any run of hours like `08-17`, spelt in the one way that identifies it."""
    if text in SHAPES:
        return text
    found = _RUN.fullmatch(text.strip())
    if not found or not int(found[1]) < int(found[2]) <= 24:
        raise UserError(
            msg("“{text}” is not a delivery profile. Write its hours like 08-17.", text=excerpt(text))
        )
    hours = range(int(found[1]), int(found[2]))
    named = (name for name, (_, weekdays, weekends) in SHAPES.items() if weekdays == weekends == hours)
    return next(named, f"{hours.start:02}-{hours.stop:02}")


def shape_label(shape: str) -> Message:
    return SHAPES[shape][0] if shape in SHAPES else msg("Hours {hours}", hours=shape.replace("-", "–"))


def months_later(day: date, months: int) -> date:
    """The same day of a later month; where that month is too short, the first of the next."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    first = date(year, month + 1, 1)
    later = first + (day.day - 1) * ONE_DAY
    return later if later.month == first.month else later.replace(day=1)


@dataclass(frozen=True, slots=True, order=True)
class Product:
    first_day: date
    last_day: date
    shape: str = BASE

    @property
    def period(self) -> str:
        return (
            str(self.first_day) if self.first_day == self.last_day else f"{self.first_day} – {self.last_day}"
        )

    @property
    def label(self) -> Message:
        return msg("{period}, {shape}", period=self.period, shape=shape_label(self.shape))

    @property
    def lasts_a_month(self) -> bool:
        return self.last_day + ONE_DAY >= months_later(self.first_day, 1)

    @property
    def is_standard(self) -> bool:
        """A calendar day, week, month, quarter, half-year or year."""
        return any(next(products) == self for products in products_ahead(self.first_day, self.shape))

    def delivers(self, day: DeliveryDay, minutes: int) -> list[bool]:
        """For each interval of the day. Both passes of a doubled hour count."""
        clock_hours = (
            _clock_hours(self.shape, day.date) if self.first_day <= day.date <= self.last_day else ()
        )
        return [interval.clock_start // 60 in clock_hours for interval in day.intervals(minutes)]

    def intervals(self, day: DeliveryDay, minutes: int) -> list[int]:
        """The numbers of those in which it delivers."""
        return [number for number, on in enumerate(self.delivers(day, minutes), 1) if on]

    def hours(self, zone: ZoneInfo) -> int:
        return _hours(self, zone)

    def check(self, zone: ZoneInfo) -> None:
        if parse_shape(self.shape) != self.shape:
            raise UserError(msg("Name this delivery profile “{name}”.", name=parse_shape(self.shape)))
        if self.first_day > self.last_day:
            raise UserError(msg("The first day is after the last day."))
        if self.last_day - self.first_day > _LONGEST:
            raise UserError(msg("A contract runs for at most 25 years."))
        if not self.hours(zone):
            raise UserError(msg("This delivery profile has no hour in that period."))


def _clock_hours(shape: str, day: date) -> Sequence[int]:
    if shape in SHAPES:
        return SHAPES[shape][2] if day.weekday() >= _SATURDAY else SHAPES[shape][1]
    return range(*map(int, shape.split("-")))


@lru_cache(maxsize=1024)
def _hours(product: Product, zone: ZoneInfo) -> int:
    total = 0
    for offset in range((product.last_day - product.first_day).days + 1):
        day = DeliveryDay(product.first_day + offset * ONE_DAY, zone)
        is_ordinary = day.count(60) == 24  # quick to count, which matters over years
        total += len(_clock_hours(product.shape, day.date)) if is_ordinary else sum(product.delivers(day, 60))
    return total


def products_ahead(day: date, shape: str) -> list[Iterator[Product]]:
    """The standard products from `day` on: an endless series for each length, shortest first."""

    def days(first: date, length: int) -> Iterator[Product]:
        starts = (first + offset * ONE_DAY for offset in count(0, length))
        return (Product(start, start + (length - 1) * ONE_DAY, shape) for start in starts)

    def months(length: int) -> Iterator[Product]:
        starts = (months_later(date(day.year, 1, 1), offset) for offset in count(0, length))
        return (
            Product(start, months_later(start, length) - ONE_DAY, shape) for start in starts if start >= day
        )

    return [days(day, 1), days(day + (-day.weekday() % 7) * ONE_DAY, 7), *map(months, _STANDARD_MONTHS)]


def compensation(at_fault: Side, energy: Decimal, price: Decimal, equivalent_price: Decimal) -> Decimal:
    """What the party at fault owes for ending a contract: the other's loss, if there is one."""
    return rounded(max(at_fault.sign * (equivalent_price - price) * energy, Decimal(0)))


def equal_shares(amount: Decimal, parts: int) -> list[Decimal]:
    """They add up to `amount`; the odd cents go to the first."""
    cents, odd = divmod(int(amount * 100), max(parts, 1))
    return [Decimal(cents + (place < odd)).scaleb(-2) for place in range(parts)]

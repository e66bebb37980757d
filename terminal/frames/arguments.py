"""A caller's days, sides, numbers and files, in whatever form they are given. It needs no pandas."""

import os
from contextlib import suppress
from datetime import UTC, date, datetime, time
from decimal import Decimal, InvalidOperation
from enum import StrEnum
from numbers import Real
from pathlib import Path
from typing import TypeVar

from terminal.errors import UserError
from terminal.files import MAX_FILE_BYTES, read_file
from terminal.market.amounts import RATE_PLACES, checked_rate, parse_typed, rounded
from terminal.market.calendar import checked_day, parse_day
from terminal.market.offer import STEP_TYPES, Side
from terminal.market.profile import MarketProfile
from terminal.sheets.reading.cells import without_noise
from terminal.shipped import load_profile
from terminal.text import excerpt, msg

Day = date | str  # a datetime and a Timestamp are dates too
Number = float | Decimal | str
File = str | os.PathLike[str] | bytes  # its name, or its content

_Choice = TypeVar("_Choice", bound=StrEnum)

_LARGEST = 10**15
_SINGLE_NOISE = Decimal(2) ** -22  # the last two bits of a float32, as forecasting models give them
_LONGEST_DATE = len("2026-10-25")


def profile_of(market: str) -> MarketProfile:
    return load_profile(str(market).strip().lower())


def day_of(day: object, profile: MarketProfile) -> date:
    """A delivery day, given as text, a date or a time stamp."""
    if isinstance(day, datetime) and day == day:  # NaT is a datetime that differs from itself
        return _day_of_moment(day, profile)
    if isinstance(day, date) and not isinstance(day, datetime):
        return checked_day(day)
    text = str(day).strip()
    with suppress(ValueError):
        return _day_of_moment(datetime.fromisoformat(text), profile)
    if len(text) > _LONGEST_DATE:
        return parse_day(text)
    from terminal.feeds.values import read_day  # the feeds are slow to load

    return read_day(text)


def _day_of_moment(moment: datetime, profile: MarketProfile) -> date:
    """Midnight names the day that it starts, on the caller's clock or on the market's."""
    own = checked_day(moment.date())
    if moment.tzinfo is None or moment.time() == time():
        return own
    markets = profile.date_of(moment)
    if markets != own and moment != profile.day(markets).start:
        raise UserError(
            msg(
                "{time} is on {day} by the market's clock. Give the delivery day as a date.",
                time=moment,
                day=markets,
            )
        )
    return checked_day(markets)


def side_of(side: str) -> Side:
    try:
        return Side(str(side).strip().lower())
    except ValueError:
        raise UserError(msg("“{text}” is not a side. Write buy or sell.", text=excerpt(str(side)))) from None


def amount_of(number: object, places: int) -> Decimal:
    """The decimal that a number stands for. Binary noise goes, as in 0.1 + 0.2; real decimals stay.

    `places` are the decimals that such an amount should have. Nothing is rounded to them but noise.
    """
    if isinstance(number, str):
        return without_noise(parse_typed(number, places))
    if isinstance(number, Real | Decimal):
        with suppress(InvalidOperation):  # True, or a fraction
            value = Decimal(str(number))  # a float32 is written with just the digits that it holds
            if value.is_finite() and abs(value) < _LARGEST:
                near, is_single = rounded(value, places), str(getattr(number, "dtype", "")) == "float32"
                is_noise = is_single and abs(near - value) <= abs(value) * _SINGLE_NOISE
                return near if is_noise else without_noise(value)
    raise UserError(msg("“{text}” is not a number. Give one like 12.5.", text=excerpt(str(number))))


def minutes_of(minutes: object) -> int:
    for length in STEP_TYPES:
        if str(minutes).strip() in (f"{length}", f"{length}.0"):
            return length
    raise UserError(msg("An interval lasts 15, 30 or 60 minutes, not “{text}”.", text=excerpt(str(minutes))))


def rate_of(rate: object) -> Decimal:
    return checked_rate(amount_of(rate, RATE_PLACES))


def content_of(file: File, limit: int = MAX_FILE_BYTES) -> bytes:
    if isinstance(file, bytes | bytearray):
        return bytes(file)
    if not isinstance(file, str | os.PathLike):
        raise UserError(msg("Give a file's name or its bytes, not a {kind}.", kind=type(file).__name__))
    return read_file(Path(os.path.expanduser(file)), limit)  # noqa: PTH111 (never raises)


def id_of(number: object) -> int:
    """The id of an order, an auction or a contract."""
    if not str(number).isascii() or not str(number).isdecimal() or len(str(number)) > 9:
        raise UserError(msg("“{text}” is not an id. Give a whole number.", text=excerpt(str(number))))
    return int(str(number))


def moment_of(moment: object, profile: MarketProfile) -> datetime:
    """A day with a time. Without a time zone it is on the market's clock."""
    text = str(moment).strip()
    with suppress(ValueError):
        if len(text) > _LONGEST_DATE:
            given = datetime.fromisoformat(text)
            checked_day(given.date())
            fold = getattr(moment, "fold", 0)
            return given.replace(tzinfo=given.tzinfo or profile.clock, fold=fold).astimezone(UTC)
    raise UserError(msg("“{text}” is not a time. Write it like 2026-10-24T09:00.", text=excerpt(text)))


def choice_of(text: object, kind: type[_Choice]) -> _Choice:
    for member in kind:
        if member.casefold() == str(text).strip().casefold():
            return member
    raise UserError(
        msg("“{text}” is none of these: {known}.", text=excerpt(str(text)), known=", ".join(kind))
    )

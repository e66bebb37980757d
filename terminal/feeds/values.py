"""The single values of a published file: amounts, interval numbers, days, instants and currencies."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal

from terminal.feeds.faults import Cause, FeedError
from terminal.market.amounts import MONEY_PLACES, fits, rounded
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.prices import EURO
from terminal.market.profile import MarketProfile
from terminal.sheets.options import DateOrder
from terminal.sheets.reading.cells import Cell, cell_text, folded, quoted
from terminal.sheets.reading.numbers import readings
from terminal.text import excerpt, msg

MAX_AMOUNT = 10_000_000
_RESOLUTIONS = {"PT15M": 15, "PT30M": 30, "PT60M": 60, "PT1H": 60}
_POSITION = re.compile(r"'?\+?([0-9]{1,6})(?:[.,]0{0,2})?")
_YEAR_FIRST = re.compile(r"(?<![0-9])([0-9]{4})[-./]([0-9]{1,2})[-./]([0-9]{1,2})(?![0-9])")
_YEAR_LAST = re.compile(r"(?<![0-9])([0-9]{1,2})([-./])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})(?![0-9])")


def read_amount(cell: Cell, marks: Collection[str] = (".",)) -> Decimal:
    """`marks` are the decimal marks that the file proves; only a number like `1,234` depends on them."""
    text = cell_text(cell)
    if not text.strip("-–— "):  # in a sheet of bids a dash is zero; here it is a figure that is not known
        raise FeedError(msg("A figure is missing. Download the file again."), Cause.INCOMPLETE)
    found = readings(cell)
    values = set(found.values())
    if len(values) > 1:
        values = {value for mark, value in found.items() if mark in marks}
    if len(values) != 1:
        raise _no_amount(cell)
    return checked_amount(values.pop())


def checked_amount(value: Decimal) -> Decimal:
    if abs(value) > MAX_AMOUNT:
        raise _no_amount(value)
    return rounded(value) if fits(value, MONEY_PLACES) else value


def _no_amount(cell: Cell) -> FeedError:
    return FeedError(msg("“{text}” is not a price or a rate. Use the file as published.", text=quoted(cell)))


def read_position(cell: Cell) -> int:
    if (match := _POSITION.fullmatch(cell_text(cell))) and int(match[1]):
        return int(match[1])
    raise FeedError(msg("“{text}” is not an interval number. They count from 1.", text=quoted(cell)))


def read_resolution(code: str) -> int:
    if minutes := _RESOLUTIONS.get(code.upper()):
        return minutes
    raise FeedError(msg("The resolution “{text}” is not PT15M, PT30M or PT60M.", text=excerpt(code)))


def read_day(text: str, order: DateOrder | None = None) -> date:
    """The date within `text`. `order` is the publisher's, and settles one like 03/04/2026."""
    found = _days_within(text)
    if len(set(found.values())) > 1:
        if order is None:
            one, other = found.values()
            raise FeedError(
                msg(
                    "The date in “{text}” could be {one} or {other}. Write it year first.",
                    text=excerpt(text, 80),
                    one=one,
                    other=other,
                )
            )
        return found[order]
    if not found:
        raise FeedError(msg("“{text}” holds no date. Write it like 2026-10-25.", text=excerpt(text, 80)))
    return found.popitem()[1]


def _days_within(text: str) -> dict[DateOrder, date]:
    parts: dict[DateOrder, tuple[str, str, str]] = {}
    if match := _YEAR_FIRST.search(text):
        parts["month-first"] = match[1], match[2], match[3]
    elif match := _YEAR_LAST.search(text):
        year = match[4] if len(match[4]) == 4 else f"20{match[4]}"
        parts["day-first"] = year, match[3], match[1]
        if match[2] != ".":  # nobody who writes dots puts the month first
            parts["month-first"] = year, match[1], match[3]
    days = {}
    for order, numbers in parts.items():
        with suppress(ValueError):
            if FIRST_DAY <= (day := date(*map(int, numbers))) <= LAST_DAY:
                days[order] = day
    return days


def read_instant(text: str) -> datetime:
    """In UTC, which is also what one without an offset is taken to be."""
    with suppress(ValueError):
        moment = datetime.fromisoformat(text.upper())
        if FIRST_DAY <= moment.date() <= LAST_DAY:
            return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    raise FeedError(msg("“{text}” is not a time like 2026-10-24T22:00Z.", text=excerpt(text)))


def read_currency(text: str, profile: MarketProfile) -> str:
    name = folded(text)
    if name in ("lei", "leu"):
        return profile.currency
    if name in ("euro", "€"):
        return EURO
    if re.fullmatch("[a-z]{3}", name):
        return name.upper()
    raise FeedError(
        msg("“{text}” is not a currency. Name {home} or EUR.", text=excerpt(text), home=profile.currency)
    )

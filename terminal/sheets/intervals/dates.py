"""Dates, however they are spelt."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache

from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.sheets.options import DateOrder

_MONTHS = "jan|ian feb mar apr may|mai jun|iun jul|iul aug sep oct nov|noi dec".split()  # noqa: SIM905
_MONTH_ENDS = "r?uary|r?uarie|ch|tie|il|ilie|i?e|y|ust|t|t?emb(?:er|rie)|i?embrie|om?b(?:er|rie)"
_MONTH = rf"(?:{'|'.join(_MONTHS)})(?:{_MONTH_ENDS})?"
_YEAR = "[0-9]{4}|[0-9]{2}"
DATE = re.compile(
    rf"(?<![0-9:])(?:(?P<year>[0-9]{{4}})[-./](?P<month>[0-9]{{1,2}}|{_MONTH})[-./](?P<day>[0-9]{{1,2}})"
    rf"|(?P<first>[0-9]{{1,2}})(?P<mark>[-./])(?P<second>[0-9]{{1,2}})(?P=mark)(?P<last>{_YEAR})"
    rf"|(?P<named_day>[0-9]{{1,2}})[-./ ]?(?P<name>{_MONTH})\.?[-./ ]?(?P<named_year>{_YEAR}))"
    r"(?![0-9]|:(?![0-9]{2}:))"
)
_MONTH_FIRST = re.compile(rf"\b({_MONTH})\.?[- ]([0-9]{{1,2}})(?:st|nd|rd|th)?[-, ]+([0-9]{{4}})")
_YEARLESS = re.compile(rf"\b[0-9]{{1,2}}[- ]{_MONTH}\b(?![-. ]+[0-9])")
_MONTH_OF_YEAR = re.compile(
    rf"(?<![a-z])({_MONTH})[-. _]*(20[0-9]{{2}})\b"
    r"|(?<![0-9./-])([01]?[0-9])[./-](20[0-9]{2})\b"
    r"|(?<![0-9./-])(20[0-9]{2})-([01][0-9])(?![0-9-])"
)
_EITHER_WAY = re.compile(rf"(?<![0-9:/-])([0-9]{{1,2}})[/-]([0-9]{{1,2}})[/-]({_YEAR})(?![0-9:])")
_HALF_DAY = re.compile(r"[0-9] ?[ap]\.?m\b", re.IGNORECASE)
_SERIAL_ZERO = date(1899, 12, 30)


def day_before_month(text: str) -> str:
    """`14 jul 2026` for `jul 14, 2026`."""
    return _MONTH_FIRST.sub(r"\2 \1 \3", text)


@lru_cache(maxsize=4096)
def day_of(text: str, order: DateOrder) -> date | None:
    """The date that `DATE` found in `text`. Nobody who writes dots puts the month first."""
    if not (match := DATE.match(text)):
        return None
    if match["year"]:
        return _date(int(match["year"]), _month(match["month"]), int(match["day"]))
    if match["name"]:
        return _date(int(match["named_year"]), _month(match["name"]), int(match["named_day"]))
    day, month = int(match["first"]), int(match["second"])
    if order == "month-first" and match["mark"] != ".":
        day, month = month, day
    return _date(int(match["last"]), month, day)


def serial_day(number: int) -> date | None:
    """A spreadsheet's count of days, which a date shows when it loses its format."""
    if (FIRST_DAY - _SERIAL_ZERO).days <= number <= (LAST_DAY - _SERIAL_ZERO).days:
        return _SERIAL_ZERO + timedelta(number)
    return None


def days_named(words: str, year: int | None, order: DateOrder = "day-first") -> list[date]:
    """`year` is that of a date like `10 iunie`, which names none. Without it, such a date is passed over."""
    words = day_before_month(words)
    words = _YEARLESS.sub(rf"\g<0> {year}", words) if year else words
    texts = (match[0] for match in DATE.finditer(words))
    found = (day_of(t, order) or day_of(t, "day-first") or day_of(t, "month-first") for t in texts)
    return [day for day in found if day]


def months_named(words: str) -> set[date]:
    """The first days of the months that are named without a day, like `iulie 2026`."""
    found = _MONTH_OF_YEAR.findall(without_days(day_before_month(words)))
    months = (
        _date(int(a or b or c), _month(name or before or after), 1) for name, a, before, b, c, after in found
    )
    return {month for month in months if month}


def without_days(words: str) -> str:
    return DATE.sub(" | ", words)


def possible_orders(texts: Iterable[str]) -> dict[DateOrder, set[date]]:
    """The orders that a column's dates like 03/04/2026 allow, each with the days that it gives."""
    joined = "\n".join(text for text in texts if "/" in text or "-" in text[1:3])
    parts = {tuple(map(int, found)) for found in set(_EITHER_WAY.findall(joined))}
    orders: dict[DateOrder, set[date]] = {
        "day-first": {day for a, b, year in parts if (day := _date(year, b, a))},
        "month-first": {day for a, b, year in parts if (day := _date(year, a, b))},
    }
    first, second = orders.values()
    if len(first) != len(second):
        is_month_first = len(second) > len(first)
    elif first == second:
        is_month_first = False
    elif _run_on(first) != _run_on(second):
        is_month_first = _run_on(second)
    elif _HALF_DAY.search(joined):
        is_month_first = True
    else:
        return orders
    return {"month-first": second} if is_month_first else {"day-first": first}


def _run_on(days: set[date]) -> bool:
    """Whether they follow each other. Read the other way, such dates are a month apart."""
    return (max(days) - min(days)).days == len(days) - 1


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next(number for number, names in enumerate(_MONTHS, 1) if re.match(names, text))


def _date(year: int, month: int, day: int) -> date | None:
    try:
        found = date(year + 2000 if year < 100 else year, month, day)
    except ValueError:
        return None
    return found if FIRST_DAY <= found <= LAST_DAY else None

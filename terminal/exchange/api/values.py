"""Refuses values that no request can mean, such as NaN or the year 9999, before any handler meets them."""

import re
from dataclasses import fields, is_dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from terminal.exchange.api.interface import Refusal
from terminal.market.calendar import checked_day
from terminal.text import msg

_LARGEST_NUMBER = 2**31 - 1
_LONGEST_TEXT = 10_000
_MOST_ITEMS = 200
_DEEPEST = 12
_COLLECTIONS = (tuple, dict)
_UNSTORABLE = re.compile(r"[\0\ud800-\udfff]")


def check_values(value: object, name: str = "", depth: int = 0, most: int = _MOST_ITEMS) -> None:
    """A field whose list may be longer than usual says so in its metadata, under `most`."""
    if value is None:
        return
    if not _is_sound(value, most) or depth > _DEEPEST:
        raise Refusal(msg("The value of “{name}” is too large, or is no value of its kind.", name=name))
    kind: type = type(value)
    for field, longest in _fields_of(kind):
        check_values(getattr(value, field), field, depth + 1, longest)
    if isinstance(value, date):
        checked_day(value.date() if isinstance(value, datetime) else value)
    elif isinstance(value, _COLLECTIONS):
        for item in (*value, *value.values()) if isinstance(value, dict) else value:
            check_values(item, name, depth + 1)


@cache
def _fields_of(kind: type) -> list[tuple[str, int]]:
    return [(f.name, f.metadata.get("most", _MOST_ITEMS)) for f in fields(kind)] if is_dataclass(kind) else []


def _is_sound(value: object, most: int) -> bool:
    if isinstance(value, str):
        return len(value) <= _LONGEST_TEXT and not _UNSTORABLE.search(value)
    if isinstance(value, int):
        return abs(value) <= _LARGEST_NUMBER
    if isinstance(value, Decimal):
        return value.is_finite() and abs(value.adjusted()) <= 40 and len(value.as_tuple().digits) <= 40
    if isinstance(value, datetime):
        return value.tzinfo is not None
    return not isinstance(value, _COLLECTIONS) or len(value) <= most

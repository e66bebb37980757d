"""Refuses values that no request can mean, such as NaN or the year 9999, before any handler meets them."""

from dataclasses import fields, is_dataclass
from datetime import date, datetime
from decimal import Decimal

from terminal.exchange.api.interface import Refusal
from terminal.market.calendar import checked_day
from terminal.text import msg

_LARGEST_NUMBER = 2**31 - 1
_LONGEST_TEXT = 10_000
_MOST_ITEMS = 200
_DEEPEST = 12


def check_values(value: object, name: str = "", depth: int = 0, most: int = _MOST_ITEMS) -> None:
    """A field whose list may be longer than usual says so in its metadata, under `most`."""
    if not _is_sound(value, most) or depth > _DEEPEST:
        raise Refusal(msg("The value of “{name}” is too large, or is no value of its kind.", name=name))
    if isinstance(value, date):
        checked_day(value.date() if isinstance(value, datetime) else value)
    elif is_dataclass(value):
        for field in fields(value):
            check_values(
                getattr(value, field.name), field.name, depth + 1, field.metadata.get("most", _MOST_ITEMS)
            )
    elif isinstance(value, tuple | dict):
        for item in (*value, *value.values()) if isinstance(value, dict) else value:
            check_values(item, name, depth + 1)


def _is_sound(value: object, most: int) -> bool:
    match value:
        case Decimal():
            return value.is_finite() and abs(value.adjusted()) <= 40 and len(value.as_tuple().digits) <= 40
        case int():
            return abs(value) <= _LARGEST_NUMBER
        case str():
            return len(value) <= _LONGEST_TEXT and not any(
                c == "\0" or "\ud800" <= c <= "\udfff" for c in value
            )
        case datetime():
            return value.tzinfo is not None
        case tuple() | dict():
            return len(value) <= most
    return True

"""The fields that sessions of every market are made of. A fault names the way to its field."""

from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from enum import StrEnum
from typing import Any, TypeVar

from terminal.errors import UserError
from terminal.market.amounts import parse_plain
from terminal.matching.json_fields import (
    UnreadableField,
    as_amount,
    as_list,
    as_object,
    as_text,
    read_field,
    shown_value,
)
from terminal.text import Message, excerpt, msg

_MAX_EXPONENT = 40  # past it, a number is not even written out to be checked

_Value = TypeVar("_Value")
_Default = TypeVar("_Default")
_Word = TypeVar("_Word", bound=StrEnum)


class BrokenSession(UserError):
    """The file is not a session."""


class _Repeating(dict[str, Any]):
    """A JSON object that gave a key twice."""

    key: str


def json_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """For the parser, which would keep a key's last value and say nothing."""
    entry = dict(pairs)
    if len(entry) < len(pairs):
        entry = _Repeating(entry)
        entry.key = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return entry


def read_optional(
    entry: Any, key: str, read: Callable[[str, object], _Value], default: _Default
) -> _Value | _Default:
    """`entry` is known to be an object."""
    value = entry.get(key)
    return default if value is None or value == "" else read(key, value)


def read_each(document: object, key: str, read: Callable[[Any], _Value]) -> list[_Value]:
    values: list[_Value] = []
    for number, entry in enumerate(read_field(document, key, as_list), 1):
        try:
            values.append(read(entry))
        except (UnreadableField, BrokenSession) as error:
            raise BrokenSession(
                msg("Entry {number} of “{key}”: {fault}", number=number, key=key, fault=_fault(error))
            ) from None
    return values


def nested(read: Callable[[dict[str, Any]], _Value]) -> Callable[[str, object], _Value]:
    """A reader of a field that is an object itself."""

    def read_inside(key: str, value: object) -> _Value:
        entry = as_object(key, value)
        try:
            if isinstance(entry, _Repeating):
                raise given_twice(entry.key)
            return read(entry)
        except UnreadableField as error:
            raise UnreadableField(msg("in “{key}”, {fault}", key=excerpt(key), fault=error.fault)) from None

    return read_inside


def given_twice(name: str) -> UnreadableField:
    return UnreadableField(msg("“{name}” is given twice.", name=excerpt(name)))


def as_name(key: str, value: object) -> str:
    """Trimmed, or a stray space would make one party into two."""
    return as_text(key, value.strip() if isinstance(value, str) else value)


def as_number(key: str, value: object) -> Decimal:
    amount = as_amount(key, value)
    # A bare JSON number can be far larger or finer than a quoted one.
    if isinstance(value, str) or (
        abs(amount.adjusted()) < _MAX_EXPONENT and parse_plain(f"{amount:f}") is not None
    ):
        return amount
    raise UnreadableField(
        msg("“{key}” must be a number like 12.5, not {value}.", key=key, value=shown_value(value))
    )


def as_flag(key: str, value: object) -> bool:
    if isinstance(value, bool):
        return value
    raise UnreadableField(
        msg("“{key}” must be true or false, not {value}.", key=key, value=shown_value(value))
    )


def one_of(words: type[_Word]) -> Callable[[str, object], _Word]:
    known = {word.lower(): word for word in words}

    def read(key: str, value: object) -> _Word:
        if isinstance(value, str) and (word := known.get(value.strip().lower())):
            return word
        raise UnreadableField(
            msg(
                "“{key}” must be one of {words}, not {value}.",
                key=key,
                words=", ".join(words),
                value=shown_value(value),
            )
        )

    return read


def _fault(error: UnreadableField | BrokenSession) -> Message:
    return error.fault if isinstance(error, UnreadableField) else error.message

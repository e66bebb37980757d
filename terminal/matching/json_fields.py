"""Typed fields of a parsed JSON file. Each reader takes a key, for its message, and the value."""

import json
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

from terminal.market.amounts import parse_plain
from terminal.market.offer import Side
from terminal.text import Message, excerpt, msg

_HALF_CHARACTER = re.compile(r"[\ud800-\udfff]")  # JSON can escape one, but it cannot be printed
_SIDES = {side.value: side for side in Side}

_Value = TypeVar("_Value")


class UnreadableField(Exception):
    """A fault in a field, raised before it is known whose field it is."""

    def __init__(self, fault: Message) -> None:
        self.fault = fault


def read_field(entry: object, key: str, read: Callable[[str, object], _Value]) -> _Value:
    if not isinstance(entry, dict):
        raise UnreadableField(msg("it must be a JSON object, not {value}.", value=shown_value(entry)))
    if key not in entry:
        raise UnreadableField(msg("“{key}” is missing.", key=key))
    return read(key, entry[key])


def optional_list(document: Any, key: str) -> list[Any]:
    return [] if document.get(key) is None else as_list(key, document[key])


def as_list(key: str, value: object) -> list[Any]:
    if isinstance(value, list):
        return value
    raise UnreadableField(msg("“{key}” must be a list, not {value}.", key=key, value=shown_value(value)))


def as_object(key: str, value: object) -> dict[str, Any]:
    if isinstance(value, dict):
        return value
    raise UnreadableField(
        msg("“{key}” must be a JSON object, not {value}.", key=key, value=shown_value(value))
    )


def as_text(key: str, value: object) -> str:
    if isinstance(value, str) and value and not _HALF_CHARACTER.search(value):
        return value
    raise UnreadableField(
        msg("“{key}” must be a name in quotes, not {value}.", key=key, value=shown_value(value))
    )


def as_integer(key: str, value: object) -> int:
    if type(value) is int:
        return value
    number = parse_plain(str(value).strip()) if isinstance(value, str | Decimal) else None
    if number is not None and number == int(number):
        return int(number)
    raise UnreadableField(
        msg("“{key}” must be a whole number, not {value}.", key=key, value=shown_value(value))
    )


def as_amount(key: str, value: object) -> Decimal:
    if isinstance(value, str) and (amount := parse_plain(value.strip())) is not None:
        return amount
    if isinstance(value, Decimal | int) and not isinstance(value, bool):
        return Decimal(value)
    raise UnreadableField(
        msg("“{key}” must be a number like 12.5, not {value}.", key=key, value=shown_value(value))
    )


def as_side(key: str, value: object) -> Side:
    if isinstance(value, str) and (side := _SIDES.get(value.strip().lower())):
        return side
    raise UnreadableField(msg("“{key}” must be buy or sell, not {value}.", key=key, value=shown_value(value)))


def shown_value(value: object) -> str:
    if isinstance(value, list | dict):
        return "[…]" if isinstance(value, list) else "{…}"
    return excerpt(str(value) if isinstance(value, Decimal) else json.dumps(value, ensure_ascii=False))

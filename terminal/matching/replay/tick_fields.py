"""Amounts, ids and limits in the sessions that come after trading."""

from collections.abc import Callable, Container
from fractions import Fraction
from typing import Any, TypeVar

from terminal.market.amounts import MONEY_PLACES
from terminal.matching.json_fields import UnreadableField, as_integer, as_list, read_field, shown_value
from terminal.matching.replay.session_fields import as_name, as_number, read_each
from terminal.matching.ticks import ENERGY_PLACES, in_lei, in_mega
from terminal.text import msg

MAX_ENTRIES = 100_000  # in any one list
MAX_CELLS = 2_000_000  # in the product of two, where the work or the answer grows with it

_Value = TypeVar("_Value")
_Reader = Callable[[str, object], _Value]


def mega_text(kilo: int) -> str:
    return str(in_mega(kilo))


def lei_text(bani: int) -> str:
    return str(in_lei(bani))


def as_signed_energy(key: str, value: object) -> int:
    return _in_ticks(key, value, ENERGY_PLACES)


def as_signed_money(key: str, value: object) -> int:
    return _in_ticks(key, value, MONEY_PLACES)


def as_fraction(key: str, value: object) -> Fraction:
    return Fraction(as_number(key, value))


_Number = TypeVar("_Number", int, Fraction)


def at_least(least: int, read: _Reader[_Number]) -> _Reader[_Number]:
    def checked(key: str, value: object) -> _Number:
        if (number := read(key, value)) >= least:
            return number
        shown = shown_value(value)
        raise UnreadableField(
            msg("“{key}” must be at least {least}, not {value}.", key=key, least=least, value=shown)
        )

    return checked


def at_most(most: int, read: _Reader[_Number]) -> _Reader[_Number]:
    def checked(key: str, value: object) -> _Number:
        if (number := read(key, value)) <= most:
            return number
        shown = shown_value(value)
        raise UnreadableField(
            msg("“{key}” must be at most {most}, not {value}.", key=key, most=most, value=shown)
        )

    return checked


def above_zero(read: _Reader[_Number]) -> _Reader[_Number]:
    def checked(key: str, value: object) -> _Number:
        if (number := read(key, value)) > 0:
            return number
        shown = shown_value(value)
        raise UnreadableField(msg("“{key}” must be above zero, not {value}.", key=key, value=shown))

    return checked


as_energy = at_least(0, as_signed_energy)  # or power
as_money = at_least(0, as_signed_money)  # or a price
as_factor = at_least(0, as_fraction)
as_count = at_least(0, as_integer)


def as_short_list(key: str, value: object) -> list[Any]:
    if len(entries := as_list(key, value)) > MAX_ENTRIES:
        raise UnreadableField(msg("“{key}” has more than {most} entries.", key=key, most=MAX_ENTRIES))
    return entries


def list_of(read: _Reader[_Value]) -> _Reader[list[_Value]]:
    """A reader of a list of plain values."""
    return lambda key, value: read_each({key: as_short_list(key, value)}, key, lambda each: read(key, each))


def read_entries(document: object, key: str, read: Callable[[Any], _Value]) -> list[_Value]:
    read_field(document, key, as_short_list)
    return read_each(document, key, read)


def read_by_id(document: object, key: str, read: Callable[[str, Any], _Value]) -> dict[str, _Value]:
    """A list of objects, each with an `id` of its own, in the list's order."""
    found: dict[str, _Value] = {}

    def add(entry: object) -> None:
        if (id := read_field(entry, "id", as_name)) in found:
            raise UnreadableField(
                msg("“id” must differ from the earlier ones, but {value} is repeated.", value=shown_value(id))
            )
        found[id] = read(id, entry)

    read_entries(document, key, add)
    return found


def id_among(ids: Container[str], list_key: str) -> _Reader[str]:
    def read(key: str, value: object) -> str:
        if (id := as_name(key, value)) in ids:
            return id
        raise UnreadableField(
            msg(
                "“{key}” must be an id from “{list}”, not {value}.",
                key=key,
                list=list_key,
                value=shown_value(id),
            )
        )

    return read


def check_size(document: object, rows: str, columns: str) -> None:
    """Before either list is read, so that the refusal is quick."""
    height, width = (len(read_field(document, key, as_short_list)) for key in (rows, columns))
    if height * width > MAX_CELLS:
        raise UnreadableField(
            msg(
                "the number of “{rows}” times that of “{columns}” must not exceed {most}.",
                rows=rows,
                columns=columns,
                most=MAX_CELLS,
            )
        )


def _in_ticks(key: str, value: object, places: int) -> int:
    numerator, denominator = as_number(key, value).as_integer_ratio()
    scale: int = 10**places
    whole, excess = divmod(numerator * scale, denominator)
    if excess:
        shown = shown_value(value)
        raise UnreadableField(
            msg("“{key}” may have only {places} decimals, not {value}.", key=key, places=places, value=shown)
        )
    return whole

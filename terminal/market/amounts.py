"""Exact amounts: reading, rounding and showing them. No float ever holds a price or a quantity."""

import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from functools import cache
from itertools import repeat

from terminal.errors import UserError
from terminal.text import excerpt, msg

MONEY_PLACES = 2
RATE_PLACES = 4

_WIDE = Context(prec=80)  # room for any product of numbers that the patterns below let in
_PLAIN = re.compile(r"[+-]?(?:[0-9]{1,15}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})")
_SPACED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?: [0-9]{3})+(?:[.,][0-9]*)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?"),
}
_TWO_READINGS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_TYPOGRAPHY = str.maketrans({"\N{MINUS SIGN}": "-", "\N{NO-BREAK SPACE}": " ", "\u202f": " ", "\u2009": " "})


def parse_plain(text: str) -> Decimal | None:
    """A number as machines write it, `-1234.5`; None for anything else, exponents and NaN included."""
    if not _PLAIN.fullmatch(text):
        return None
    value = Decimal(text)
    return value if value else abs(value)  # no negative zero


def parse_marked(text: str, mark: str) -> Decimal | None:
    """A number as people write it, where `mark` is the decimal mark; None if it cannot be read so."""
    text = text.translate(_TYPOGRAPHY).strip()
    grouping = "," if mark == "." else "."
    if _SPACED.fullmatch(text):
        text = text.replace(" ", "")
    elif _GROUPED[mark].fullmatch(text):
        text = text.replace(grouping, "")
    return None if grouping in text else parse_plain(text.replace(mark, "."))


def parse_typed(text: str, places: int) -> Decimal:
    """A number typed with either decimal mark into a field that takes `places` decimals.

    `1.200` is 1.2 only in a field that has three decimals; elsewhere it may well mean 1200.
    """
    if text[-4:-3] != "." and (value := parse_plain(text)) is not None:  # the usual case, and the quickest
        return value
    bare = text.translate(_TYPOGRAPHY).strip()
    if _TWO_READINGS.fullmatch(bare):
        small = Decimal(bare.replace(",", "."))
        if places >= 3:
            return small
        raise UserError(
            msg(
                "“{text}” could mean {small} or {large}. Type it without a thousands mark.",
                text=bare,
                small=f"{small.normalize():f}",
                large=f"{small * 1000:.0f}",
            )
        )
    for mark in ".,":
        if (value := parse_marked(bare, mark)) is not None:
            return value
    raise UserError(msg("“{text}” is not a number. Type digits, like 12.5 or 12,5.", text=excerpt(text)))


@cache
def _unit(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def rounded(value: Decimal, places: int = MONEY_PLACES, rounding: str = ROUND_HALF_UP) -> Decimal:
    """`value` with exactly `places` decimals; halves go away from zero."""
    result = value.quantize(_unit(places), rounding, _WIDE)
    return result if result else abs(result)


def rounded_down(money: Decimal) -> Decimal:
    """For what is free to spend, which must never show as more than it is."""
    return rounded(money, rounding=ROUND_FLOOR)


def ticks(amount: Decimal | None, places: int) -> int:
    return int(amount.scaleb(places)) if amount else 0


def fits(value: Decimal, places: int) -> bool:
    """Whether `value` needs no more than `places` decimals. Trailing zeros do not count."""
    return value.quantize(_unit(places), None, _WIDE) == value


def all_fit(values: Iterable[Decimal], places: int) -> bool:
    """As `fits` for each, in a third of the time."""
    return not any(map(_WIDE.remainder, values, repeat(_unit(places))))


def plain(value: Decimal, places: int) -> str:
    """`1234.50`, for files and cells. Excess decimals are shown, never rounded away."""
    return f"{rounded(value, places) if fits(value, places) else value:f}"


def grouped(value: Decimal, places: int = MONEY_PLACES) -> str:
    """`1 234.50`, rounded, for reading. The space cannot be mistaken for a decimal mark."""
    return f"{rounded(value, places):,f}".replace(",", "\N{NO-BREAK SPACE}")


def exact(value: Decimal, places: int = 3) -> str:
    """At least `places` decimals, and as many more as the value needs."""
    return plain(value.normalize(_WIDE), places)


def mean(values: Sequence[Decimal]) -> Decimal:
    return sum(values, Decimal(0)) / len(values)


def hours(minutes: int) -> Decimal:
    return Decimal(minutes) / 60


def checked_rate(rate: Decimal) -> Decimal:
    if not (Decimal("0.1") <= rate <= 100 and fits(rate, RATE_PLACES)):
        raise UserError(msg("A rate is between 0.1 and 100, with up to four decimals, like 5.0937."))
    return rate

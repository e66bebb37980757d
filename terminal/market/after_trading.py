"""The settings of what follows trading. The rules give no factors, so the shipped ones are placeholders."""

from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from fractions import Fraction

import msgspec

from terminal.market.dated import Dated
from terminal.text import Message, msg

RECONSTRUCTED = msg(
    "† Our copy of the market rules has lost its formulas, so those marked † are our reconstruction. "
    "The factors are placeholders. Do not expect the real TSO's figures to agree."
)


class AfterTradingRules(msgspec.Struct, frozen=True, kw_only=True):
    notify_by: time  # physical notifications, on the day before delivery
    balancing_closes: time  # daily balancing offers, likewise
    needs_by: time  # the TSO's needs, likewise
    small_priority_capacity: Decimal  # MW, up to which the central supplier bids for a renewable plant

    # Of the day-ahead price, in an hour whose balancing energy went mostly up, down or neither way.
    deficit_factor_up: Dated
    deficit_factor_down: Dated
    deficit_factor_none: Dated
    surplus_factor_up: Dated
    surplus_factor_down: Dated
    surplus_factor_none: Dated

    band_factor: Dated
    penalty_factor_up: Dated
    penalty_factor_down: Dated
    retained_share: Dated  # of a month's additional cost; that of its first day counts
    late_interest: Dated  # a year; that of the day on which the invoice is due counts

    def faults(self) -> Iterator[Message]:
        for name in FACTORS:
            figure: Dated = getattr(self, name)
            low, high = _RANGES.get(name.partition("_")[0], (0, _LARGEST))
            if not all(_is_within(x, low, high) for x in (figure.earlier, *figure.changes.values())):
                yield msg("The setting “{key}” must be from {low} to {high}.", key=name, low=low, high=high)


FACTORS = tuple(field.name for field in msgspec.structs.fields(AfterTradingRules) if field.type is Dated)
_LARGEST = 100
_RANGES = {"deficit": (1, _LARGEST), "surplus": (0, 1), "retained": (0, 1), "late": (0, 1)}


def factor_on(figure: Dated, day: date) -> Fraction:
    """As the engines take it."""
    return Fraction(figure.on(day))


def _is_within(figure: Decimal, low: int, high: int) -> bool:
    return figure.is_finite() and low <= figure <= high

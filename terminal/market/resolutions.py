"""A day's figures at another resolution."""

from collections.abc import Sequence
from decimal import Decimal

from terminal.market.amounts import mean


def at_resolution(values: Sequence[Decimal | None], minutes: int, wanted: int) -> tuple[Decimal | None, ...]:
    """Each part of a longer interval has its figure. Shorter ones are averaged, if all of them are known."""
    if minutes >= wanted:
        return tuple(value for value in values for _ in range(minutes // wanted))
    groups = (values[start : start + wanted // minutes] for start in range(0, len(values), wanted // minutes))
    return tuple(None if None in group else mean([v for v in group if v is not None]) for group in groups)

"""The kinds of array that the engine passes round, and small operations on them."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Numbers = Ints | Floats

Quantities = TypeVar("Quantities", Ints, Floats)

WHOLE = 1e-3  # a solver's quantity this near to a whole tick is that tick


def runs(starts: Ints, lengths: Ints) -> Ints:
    """The ranges of `lengths` numbers from `starts`, end to end."""
    offsets = np.cumsum(lengths) - lengths
    numbers: Ints = np.repeat(starts - offsets, lengths) + np.arange(lengths.sum())
    return numbers


def run_starts(values: Ints) -> Ints:
    """Where each run of equal values begins."""
    begins = np.ones(len(values), dtype=bool)
    begins[1:] = values[1:] != values[:-1]
    return np.flatnonzero(begins)


def whole(quantities: Floats) -> Ints:
    return np.rint(quantities).astype(np.int64)


def between_ticks(quantities: Floats) -> Flags:
    return np.abs(quantities - np.rint(quantities)) > WHOLE


def snapped(quantities: Floats) -> Floats:
    """Without the solver's noise round whole ticks."""
    return np.where(between_ticks(quantities), quantities, np.rint(quantities))


def whole_value(values: Ints, quantities: Floats, rest: float = 0) -> int:
    """The dot product plus `rest`, rounded. Its bulk is summed in integers, where nothing is lost."""
    ticks = whole(quantities)
    return int(values @ ticks) + round(float((values * (quantities - ticks)).sum()) + rest)

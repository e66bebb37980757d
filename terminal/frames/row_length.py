"""How long the rows of a forecast last. Taking an hour for a quarter would bid four times the energy."""

from itertools import pairwise

import pandas as pd

from terminal.frames.intervals import LENGTHS, longest_fit, off_grid
from terminal.text import msg

NOT_PROVEN = msg("The times do not show how long a row lasts. Say so with minutes=15, 30 or 60.")


def row_length(
    index: pd.DatetimeIndex, offsets: list[int], named: int | None, marked: object, spacing: int | None
) -> int | None:
    """The minutes that a row lasts, or None if nothing settles it.

    `offsets` are the rows' minutes into their day. `named` is the caller's `minutes=`, `marked` is what
    `to_frame` put into the frame's `attrs`, and `spacing` is the frequency of the index.
    """
    starts, fit = sorted(set(offsets)), longest_fit(offsets)
    gap = min((later - earlier for earlier, later in pairwise(starts)), default=None)
    mark = next((length for length in LENGTHS if length == marked and length <= fit), None)
    length: int | None
    if spacing in LENGTHS:
        length = spacing
    elif mark and (gap != fit or mark in (gap, named)):
        length = mark
    elif gap == fit:
        # Marked as quarters and spaced as hours: either grouped since, or only first quarters were bid.
        length = fit if named or not mark else None
    elif gap in LENGTHS and not named:
        length = gap
    else:
        length = named or (fit if gap is None and fit == min(LENGTHS) else None)
    for stamp, offset in zip(index, offsets, strict=True):
        if length and offset % length:
            raise off_grid(stamp, length)
    return length


def spacing_of(index: pd.Index) -> int | None:
    """The minutes of an index's frequency, if it has one."""
    frequency = getattr(index, "freq", None)
    return abs(frequency.nanos) // (60 * 10**9) if isinstance(frequency, pd.offsets.Tick) else None

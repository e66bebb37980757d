"""The best schedule in whole ticks, by a dynamic programme over every level of charge. It is exact."""

import numpy as np
from numpy.typing import NDArray

from terminal.analysis.battery.ticks import DayInTicks

MAX_CELLS = 12_000_000  # levels × intervals, of eight bytes each


def can_search_fully(day: DayInTicks) -> bool:
    return (day.full - day.empty + 1) * day.count <= MAX_CELLS


def search_fully(day: DayInTicks) -> list[int] | None:
    """Each interval's sale in ticks, whatever the cycle limit; None if no schedule ends as it must."""
    size = day.full - day.empty + 1
    # Counted like this, a trade's price splits into a part for where it starts, and one for where it ends.
    charged, discharged = (np.floor(np.arange(size) / step) for step in (day.up, day.down))
    best = np.empty((day.count + 1, size))
    best[0] = -np.inf
    best[0, -day.empty] = 0
    for before, after, cost, income in zip(best[:-1], best[1:], day.costs, day.incomes, strict=True):
        paid, earned = charged * cost, discharged * income
        by_charging = _running_max(before + paid, day.up, day.power + 1, from_below=True) - paid
        by_discharging = _running_max(before + earned, day.down, day.power + 1, from_below=False) - earned
        np.maximum(by_charging, by_discharging, out=after)

    first = max(day.lowest_end - day.empty, 0)
    ends = best[-1, first : max(day.highest_end - day.empty + 1, 0)]
    if ends.max(initial=-np.inf) == -np.inf:
        return None
    level, sales, ticks = first + int(ends.argmax()), [], np.arange(day.power + 1)
    for before, cost, income in zip(best[-2::-1], day.costs[::-1], day.incomes[::-1], strict=True):
        below, above = before[level :: -day.up][: len(ticks)], before[level :: day.down][: len(ticks)]
        below, above = below - ticks[: len(below)] * cost, above + ticks[: len(above)] * income
        bought, sold = int(below.argmax()), int(above.argmax())
        sales.append(sold if above[sold] > below[bought] else -bought)
        level += sales[-1] * (day.down if sales[-1] > 0 else day.up)
    return sales[::-1]


def _running_max(
    values: NDArray[np.float64], stride: int, width: int, *, from_below: bool
) -> NDArray[np.float64]:
    """For each place, the greatest of `width` values, `stride` apart, that begin with its own."""
    spare, covered = np.empty_like(values), 1
    while covered < width and covered * stride < len(values):
        more = min(covered, width - covered)  # each pass doubles the window
        shift = more * stride
        own = slice(shift, None) if from_below else slice(-shift)
        edge = slice(shift) if from_below else slice(-shift, None)
        np.maximum(values[shift:], values[:-shift], out=spare[own])
        spare[edge] = values[edge]
        values, spare, covered = spare, values, covered + more
    return values

"""The best schedule in whole ticks among those near a given one.

A state is the ticks charged so far and the ticks discharged so far. That holds the cycle limit too, and the
work is the same however large the battery or fine the tick.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from terminal.analysis.battery.ticks import DayInTicks

REACH = 25  # ticks either way, in each of the two running totals
_ROUNDS = 8
_NOISE = 1e-6
_OFFSETS = np.arange(-REACH, REACH + 1)

_Totals = NDArray[np.int64]  # for each boundary between intervals, the totals that are tried there


def search_near(day: DayInTicks, guide: Sequence[float]) -> list[int] | None:
    """Each interval's sale in ticks. The search moves on to what it has found, while that earns more."""
    best, most = None, -np.inf
    for _ in range(_ROUNDS):
        sales = np.array(best or _following(day, guide))
        charged, discharged = _around(np.maximum(-sales, 0)), _around(np.maximum(sales, 0))
        values = _values(day, charged, discharged)
        if values[-1].max() <= most:
            break
        best, most = _trace_back(day, charged, discharged, values), values[-1].max()
    return best


def _following(day: DayInTicks, guide: Sequence[float]) -> list[int]:
    """Whole ticks that follow the guide's charge. Its totals would drift away over many small cycles."""
    sales, ahead = [], 0.0  # the levels by which the guide's charge is above ours
    for wanted in guide:
        step, sign = (day.down, 1) if wanted > 0 else (day.up, -1)
        ahead -= wanted * step
        ticks = min(max(int(-sign * ahead / step + _NOISE), 0), day.power) if wanted else 0
        sales.append(sign * ticks)
        ahead += sales[-1] * step
    return sales


def _around(ticks: NDArray[np.int64]) -> _Totals:
    totals: _Totals = np.append(0, ticks.cumsum())[:, None] + _OFFSETS
    return totals


def _gains(day: DayInTicks, totals: _Totals, interval: int, price: float) -> NDArray[np.float64]:
    """Of going from each total before the interval, in the rows, to each total after it."""
    ticks = totals[interval + 1] - totals[interval][:, None]
    return np.where((ticks >= 0) & (ticks <= day.power), ticks * price, -np.inf)


def _values(day: DayInTicks, charged: _Totals, discharged: _Totals) -> NDArray[np.float64]:
    """The most that can be earned on the way to each boundary, total charged and total discharged."""
    levels = charged[:, :, None] * day.up - discharged[:, None, :] * day.down
    lawful = (levels >= day.empty) & (levels <= day.full) & (discharged[:, None, :] <= day.discharge_limit)
    lawful[-1] &= (levels[-1] >= day.lowest_end) & (levels[-1] <= day.highest_end)
    values = np.full(levels.shape, -np.inf)
    values[0, REACH, REACH] = 0
    for interval in range(day.count):
        before, after = values[interval], values[interval + 1]
        # One total moves while the other stands: the battery never does both at once.
        for old, new, moving, standing, price in (
            (before, after, charged, discharged, -day.costs[interval]),
            (before.T, after.T, discharged, charged, day.incomes[interval]),
        ):
            shift = int(standing[interval + 1, 0] - standing[interval, 0])
            if shift < len(_OFFSETS):
                gains, kept = _gains(day, moving, interval, price), new[:, : len(_OFFSETS) - shift]
                np.maximum(kept, (old[:, None, shift:] + gains[:, :, None]).max(axis=0), out=kept)
        after[~lawful[interval + 1]] = -np.inf
    return values


def _trace_back(
    day: DayInTicks, charged: _Totals, discharged: _Totals, values: NDArray[np.float64]
) -> list[int]:
    row, column = divmod(int(values[-1].argmax()), len(_OFFSETS))
    sales = []
    for interval in reversed(range(day.count)):
        bought = (charged[interval + 1, row] - charged[interval])[:, None]
        sold = discharged[interval + 1, column] - discharged[interval]
        one_way = (np.minimum(bought, sold) == 0) & (np.maximum(bought, sold) <= day.power)
        earned = values[interval] + sold * day.incomes[interval] - bought * day.costs[interval]
        row, column = divmod(int(np.where(one_way, earned, -np.inf).argmax()), len(_OFFSETS))
        sales.append(int(sold[column] - bought[row, 0]))
    return sales[::-1]

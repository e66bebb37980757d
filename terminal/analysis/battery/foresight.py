"""The most that a battery could earn at known prices, were its power not held to whole ticks.

Once it is settled which intervals may charge and which may discharge, the problem is linear. At a vertex,
at most one interval runs at part power between two moments at which the battery is empty, full, starting or
ending. So each charge that matters is one of those four, some intervals of full power away. These levels
are few, and a dynamic programme over them is exact, at negative prices too.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from terminal.analysis.battery.ratings import EFFICIENCY_PLACES, ENERGY_PLACES, ZERO, Battery
from terminal.market.amounts import hours

_UNITS_IN_MWH = 4 * 10 ** (ENERGY_PLACES + EFFICIENCY_PLACES)  # a quarter-hour's charge is a whole number
_NEEDLESS_TRADE = 1e-7  # a cost for each MWh, so that among equal schedules the quietest wins


@dataclass(frozen=True, slots=True)
class Foresight:
    profit: Decimal  # after wear, and not rounded
    sales: tuple[Decimal, ...]  # MWh at the meter in each interval; a purchase is negative


def foresight(battery: Battery, prices: Sequence[Decimal], minutes: int) -> Foresight:
    least, most = battery.reach(hours(minutes) * len(prices))
    if not least <= battery.end <= most:
        raise battery.unreachable_end()
    charges = _best_charges(battery, prices, minutes)
    drops = [Decimal(before - after) / _UNITS_IN_MWH for before, after in pairwise(charges)]
    sales = [drop if drop >= 0 else drop / battery.efficiency for drop in drops]
    limit = battery.discharge_limit
    if limit is not None and sum(sale for sale in sales if sale > 0) > limit:
        from terminal.analysis.battery.cycle_limit import within_cycle_limit  # it loads the solver

        ceiling, sales = within_cycle_limit(battery, prices, minutes, limit)
        return Foresight(ceiling, tuple(sales))
    return Foresight(earnings(battery, sales, prices), tuple(sales))


def earnings(battery: Battery, sales: Sequence[Decimal], prices: Sequence[Decimal]) -> Decimal:
    """Sales less purchases and wear. `sales` are in MWh."""
    pairs = zip(sales, prices, strict=True)
    return sum((sale * (price - battery.wear if sale > 0 else price) for sale, price in pairs), ZERO)


@dataclass(frozen=True, slots=True)
class _Levels:
    units: NDArray[np.int64]  # rising
    # For each level, the start and stop of those that one interval leads from, as `reduceat` takes them.
    from_below: NDArray[np.intp]
    from_above: NDArray[np.intp]
    start: int
    end: int


@lru_cache(maxsize=16)
def _levels(battery: Battery, count: int, minutes: int) -> _Levels:
    step = battery.power * hours(minutes)
    up, down, full, start, end = (
        int(energy * _UNITS_IN_MWH)
        for energy in (step * battery.efficiency, step, battery.energy, battery.start, battery.end)
    )
    charging, discharging = np.indices((count + 1, count + 1), dtype=np.int64)
    moves = (charging * up - discharging * down)[charging + discharging <= count]
    found = np.concatenate([moves, full + moves, start + moves, -moves, full - moves, end - moves])
    units = np.unique(found[(found >= 0) & (found <= full)])
    own = np.arange(len(units))
    return _Levels(
        units,
        np.column_stack((units.searchsorted(units - up), own + 1)).ravel(),
        np.column_stack((own, units.searchsorted(units + down, "right"))).ravel(),
        int(units.searchsorted(start)),
        int(units.searchsorted(end)),
    )


def _best_charges(battery: Battery, prices: Sequence[Decimal], minutes: int) -> list[int]:
    """The charge at each boundary between intervals, in units."""
    levels = _levels(battery, len(prices), minutes)
    held = np.append(levels.units / _UNITS_IN_MWH, 0)  # `reduceat` needs a place after the last
    market = np.array(prices, dtype=float)
    costs = np.outer(market / float(battery.efficiency) + _NEEDLESS_TRADE, held)
    incomes = np.outer(market - float(battery.wear) - _NEEDLESS_TRADE, held)

    best = np.full((len(prices) + 1, len(held)), -np.inf)
    best[0, levels.start] = 0
    for before, after, cost, income in zip(best[:-1], best[1:], costs, incomes, strict=True):
        charged = np.maximum.reduceat(before + cost, levels.from_below)[::2] - cost[:-1]
        discharged = np.maximum.reduceat(before + income, levels.from_above)[::2] - income[:-1]
        np.maximum(charged, discharged, out=after[:-1])

    path = [levels.end]
    for before, cost, income in zip(best[-2::-1], costs[::-1], incomes[::-1], strict=True):
        level = path[-1]
        low, high = levels.from_below[2 * level], levels.from_above[2 * level + 1]
        gains = np.concatenate((cost[low:level] - cost[level], income[level:high] - income[level]))
        path.append(int(low + (before[low:high] + gains).argmax()))
    return [int(levels.units[level]) for level in reversed(path)]

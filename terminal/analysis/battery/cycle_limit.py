"""Foresight where the cycle limit binds. The limit ties all intervals together, so HiGHS solves it."""

from collections.abc import Sequence
from decimal import Decimal

import highspy
import numpy as np

from terminal.analysis.battery.ratings import Battery
from terminal.errors import UserError
from terminal.market.amounts import hours
from terminal.text import msg

# A count of nodes, unlike a time, stops the search at the same place on every computer.
_OPTIONS = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.001, "mip_max_nodes": 500}
_NOISE = 1e-9


def within_cycle_limit(
    battery: Battery, prices: Sequence[Decimal], minutes: int, limit: Decimal
) -> tuple[Decimal, list[Decimal]]:
    """A proven ceiling on the profit, and each interval's sale in MWh.

    The sales earn the ceiling, unless the search ran out of nodes.
    """
    count, step = len(prices), float(battery.power * hours(minutes))
    market, efficiency = np.array(prices, dtype=float), float(battery.efficiency)
    highs = _programme(battery, market, step, float(limit))
    bought, sold = _solve(highs, count)
    ceiling = -highs.getInfo().objective_function_value

    # Doing both at once only burns energy, which pays nowhere but at a price far enough below zero.
    burning = np.flatnonzero(market * (1 - efficiency) + float(battery.wear) * efficiency < 0)
    if (np.minimum(bought, sold)[burning] > _NOISE).any():
        for interval in map(int, burning):
            charging = highs.getNumCol()
            highs.addVar(0, 1)
            highs.changeColIntegrality(charging, highspy.HighsVarType.kInteger)
            _add_row(highs, -np.inf, 0, {interval: 1, charging: -step})
            _add_row(highs, -np.inf, step, {count + interval: 1, charging: step})
        bought, sold = _solve(highs, count)
        ceiling = -highs.getInfo().mip_dual_bound
    drops = sold - bought * efficiency
    sales = np.where(drops >= 0, drops, drops / efficiency)
    return Decimal(f"{ceiling:.6f}"), [Decimal(f"{sale:.9f}") for sale in sales]


def _programme(battery: Battery, market: np.ndarray, step: float, limit: float) -> highspy.Highs:
    """Its columns are the purchases, the sales, and the charge at each boundary between intervals."""
    count, efficiency, full = len(market), float(battery.efficiency), float(battery.energy)
    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    lower, upper = np.zeros(3 * count + 1), np.repeat([step, full], [2 * count, count + 1])
    lower[2 * count] = upper[2 * count] = float(battery.start)
    lower[-1] = upper[-1] = float(battery.end)
    highs.addVars(len(lower), lower, upper)
    costs = np.concatenate((market, float(battery.wear) - market))
    highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
    for bought in range(count):
        sold, held = count + bought, 2 * count + bought
        _add_row(highs, 0, 0, {held: 1, bought: efficiency, sold: -1, held + 1: -1})
        # True of any interval that runs one way only; they shorten the search.
        _add_row(highs, -np.inf, full, {held: 1, bought: efficiency})
        _add_row(highs, 0, np.inf, {held: 1, sold: -1})
    _add_row(highs, 0, limit, dict.fromkeys(range(count, 2 * count), 1))
    return highs


def _add_row(highs: highspy.Highs, lower: float, upper: float, factors: dict[int, float]) -> None:
    columns, values = np.fromiter(factors, np.int32), np.fromiter(factors.values(), float)
    highs.addRow(lower, upper, len(factors), columns, values)


def _solve(highs: highspy.Highs, count: int) -> tuple[np.ndarray, np.ndarray]:
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        raise UserError(msg("The solver found no schedule within the cycle limit. Try another limit."))
    values = np.array(highs.getSolution().col_value)
    return values[:count], values[count : 2 * count]

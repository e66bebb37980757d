"""The peer of flow-based clearing: the whole book as one linear programme, solved by SciPy's HiGHS.

Blocks are divisible and may lose, so its welfare is a ceiling, not a lawful result.
"""

from dataclasses import dataclass
from time import perf_counter

import numpy as np

from terminal import Book


@dataclass(frozen=True)
class PlainOptimum:
    welfare: float
    seconds: float  # in the solver alone


def solve_plain_lp(book: Book) -> PlainOptimum:
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    day, region = range(book.intervals), book.flow_based
    assert region is not None
    row = {zone: number * book.intervals for number, zone in enumerate(book.zones)}
    sum_row = len(book.zones) * book.intervals
    costs: list[float] = []
    bounds: list[tuple[float | None, float | None]] = []
    balances: list[tuple[int, int, float]] = []

    def add_column(cost: float, lower: float | None, upper: float | None, terms: dict[int, float]) -> int:
        balances.extend((place, len(costs), weight) for place, weight in terms.items())
        costs.append(cost)
        bounds.append((lower, upper))
        return len(costs) - 1

    shares: dict[str, tuple[int, float]] = {}  # each order's column, and the share that one MW of it is
    for order in (*book.steps, *book.blocks):
        profile = order.quantities or [order.quantity] * (order.last - order.first + 1)
        most = max(profile)
        terms = {
            row[order.zone] + t: order.side.sign * float(megawatts / most)
            for t, megawatts in enumerate(profile, order.first - 1)
        }
        shares[order.id] = (
            add_column(float(order.price) * sum(terms.values()), 0, float(most), terms),
            1 / float(most),
        )
    for link in book.links:
        for t in day:
            add_column(0, 0, float(link.capacity[t]), {row[link.source] + t: -1, row[link.target] + t: 1})
    exports = {
        (zone, t): add_column(0, None, None, {row[zone] + t: -1, sum_row + t: 1})
        for zone in region.zones
        for t in day
    }
    limits = [(one, t) for one in region.constraints for t in range(one.first - 1, one.last)]
    loads = [
        (number, exports[zone, t], float(factor))
        for number, (one, t) in enumerate(limits)
        for zone, factor in one.ptdf.items()
    ]
    margins = [float(one.ram) for one, _ in limits]
    for child in (block for block in book.blocks if block.parent):
        parent, parents_share = shares[child.parent]
        loads += [(len(margins), *shares[child.id]), (len(margins), parent, -parents_share)]
        margins.append(0)

    def matrix(entries: list[tuple[int, int, float]], rows: int) -> object:
        places, columns, weights = np.array(entries).reshape(-1, 3).T
        return coo_array((weights, (places.astype(int), columns.astype(int))), (rows, len(costs))).tocsr()

    rows = sum_row + book.intervals
    within = matrix(loads, len(margins)), margins
    balanced = matrix(balances, rows), np.zeros(rows)
    started = perf_counter()
    optimum = linprog(costs, *within, *balanced, bounds, method="highs")
    return PlainOptimum(-optimum.fun * book.minutes / 60, perf_counter() - started)

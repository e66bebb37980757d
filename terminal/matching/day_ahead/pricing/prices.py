"""Rule 6: the lawful prices nearest to the mid-points, exactly."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from terminal.matching.day_ahead.model.arrays import Flags, Ints
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.pricing.conditions import Demand, Demands, demand, family_conditions
from terminal.matching.day_ahead.solving.projection import Condition, Projection
from terminal.matching.day_ahead.solving.work_budget import WorkBudget


def lawful_prices(
    model: Model, accepted: Flags, demands: Demands, budget: WorkBudget
) -> list[Fraction] | None:
    """The price of each cell in cents, not yet rounded; None if no prices are lawful."""
    low, high = (end.tolist() for end in demands.box)
    if any(map(int.__gt__, low, high)):
        return None
    twice_middle = np.add(*demands.ranges).tolist()
    open_cells = [cell for cell in range(model.grid.cells) if low[cell] < high[cell]]
    projection = Projection({cell: Fraction(twice_middle[cell], 2) for cell in open_cells}, budget)

    def impose(conditions: Iterable[Condition]) -> bool:
        return not projection.impose(_over_open_cells(condition, low, high) for condition in conditions)

    ends = [end for cell in open_cells for end in _within(cell, low[cell], high[cell])]
    families = family_conditions(model.blocks, accepted, demands.box)
    if not (impose(ends + demands.beyond_box()) and impose(families.values())):
        return None
    # Rule 3's exception is narrow: an excused step keeps its claim wherever some prices can honour it.
    for claims in _claims(model.grid, demands.waived):
        for level in claims:
            if not impose([demand(model.grid, level, used=False)]):
                break
    return [
        projection.point[cell] if low[cell] < high[cell] else Fraction(low[cell]) for cell in range(len(low))
    ]


def contradiction(demands: Demands, budget: WorkBudget) -> list[Demand]:
    """Demands that no prices on the scale meet together; empty if some prices meet them all."""
    grid, every = demands.grid, demands.every()
    cells = sorted({cell for condition in every for cell in condition.terms})
    twice_middle = np.add(*demands.ranges)
    projection = Projection({cell: Fraction(int(twice_middle[cell]), 2) for cell in cells}, budget)
    scale = [end for cell in cells for end in _within(cell, grid.lowest, grid.highest)]
    return [condition for condition in projection.impose(scale + every) if isinstance(condition, Demand)]


def rounded_cents(price: Fraction) -> int:
    """Halves go away from zero."""
    top, bottom = price.as_integer_ratio()
    cents = (2 * abs(top) + bottom) // (2 * bottom)
    return cents if top >= 0 else -cents


def _within(cell: int, low: int, high: int) -> tuple[Condition, Condition]:
    return Condition({cell: 1}, low), Condition({cell: -1}, -high)


def _over_open_cells(condition: Condition, low: list[int], high: list[int]) -> Condition:
    """The same condition, with the prices that are already settled moved to its constant."""
    terms, least = {}, condition.least
    for cell, weight in condition.terms.items():
        if low[cell] < high[cell]:
            terms[cell] = weight
        else:
            least -= weight * low[cell]
    return Condition(terms, least)


def _claims(grid: Divisibles, waived: Ints) -> list[list[int]]:
    """The waived levels by curve and side, each list from the easiest claim to the hardest."""
    sides: dict[tuple[int, int], list[int]] = {}
    for level in waived.tolist():
        sides.setdefault((int(grid.curve_of[level]), int(grid.levels.sign[level])), []).append(level)
    return [levels[::-1] if sign > 0 else levels for (_, sign), levels in sides.items()]

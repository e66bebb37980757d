"""A quick look, in floating point, for accepted blocks that must lose money.

Most choices of blocks that the search meets are unlawful. This spares them the exact pricing,
and says which blocks are to blame. It only ever refuses: a choice that passes is still priced exactly.
"""

import numpy as np

from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints
from terminal.matching.day_ahead.model.blocks import Model
from terminal.matching.day_ahead.pricing.conditions import Demands, family_conditions
from terminal.matching.day_ahead.solving.projection import Condition
from terminal.matching.day_ahead.solving.solver import INFINITY, Programme, Vectors
from terminal.matching.day_ahead.solving.work_budget import WorkBudget

_NOISE = 1e-4  # cents a MWh


def block_losses(model: Model, accepted: Flags, demands: Demands, budget: WorkBudget) -> Floats | None:
    """What each block's family loses a MWh at the kindest prices that the steps and lines allow.

    None if the steps and lines allow no prices at all.
    """
    low, high = demands.box
    if (low > high).any():
        return None
    programme = Programme(budget)
    programme.add_columns(np.zeros(len(low)), low, high)
    _add_demands(programme, demands)

    blocks, families = model.blocks, family_conditions(model, accepted, demands.box)
    budget.count_exact(sum(len(condition.terms) for condition in families.values()) // 8)
    heads = list(families)
    energy = model.with_descendants((blocks.size * blocks.length * accepted).astype(float))
    shortfalls = _add_families(programme, list(families.values()), energy[heads])
    if not programme.solve():
        return None
    losses = np.zeros(len(blocks))
    losses[heads] = programme.values()[shortfalls]
    return np.where(losses > _NOISE, losses, 0)


def _add_demands(programme: Programme, demands: Demands) -> None:
    """The long steps bound mean prices, and the lines put prices in order."""
    long = demands.grid.curves.length > 1
    curves, count = demands.grid.curves.take(long), len(demands.dearer)
    spans = Vectors.spans(curves.cell, curves.length, np.ones_like(curves.sign))
    programme.add_rows(demands.floor[long] * curves.length, demands.ceiling[long] * curves.length, spans)
    spreads = Vectors.pairs(demands.dearer, demands.cheaper, 1, -1)
    programme.add_rows(np.zeros(count), np.full(count, INFINITY), spreads)


def _add_families(programme: Programme, conditions: list[Condition], energy: Floats) -> Ints:
    """Each condition may fall short, at a cost. Returns the columns that say by how much a MWh."""
    count = len(conditions)
    shortfalls = programme.add_columns(np.ones(count), np.zeros(count), np.full(count, INFINITY))
    columns: list[int] = []
    weights: list[float] = []
    for condition, shortfall, scale in zip(conditions, shortfalls.tolist(), energy.tolist(), strict=True):
        columns += [*condition.terms, shortfall]
        weights += [*condition.terms.values(), scale]
    lengths = np.array([len(condition.terms) + 1 for condition in conditions], dtype=np.int64)
    rows = Vectors(lengths, np.array(columns), np.array(weights, dtype=float) / np.repeat(energy, lengths))
    least = np.array([condition.least for condition in conditions], dtype=float) / energy
    programme.add_rows(least, np.full(count, INFINITY), rows)
    return shortfalls

"""A quick look, in floating point, for accepted blocks that must lose money.

Most choices of blocks that the search meets are unlawful. This spares them the exact pricing,
and says which blocks are to blame. It only ever refuses: a choice that passes is still priced exactly.
"""

import numpy as np

from terminal.matching.conditions import Demands, family_conditions
from terminal.matching.meter import Meter
from terminal.matching.model import Flags, Floats, Model
from terminal.matching.solver import INFINITY, Programme, Vectors

_NOISE = 1e-4  # cents a MWh


def block_losses(model: Model, accepted: Flags, demands: Demands, meter: Meter) -> Floats | None:
    """What each block's family loses a MWh at the kindest prices that the steps and lines allow.

    None if the steps and lines allow no prices at all.
    """
    grid, blocks = model.grid, model.blocks
    low, high = demands.box
    if (low > high).any():
        return None
    programme = Programme(meter)
    programme.add_columns(np.zeros(grid.cells), low, high)
    long = grid.curves.length > 1
    curves = grid.curves.take(long)
    spans = Vectors.spans(curves.cell, curves.length, np.ones_like(curves.sign))
    programme.add_rows(demands.floor[long] * curves.length, demands.ceiling[long] * curves.length, spans)
    ordered = len(demands.dearer)
    programme.add_rows(
        np.zeros(ordered), np.full(ordered, INFINITY), Vectors.pairs(demands.dearer, demands.cheaper, 1, -1)
    )

    families = family_conditions(model, accepted, demands.box)
    heads = np.array(list(families), dtype=np.int64)
    energy = model.with_descendants((blocks.size * blocks.length * accepted).astype(float))[heads]
    count = len(heads)
    shortfalls = programme.add_columns(np.ones(count), np.zeros(count), np.full(count, INFINITY))
    cells, weights = [], []
    for condition, shortfall, scale in zip(
        families.values(), shortfalls.tolist(), energy.tolist(), strict=True
    ):
        cells += [*condition.terms, shortfall]
        weights += [*condition.terms.values(), scale]
    lengths = np.array([len(condition.terms) + 1 for condition in families.values()], dtype=np.int64)
    rows = Vectors(lengths, np.array(cells), np.array(weights, dtype=float) / np.repeat(energy, lengths))
    least = np.array([condition.least for condition in families.values()], dtype=float) / energy
    programme.add_rows(least, np.full(count, INFINITY), rows)

    if not programme.solve():
        return None
    losses = np.zeros(len(blocks))
    losses[heads] = programme.values()[shortfalls]
    return np.where(losses > _NOISE, losses, 0)

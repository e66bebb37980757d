"""A quick look, in floating point, for accepted blocks that must lose money.

Most choices of blocks that the search meets are unlawful. This spares them the exact pricing,
and says which blocks are to blame. It only ever refuses: a choice that passes is still priced exactly.
"""

from terminal.matching.day_ahead.model.arrays import Flags, Floats
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.pricing.conditions import Demands
from terminal.matching.day_ahead.pricing.price_programme import PriceProgramme
from terminal.matching.day_ahead.solving.work_budget import WorkBudget


def block_losses(model: Model, accepted: Flags, demands: Demands, budget: WorkBudget) -> Floats | None:
    """What each block's family loses a MWh at the kindest prices that the steps and lines allow.

    None if the steps and lines allow no prices at all.
    """
    low, high = demands.box
    if (low > high).any():
        return None
    programme = PriceProgramme(low, high, budget)
    programme.require(demands)
    return programme.least_losses(model.blocks, accepted, demands.box)

"""Which blocks could save an accepted block from a loss.

A branch that keeps a large losing block has a high bound, and countless ways to change small blocks
that all leave it losing. This finds a few blocks of which one at least must change, so that the search
need try no others.
"""

from bisect import bisect_left

import numpy as np

from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.pricing.conditions import family_gains
from terminal.matching.day_ahead.pricing.price_programme import PRICE_NOISE
from terminal.matching.day_ahead.search.price_response import PriceResponse
from terminal.matching.day_ahead.search.relaxation import FREE, Choices, Optimum
from terminal.matching.day_ahead.solving.work_budget import WorkBudget

_REMEMBERED = 64  # families


class Rescue:
    def __init__(self, model: Model, budget: WorkBudget) -> None:
        self._grid, self._blocks, self._budget = model.grid, model.blocks, budget
        self._responses: dict[bytes, PriceResponse] = {}  # by the family's accepted members

    def needed(self, choices: Choices, optimum: Optimum) -> Ints | None:
        """Free blocks of which any lawful result changes one, likeliest first. None if none is known."""
        blocks, prices = self._blocks, optimum.prices
        gains = family_gains(blocks, optimum.accepted, prices, prices)
        energy = blocks.with_descendants((blocks.energy * optimum.accepted).astype(float))
        losers = np.flatnonzero((choices == 1) & (gains < -PRICE_NOISE * energy))
        for head in losers[np.argsort(gains[losers] / energy[losers], kind="stable")].tolist():
            if (rescuers := self._rescuers(head, choices, optimum)) is not None:
                return rescuers
        return None

    def _rescuers(self, head: int, choices: Choices, optimum: Optimum) -> Ints | None:
        blocks, accepted, free = self._blocks, optimum.accepted, choices == FREE
        family = blocks.family(head)
        response = self._response(family & accepted, optimum.prices)
        changes = blocks.supplies(free, response.cells) * np.where(accepted[free], -1, 1)[:, None]
        helps, unforeseeable = response.most_help(changes)
        unforeseeable |= family[free]
        split = optimum.split[free]
        if (split & unforeseeable).any():
            return None

        # Grant the help of as many small, cheap changes as still leave a loss. One of the rest is needed.
        push = np.abs(helps) @ (np.abs(response.sold) + 1.0)
        helpers = np.flatnonzero((push > 0) & ~split & ~unforeseeable)
        helpers = helpers[np.argsort((push * (1 + optimum.regret[free]))[helpers], kind="stable")]
        supply = blocks.supply(accepted, self._grid.cells)[response.cells] + helps[split].sum(axis=0)
        granted = np.vstack((supply, helps[helpers])).cumsum(axis=0)
        if response.loses(granted[-1]):  # the usual case, so it is tried first
            in_vain = len(helpers)
        elif len(helpers) and response.loses(supply):
            in_vain = bisect_left(granted[1:-1], True, key=lambda helped: not response.loses(helped))
        else:
            return None
        rescuers = np.concatenate((helpers[in_vain:], np.flatnonzero(unforeseeable)))
        return np.flatnonzero(free)[rescuers[np.argsort(-push[rescuers], kind="stable")]]

    def _response(self, members: Flags, prices: Floats) -> PriceResponse:
        key = np.packbits(members).tobytes()
        if key not in self._responses:
            if len(self._responses) == _REMEMBERED:
                del self._responses[next(iter(self._responses))]
            sold, value = self._blocks.supply(members, self._grid.cells), int(self._blocks.value @ members)
            self._responses[key] = PriceResponse(self._grid, sold, value, prices, self._budget)
        return self._responses[key]

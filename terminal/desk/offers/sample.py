"""A sample sell offer to try the terminal with: a small solar park with a battery."""

import math
from datetime import date
from decimal import Decimal

from terminal.market.amounts import rounded
from terminal.market.offer import Block, Offer, Side, Step
from terminal.market.profile import MarketProfile

_PEAK_MW, _SUNRISE, _SUNSET = 12, 7, 17
_EVENING = range(17 * 60, 21 * 60)


def sample_offer(profile: MarketProfile, day: date) -> Offer:
    """The sun sells at zero, the battery waits for a good evening price, and a block runs at peak hours."""
    minutes, level = profile.base_minutes, profile.practice.price_level
    steps = []
    for interval in profile.day(day).intervals(minutes):
        hour = (interval.clock_start + minutes / 2) / 60
        if _SUNRISE < hour < _SUNSET:
            output = _PEAK_MW * math.sin((hour - _SUNRISE) / (_SUNSET - _SUNRISE) * math.pi)
            steps.append(Step(interval.number, Decimal("0.00"), rounded(Decimal(output), 1)))
        elif interval.clock_start in _EVENING:
            steps.append(Step(interval.number, rounded(level * Decimal("1.1")), Decimal("3.0")))
            steps.append(Step(interval.number, rounded(level * Decimal("1.6")), Decimal("2.0")))
    block = Block("BLB_1", "Bloc_Varf", rounded(level * Decimal("0.5")), Decimal("2.0"))
    return Offer(day, Side.SELL, minutes, tuple(steps), (block,))

"""A battery's day in whole numbers, so that no rounding can overfill or overdraw it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Self

import numpy as np
from numpy.typing import NDArray

from terminal.analysis.battery.ratings import Battery
from terminal.market.offer import Side


@dataclass(frozen=True, slots=True)
class DayInTicks:
    """A level is the charge above that at the start, in units of which each tick moves a whole number."""

    power: int  # ticks
    up: int  # levels gained by one tick of charging, for one interval
    down: int  # levels lost by one tick of discharging
    empty: int
    full: int
    lowest_end: int
    highest_end: int
    discharge_limit: int  # ticks, summed over the intervals
    costs: NDArray[np.float64]  # of charging one tick in each interval, in cents a MWh
    incomes: NDArray[np.float64]

    @classmethod
    def of(cls, battery: Battery, prices: Sequence[Decimal], tick: Decimal, length: Decimal) -> Self:
        """`length` is an interval's, in hours."""
        up, down = battery.efficiency.as_integer_ratio()
        power, lot = int(battery.power // tick), tick * length

        def level(charge: Decimal) -> Fraction:
            return Fraction(charge - battery.start) * down / Fraction(lot)

        most = power * len(prices)
        full = floor(level(battery.energy))
        # Less than one tick's energy above the wanted end; or below it, where there is no room above.
        highest_end = min(ceil(level(battery.end)) + down - 1, full)
        limit = battery.discharge_limit
        cents = np.array([price * 100 for price in prices], dtype=float)
        # Among equal schedules the quietest wins. Over the whole day this adds up to less than one cent.
        needless_trade = 0.5 ** most.bit_length()
        return cls(
            power,
            up,
            down,
            max(ceil(level(Decimal(0))), -most * down),
            min(full, most * up),
            highest_end - down + 1,
            highest_end,
            most if limit is None else min(int(limit // lot), most),
            cents + needless_trade,
            cents - float(battery.wear * 100) - needless_trade,
        )

    def avoiding(self, trades: Mapping[Side, Sequence[bool]]) -> Self:
        """Those trades then lose more than any tick can earn, and are made only to reach the end."""
        penalty = 4 * (np.abs(self.costs).max() + 1)
        return replace(
            self,
            costs=self.costs + penalty * np.array(trades[Side.BUY]),
            incomes=self.incomes - penalty * np.array(trades[Side.SELL]),
        )

    @property
    def count(self) -> int:
        return len(self.costs)

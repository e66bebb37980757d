"""What a referee says of one choice of blocks."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Solution:
    accepted: Flags
    fills: Ints
    prices: list[Fraction]
    welfare: int
    excused: Flags | None = None  # the cells where rule 3's exception applies
    shadow_prices: Floats = field(default_factory=lambda: np.zeros(0))  # of each limit, in cents


@dataclass(frozen=True)
class Verdict:
    solution: Solution | None
    blame: Floats  # above zero for the blocks that stand in the way of a solution, or of a better one
    final: bool = True  # if not, a repair is unfinished, and judging the same choice again takes it further
    proven: bool = True  # if not, this choice may have a better lawful result that the referee cannot find

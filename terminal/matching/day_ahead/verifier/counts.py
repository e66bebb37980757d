"""Published amounts as whole numbers."""

from collections.abc import Iterable
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from terminal.matching.day_ahead.check.limits import count_of
from terminal.matching.day_ahead.errors import failed_check
from terminal.matching.memo import map_recurring
from terminal.text import msg

Counts = NDArray[np.int64]


def counts(
    amounts: Iterable[Decimal | None], unit: Decimal, lowest: Decimal | int, highest: Decimal
) -> Counts:
    def count(amount: Decimal | None) -> int:
        number = 0 if amount is None else count_of(amount, unit, lowest, highest)
        if number is None:
            raise failed_check(
                msg("{amount} is out of range or not a multiple of {unit}.", amount=amount, unit=unit)
            )
        return number

    return np.fromiter(map_recurring(count, amounts), np.int64)

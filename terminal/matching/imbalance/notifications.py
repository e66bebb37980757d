"""Physical notifications: when an hour is final, and what counts of the exchanges in them."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from itertools import repeat
from operator import add, sub

from terminal.matching.ticks import KilowattHours

FINAL_BEFORE = timedelta(hours=1)


def matched_sales(
    exchanges: Mapping[str, Mapping[str, Sequence[KilowattHours]]],
) -> dict[str, list[KilowattHours]]:
    """What counts, by hour, of the net sales that each party notified to each other one."""
    matched: dict[str, list[KilowattHours]] = {}
    for party, own in exchanges.items():
        for other, sales in own.items():
            if party < other and (theirs := exchanges.get(other, {}).get(party)) is not None:
                net = [
                    _counted(sale, their) if sale > 0 else -_counted(their, sale)
                    for sale, their in zip(sales, theirs, strict=True)
                ]
                matched[party] = list(map(add, matched.get(party, repeat(0)), net))
                matched[other] = list(map(sub, matched.get(other, repeat(0)), net))
    return matched


def _counted(sellers: KilowattHours, buyers: KilowattHours) -> KilowattHours:
    """Both are net sales. The smaller figure counts, and nothing if the buyer's is opposite or missing."""
    return max(0, min(sellers, -buyers))

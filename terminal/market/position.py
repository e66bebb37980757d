"""What a participant has traded, interval by interval, whichever market it was in."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from terminal.market.offer import Side


class Timeframe(StrEnum):
    """How long before delivery a market trades. The guarantee is split by it, and so is the position."""

    FORWARD = "forward"  # contracts, which are paid between their parties
    DAY_AHEAD = "day-ahead"
    INTRADAY = "intraday"


class Delivery(NamedTuple):
    side: Side
    intervals: Sequence[int]  # base intervals of one day, from 1
    megawatts: Decimal


def net_sales(count: int, deliveries: Iterable[Delivery]) -> list[Decimal]:
    """MW sold less bought, in each of a day's `count` base intervals."""
    net = [Decimal(0)] * count
    for side, intervals, megawatts in deliveries:
        for interval in intervals:
            net[interval - 1] += side.sign * megawatts
    return net

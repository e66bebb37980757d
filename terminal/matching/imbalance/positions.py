"""Joins what the parties contracted to what their meters showed."""

from collections.abc import Mapping

from terminal.matching.imbalance.hours import HourlyPosition
from terminal.matching.metering.totals import MeteredTotals

_NOTHING = HourlyPosition()


def metered_positions(
    contracted: Mapping[str, HourlyPosition], totals: MeteredTotals, hour: int
) -> dict[str, HourlyPosition]:
    """A party that notified nothing still answers for its meters."""
    positions = {}
    for party in dict.fromkeys([*contracted, *totals.production, *totals.consumption]):
        trades = contracted.get(party, _NOTHING)
        made, used = totals.production.get(party), totals.consumption.get(party)
        positions[party] = HourlyPosition(
            trades.sold, trades.bought, made[hour] if made else 0, used[hour] if used else 0
        )
    return positions

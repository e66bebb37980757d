"""Physical notifications: which version is final, and what counts of the exchanges in them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from terminal.market.amounts import ticks
from terminal.market.schedules import between_brps
from terminal.matching.imbalance.hours import HourlyPosition
from terminal.matching.ticks import ENERGY_PLACES, KilowattHours, in_mega

FINAL_BEFORE = timedelta(hours=1)


@dataclass(frozen=True, slots=True)
class HourlyNotification:
    """One version of one party's hour."""

    sent: datetime
    production: KilowattHours = 0
    consumption: KilowattHours = 0
    exchanges: Mapping[str, KilowattHours] = field(default_factory=dict)  # net sales to each other party
    exports: KilowattHours = 0
    imports: KilowattHours = 0

    @property
    def excess(self) -> KilowattHours:
        """Anything but zero draws a warning."""
        return self.production + self.imports - self.consumption - self.exports - sum(self.exchanges.values())


def final_version(versions: Sequence[HourlyNotification], delivery: datetime) -> HourlyNotification | None:
    """The last one sent at least an hour before `delivery`. Of two sent at once, the later listed."""
    in_time = [version for version in versions if version.sent <= delivery - FINAL_BEFORE]
    return max(reversed(in_time), key=lambda version: version.sent, default=None)


def contracted(
    finals: Mapping[str, HourlyNotification], exchange: str, traded: Mapping[str, KilowattHours]
) -> dict[str, HourlyPosition]:
    """What each party sold and bought in the hour, with nothing metered yet.

    `traded` is each party's net sale to the exchange by the exchange's own figures, which bind.
    """
    sales: dict[str, list[KilowattHours]] = {party: [] for party in (*finals, *traded, exchange)}
    for party, final in finals.items():
        sales[party] += final.exports, -final.imports
        for other, sale in final.exchanges.items():
            if exchange not in (party, other) and other in finals:
                sales[party].append(_matched(sale, -finals[other].exchanges.get(party, 0)))
    for party, sale in traded.items():
        sales[party].append(sale)
        sales[exchange].append(-sale)
    return {
        party: HourlyPosition(sum(max(sale, 0) for sale in own), sum(max(-sale, 0) for sale in own))
        for party, own in sales.items()
    }


def _matched(one: KilowattHours, other: KilowattHours) -> KilowattHours:
    return ticks(between_brps([in_mega(one)], [in_mega(other)])[0], ENERGY_PLACES)

"""Physical notifications: which version is final, and what counts of the exchanges in them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import repeat
from operator import add, sub

from terminal.matching.imbalance.hours import HourlyPosition
from terminal.matching.ticks import KilowattHours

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
    sold, bought = (dict.fromkeys((*finals, *traded, exchange), 0) for _ in range(2))

    def trade(seller: str, buyer: str, energy: KilowattHours) -> None:
        sold[seller] += energy
        bought[buyer] += energy

    for seller, final in finals.items():
        sold[seller] += final.exports
        bought[seller] += final.imports
        for buyer, sale in final.exchanges.items():
            if sale > 0 and buyer in finals and exchange not in (seller, buyer):
                trade(seller, buyer, _counted(sale, finals[buyer].exchanges.get(seller, 0)))
    for party, sale in traded.items():
        trade(party, exchange, max(sale, 0))
        trade(exchange, party, max(-sale, 0))
    return {party: HourlyPosition(sold[party], bought[party]) for party in sold}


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

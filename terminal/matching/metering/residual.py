"""A network's residual: what its losses and its consumers without hourly meters took in each hour."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from terminal.errors import UserError
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.ticks import KilowattHours, pro_rata
from terminal.text import msg


@dataclass(frozen=True, slots=True)
class PeriodReading:
    """What a consumer without an hourly meter took, from the first day to the last inclusive."""

    supplier: str
    first: date
    last: date
    energy: KilowattHours

    def __post_init__(self) -> None:
        if self.last < self.first or self.energy < 0:
            raise UserError(msg("A meter reading cannot be negative, or end before it starts."))

    def within(self, month: MeteredMonth) -> KilowattHours:
        """Spread evenly, with odd kWh on the first days, so that the months add up to the reading."""
        days = (self.last - self.first).days + 1
        daily, odd = divmod(self.energy, days)

        def before(offset: int) -> KilowattHours:
            passed = min(max(offset, 0), days)
            return daily * passed + min(passed, odd)

        start = (month.days[0].date - self.first).days
        return before(start + len(month.days)) - before(start)


@dataclass(frozen=True, slots=True)
class DistributionNetwork:
    id: str
    operator: str  # the party that answers for its losses
    inflow: Sequence[KilowattHours]  # by hour, net, across its boundary
    readings: Sequence[PeriodReading] = ()
    # Each party's part of the residual in the last three months. It stands in until the readings are in.
    provisional: Mapping[str, KilowattHours] | None = None


def residual_weights(
    network: DistributionNetwork, residual: KilowattHours, month: MeteredMonth
) -> dict[str, KilowattHours]:
    """Each supplier's energy in the month, and the losses: what the readings leave of `residual`."""
    weights: Counter[str] = Counter()
    if network.provisional is None:
        for reading in network.readings:
            weights[reading.supplier] += reading.within(month)
        weights[network.operator] += max(0, residual - weights.total())
    else:
        weights.update({party: max(0, energy) for party, energy in network.provisional.items()})
    return dict(weights) if weights.total() else {network.operator: 1}  # the energy must be somebody's


def share_residual(
    network: DistributionNetwork, residual: Sequence[KilowattHours], month: MeteredMonth
) -> dict[str, Sequence[KilowattHours]]:
    """Each party's part, by hour."""
    weights = residual_weights(network, sum(residual), month)
    sizes = list(weights.values())
    return dict(
        zip(weights, zip(*(pro_rata(energy, sizes) for energy in residual), strict=True), strict=True)
    )

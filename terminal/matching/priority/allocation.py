"""A month of priority production, by resale or by contracts for difference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from terminal.matching.ticks import Bani, BaniPerMwh, KilowattHours, pro_rata, worth


@dataclass(frozen=True, slots=True)
class PriorityProducer:
    id: str
    tariff: BaniPerMwh
    production: Sequence[KilowattHours]  # by hour


@dataclass(frozen=True, slots=True)
class ObligedSupplier:
    id: str
    supplied: KilowattHours  # to final consumers in the last 12 months, which sets its share
    regulated: bool = False
    limit: KilowattHours | None = None  # the most that an unregulated one takes in a resale


@dataclass(frozen=True, slots=True)
class PriorityAllocation:
    producers: Mapping[str, Bani]
    suppliers: Mapping[str, Bani]
    energy: Mapping[str, KilowattHours]  # what each supplier takes; empty under contracts for difference
    unallocated: KilowattHours = 0  # what no supplier could take

    @property
    def balance(self) -> Bani:
        """What the central supplier is left with."""
        return -sum(self.producers.values()) - sum(self.suppliers.values())


def hourly_amounts(
    producer: PriorityProducer, day_ahead_prices: Sequence[BaniPerMwh] | None = None
) -> list[Bani]:
    """The tariff in a resale. Given the prices, it is the difference under a contract for difference."""
    prices = [0] * len(producer.production) if day_ahead_prices is None else day_ahead_prices
    return [
        worth(energy, producer.tariff - price)
        for energy, price in zip(producer.production, prices, strict=True)
    ]


def resell(
    producers: Sequence[PriorityProducer], suppliers: Sequence[ObligedSupplier], price: BaniPerMwh
) -> PriorityAllocation:
    paid = {each.id: sum(hourly_amounts(each)) for each in producers}
    total = sum(sum(each.production) for each in producers)
    shares = pro_rata(total, [each.supplied for each in suppliers])
    taken = [
        share if each.regulated or each.limit is None else min(share, each.limit)
        for each, share in zip(suppliers, shares, strict=True)
    ]
    pooled = pro_rata(total - sum(taken), [each.supplied if each.regulated else 0 for each in suppliers])
    energy = {each.id: own + more for each, own, more in zip(suppliers, taken, pooled, strict=True)}
    charged = {id: -worth(quantity, price) for id, quantity in energy.items()}
    return PriorityAllocation(paid, charged, energy, total - sum(energy.values()))


def settle_differences(
    producers: Sequence[PriorityProducer],
    suppliers: Sequence[ObligedSupplier],
    day_ahead_prices: Sequence[BaniPerMwh],
) -> PriorityAllocation:
    paid = {each.id: sum(hourly_amounts(each, day_ahead_prices)) for each in producers}
    shares = pro_rata(-sum(paid.values()), [each.supplied for each in suppliers])
    return PriorityAllocation(
        paid, {each.id: share for each, share in zip(suppliers, shares, strict=True)}, {}
    )

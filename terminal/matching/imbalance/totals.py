"""A settled month in aggregate. It is stored, so a new field needs a default."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from terminal.matching.imbalance.settlement import SettledHour, SettledMonth, SettlementMonth
from terminal.matching.imbalance.transnistria import RegionHour
from terminal.matching.metering.totals import MeteredTotals
from terminal.matching.ticks import Bani, BaniPerMwh, KilowattHours


@dataclass(frozen=True, slots=True)
class HourTotals:
    day_ahead_price: BaniPerMwh
    deficit_price: BaniPerMwh
    surplus_price: BaniPerMwh
    inflated: bool
    surpluses: KilowattHours  # of all BRPs
    deficits: KilowattHours  # not negative
    consumption: KilowattHours  # metered, with losses
    net_balancing: KilowattHours
    flow: KilowattHours
    flow_cost: Bani
    region: RegionHour

    @property
    def system_imbalance(self) -> KilowattHours:
        return self.net_balancing + self.flow


@dataclass(frozen=True, slots=True)
class BrpTotals:
    surplus: KilowattHours
    deficit: KilowattHours
    amount: Bani
    redistribution: Bani


@dataclass(frozen=True, slots=True)
class MonthTotals:
    hours: tuple[HourTotals, ...]
    brps: dict[str, BrpTotals]
    residuals: dict[str, dict[str, KilowattHours]]  # by network and party
    gaps: int
    balancing: Bani
    fixed_cost: Bani
    penalties: Bani
    additional_cost: Bani
    retained: Bani


def total_up(
    month: SettlementMonth, settled: SettledMonth, metered: MeteredTotals, region: Sequence[RegionHour]
) -> MonthTotals:
    hours = tuple(
        HourTotals(
            hour.day_ahead_price,
            result.prices.deficit.price,
            result.prices.surplus.price,
            result.prices.deficit.inflated or result.prices.surplus.inflated,
            *both_ways([charge.imbalance for charge in result.brps.values()]),
            sum(position.consumption for position in hour.positions.values()),
            hour.net_balancing,
            hour.flow,
            hour.flow_cost,
            regional,
        )
        for hour, result, regional in zip(month.hours, settled.hours, region, strict=True)
    )
    return MonthTotals(
        hours,
        {brp: _brp_totals(brp, settled.hours, settled.redistribution) for brp in settled.redistribution},
        {
            network: {party: sum(part) for party, part in shares.items()}
            for network, shares in metered.residuals.items()
        },
        len(metered.estimates),
        sum(each.amount for hour in month.hours for each in hour.transactions),
        month.fixed_cost,
        month.penalties,
        settled.additional_cost,
        settled.retained,
    )


def both_ways(imbalances: Sequence[KilowattHours]) -> tuple[KilowattHours, KilowattHours]:
    """The sum of the surpluses, and that of the deficits without its sign."""
    surplus = sum(imbalance for imbalance in imbalances if imbalance > 0)
    return surplus, surplus - sum(imbalances)


def _brp_totals(brp: str, hours: Sequence[SettledHour], redistribution: Mapping[str, Bani]) -> BrpTotals:
    charges = [hour.brps[brp] for hour in hours if brp in hour.brps]
    surplus, deficit = both_ways([charge.imbalance for charge in charges])
    return BrpTotals(surplus, deficit, sum(charge.amount for charge in charges), redistribution[brp])

"""The deficit and surplus prices of a month's hours. The formulas are our reconstruction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from terminal.matching.balancing.units import BalancingDirection, BalancingProduct
from terminal.matching.imbalance.hours import RegulationCase, SystemHour
from terminal.matching.ticks import KILO, BaniPerMwh, KilowattHours, nearest

TINY_ENERGY: KilowattHours = 1000


@dataclass(frozen=True, slots=True)
class ImbalancePrice:
    """A price, with what explains it."""

    price: BaniPerMwh
    energy: KilowattHours  # the rules' Q: mFRR and RR delivered, without congestion
    from_balancing: bool  # the balancing money set it, and not the day-ahead price
    inflated: bool  # aFRR or flow money was spread over a tiny Q


@dataclass(frozen=True, slots=True)
class PricedHour:
    case: RegulationCase
    deficit: ImbalancePrice
    surplus: ImbalancePrice


def price_hours(hours: Sequence[SystemHour]) -> list[PricedHour]:
    """Each hour bears an equal part of all their aFRR money, so prices are provisional until the last."""
    afrr = dict.fromkeys(BalancingDirection, 0)
    for hour in hours:
        for each in hour.transactions:
            if each.product is BalancingProduct.AFRR:
                afrr[each.direction] += each.amount
    return [
        _priced(hour, {direction: Fraction(money, len(hours)) for direction, money in afrr.items()})
        for hour in hours
    ]


def _priced(hour: SystemHour, afrr: Mapping[BalancingDirection, Fraction]) -> PricedHour:
    net = hour.net_balancing
    case = RegulationCase.UP if net > 0 else RegulationCase.DOWN if net < 0 else RegulationCase.NONE
    up, down = BalancingDirection.UP, BalancingDirection.DOWN
    return PricedHour(
        case,
        _price(hour, up, hour.factors.deficit[case], afrr[up] + max(hour.flow_cost, 0)),
        _price(hour, down, hour.factors.surplus[case], afrr[down] + min(hour.flow_cost, 0)),
    )


def _price(hour: SystemHour, way: BalancingDirection, factor: Fraction, overhead: Fraction) -> ImbalancePrice:
    """`overhead` is signed like the amounts: above zero, the TSO paid it."""
    counted = [
        each
        for each in hour.transactions
        if each.direction is way and each.product is not BalancingProduct.AFRR and not each.congestion
    ]
    energy = sum(each.delivered for each in counted)
    floor = factor * hour.day_ahead_price  # for a surplus it is a ceiling, hence the signs below
    if energy:
        average = way.sign * (sum(each.amount for each in counted) + overhead) * KILO / energy
        if way.sign * average > way.sign * floor:
            inflated = energy < TINY_ENERGY and overhead > 0
            return ImbalancePrice(nearest(average), energy, from_balancing=True, inflated=inflated)
    return ImbalancePrice(nearest(floor), energy, from_balancing=False, inflated=False)

"""The balancing market's figures in aggregate, for publication. They name no unit and no participant."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime

from terminal.exchange.api.balancing.dispatch import HourlyNeeds
from terminal.exchange.embedded.balancing import reserve_holdings, unit_plans
from terminal.exchange.embedded.balancing.dispatcher import DispatchDay, Dispatcher
from terminal.exchange.embedded.balancing.ledger import PaidHour, balancing_ledger
from terminal.exchange.embedded.work import Work
from terminal.market.calendar import Interval
from terminal.matching.balancing.units import BalancingDirection, BalancingProduct
from terminal.matching.ticks import BaniPerMwh, Kilowatts, divided

Way = tuple[BalancingProduct, BalancingDirection]


@dataclass(frozen=True, slots=True)
class BalancingAggregate:
    """One hour. Its energy and its mFRR and RR prices are there once it has ended."""

    start: datetime
    needs: HourlyNeeds
    offered: Counter[BalancingDirection]  # kW, before any order
    reserves: Counter[Way]  # kW bought
    band: Kilowatts
    ordered: Counter[Way]  # kWh, without congestion
    delivered: Counter[Way]
    congestion_ordered: Counter[BalancingDirection]
    congestion_delivered: Counter[BalancingDirection]
    prices: Mapping[Way, BaniPerMwh]  # weighted by the bands for aFRR, and else by the energy ordered


def day_aggregates(work: Work, day: date) -> list[BalancingAggregate]:
    """The caller must hold them back until their time: the offers can change until their gate closes."""
    dispatch, held = Dispatcher(work).day(day), reserve_holdings.holdings(work, day, day)
    paid = {hour.number: hour for hour in balancing_ledger(work, day, day).hours}
    return [_aggregate(dispatch, hour, held, paid.get(hour.number)) for hour in dispatch.hours]


def _aggregate(
    day: DispatchDay, hour: Interval, held: list[reserve_holdings.Holding], paid: PaidHour | None
) -> BalancingAggregate:
    offered, reserves = Counter[BalancingDirection](), Counter[Way]()
    for unit in (plan.hours[hour.number - 1] for plan in day.plans):
        for direction, tranches in unit_plans.tranches_of(unit).items():
            offered[direction] += sum(each.quantity for each in tranches) if unit.limits else 0
    for terms, row in held:
        if reserve_holdings.covers(terms, hour):
            reserves.update({(terms.product, direction): row.awarded for direction in terms.directions})
    ordered, delivered, money = Counter[Way](), Counter[Way](), Counter[Way]()
    congestion_ordered, congestion_delivered = Counter[BalancingDirection](), Counter[BalancingDirection]()
    for line in paid.payments.activations if paid and paid.payments else ():
        need, energy = line.activation.need, line.activation.energy
        if need.congestion:
            congestion_ordered[need.direction] += energy
            congestion_delivered[need.direction] += line.delivered
        else:
            ordered[need.product, need.direction] += energy
            delivered[need.product, need.direction] += line.delivered
            money[need.product, need.direction] += energy * line.activation.price
    prices = {way: divided(money[way], energy) for way, energy in ordered.items() if energy}
    bands = day.orders(hour).bands
    if band := sum(row.quantity for row in bands):
        up, down = sum(row.up * row.quantity for row in bands), sum(row.down * row.quantity for row in bands)
        prices[BalancingProduct.AFRR, BalancingDirection.UP] = divided(up, band)
        prices[BalancingProduct.AFRR, BalancingDirection.DOWN] = divided(down, band)
    return BalancingAggregate(
        hour.start,
        day.needs_in(hour),
        offered,
        reserves,
        band,
        ordered,
        delivered,
        congestion_ordered,
        congestion_delivered,
        prices,
    )

"""Settles a month: each BRP's imbalance by hour, the split within groups, and the redistribution."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from terminal.matching.imbalance.hours import SettlementRole, SystemHour
from terminal.matching.imbalance.prices import PricedHour, price_hours
from terminal.matching.ticks import Bani, BaniPerMwh, KilowattHours, nearest, pro_rata, worth


class ImbalanceCharge(NamedTuple):
    """One hour of a BRP or of a member."""

    imbalance: KilowattHours  # above zero is a surplus
    price: BaniPerMwh
    amount: Bani


@dataclass(frozen=True, slots=True)
class SettledHour:
    day_ahead_price: BaniPerMwh
    system: KilowattHours
    prices: PricedHour
    brps: Mapping[str, ImbalanceCharge]  # what the TSO settles with each leader
    members: Mapping[str, ImbalanceCharge]  # every party's share of that, leaders included


@dataclass(frozen=True, slots=True)
class SettledMonth:
    hours: Sequence[SettledHour]
    members: Mapping[str, Bani]
    additional_cost: Bani  # a revenue is negative
    redistribution: Mapping[str, Bani]  # by BRP

    @property
    def retained(self) -> Bani:
        """The part of the cost that is left with the TSO."""
        return self.additional_cost + sum(self.redistribution.values())


@dataclass(frozen=True, slots=True)
class SettlementMonth:
    parties: Mapping[str, SettlementRole]  # their order settles ties
    hours: Sequence[SystemHour]
    fixed_cost: Bani = 0  # start-ups and hot reserve
    penalties: Bani = 0
    retained_share: Fraction = Fraction(0)  # a placeholder


def settle_month(month: SettlementMonth) -> SettledMonth:
    """Every party that an hour names must be in `month.parties`, and groups must not nest."""
    priced = zip(month.hours, price_hours(month.hours), strict=True)
    hours = [_settled(month.parties, hour, prices) for hour, prices in priced]
    members = {party: sum(hour.members[party].amount for hour in hours) for party in month.parties}
    balancing = sum(sum(each.amount for each in hour.transactions) + hour.flow_cost for hour in month.hours)
    cost = balancing + month.fixed_cost + sum(members.values()) - month.penalties
    brps = [party for party in month.parties if any(party in hour.brps for hour in hours)]
    consumed = _suppliers_consumption(month)
    weights = [max(consumed[brp], 0) for brp in brps]  # a share of a negative residual can outweigh the rest
    shares = pro_rata(-nearest(cost * (1 - month.retained_share)), weights)
    return SettledMonth(hours, members, cost, dict(zip(brps, shares, strict=True)))


def _settled(parties: Mapping[str, SettlementRole], hour: SystemHour, prices: PricedHour) -> SettledHour:
    own = dict.fromkeys(parties, 0)
    for party, position in hour.positions.items():
        own[party] += position.gap
    for each in hour.transactions:
        own[each.party] -= each.direction.sign * each.delivered
    brps, members = {}, {}
    for leader, others in _groups(parties, hour.leaders).items():
        imbalance = own[leader] + sum(own[member] for member in others)
        if imbalance < 0:
            price = prices.deficit.price
        elif imbalance == 0:
            price = hour.day_ahead_price
        elif all(parties[party] is SettlementRole.TRADER for party in (leader, *others)):
            price = 0
        else:
            price = prices.surplus.price
        rest = worth(imbalance, price)
        brps[leader] = ImbalanceCharge(imbalance, price, rest)
        for member in others:
            members[member] = ImbalanceCharge(own[member], price, worth(own[member], price))
            rest -= members[member].amount
        members[leader] = ImbalanceCharge(own[leader], price, rest) if others else brps[leader]
    return SettledHour(hour.day_ahead_price, hour.net_balancing + hour.flow, prices, brps, members)


def _groups(parties: Mapping[str, SettlementRole], leaders: Mapping[str, str]) -> dict[str, list[str]]:
    """Each BRP's other members."""
    groups: dict[str, list[str]] = {party: [] for party in parties if leaders.get(party, party) == party}
    for member, leader in leaders.items():
        if member != leader:
            groups[leader].append(member)
    return groups


def _suppliers_consumption(month: SettlementMonth) -> Counter[str]:
    """By the BRP that answered for it at the time."""
    consumed: Counter[str] = Counter()
    for hour in month.hours:
        for party, position in hour.positions.items():
            if month.parties[party] is SettlementRole.SUPPLIER:
                consumed[hour.leaders.get(party, party)] += position.consumption
    return consumed

"""A party's month as its note keeps it: a column of ticks for each figure. A new field needs a default."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from operator import sub

from terminal.exchange.embedded.imbalance.metered import MeterReadout
from terminal.exchange.embedded.imbalance.reckoning import Reckoning
from terminal.matching.imbalance.groups import GroupMembership
from terminal.matching.imbalance.reasons import PriceReason, reason_for
from terminal.matching.imbalance.totals import both_ways
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.ticks import Bani, BaniPerMwh, KilowattHours, worth


@dataclass(frozen=True, slots=True)
class MeterFigures:
    production: Sequence[KilowattHours]
    consumption: Sequence[KilowattHours]
    residual: Sequence[KilowattHours]
    estimated: Sequence[int]  # hours of the month, from zero

    @property
    def is_blank(self) -> bool:
        return not (any(self.production) or any(self.consumption))


@dataclass(frozen=True, slots=True)
class ShareFigures:
    party: str
    surplus: KilowattHours
    deficit: KilowattHours
    amount: Bani
    cost: Bani


@dataclass(frozen=True, slots=True)
class NoteFigures:
    notified: Sequence[KilowattHours]
    metered: Sequence[KilowattHours]
    estimated: Sequence[int]
    sold: Sequence[KilowattHours]
    imbalance: Sequence[KilowattHours]
    day_ahead_price: Sequence[BaniPerMwh]
    price: Sequence[BaniPerMwh]
    reason: Sequence[PriceReason]
    amount: Sequence[Bani]
    leader: Sequence[str]  # its EIC; empty where she was her own BRP
    group_imbalance: Sequence[KilowattHours]  # zero where she was not
    group_amount: Sequence[Bani]
    shares: Sequence[ShareFigures]
    redistribution: Bani

    @property
    def total(self) -> Bani | None:
        """What the TSO settles with her; None if she was a member throughout."""
        return None if all(self.leader) else sum(self.group_amount) + self.redistribution

    @property
    def is_blank(self) -> bool:
        series = self.metered, self.sold, self.imbalance, self.group_imbalance
        return not (any(map(any, series)) or self.shares or self.redistribution)


def meter_figures(meters: MeterReadout, party: str, hours: int) -> MeterFigures:
    zeros, totals = [0] * hours, meters.totals
    parts = [shares[party] for shares in totals.residuals.values() if party in shares]
    return MeterFigures(
        totals.production.get(party, zeros),
        totals.consumption.get(party, zeros),
        list(map(sum, zip(zeros, *parts, strict=True))),
        sorted(meters.estimated.get(party, ())),
    )


def group_figures(
    meters: MeterReadout, month: MeteredMonth, leader: str, groups: Sequence[GroupMembership]
) -> MeterFigures:
    """The leader's meters while it was a BRP itself, and each member's on the days that it led her."""
    led_by_another = {
        hour for each in groups if each.member == leader for hour in month.hours_from(*_days(each, month))
    }
    counted: list[tuple[str, Collection[int]]] = [
        (leader, set(range(month.hours)) - led_by_another),
        *((each.member, month.hours_from(*_days(each, month))) for each in groups if each.leader == leader),
    ]
    production, consumption, residual = ([0] * month.hours for _ in range(3))
    estimated: set[int] = set()
    for party, hours in counted:
        own = meter_figures(meters, party, month.hours)
        for hour in hours:
            production[hour] += own.production[hour]
            consumption[hour] += own.consumption[hour]
            residual[hour] += own.residual[hour]
        estimated.update(hour for hour in own.estimated if hour in hours)
    return MeterFigures(production, consumption, residual, sorted(estimated))


def _days(membership: GroupMembership, month: MeteredMonth) -> tuple[date, date]:
    return max(membership.first, month.first_day), min(membership.last, month.last_day)


def note_figures(reckoning: Reckoning, party: str) -> NoteFigures:
    hours, results = reckoning.month.hours, reckoning.settled.hours
    notified = reckoning.notified[party]
    positions = [hour.positions[party] for hour in hours]
    leaders = [hour.leaders.get(party, "") for hour in hours]
    own = [result.members[party] for result in results]
    groups = [result.brps[leader or party] for result, leader in zip(results, leaders, strict=True)]
    return NoteFigures(
        notified=list(map(sub, notified.production, notified.consumption)),
        metered=[position.production - position.consumption for position in positions],
        estimated=sorted(reckoning.meters.estimated.get(party, ())),
        sold=[position.sold for position in positions],
        imbalance=[charge.imbalance for charge in own],
        day_ahead_price=[result.day_ahead_price for result in results],
        price=[charge.price for charge in own],
        reason=[reason_for(group, result.prices) for group, result in zip(groups, results, strict=True)],
        amount=[charge.amount for charge in own],
        leader=leaders,
        group_imbalance=[0 if led else group.imbalance for group, led in zip(groups, leaders, strict=True)],
        group_amount=[0 if led else group.amount for group, led in zip(groups, leaders, strict=True)],
        shares=_shares(reckoning, party),
        redistribution=reckoning.settled.redistribution.get(party, 0),
    )


def _shares(reckoning: Reckoning, leader: str) -> list[ShareFigures]:
    """Her own part in the hours in which she was a BRP, and each member's in the hours that she led it."""
    hours = reckoning.month.hours
    members = dict.fromkeys(each.member for each in reckoning.groups if each.leader == leader)
    shares = []
    for party in (leader, *members) if members else ():
        led = [
            (result.members[party], result.day_ahead_price)
            for hour, result in zip(hours, reckoning.settled.hours, strict=True)
            if hour.leaders.get(party, party) == leader
        ]
        amount = sum(charge.amount for charge, _ in led)
        cost = sum(worth(charge.imbalance, price) for charge, price in led) - amount
        shares.append(ShareFigures(party, *both_ways([charge.imbalance for charge, _ in led]), amount, cost))
    return shares

"""Gathers a month from the store, and has the engine settle the days of it that have ended."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import repeat

from terminal.exchange.embedded.balancing.ledger import balancing_ledger
from terminal.exchange.embedded.imbalance import brps, region
from terminal.exchange.embedded.imbalance.day_ahead_prices import prices_of
from terminal.exchange.embedded.imbalance.figures import HOUR_MINUTES
from terminal.exchange.embedded.imbalance.flows import flows_of
from terminal.exchange.embedded.imbalance.memberships import groups_between
from terminal.exchange.embedded.imbalance.metered import MeterReadout, read_meters
from terminal.exchange.embedded.imbalance.notified_month import NotifiedMonth, notified_month
from terminal.exchange.embedded.imbalance.periods import calendar_of, ended_days
from terminal.exchange.embedded.imbalance.physical_notifications import scheduled_exports
from terminal.exchange.embedded.imbalance.traded import parties_at_home
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.after_trading import AfterTradingRules, factor_on
from terminal.market.calendar import ONE_DAY
from terminal.matching.imbalance.groups import GroupMembership, leaders_on
from terminal.matching.imbalance.hours import (
    HourlyPosition,
    ImbalanceFactors,
    RegulationCase,
    SettlementRole,
    SystemHour,
)
from terminal.matching.imbalance.settlement import SettledMonth, SettlementMonth, settle_month
from terminal.matching.imbalance.transnistria import RegionHour
from terminal.matching.ticks import KilowattHours

# The exchange answers for its own trades. They balance, unless it has corrected one side's confirmation.
THE_EXCHANGE = "exchange"


@dataclass(frozen=True, slots=True)
class Reckoning:
    notified: Mapping[str, NotifiedMonth]
    meters: MeterReadout
    region: Sequence[RegionHour]
    groups: Sequence[GroupMembership]
    month: SettlementMonth
    settled: SettledMonth
    is_priced: bool  # or else there is no day-ahead price at all, and zero stands in


def reckon(work: Work, month: date, party: ParticipantRow | None = None) -> Reckoning:
    """For one `party`, only those that bear on its hours are read, and the redistribution means nothing."""
    calendar, rules = calendar_of(work, month), work.profile.require_after_trading()
    days = [day.date for day in ended_days(work, calendar)]
    parties, groups = parties_at_home(work), groups_between(work, days[0], days[-1]) if days else []
    if party:
        wanted = _bearing_on(work, party, groups)
        parties = [each for each in parties if each.eic in wanted]
        groups = [each for each in groups if {each.member, each.leader} <= wanted]
    notified = notified_month(work, calendar, parties)
    meters = read_meters(work, calendar, wanted if party else None)
    regional = region.region_hours(work, calendar, meters)
    roles = brps.settlement_roles(work, parties)
    exchange = None if party else _sales_of_the_exchange(work, parties, notified, days)
    if exchange and any(exchange):
        roles[THE_EXCHANGE] = SettlementRole.OTHER
    positions = _positions(notified, meters, region.shortfalls(work, regional, meters), exchange)
    ledger = balancing_ledger(work, calendar.first_day, min(calendar.last_day, work.today - ONE_DAY))
    transactions = ledger.transactions
    prices, is_priced = prices_of(work, days)
    hours = []
    for flows in flows_of(work, days):
        factors, leaders = _factors(rules, flows.day), leaders_on(flows.day, groups)
        for index, hour in enumerate(work.profile.day(flows.day).intervals(HOUR_MINUTES)):
            ordered = transactions.get(hour.start, ())
            price, flow, cost = prices[flows.day][index], flows.flow[index], flows.cost[index]
            hours.append(SystemHour(price, next(positions), ordered, factors, leaders, flow, cost))
    for owner in sorted(ledger.owners):  # their balancing sets everyone's prices
        roles.setdefault(owner, SettlementRole.OTHER)
    retained = factor_on(rules.retained_share, calendar.first_day)
    whole = SettlementMonth(roles, hours, ledger.fixed_cost, ledger.penalties, retained)
    return Reckoning(notified, meters, regional, groups, whole, settle_month(whole), is_priced)


def _bearing_on(work: Work, party: ParticipantRow, groups: Collection[GroupMembership]) -> set[str]:
    leaders = {party.eic, *(each.leader for each in groups if each.member == party.eic)}
    fellows = leaders | {each.member for each in groups if each.leader in leaders}
    there = {each.eic for each in region.registered_there(work)}
    return fellows | there if fellows & there else fellows


def _sales_of_the_exchange(
    work: Work, parties: Sequence[ParticipantRow], notified: Mapping[str, NotifiedMonth], days: Sequence[date]
) -> list[KilowattHours]:
    """Whatever the parties' sales leave over, beyond the scheduled exports."""
    exports = [each for day in days for each in scheduled_exports(work, parties, day)]
    sold = map(sum, zip(*(own.sold for own in notified.values()), strict=True))
    return [exported - total for exported, total in zip(exports, sold, strict=True)]


def _positions(
    notified: Mapping[str, NotifiedMonth],
    meters: MeterReadout,
    shortfalls: Mapping[str, Sequence[KilowattHours]],
    exchange: Sequence[KilowattHours] | None,
) -> Iterator[dict[str, HourlyPosition]]:
    """For each hour in turn. Purchases are netted into `sold`."""
    zeros, totals = repeat(0), meters.totals
    series = {}
    for eic, own in notified.items():
        sold = list(map(sum, zip(own.sold, shortfalls[eic], strict=True))) if eic in shortfalls else own.sold
        made, used = totals.production.get(eic, zeros), totals.consumption.get(eic, zeros)
        series[eic] = map(HourlyPosition, sold, zeros, made, used)
    if exchange and any(exchange):
        series[THE_EXCHANGE] = map(HourlyPosition, exchange)
    return (dict(zip(series, hour, strict=True)) for hour in zip(*series.values(), strict=True))


def _factors(rules: AfterTradingRules, day: date) -> ImbalanceFactors:
    cases = RegulationCase.UP, RegulationCase.DOWN, RegulationCase.NONE
    deficit = rules.deficit_factor_up, rules.deficit_factor_down, rules.deficit_factor_none
    surplus = rules.surplus_factor_up, rules.surplus_factor_down, rules.surplus_factor_none
    return ImbalanceFactors(
        {case: factor_on(figure, day) for case, figure in zip(cases, deficit, strict=True)},
        {case: factor_on(figure, day) for case, figure in zip(cases, surplus, strict=True)},
    )

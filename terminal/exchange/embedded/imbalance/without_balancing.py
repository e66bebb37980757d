"""What settlement takes from the balancing market, on an exchange that does not run one yet."""

from dataclasses import dataclass, field
from datetime import date, datetime

from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.work import Work
from terminal.market.amounts import ticks
from terminal.matching.imbalance.hours import BalancingTransaction


@dataclass(frozen=True)
class EmptyLedger:
    transactions: dict[datetime, list[BalancingTransaction]] = field(default_factory=dict)
    owners: frozenset[str] = frozenset()
    fixed_cost: int = 0
    penalties: int = 0


def month_balancing(_work: Work, _first: date, _last: date) -> EmptyLedger:
    return EmptyLedger()


def hourly_pips(work: Work, day: date) -> list[int | None]:
    if results := results_of(work, day):
        prices = results.zones[work.profile.zone].prices
        return [ticks(price, 2) for price in prices[:: 60 // work.profile.base_minutes]]
    usual = ticks(work.profile.practice.price_level, 2) if work.practice else None
    return [usual] * work.profile.day(day).count(60)

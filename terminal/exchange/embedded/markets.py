"""Which code runs each kind of market in the profile."""

from collections.abc import Callable
from typing import Any

from terminal.exchange.embedded.bilateral.market import BilateralMarket, ScheduleMarket
from terminal.exchange.embedded.continuous.market import IntradayMarket
from terminal.exchange.embedded.day_ahead.market import DayAheadMarket
from terminal.exchange.embedded.market import Market
from terminal.exchange.embedded.work import Work
from terminal.market.rules import BilateralRules, IntradayRules, ProcurementRules, Rules, ScheduleRules


def _procurement(work: Work, rules: ProcurementRules) -> Market:
    from terminal.exchange.embedded.procurement.market import ProcurementMarket  # only Moldova loads it

    return ProcurementMarket(work, rules)


_KINDS: dict[type[Rules], Callable[[Work, Any], Market]] = {
    IntradayRules: IntradayMarket,
    BilateralRules: BilateralMarket,
    ScheduleRules: ScheduleMarket,
    ProcurementRules: _procurement,
}


def open_markets(work: Work) -> list[Market]:
    return [DayAheadMarket(work), *(_KINDS[type(r)](work, r) for r in work.profile.markets.values())]

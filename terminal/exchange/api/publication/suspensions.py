"""Suspension of the markets, which the state emergency commission decides and the operator records."""

from dataclasses import dataclass
from datetime import datetime

from terminal.exchange.api.interface import EVERY_ROLE, OPERATORS, Command, Request
from terminal.market.profile import MarketProfile
from terminal.market.rules import PROCUREMENT, ScheduleRules
from terminal.market.settlement import Segment
from terminal.text import Message, msg

BALANCING = "balancing"  # the id of the TSO's markets, for energy and for reserves


def suspendable_markets(profile: MarketProfile) -> list[str]:
    """The ids of all that take offers. Bilateral contracts are notified even in an emergency."""
    others = (rules.id for rules in profile.markets.values() if not isinstance(rules, ScheduleRules))
    return [Segment.DAY_AHEAD.value, *others, BALANCING]


def market_label(market: str) -> Message | str:
    labels = {
        BALANCING: msg("Balancing and reserves"),
        PROCUREMENT: msg("Procurement tenders"),
        "schedules": msg("Bilateral contracts"),
    }
    return labels.get(market) or Segment(market).label


@dataclass(frozen=True, slots=True)
class Suspension:
    """Of one market."""

    market: str  # its id
    since: datetime
    decision: str  # the commission's, by its number and date
    reason: str
    until: datetime | None  # None: it is in force
    resumption: str  # the decision that ended it


@dataclass(frozen=True)
class ListSuspensions(Request[list[Suspension]]):
    """Every suspension of a market, past or in force, the latest first."""

    roles = EVERY_ROLE


@dataclass(frozen=True)
class SuspendMarkets(Command[None]):
    """Records a decision to suspend the markets with these ids, or all if none is named.

    They refuse offers from now on. Offers that they have already can still be cancelled.
    """

    roles = OPERATORS
    decision: str
    reason: str
    markets: tuple[str, ...] = ()


@dataclass(frozen=True)
class ResumeMarkets(Command[None]):
    """Records a decision to resume the markets with these ids, or all that are suspended if none is named."""

    roles = OPERATORS
    decision: str
    markets: tuple[str, ...] = ()

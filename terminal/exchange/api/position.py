"""A participant's position over all of an exchange's markets."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.exchange.api.interface import TRADERS, Request
from terminal.market.position import Timeframe


@dataclass(frozen=True, slots=True)
class MarketPosition:
    market: str  # its id
    timeframe: Timeframe
    net_sales: tuple[Decimal, ...]  # MW sold less bought, in each base interval
    unmatched: int  # trades that are counted here, and that the other party has yet to match


@dataclass(frozen=True)
class GetPosition(Request[list[MarketPosition]]):
    """Gives what the caller's company has traded for a delivery day, in each market."""

    roles = TRADERS
    day: date

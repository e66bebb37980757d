"""Which code runs each kind of market in the profile."""

from collections.abc import Callable
from typing import Any

from sqlalchemy import Connection, select

from terminal.errors import UserError
from terminal.exchange.embedded.bilateral.market import BilateralMarket, ScheduleMarket
from terminal.exchange.embedded.continuous import order_store
from terminal.exchange.embedded.continuous.market import IntradayMarket
from terminal.exchange.embedded.day_ahead.market import DayAheadMarket
from terminal.exchange.embedded.market import Market
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.market.profile import MarketProfile
from terminal.market.rules import BilateralRules, IntradayRules, Rules, ScheduleRules
from terminal.text import msg

_KINDS: dict[type[Rules], Callable[[Work, Any], Market]] = {
    IntradayRules: IntradayMarket,
    BilateralRules: BilateralMarket,
    ScheduleRules: ScheduleMarket,
}


def open_markets(work: Work) -> list[Market]:
    return [DayAheadMarket(work), *(_KINDS[type(r)](work, r) for r in work.profile.markets.values())]


def require_markets_in_use(db: Connection, profile: MarketProfile) -> None:
    """Otherwise an override could drop a market whose orders would never end, or trades never be paid."""
    resting = select(t.orders.c.market).join(t.participants).where(order_store.LIVE)
    unpaid = select(t.deliveries.c.market).join(t.participants).where(~t.deliveries.c.settled)
    for query in (resting, unpaid):
        for market in db.scalars(query.where(~t.participants.c.simulated).distinct()):
            if market not in profile.markets:
                text = msg(
                    "The market “{id}” has open orders or unsettled trades, and the profile leaves it out. "
                    "Put it back in market.toml until they are over.",
                    id=market,
                )
                raise UserError(text)

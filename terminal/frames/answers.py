"""An exchange's answers as frames. The columns are the JSON's keys, and are there even with no rows."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import pandas as pd

from terminal.exchange.api.interface import ExchangeInfo
from terminal.frames.intervals import index_of, starts_of
from terminal.frames.prices import attrs_of, price_series
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.market.rules import IntradayRules

_Records = Sequence[Mapping[str, Any]]

# The columns of each frame, in order.
_CONFIRMATION = (
    "id version day side type minutes first last quantity price energy value zone participant acer_code "
    "block offer_identification offer_code offer_version pairs objection"
)
_OFFER = (
    "code identification participant day side minutes version status received user step_count block_count "
    "energy guarantee"
)
_PRODUCT = "first_day last_day profile hours"
_QUOTE = "{delivery} closes best_bid best_ask bids asks last day_ahead position"
_ORDER = "id revision participant status {delivery} side price left filled restriction peak delta until"
_TRADE = "id order time {delivery} side price quantity rate value"
_AUCTION = f"id kind {_PRODUCT} side quantity partial clauses fuel joining_closes session held offers pairs"
_CONTRACT = (
    f"id kind auction status made {_PRODUCT} buyer seller side price quantity signed_by at_fault "
    "last_delivery compensation"
)
_PENALTY = "id company imposed cause amount paid suspended_until own_share"
_NOTIFIED_HOUR = "start id reference seller buyer side sold bought agreed differing"

# What the columns hold. Any other holds text.
_COLUMNS_BY_KIND = {
    "day": "day first_day last_day last_delivery paid suspended_until",
    "time": "start time received closes until joining_closes session made imposed",
    "int64": "id order revision version code offer_code offer_version hours minutes first step_count "
    "block_count",
    "Int64": "auction",
    "float64": "price quantity energy value guarantee left filled peak delta rate best_bid best_ask last "
    "day_ahead position compensation amount own_share sold bought agreed",
    "bool": "partial held differing",
    "object": "pairs bids asks fuel offers signed_by",
}
_KINDS = {name: kind for kind, names in _COLUMNS_BY_KIND.items() for name in names.split()}


def day_prices(prices: Sequence[str], day: date, info: ExchangeInfo) -> pd.Series:
    profile, amounts = info.profile, tuple(map(Decimal, prices))
    published = DayPrices(day, profile.base_minutes, amounts, profile.currency, info.name, info.practice)
    return price_series([published] if prices else [], profile)


def confirmations_frame(trades: _Records, day: date, info: ExchangeInfo) -> pd.DataFrame:
    """Indexed by the start of each trade's first interval."""
    starts = starts_of(day, info.profile.base_minutes, info.profile)
    index = index_of((starts[trade["first"] - 1] for trade in trades), info.profile)
    # Here an id is a code, and `last` is an interval.
    return _frame(trades, _CONFIRMATION, info, _KINDS | {"id": "str", "last": "int64"}).set_axis(index)


def offers_frame(versions: _Records, info: ExchangeInfo) -> pd.DataFrame:
    return _frame(versions, _OFFER, info)


def quotes_frame(quotes: _Records, market: str, info: ExchangeInfo) -> pd.DataFrame:
    """The best price of each side gets a column of its own, beside the lists of all the levels."""
    rows = [{**quote, "best_bid": _best(quote["bids"]), "best_ask": _best(quote["asks"])} for quote in quotes]
    return _continuous_frame(rows, _QUOTE, market, info)


def orders_frame(orders: _Records, market: str, info: ExchangeInfo) -> pd.DataFrame:
    return _continuous_frame(orders, _ORDER, market, info)


def trades_frame(trades: _Records, market: str, info: ExchangeInfo) -> pd.DataFrame:
    return _continuous_frame(trades, _TRADE, market, info)


def auctions_frame(auctions: _Records, info: ExchangeInfo) -> pd.DataFrame:
    return _frame(auctions, _AUCTION, info)


def contracts_frame(contracts: _Records, info: ExchangeInfo) -> pd.DataFrame:
    return _frame(contracts, _CONTRACT, info)


def penalties_frame(penalties: _Records, info: ExchangeInfo) -> pd.DataFrame:
    return _frame(penalties, _PENALTY, info)


def notifications_frame(contracts: _Records, day: date, info: ExchangeInfo) -> pd.DataFrame:
    """A row for each contract and hour. What a party has not notified is NaN."""
    rows = [
        {
            **contract,
            **{name: contract[name] and contract[name][hour - 1] for name in ("sold", "bought", "agreed")},
            "start": start.isoformat(),
            "differing": hour in contract["differing"],
        }
        for contract in contracts
        for hour, start in enumerate(starts_of(day, 60, info.profile), 1)
    ]
    return _frame(rows, _NOTIFIED_HOUR, info)


def _best(levels: _Records) -> str | None:
    return levels[0]["price"] if levels else None


def _continuous_frame(records: _Records, columns: str, market: str, info: ExchangeInfo) -> pd.DataFrame:
    is_intraday = isinstance(info.profile.markets[market], IntradayRules)
    delivery = "day contract start hours minutes" if is_intraday else _PRODUCT
    frame = _frame(records, columns.format(delivery=f"market currency {delivery}"), info)
    frame.attrs["currency"] = info.profile.price_currency(market)
    return frame


def _frame(
    records: _Records, columns: str, info: ExchangeInfo, kinds: Mapping[str, str] = _KINDS
) -> pd.DataFrame:
    """Rows that have a `start` of delivery are indexed by it."""
    frame = pd.DataFrame(
        {
            name: _column([record[name] for record in records], kinds.get(name, "str"), info.profile)
            for name in columns.split()
        }
    )
    frame.attrs = attrs_of(info.profile, info.profile.currency, info.practice)
    return frame.set_index("start") if "start" in frame else frame


def _column(values: list[Any], kind: str, profile: MarketProfile) -> pd.Series:
    if kind == "time":
        return pd.Series(index_of((value and datetime.fromisoformat(value) for value in values), profile))
    if kind == "day":
        return pd.Series([value and date.fromisoformat(value) for value in values], dtype=object)
    return pd.Series(values, dtype=kind)

"""An exchange's answers as frames. The columns are the JSON's keys, and are there even with no rows."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import pandas as pd

from terminal.exchange.api.interface import ExchangeInfo
from terminal.frames.intervals import index_of, starts_of
from terminal.frames.prices import marks, price_series
from terminal.market.prices import DayPrices

Records = Sequence[Mapping[str, Any]]

_TRADE_COLUMNS = {
    "id": "str",
    "version": "int64",
    "day": "object",
    "side": "str",
    "type": "str",
    **dict.fromkeys(("minutes", "first", "last"), "int64"),
    **dict.fromkeys(("quantity", "price", "energy", "value"), "float64"),
    **dict.fromkeys(("zone", "participant", "acer_code", "block", "offer_identification"), "str"),
    "offer_code": "int64",
    "offer_version": "int64",
    "pairs": "object",
    "objection": "str",
}
_OFFER_COLUMNS = {
    "code": "int64",
    "identification": "str",
    "participant": "str",
    "day": "object",
    "side": "str",
    "minutes": "int64",
    "version": "int64",
    "status": "str",
    "received": "object",
    "user": "str",
    "step_count": "int64",
    "block_count": "int64",
    "energy": "float64",
    "guarantee": "float64",
}


def day_prices(prices: Sequence[str], day: date, info: ExchangeInfo) -> pd.Series:
    profile, amounts = info.profile, tuple(map(Decimal, prices))
    published = DayPrices(day, profile.base_minutes, amounts, profile.currency, info.name, info.practice)
    return price_series([published] if prices else [], profile)


def trades_frame(trades: Records, day: date, info: ExchangeInfo) -> pd.DataFrame:
    """Indexed by the start of each trade's first interval."""
    frame, starts = (
        _frame(trades, _TRADE_COLUMNS, info),
        starts_of(day, info.profile.base_minutes, info.profile),
    )
    return frame.set_axis(index_of((starts[trade["first"] - 1] for trade in trades), info.profile))


def offers_frame(versions: Records, info: ExchangeInfo) -> pd.DataFrame:
    frame = _frame(versions, _OFFER_COLUMNS, info)
    frame["received"] = index_of(
        (datetime.fromisoformat(version["received"]) for version in versions), info.profile
    )
    return frame


def _frame(records: Records, columns: dict[str, str], info: ExchangeInfo) -> pd.DataFrame:
    frame = pd.DataFrame(list(records), columns=list(columns)).astype(columns)
    frame["day"] = pd.array([date.fromisoformat(record["day"]) for record in records], dtype=object)
    frame.attrs = marks(info.profile, info.profile.currency, info.practice)
    return frame

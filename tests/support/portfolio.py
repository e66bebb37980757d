"""Assets, and a provider that puts their forecasts into folders."""

import math
import os
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

from terminal.analysis.battery.ratings import Battery
from terminal.desk.portfolio.assets import Asset, AssetKind, ForecastFolder, new_asset_id
from terminal.desk.portfolio.settings import keep_asset
from terminal.desk.portfolio.strategies import parse_share, usual_strategy
from terminal.desk.prices.sources import library_of
from terminal.exchange.api.live import AddOutsideTrades
from terminal.market.prices import DayPrices
from terminal.sheets.outside_trades import read_outside_trades
from tests.support.market import DAY, RO

DEAR_EVENING = [400] * 10 + [50] * 5 + [400] * 3 + [1200] * 3 + [400] * 3


def add_asset(desk, name, kind="solar", capacity=10, bids=(), folder=None, **more):
    kind = AssetKind(kind)
    if kind is AssetKind.BATTERY:
        more.setdefault("battery", Battery(Decimal(capacity), Decimal(2 * capacity), Decimal("0.88")))
    else:
        more["strategy"] = tuple(map(parse_share, bids)) or usual_strategy(kind.side)
    if folder and not isinstance(folder, ForecastFolder):
        folder.mkdir(parents=True, exist_ok=True)
        folder = ForecastFolder(str(folder))
    asset = Asset(new_asset_id(), name, kind, Decimal(capacity), folder=folder, **more)
    keep_asset(desk, asset)
    return asset


def sunny(peak, day=DAY, minutes=15, late=0):
    """A clear day of twelve hours, whose noon is at 10:15 UTC."""
    middles = (i.start + timedelta(minutes=minutes / 2 - late) for i in RO.day(day).intervals(minutes))
    from_noon = (middle.hour + middle.minute / 60 - 10.25 for middle in middles)
    return [round(peak * math.cos(hours * math.pi / 12), 2) if abs(hours) < 6 else 0 for hours in from_noon]


def sheet(values, day=DAY, heading="MW"):
    """Without a day its rows are undated."""
    rows = (f"{f'{day};' if day else ''}{number};{value}\n" for number, value in enumerate(values, 1))
    return f"{'Day;' if day else ''}Interval;{heading}\n" + "".join(rows)


def deliver(asset, text, saved, name="forecast.csv"):
    path = Path(asset.folder.path, name)
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    os.utime(path, (saved.timestamp(), saved.timestamp()))


def publish_history(home, last, days=7, hourly=DEAR_EVENING):
    prices = tuple(map(Decimal, hourly))
    every = (last - timedelta(back) for back in range(days))
    library_of(home).add([DayPrices(day, 60, prices, "RON", "OPCOM") for day in every], RO)


def contract(desk, megawatts, side="sell", day=DAY):
    """A week of base load, made elsewhere."""
    text = f"Day;Last day;Contract;Side;Quantity\n{day};{day + timedelta(6)};base;{side};{megawatts}\n"
    desk.call(AddOutsideTrades(tuple(read_outside_trades(text.encode(), desk.profile))))

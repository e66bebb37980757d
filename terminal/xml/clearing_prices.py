"""The market clearing prices of one day, as XML."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from terminal.market.amounts import plain
from terminal.market.profile import MarketProfile
from terminal.xml.writing import add, add_codes, add_values, new_document, serialise, time_span, timestamp


def write_clearing_prices(
    profile: MarketProfile,
    day: date,
    prices: Sequence[Decimal],
    volumes: Sequence[Decimal],
    *,
    version: int,
    created: datetime,
    source: str,
) -> bytes:
    root = new_document("MarketClearingPrice")
    add_values(root, MessageIdentification=f"PRICES_{day}", MessageVersion=version, Source=source)
    add_values(root, MessageDateTime=timestamp(created), MessageTimeInterval=time_span(profile.day(day)))
    add_codes(root, TradingZone=profile.zone_eic)
    add_values(root, Currency=profile.currency, Resolution=f"PT{profile.base_minutes}M")
    for position, (price, volume) in enumerate(zip(prices, volumes, strict=True), 1):
        add_values(
            add(root, "Interval"),
            Pos=position,
            Price=plain(price, profile.price_decimals),
            Qty=plain(volume, profile.quantity_decimals),
        )
    return serialise(root)

"""Whose prices a file holds. Another market's file is refused, since its intervals would be an hour out."""

from terminal.feeds.entsoe import SOURCE as ENTSOE
from terminal.feeds.faults import FeedError
from terminal.feeds.whole_days import PriceOrigin
from terminal.market.prices import EURO, OUR_EXCHANGE
from terminal.market.profile import MarketProfile
from terminal.sheets.layout.areas import is_own_area
from terminal.sheets.series import DaySeries
from terminal.text import excerpt, msg

OPCOM = "OPCOM"
OPCOM_ZONE = "RO"


def sheet_origin(profile: MarketProfile, day: DaySeries, is_opcoms: bool) -> PriceOrigin:
    other_zone = day.area if day.area and not is_own_area(day.area, profile) else None
    if day.source is not None:
        return exchange_origin(profile, day.currency, day.source)._replace(other_zone=other_zone)
    if is_opcoms:
        return opcom_origin(profile, day.currency)._replace(other_zone=other_zone)
    source = ENTSOE if (day.area or "").upper().startswith("BZN|") else "CSV"
    return PriceOrigin(source, day.currency, other_zone=other_zone)


def opcom_origin(profile: MarketProfile, currency: str | None) -> PriceOrigin:
    if profile.zone != OPCOM_ZONE:
        raise FeedError(
            msg("These are OPCOM's prices, on Romania's market clock. Choose the Romanian market.")
        )
    return PriceOrigin(OPCOM, currency)


def exchange_origin(profile: MarketProfile, currency: str | None, source: str) -> PriceOrigin:
    """`source` is the file's own word: "simulated" from a practice exchange, "exchange" from a served one."""
    if currency not in (profile.currency, EURO, None):
        raise FeedError(
            msg("These prices are in {currency}, from another market. Choose that market.", currency=currency)
        )
    simulated = source.lower().startswith("simula")
    is_ours = simulated or source.lower() == "exchange"
    return PriceOrigin(OUR_EXCHANGE if is_ours else excerpt(source) or "CSV", currency, simulated)

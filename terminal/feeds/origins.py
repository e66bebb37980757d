"""Whose prices a file holds. One that is numbered on another market's clock would be an hour out."""

from terminal.feeds.faults import FeedError
from terminal.feeds.whole_days import PriceOrigin
from terminal.market.prices import EURO
from terminal.market.profile import MarketProfile
from terminal.sheets.reading.cells import folded
from terminal.text import excerpt, msg

OPCOM = "OPCOM"
OPCOM_ZONE = "RO"
OUR_EXCHANGE = "PZU Terminal"


def opcom_origin(profile: MarketProfile, currency: str | None, zone: str = "") -> PriceOrigin:
    if profile.zone != OPCOM_ZONE:
        raise FeedError(
            msg("These are OPCOM's prices, on Romania's market clock. Choose the Romanian market.")
        )
    is_own = zone.upper() in ("", OPCOM_ZONE, profile.zone_eic) or "rom" in folded(zone)
    return PriceOrigin(OPCOM, currency, other_zone=None if is_own else excerpt(zone))


def exchange_origin(profile: MarketProfile, currency: str | None, source: str) -> PriceOrigin:
    """`source` is the file's own word: "simulated" from a practice exchange, "exchange" from a served one."""
    if currency not in (profile.currency, EURO, None):
        raise FeedError(
            msg("These prices are in {currency}, from another market. Choose that market.", currency=currency)
        )
    simulated = source.lower().startswith("simula")
    is_ours = simulated or source.lower() == "exchange"
    return PriceOrigin(OUR_EXCHANGE if is_ours else excerpt(source) or "CSV", currency, simulated)

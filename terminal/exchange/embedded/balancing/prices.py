"""The day-ahead price of each hour, as balancing and imbalance settlement take it."""

from datetime import date

from sqlalchemy import select

from terminal.exchange.api.day_ahead.results import Results
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.day_ahead_tables import auctions
from terminal.matching.balancing.missing_prices import fill_prices
from terminal.matching.balancing.units import HOUR_MINUTES
from terminal.matching.ticks import BaniPerMwh, divided, in_bani

_DAYS_LOOKED_BACK = 10  # auctions; enough to pass any run of holidays


def hourly_pips(work: Work, day: date) -> list[BaniPerMwh | None]:
    """With the gaps filled by the rules. Only a real exchange without an earlier like day leaves any."""
    profile, results = work.profile, results_of(work, day)
    history = {day: _traded_prices(work, results)} if results else {}
    prices = fill_prices(profile.day(day), history, profile.bank_holidays)
    if None in prices:
        a = auctions.c
        earlier = select(a.results).where(a.day < day).order_by(a.day.desc()).limit(_DAYS_LOOKED_BACK)
        history |= {each.day: _traded_prices(work, each) for each in work.db.scalars(earlier)}
        prices = fill_prices(profile.day(day), history, profile.bank_holidays)
    if work.practice:  # its clock can jump over days on which no auction is played
        return [in_bani(profile.practice.price_level) if price is None else price for price in prices]
    return prices


def _traded_prices(work: Work, results: Results) -> list[BaniPerMwh | None]:
    zone, per_hour = results.zones[work.profile.zone], HOUR_MINUTES // work.profile.base_minutes
    volumes = zone.volumes
    return [
        divided(sum(map(in_bani, zone.prices[first : first + per_hour])), per_hour)
        if any(volumes[first : first + per_hour])
        else None
        for first in range(0, len(zone.prices), per_hour)
    ]

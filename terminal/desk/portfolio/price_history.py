"""The earlier prices on which a battery is planned."""

from collections.abc import Iterator
from datetime import date, timedelta

from terminal.desk.desk import Desk
from terminal.desk.prices.sources import PUBLISHED, exchange_source, library_of
from terminal.market.calendar import ONE_DAY
from terminal.market.prices import DayPrices

_RECENT = timedelta(days=14)  # of an exchange's own days


def _is_usable(desk: Desk, prices: DayPrices) -> bool:
    return prices.currency == desk.profile.currency and (prices.is_real or not desk.is_live)


def _published_before(desk: Desk, day: date) -> Iterator[DayPrices]:
    library = library_of(desk.home)
    for earlier in reversed(library.days(desk.profile)):
        if earlier < day and (prices := library.get(earlier, desk.profile)) and _is_usable(desk, prices):
            yield prices


def _own_before(desk: Desk, day: date) -> list[DayPrices]:
    """The live desk has only what was published."""
    return [] if desk.is_live else exchange_source(desk).between(desk, day - _RECENT, day - ONE_DAY)


def newest_prices(desk: Desk, day: date) -> DayPrices | None:
    """Before `day`. Of the published ones and the exchange's own, the newer; at a tie, the exchange's."""
    both = filter(None, (*_own_before(desk, day)[-1:], next(_published_before(desk, day), None)))
    return max(both, key=lambda prices: prices.day, default=None)


def prices_before(desk: Desk, day: date) -> list[DayPrices]:
    """All that our forecast for `day` rests on. Published prices and an exchange's own are never mixed."""
    from terminal.analysis.battery.price_forecast import first_day_used  # numpy is slow to load

    if not (newest := newest_prices(desk, day)):
        return []
    if newest in (own := _own_before(desk, day)):
        return own
    return published_prices(desk, first_day_used(day, newest.day), day - ONE_DAY)


def published_prices(desk: Desk, first: date, last: date) -> list[DayPrices]:
    return [prices for prices in PUBLISHED.between(desk, first, last) if _is_usable(desk, prices)]

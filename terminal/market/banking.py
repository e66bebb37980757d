"""Banking days, which decide whose rate and whose prices serve a delivery day."""

from collections.abc import Container
from datetime import date
from functools import cache

from terminal.market.calendar import ONE_DAY

_SATURDAY = 5


@cache
def _holidays(country: str) -> Container[date]:
    import holidays  # slow to load, and most commands never need it

    return holidays.country_holidays(country)


def is_banking_day(day: date, country: str) -> bool:
    return day.weekday() < _SATURDAY and day not in _holidays(country)


def rate_day(delivery_day: date, country: str) -> date:
    """The day whose rate serves `delivery_day`: the last banking day before the trading day."""
    day = delivery_day - 2 * ONE_DAY
    while not is_banking_day(day, country):
        day -= ONE_DAY
    return day

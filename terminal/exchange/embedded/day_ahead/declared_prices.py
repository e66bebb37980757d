"""The prices of a day that has no auction. They are those of the last day like it."""

from datetime import date
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.embedded.day_ahead.results import published_results
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.day_ahead_tables import auctions
from terminal.market.banking import is_banking_day
from terminal.market.calendar import same_clock_times


def last_like_day(work: Work, day: date) -> date | None:
    """A banking day for a banking day, and likewise otherwise; failing that, any day that has prices."""
    country = work.profile.bank_holidays
    published: list[date] = list(work.db.scalars(select(auctions.c.day).where(auctions.c.day < day)))
    like = is_banking_day(day, country)
    return max(published, key=lambda other: (is_banking_day(other, country) == like, other), default=None)


def carried_prices(work: Work, source: date, day: date) -> tuple[Decimal, ...]:
    """By clock time. An hour that the `source` day dropped repeats the price before it."""
    profile, minutes = work.profile, work.profile.base_minutes
    earlier = published_results(work, source).zones[profile.zone].prices
    prices: list[Decimal] = []
    for match in same_clock_times(
        profile.day(source).intervals(minutes), profile.day(day).intervals(minutes)
    ):
        prices.append(earlier[match[0].number - 1] if match else prices[-1])
    return tuple(prices)

"""Prices by the instant at which their interval starts, before they are cut into delivery days."""

from datetime import datetime, timedelta
from decimal import Decimal

from terminal.feeds.faults import FeedError
from terminal.text import msg

Timeline = dict[datetime, Decimal]


def interval_count(start: datetime, end: datetime, minutes: int) -> int:
    if end <= start or any(t.minute % minutes or t.second or t.microsecond for t in (start, end)):
        raise FeedError(
            msg("The period is not a whole number of {minutes}-minute intervals.", minutes=minutes)
        )
    return (end - start) // timedelta(minutes=minutes)


def extend(timeline: Timeline, prices: Timeline) -> None:
    for start, price in prices.items():
        if timeline.setdefault(start, price) != price:
            raise FeedError(msg("{time} UTC has two prices. Keep one.", time=f"{start:%Y-%m-%d %H:%M}"))

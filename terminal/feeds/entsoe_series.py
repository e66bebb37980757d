"""The time series of ENTSO-E's documents, which have one shape for day-ahead and for imbalance prices."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from terminal.feeds.documents import children, located, text_of
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.timelines import Timeline, interval_count
from terminal.feeds.values import read_currency, read_instant, read_position, read_resolution
from terminal.market.profile import MarketProfile
from terminal.text import excerpt, msg
from terminal.xml.parsing import Element

MAX_INTERVALS = 200_000  # over five years of quarter-hours; one point can stand for any number of them


class SeriesPeriod(NamedTuple):
    start: datetime
    minutes: int
    length: int  # in intervals

    def timeline(
        self, points: Iterable[Element], price_of: Callable[[Element], Decimal | None], *, repeat: bool = True
    ) -> Timeline:
        """A missing point repeats the one before it. Nothing stands before the first, so that is a gap."""
        stated: dict[int, Decimal | None] = {}
        for point in points:
            with located(point):
                position, price = read_position(text_of(point, "position")), price_of(point)
                if position > self.length:
                    text = msg("Point {position} lies past the end of its period.", position=position)
                    raise FeedError(text)
                if stated.setdefault(position, price) != price:
                    raise FeedError(msg("Point {position} has two prices. Keep one.", position=position))
        prices: Timeline = {}
        price, step = None, timedelta(minutes=self.minutes)
        for index in range(self.length):
            price = stated.get(index + 1, price if repeat else None)
            if price is not None:
                prices[self.start + index * step] = price
        return prices


class PeriodReader:
    """Reads the periods of one file, and holds them to `MAX_INTERVALS` in all."""

    def __init__(self) -> None:
        self._room = MAX_INTERVALS

    def read(self, period: Element) -> SeriesPeriod:
        with located(period):
            minutes = read_resolution(text_of(period, "resolution"))
            span = next(iter(children(period, "timeInterval")), period)
            start, end = (read_instant(text_of(span, name)) for name in ("start", "end"))
            length = interval_count(start, end, minutes)
            self._room -= length
            if self._room < 0:
                raise FeedError(msg("The file spans too many years. Take a shorter range."), Cause.TOO_LARGE)
        return SeriesPeriod(start, minutes, length)


def series_currency(series: Element, profile: MarketProfile) -> str | None:
    with located(series):
        if (unit := text_of(series, "price_Measure_Unit.name")).upper() not in ("MWH", ""):
            raise FeedError(msg("The prices are for one {unit}, not for one MWh.", unit=excerpt(unit)))
        name = text_of(series, "currency_Unit.name")
        return read_currency(name, profile) if name else None

"""Gathering a file's prices into whole delivery days. A day with a gap is left out, never padded."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from terminal.feeds.faults import Cause, FeedError
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.sheets.reading.cells import row_list
from terminal.text import Message, msg

RESOLUTIONS = (15, 30, 60)


@dataclass(frozen=True, slots=True)
class PriceFile:
    days: list[DayPrices]  # in order, and never empty
    left_out: dict[date, Message] = field(default_factory=dict)  # the days that it holds only in part
    warnings: list[Message] = field(default_factory=list)


class PriceOrigin(NamedTuple):
    source: str
    currency: str | None
    simulated: bool = False
    other_zone: str | None = None


class DayGatherer:
    def __init__(self, profile: MarketProfile) -> None:
        self._profile = profile
        self._origins: dict[date, PriceOrigin] = {}
        self._prices: dict[date, dict[int | None, dict[int, Decimal]]] = {}  # by resolution, then interval
        self._faulty: dict[date, Message] = {}

    def expect(self, day: date, minutes: int) -> None:
        """A day that the file has rows for is accounted for, even if none of them has a price."""
        self._prices.setdefault(day, {}).setdefault(minutes, {})

    def leave_out(self, faults: dict[date, Message]) -> None:
        self._faulty |= faults

    def add(self, origin: PriceOrigin, day: date, minutes: int | None, interval: int, price: Decimal) -> None:
        """`minutes` is None where only the number of the day's intervals tells the resolution."""
        if self._origins.setdefault(day, origin) != origin:
            raise FeedError(
                msg("The prices of {day} mix currencies, zones or sources. Keep one kind in a file.", day=day)
            )
        known = self._prices.setdefault(day, {}).setdefault(minutes, {}).setdefault(interval, price)
        if known != price:
            raise FeedError(
                msg(
                    "Interval {interval} of {day} has two prices, {one} and {other}. Keep one.",
                    interval=interval,
                    day=day,
                    one=known,
                    other=price,
                )
            )

    def finish(self) -> PriceFile:
        """Each day at the finest resolution in which it is whole."""
        if not self._prices and not self._faulty:
            raise FeedError(msg("The file has no data: it holds no day-ahead prices."), Cause.NO_DATA)
        days, left_out = [], dict(self._faulty)
        for day, series in sorted(self._prices.items()):
            found = {stated or self._nearest(day, max(prices)): prices for stated, prices in series.items()}
            faults = {minutes: self._fault(day, minutes, prices) for minutes, prices in found.items()}
            minutes = min(found, key=lambda minutes: (faults[minutes] is not None, minutes))
            if fault := faults[minutes]:
                left_out[day] = fault
            else:
                prices = tuple(price for _, price in sorted(found[minutes].items()))
                days.append(DayPrices(day, minutes, prices, **self._origins[day]._asdict()))
        if not days:
            raise FeedError(next(iter(left_out.values())), Cause.INCOMPLETE)
        return PriceFile(days, dict(sorted(left_out.items())))

    def _nearest(self, day: date, last_interval: int) -> int:
        count = self._profile.day(day).count
        return min(RESOLUTIONS, key=lambda minutes: abs(count(minutes) - last_interval))

    def _fault(self, day: date, minutes: int, prices: dict[int, Decimal]) -> Message | None:
        count = self._profile.day(day).count(minutes)
        if max(prices, default=0) > count:
            return msg(
                "{day} has {count} intervals of {minutes} minutes, but the prices run to {last}. "
                "Check the file's date.",
                day=day,
                count=count,
                minutes=minutes,
                last=max(prices),
            )
        if len(prices) < count:
            return msg(
                "{day} is incomplete: of its {count} intervals on this market's clock, "
                "there is no price for {missing}.",
                day=day,
                count=count,
                missing=row_list(index for index in range(count) if index + 1 not in prices),
            )
        return None

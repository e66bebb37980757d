"""What a chart draws, and how its axes are marked."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from terminal.market.amounts import rounded
from terminal.market.calendar import Interval, clock_text
from terminal.market.offer import Side
from terminal.models.tints import Ink
from terminal.text import readable

Number = Decimal | float

_ROUND_STEPS = (1, 2, 2.5, 5, 10, 20, 25, 50, 100)
_MOST_PLACES = 3


@dataclass(frozen=True, slots=True)
class Series:
    """A staircase: `values[n]` holds from `edges[n]` to `edges[n + 1]`. NaN leaves a gap."""

    name: str
    edges: Sequence[Number]
    values: Sequence[Number]
    filled: bool = False  # as bars
    dashed: bool = False
    sloping: bool = False  # then it is a line through points, with one edge for each value
    ink: Ink | None = None  # by default the next colour that means nothing else
    unit: str = ""  # for its axis, and under the pointer
    right: bool = False  # on a second axis
    below: bool = False  # it hangs down from zero, and still reads as it is

    @property
    def heights(self) -> list[float]:
        return [-float(value) if self.below else float(value) for value in self.values]

    def index_at(self, x: float) -> int | None:
        index = bisect_right(self.edges, x, key=float) - 1
        return index if 0 <= index < len(self.values) and not math.isnan(self.values[index]) else None


def over_day(
    name: str,
    values: Sequence[Number],
    minutes: int,
    *,
    filled: bool = False,
    ink: Ink | None = None,
    unit: str = "",
    right: bool = False,
) -> Series:
    """On an axis of hours since the day began, so that a doubled hour has its own room."""
    edges = [index * minutes / 60 for index in range(len(values) + 1)]
    return Series(name, edges, values, filled, ink=ink, unit=unit, right=right)


def side_bars(name: str, megawatts: Sequence[Number], minutes: int, side: Side) -> Series:
    return over_day(name, megawatts, minutes, filled=True, ink=Ink.of(side), unit="MW")


def price_line(name: str, prices: Sequence[Number], minutes: int, currency: str) -> Series:
    """Over bars of MW, on an axis of its own."""
    cents = [rounded(price) if isinstance(price, Decimal) else price for price in prices]
    return over_day(name, cents, minutes, ink=Ink.TEXT, unit=f"{currency}/MWh", right=True)


def on_clock(name: str, values: Sequence[Number], intervals: Sequence[Interval]) -> Series:
    """On an axis of clock hours, for laying days over each other. A doubled hour shows its first pass."""
    kept = [
        (i.clock_start / 60, value) for i, value in zip(intervals, values, strict=True) if i.repeat != "B"
    ]
    return Series(name, [*(start for start, _ in kept), 24], [value for _, value in kept])


class ClockTicks(list[tuple[float, str]]):
    """The marks of a day's axis. It also tells the time at any place along it."""

    hours: Sequence[Interval] = ()

    def time_at(self, x: float) -> str:
        if not self.hours:
            return clock_text(round(x * 60))
        hour = self.hours[min(int(x), len(self.hours) - 1)]
        return f"{clock_text(hour.clock_start + round(x % 1 * 60))} {hour.repeat}".rstrip()


def clock_ticks(hours: Sequence[Interval], every: int = 3) -> ClockTicks:
    marked = (hour for hour in hours if hour.clock_start % (60 * every) == 0 and hour.repeat != "B")
    ticks = ClockTicks([*((h.number - 1, clock_text(h.clock_start)) for h in marked), (len(hours), "24:00")])
    ticks.hours = hours
    return ticks


def number_text(value: Number) -> str:
    """A price or a quantity keeps its own decimals, and a mean or a float is cut to a few."""
    amount = Decimal(str(value)) if isinstance(value, Decimal) else Decimal(f"{value:.12g}")
    places = -int(amount.as_tuple().exponent)
    if places <= 0:
        return f"{amount:,f}".replace(",", "\N{NO-BREAK SPACE}")
    return readable(f"{rounded(amount, places if places <= _MOST_PLACES else 2):f}")


def round_step(span: float, most: int) -> float:
    """The smallest round number that divides `span` into at most that many parts."""
    rough = (span or 1) / most
    power = 10.0 ** math.floor(math.log10(rough))
    return next(step * power for step in _ROUND_STEPS if step * power >= rough * (1 - 1e-9))


def marks(low: float, high: float, step: float) -> list[float]:
    return [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def extent(series: Sequence[Series]) -> tuple[float, float]:
    """Bars stand on zero, so it is always in view with them."""
    values = [v for one in series for v in one.heights if not math.isnan(v)]
    values += [0.0] * (not values or any(one.filled for one in series))
    return min(values), max(values)

"""What the sun says about a solar forecast: when it is night, and whether the day is an hour out.

The sun is taken at the middle of Romania and Moldova. At their ends it comes 20 minutes sooner or later.
"""

import math
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from terminal.desk.portfolio.forecasts import DayValues
from terminal.market.calendar import Interval

_LATITUDE, _LONGITUDE = math.radians(46), 25.2
_LOW_SUN = 10  # degrees
_LITTLE = Decimal("0.1")  # of the installed MW
_SHIFT = 40  # minutes: more than the place can explain, and less than an hour seen from any place
_SHORTEST_DAY = 6 * 60  # minutes of output. A shorter day is cut by snow or an outage.


def _from_noon(moment: datetime) -> float:
    """Minutes after the sun's highest point. `moment` is in UTC."""
    angle = 2 * math.pi * (moment.timetuple().tm_yday - 81) / 365
    equation_of_time = 9.87 * math.sin(2 * angle) - 7.53 * math.cos(angle) - 1.5 * math.sin(angle)
    return (moment.hour * 60 + moment.minute + 4 * _LONGITUDE + equation_of_time) % 1440 - 720


def _elevation(moment: datetime) -> float:
    declination = math.radians(23.44) * math.sin(2 * math.pi * (moment.timetuple().tm_yday - 81) / 365)
    turned = math.cos(math.radians(_from_noon(moment) / 4))
    height = (
        math.sin(_LATITUDE) * math.sin(declination) + math.cos(_LATITUDE) * math.cos(declination) * turned
    )
    return math.degrees(math.asin(height))


def _middle(interval: Interval) -> datetime:
    return interval.start + (interval.end - interval.start) / 2


def with_night(values: DayValues, intervals: Sequence[Interval], capacity: Decimal) -> DayValues:
    """Zero where a solar forecast leaves out the night, or the twilight beside its first and last figures."""
    known = [place for place, value in enumerate(values) if value is not None]
    heights = [_elevation(_middle(interval)) for interval in intervals]

    def is_dark(place: int) -> bool:
        nearest = min(max(place, known[0]), known[-1])
        has_faded = nearest != place and (values[nearest] or 0) <= _LITTLE * capacity
        between = heights[min(place, nearest) + 1 : max(place, nearest)]
        is_beside = all(height < _LOW_SUN for height in between)
        return heights[place] < (_LOW_SUN if has_faded and is_beside else 0)

    if not known:
        return values
    return tuple(Decimal(0) if value is None and is_dark(n) else value for n, value in enumerate(values))


def minutes_off_the_sun(megawatts: Sequence[Decimal], intervals: Sequence[Interval]) -> int:
    """How much later than the sun the output comes; zero unless that looks like a wrong clock.

    Clouds move the bulk of a day, and coarse rows its edges. Only a wrong clock moves both.
    """
    lit = [(_from_noon(_middle(i)), float(mw)) for i, mw in zip(intervals, megawatts, strict=True) if mw > 0]
    times = [time for time, _ in lit]
    if not lit or max(times) - min(times) < _SHORTEST_DAY:
        return 0
    edges = (min(times) + max(times)) / 2
    bulk = sum(time * mw for time, mw in lit) / sum(mw for _, mw in lit)
    both = (edges + bulk) / 2
    return round(both) if abs(both) >= _SHIFT and min(edges / both, bulk / both) >= 0.5 else 0

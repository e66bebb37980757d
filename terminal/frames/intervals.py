"""Between a pandas index of intervals' starts and the numbered intervals of delivery days."""

from collections.abc import Iterable
from datetime import date, datetime
from functools import cache
from importlib import resources
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from terminal.errors import UserError
from terminal.market.calendar import checked_day, runs_text
from terminal.market.profile import MarketProfile
from terminal.text import msg

LENGTHS = (60, 30, 15)  # minutes


class _PackagedZone(ZoneInfo):
    """A zone from the tzdata package, like the market's own, but one that pickles with its frame."""

    def __reduce_ex__(self, protocol: object) -> tuple[object, tuple[str]]:
        # Not `__reduce__`: where that works, pandas takes the system's rules for the zone's name instead.
        return _zone, (self.key,)


@cache
def _zone(name: str) -> ZoneInfo:
    with resources.files("tzdata.zoneinfo").joinpath(*name.split("/")).open("rb") as file:
        return _PackagedZone.from_file(file, key=name)


def index_of(starts: Iterable[datetime | None], profile: MarketProfile) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(list(starts), dtype="datetime64[us, UTC]", name="start").tz_convert(
        _zone(profile.timezone)
    )


def starts_of(day: date, minutes: int, profile: MarketProfile) -> list[datetime]:
    return [interval.start for interval in profile.day(day).intervals(minutes)]


def checked_index(index: pd.Index, profile: MarketProfile) -> pd.DatetimeIndex:
    """A caller's index, on the market's clock."""
    if index.empty:
        raise UserError(msg("There are no rows. Give one for each interval, indexed by its start."))
    if index.nlevels == 1 and index.hasnans:
        raise UserError(msg("The index has a missing time (NaT). Correct that row, or drop it."))
    if not isinstance(index, pd.DatetimeIndex):
        index = _parsed(index)
    if index.tz is None:
        raise UserError(
            msg(
                "The index has no time zone, so its hours could be anyone's. Name its clock: "
                '.tz_localize("{zone}") for the market\'s, or another, such as "UTC".',
                zone=profile.timezone,
            )
        )
    checked_day(index.min().date())
    checked_day(index.max().date())
    return index.tz_convert(_zone(profile.timezone))


def _parsed(index: pd.Index) -> pd.DatetimeIndex:
    """A CSV file that spans a clock change has two offsets, and pandas leaves such stamps as they are."""
    try:
        stamps = [s if isinstance(s, datetime) else datetime.fromisoformat(s) for s in index]
    except (TypeError, ValueError):
        raise UserError(
            msg(
                "The index does not hold times. Index the rows by their intervals' starts, "
                "with a time zone, as with .set_index() or pandas.date_range(…, tz=…)."
            )
        ) from None
    if all(stamp.tzinfo for stamp in stamps):
        return pd.DatetimeIndex(pd.to_datetime(stamps, utc=True))
    return pd.DatetimeIndex([stamp.replace(tzinfo=None) for stamp in stamps])


def minutes_into(day: date, index: pd.DatetimeIndex, profile: MarketProfile) -> list[int]:
    """How long after the day's start each row starts. Every row must start a quarter-hour."""
    elapsed = (index.tz_convert("UTC") - profile.day(day).start).to_numpy()
    if (stray := elapsed % np.timedelta64(LENGTHS[-1], "m") != np.timedelta64(0, "m")).any():
        raise off_grid(index[int(stray.argmax())], LENGTHS[-1])
    return [int(minutes) for minutes in elapsed // np.timedelta64(1, "m")]


def longest_fit(offsets: list[int]) -> int:
    """The longest intervals that all these minutes could start."""
    return next(length for length in LENGTHS if not any(offset % length for offset in offsets))


def missing_times(day: date, offsets: list[int], minutes: int, profile: MarketProfile) -> str:
    """The clock times of the intervals that have no row; empty if all have one."""
    delivery, given = profile.day(day), {offset // minutes + 1 for offset in offsets}
    return runs_text(delivery, [n for n in range(1, delivery.count(minutes) + 1) if n not in given], minutes)


def off_grid(stamp: datetime, minutes: int) -> UserError:
    return UserError(
        msg(
            "{time} does not start a {minutes}-minute interval. Correct the times, "
            'or average finer rows with .resample("{minutes}min").mean().',
            time=stamp,
            minutes=minutes,
        )
    )


def refuse_repeats(index: pd.DatetimeIndex) -> None:
    if index.has_duplicates:
        raise UserError(
            msg("{time} is in the index twice. Keep one row for it.", time=index[index.duplicated()][0])
        )

"""Series as a user would make them, with pandas alone."""

import pandas as pd

from terminal.shipped import load_profile
from tests.support.market import DAY


def starts(day=DAY, minutes=15, market="ro", days=1, zone="UTC"):
    profile = load_profile(market)
    first, end = profile.day(day).start, profile.day(day + pd.Timedelta(days=days - 1)).end
    return pd.date_range(first, end, freq=f"{minutes}min", inclusive="left").tz_convert(zone)


def flat(value=5.0, *args, **kwargs):
    return pd.Series(value, starts(*args, **kwargs))


def rules(found):
    return sorted({entry["rule"] for entry in found})

"""One sheet, read as an asset's forecast. What the sheet leaves out stays unknown."""

import re
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

from terminal.desk.portfolio.assets import Asset, AssetKind
from terminal.desk.portfolio.daylight import with_night
from terminal.desk.portfolio.forecasts import AssetForecast, FileForm
from terminal.errors import UserError
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.market.resolutions import at_resolution
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.dates import days_named
from terminal.sheets.mapping import Part
from terminal.sheets.series import DaySeries, SeriesKind, SeriesRequest
from terminal.text import excerpt, msg

EDGE_HOURS = 3  # the most that a day on another clock leaves to its neighbour's file

_RUN_TOGETHER = re.compile(r"(?<![0-9])(20[0-9]{2})([01][0-9])([0-3][0-9])(?:[0-9]{4}|[0-9]{6})?(?![0-9])")


def forecast_request(
    kind: AssetKind, profile: MarketProfile, day: date | None, undated_day: date | None = None
) -> SeriesRequest:
    if kind is AssetKind.BATTERY:
        return SeriesRequest(SeriesKind.PRICES, profile, day, undated_day=undated_day)
    return SeriesRequest(SeriesKind.FORECAST, profile, day, None, kind.side, undated_day, keeps_gaps=True)


def day_in_name(name: str) -> date | None:
    """The latest, since a name may also say when the file was issued."""
    words = name.rpartition(".")[0].casefold()
    days = days_named(words.replace("_", " "), None) or days_named(words.replace("_", "-"), None)
    for parts in _RUN_TOGETHER.findall(words):
        with suppress(ValueError):
            days.append(date(*map(int, parts)))
    return max((day for day in days if FIRST_DAY <= day <= LAST_DAY), default=None)


def is_an_edge(series: DaySeries) -> bool:
    return (len(series.values) - series.values.count(None)) * series.minutes <= EDGE_HOURS * 60


def forecast_of(
    asset: Asset, series: DaySeries, profile: MarketProfile, made: datetime, file: str, form: FileForm | None
) -> AssetForecast:
    """Without a `form` it is one that she gave by hand."""
    if series.currency not in (None, profile.currency):
        text = msg(
            "The prices are in {theirs}. Give the forecast in {ours}.",
            theirs=series.currency,
            ours=profile.currency,
        )
        raise UserError(text)
    base = profile.base_minutes
    values = filled = at_resolution(series.values, series.minutes, base)
    minutes = max(series.minutes, base)
    if asset.kind is AssetKind.SOLAR:
        filled = with_night(values, profile.day(series.day).intervals(base), asset.capacity)
    if form:
        return AssetForecast(filled, minutes, made, file, form=form)
    dark = tuple(n + 1 for n, value in enumerate(values) if value is None and filled[n] is not None)
    return AssetForecast(values, minutes, made, file, by_hand=True, dark=dark)


def form_of(findings: Findings, content: bytes) -> FileForm:
    """Gaps are judged apart, and dates in the rows outrank one in a title."""
    settled = {Rule.MISSING_INTERVALS, *([Rule.WRONG_DAY] if findings.row_days else ())}
    warnings = tuple(warning for warning in findings.warnings if warning.rule not in settled)
    ends = content.rstrip(b"\0").endswith((b"\n", b"\r"))
    return FileForm(
        next(iter(findings.signatures), ""), findings.mapping.value(Part.ROW_MINUTES), ends, warnings
    )


def shown_name(path: Path) -> str:
    return excerpt(path.name, 80)

"""What is wrong with a forecast, and what only looks wrong."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from terminal.desk.portfolio.assets import Asset, AssetKind
from terminal.desk.portfolio.daylight import minutes_off_the_sun
from terminal.desk.portfolio.forecasts import AssetDay, AssetForecast, FileForm
from terminal.market.amounts import exact, rounded
from terminal.market.calendar import runs_text
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg

OVERSHOOT = Decimal("1.1")  # a plant can run a little above its rating

_TINY = Decimal("0.002")  # of the installed MW: a day's peak below it suggests MW that were read as kW
_WEATHER = (AssetKind.SOLAR, AssetKind.WIND)


def gap_in(forecast: AssetForecast, day: date, profile: MarketProfile) -> Message | None:
    if not forecast.gaps:
        return None
    periods = runs_text(profile.day(day), forecast.gaps, profile.base_minutes)
    return msg("The forecast lacks {periods}.", periods=periods)


def excess_in(asset: Asset, forecast: AssetForecast) -> Message | None:
    if asset.kind is AssetKind.BATTERY or not forecast.known:
        return None
    if min(forecast.known) < 0:
        return msg("The forecast has a quantity below zero.")
    if (peak := max(forecast.known)) <= asset.capacity * OVERSHOOT:
        return None
    return msg(
        "The forecast reaches {peak} MW, and {capacity} MW are installed. Check the unit.",
        peak=exact(rounded(peak, 3), 1),
        capacity=exact(asset.capacity, 1),
    )


def doubts_about_figures(
    asset: Asset, record: AssetDay, day_before: AssetDay, day: date, profile: MarketProfile
) -> list[Message]:
    """For a forecast without gaps. A few figures of hers do not vouch for those that lie under them."""
    for forecast in (record.base, record.current):
        is_a_day = forecast and not (forecast.by_hand and forecast.gaps)
        if forecast and is_a_day and (doubts := list(_oddities(asset, forecast, day_before, day, profile))):
            return doubts
    return []


def _oddities(
    asset: Asset, forecast: AssetForecast, day_before: AssetDay, day: date, profile: MarketProfile
) -> Iterator[Message]:
    if asset.kind is AssetKind.BATTERY:
        return
    peak = max(forecast.known)
    if 0 < peak < asset.capacity * _TINY:
        yield msg("The forecast never exceeds {peak} MW. Check the unit.", peak=exact(rounded(peak, 6), 1))
    if asset.kind not in _WEATHER:
        return
    if not (peak or forecast.by_hand):
        yield msg("The forecast is zero all day.")
    if peak and any(one and one.values == forecast.values for one in (day_before.base, day_before.current)):
        yield msg("The forecast has the same figures as that for the day before.")
    intervals = profile.day(day).intervals(profile.base_minutes)
    is_a_solar_day = asset.kind is AssetKind.SOLAR and not forecast.gaps
    if is_a_solar_day and (late := minutes_off_the_sun(forecast.known, intervals)):
        if late > 0:
            what = msg("The forecast runs {minutes} minutes behind the sun.", minutes=late)
        else:
            what = msg("The forecast runs {minutes} minutes ahead of the sun.", minutes=-late)
        yield msg(
            "{what} Check the sheet's clock; the market's is {clock}.", what=what, clock=profile.clock_name
        )


def newer_file_under_hers(record: AssetDay, day: date, profile: MarketProfile) -> Message | None:
    if not ((file := record.last(by_hand=False)) and (overruled := record.overruled)):
        return None
    return msg(
        "{file} was read after you gave your own figures for {periods}. Yours still count. "
        "Give them again, or take them back.",
        file=file.file,
        periods=runs_text(profile.day(day), overruled, profile.base_minutes),
    )


def doubts_about_file(record: AssetDay, accepted: FileForm | None) -> Iterator[Message]:
    """Whatever sets the file apart from the last one that she accepted."""
    forecast = record.current
    if not (forecast and (form := forecast.form)):
        return
    if accepted and accepted.shape != form.shape:
        yield msg("{file} is laid out unlike the earlier files. Check how it is read.", file=forecast.file)
    elif accepted and accepted.row_minutes != form.row_minutes:  # 24 quarters look like a day of hours
        yield msg("{file} has rows of another length than before, and may be cut short.", file=forecast.file)
    elif accepted and accepted.ends_its_last_line and not form.ends_its_last_line:
        yield msg("{file} stops in the middle of a line, and may be cut short.", file=forecast.file)
    usual = {(w.rule, w.line) for w in accepted.warnings if w.rule is not Rule.WRONG_DAY} if accepted else ()
    for warning in form.warnings:
        if (warning.rule, warning.line) not in usual:
            yield msg("{file}: {fault}", file=forecast.file, fault=warning.message)

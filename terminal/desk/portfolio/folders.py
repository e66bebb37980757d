"""Takes each asset's newest forecast from its folder, and notes why a newer file gave none."""

import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from functools import partial
from pathlib import Path

from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.files import PortfolioFiles
from terminal.desk.portfolio.folder_files import FolderFile, FolderSheet, StillWriting, files_in, read_once
from terminal.desk.portfolio.forecast_files import (
    EDGE_HOURS,
    day_in_name,
    forecast_of,
    forecast_request,
    is_an_edge,
)
from terminal.desk.portfolio.forecasts import AssetDay, AssetForecast, FolderTrouble
from terminal.errors import UserError
from terminal.market.calendar import ONE_DAY
from terminal.market.profile import MarketProfile
from terminal.market.resolutions import at_resolution
from terminal.sheets.series import DaySeries, SeriesRequest
from terminal.text import Message, msg

SETTLING = timedelta(seconds=3)  # a file that changed so lately may still be growing

_LOOKING = threading.Lock()  # or a slow look could record its older file over a quicker one's
_FILES_READ = 40  # of the newest, in search of one day
_EARLIER_FILES_READ = 1000


def look_in_folders(
    files: PortfolioFiles, profile: MarketProfile, day: date, now: datetime
) -> list[tuple[Asset, AssetDay]]:
    """Gives the assets whose record of the day has changed, each with what it was before."""
    changed = []
    with _LOOKING:
        for asset in (asset for asset in files.read().in_service if asset.folder):
            found, before = _Search(asset, profile).newest(day, now), files.day(asset.id, day)
            if files.change_day(asset.id, day, partial(_noted, *found)):
                changed.append((asset, before))
    return changed


def take_earlier_days(files: PortfolioFiles, asset: Asset, profile: MarketProfile, today: date) -> list[date]:
    """Records the past days that the folder holds whole, and that have no forecast yet."""
    found: dict[date, list[AssetForecast]] = {}
    for day, forecast in _Search(asset, profile).every_day():
        if day <= today and not forecast.gaps:
            found.setdefault(day, []).append(forecast)
    new = sorted(day for day in found if not files.day(asset.id, day).versions)
    for day in new:
        for forecast in found[day]:
            files.change_day(asset.id, day, partial(_noted, forecast, None))
    return new


def file_to_check(asset: Asset, profile: MarketProfile, day: date) -> tuple[Path, SeriesRequest]:
    """The file on which to show her how the folder is read: the day's, or else the newest."""
    return _Search(asset, profile).likeliest(day)


def _noted(forecast: AssetForecast | None, trouble: FolderTrouble | None, day: AssetDay) -> AssetDay:
    """A forecast stays on the record when its file is moved away."""
    return replace(day.with_version(forecast) if forecast else day, trouble=trouble)


class _Search:
    def __init__(self, asset: Asset, profile: MarketProfile) -> None:
        assert asset.folder
        self._asset, self._folder, self._profile = asset, asset.folder, profile

    def newest(self, day: date, now: datetime) -> tuple[AssetForecast | None, FolderTrouble | None]:
        try:
            files = files_in(self._folder)[:_FILES_READ]
        except UserError as error:
            return None, FolderTrouble(error.message, saved=datetime.max.replace(tzinfo=UTC))
        troubles: list[FolderTrouble] = []
        for file in files:
            try:
                if timedelta() <= now - file.saved < SETTLING:
                    raise StillWriting
                found = self._from(file, day, files)
            except StillWriting:
                text = msg("{file} is still being written.", file=file.name)
                return None, FolderTrouble(text, file.saved, is_arriving=True)
            except UserError as error:
                found = self._unreadable(file, error.message)
            if isinstance(found, AssetForecast):
                return found, next((trouble for trouble in troubles if trouble.saved), None)
            troubles.append(found)
        empty = FolderTrouble(msg("There is no sheet for it in {path}.", path=self._folder.path))
        return None, troubles[0] if troubles else empty

    def likeliest(self, day: date) -> tuple[Path, SeriesRequest]:
        kind, files = self._asset.kind, files_in(self._folder)[:_FILES_READ]
        if not files:
            raise UserError(msg("There is no sheet for it in {path}.", path=self._folder.path))
        for file in files:
            with suppress(UserError, StillWriting):
                if isinstance(found := self._from(file, day, []), AssetForecast) or found.saved:
                    return file.path, forecast_request(kind, self._profile, day)
        return files[0].path, forecast_request(kind, self._profile, None, self._day_of(files[0]) or day)

    def every_day(self) -> Iterator[tuple[date, AssetForecast]]:
        """From the oldest file on."""
        files = files_in(self._folder)[:_EARLIER_FILES_READ][::-1]
        for place, file in enumerate(files):
            with suppress(UserError, StillWriting):
                sheet = self._read(file, None)
                for series in sheet.days:
                    if not is_an_edge(series):
                        yield (
                            series.day,
                            self._forecast(file, sheet, series, files[max(place - 2, 0) : place + 3]),
                        )

    def _from(self, file: FolderFile, day: date, others: list[FolderFile]) -> AssetForecast | FolderTrouble:
        sheet = self._read(file, day)
        days = sheet.row_days or {named for named in (sheet.titled_day, self._day_of(file)) if named}
        is_placed = sheet.row_days is not None
        if sheet.is_of_another_day or (is_placed and days and day not in days):
            return FolderTrouble(msg("The newest file, {file}, is for another day.", file=file.name))
        if sheet.fault:
            return replace(self._unreadable(file, sheet.fault), question=sheet.question)
        if not days:
            text = msg(
                "{file} names no day. Put the day into its name, or say in the asset's settings that "
                "such files are for the day after they are saved.",
                file=file.name,
            )
            return FolderTrouble(text, file.saved)
        if not sheet.days:
            return FolderTrouble(msg("{file} has no figures for the day.", file=file.name), file.saved)
        return self._forecast(file, sheet, sheet.days[0], others)

    def _unreadable(self, file: FolderFile, fault: Message) -> FolderTrouble:
        """It may be for this day whatever its name says, since that may be the day of issue."""
        text = msg("{file}: {fault}", file=file.name, fault=fault)
        return FolderTrouble(text, file.saved)

    def _forecast(
        self, file: FolderFile, sheet: FolderSheet, series: DaySeries, others: list[FolderFile]
    ) -> AssetForecast:
        """A calendar day on another clock lacks an end of the market's, which the neighbouring file has."""
        forecast = forecast_of(self._asset, series, self._profile, file.saved, file.name, sheet.form)
        values, base = list(forecast.values), self._profile.base_minutes
        edge = EDGE_HOURS * 60 // base
        if not forecast.gaps or any(edge < number <= len(values) - edge for number in forecast.gaps):
            return forecast
        for other in others:
            with suppress(UserError, StillWriting):
                for part in self._read(other, None).days:
                    if part.day == series.day and is_an_edge(part):
                        more = at_resolution(part.values, part.minutes, base)
                        values = [new if old is None else old for old, new in zip(values, more, strict=True)]
        return replace(forecast, values=tuple(values))

    def _day_of(self, file: FolderFile) -> date | None:
        """The day that a file is for, if its rows have no dates."""
        if self._folder.saved_the_day_before:
            return self._profile.date_of(file.saved) + ONE_DAY
        return day_in_name(file.path.name)

    def _read(self, file: FolderFile, day: date | None) -> FolderSheet:
        return read_once(file, self._asset, self._profile, day, None if day else self._day_of(file))

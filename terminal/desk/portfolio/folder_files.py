"""The sheets in an asset's forecast folder, and what each of them holds."""

import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path

from terminal.desk.portfolio.assets import Asset, ForecastFolder
from terminal.desk.portfolio.forecast_files import (
    forecast_request,
    form_of,
    shown_name,
)
from terminal.desk.portfolio.forecasts import FileForm
from terminal.errors import UserError
from terminal.files import read_file
from terminal.market.profile import MarketProfile
from terminal.sheets.mapping import Part
from terminal.sheets.reading.files import read_tables
from terminal.sheets.series import DaySeries, read_series
from terminal.text import Message, msg

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


@dataclass(frozen=True, slots=True)
class FolderFile:
    path: Path
    saved: datetime
    size: int
    changed: int  # in nanoseconds. Unlike `saved`, a program that copies the file cannot set it.

    @classmethod
    def of(cls, path: Path) -> "FolderFile":
        facts = path.stat()
        return cls(path, datetime.fromtimestamp(facts.st_mtime, UTC), facts.st_size, facts.st_ctime_ns)

    @property
    def name(self) -> str:
        return shown_name(self.path)


@dataclass(frozen=True, slots=True)
class FolderSheet:
    """What is kept of a reading, so that a file is read only once."""

    days: tuple[DaySeries, ...] = ()
    form: FileForm | None = None
    fault: Message | None = None
    row_days: set[date] | None = None  # None: the reading did not get that far
    titled_day: date | None = None
    is_of_another_day: bool = False
    question: Part | None = None


class StillWriting(Exception):
    """The file is changing, so it may not be whole yet."""


def files_in(folder: ForecastFolder) -> list[FolderFile]:
    """The newest first, without the lock files and scratch copies that other programs keep beside them."""
    pattern = folder.pattern.strip().casefold()
    pattern, found = pattern if set(pattern) & set("*?") else f"*{pattern}*", []
    try:
        names = os.listdir(folder.path)  # noqa: PTH208 (only names are wanted)
    except OSError as error:
        raise UserError(
            msg("Cannot read {path}: {cause}.", path=folder.path, cause=error.strerror)
        ) from error
    for name in names:
        plain = name.casefold()
        if plain.endswith(_SUFFIXES) and not plain.startswith((".", "~")) and fnmatchcase(plain, pattern):
            with suppress(OSError):  # it has gone since
                if (path := Path(folder.path, name)).is_file():
                    found.append(FolderFile.of(path))
    return sorted(found, key=lambda file: (file.saved, file.path.name), reverse=True)


def read_once(
    file: FolderFile, asset: Asset, profile: MarketProfile, day: date | None, undated_day: date | None
) -> FolderSheet:
    """For one `day`, or for all that it holds. A file that has not changed is not read again."""
    return _read(file, _Reader(asset, profile), day, undated_day)


@dataclass(frozen=True, slots=True)
class _Reader:
    """A key for the cache, since a profile has no hash."""

    asset: Asset
    profile: MarketProfile

    def __hash__(self) -> int:
        return hash((self.asset, self.profile.code))


@lru_cache(maxsize=2000)
def _read(file: FolderFile, reader: _Reader, day: date | None, undated_day: date | None) -> FolderSheet:
    """A file that cannot be opened raises, and so is tried again: another program may be holding it."""
    content = read_file(file.path)
    with suppress(OSError):
        if FolderFile.of(file.path) != file:
            raise StillWriting
    try:
        tables = read_tables(content)
    except UserError as error:
        return FolderSheet(fault=error.message)
    request = forecast_request(reader.asset.kind, reader.profile, day, undated_day)
    reading = read_series(tables, request, reader.asset.options)
    findings, problems = reading.findings, reading.findings.problems
    return FolderSheet(
        reading.days,
        form_of(findings, content),
        problems[0].message if problems else None,
        findings.row_days,
        findings.titled_day,
        findings.is_of_another_day,
        next((asked.part for asked in findings.questions if asked.problem == problems[0]), None),
    )

"""Saves an asset's settings, and how its files are read."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.folders import look_in_folders
from terminal.desk.portfolio.forecast_files import shown_name
from terminal.sheets.intervals.dates import days_named
from terminal.sheets.options import ImportOptions
from terminal.sheets.reading.cells import folded


def keep_asset(desk: Desk, asset: Asset) -> None:
    """By the real date: a practice clock may be weeks behind, and the record of those weeks must stay."""
    desk.files.portfolio.save_asset(asset, desk.profile.date_of(desk.home.clock()))


def remember_mapping(desk: Desk, asset: Asset, day: date, seen: Path, options: ImportOptions) -> None:
    """All of her answers but those that hold for one file alone, such as a worksheet named for its day."""
    files = desk.files.portfolio
    is_dated = options.sheet and days_named(folded(options.sheet), day.year)
    options = replace(options, sheet=None if is_dated else options.sheet, other_offer=False, next_day=False)
    keep_asset(desk, replace(asset, options=options))
    look_in_folders(files, desk.profile, day, desk.home.clock())
    taken = files.day(asset.id, day).last(by_hand=False)
    if taken and taken.form and taken.file == shown_name(seen):
        files.accept_forms({asset.id: taken.form})

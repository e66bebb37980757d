"""Remembers how an asset's files are read, once she has seen one read that way."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.folders import look_in_folders
from terminal.desk.portfolio.forecast_files import shown_name
from terminal.market.calendar import ONE_DAY
from terminal.sheets.intervals.dates import days_named
from terminal.sheets.options import ImportOptions
from terminal.sheets.reading.cells import folded


def remember_mapping(desk: Desk, asset: Asset, day: date, seen: Path, options: ImportOptions) -> None:
    """All of her answers but those that hold for one file alone, such as a worksheet named for its day."""
    files = desk.files.portfolio
    is_dated = options.sheet and days_named(folded(options.sheet), day.year)
    options = replace(options, sheet=None if is_dated else options.sheet, other_offer=False, next_day=False)
    files.save_asset(replace(asset, options=options), day - ONE_DAY)
    look_in_folders(files, desk.profile, day, desk.home.clock())
    taken = files.day(asset.id, day).last(by_hand=False)
    if taken and taken.form and taken.file == shown_name(seen):
        files.accept_forms({asset.id: taken.form})

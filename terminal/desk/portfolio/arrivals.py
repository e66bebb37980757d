"""Notices what has arrived in the forecast folders, and says how it differs from what was there."""

from collections.abc import Iterator
from datetime import date, datetime

from terminal.desk.portfolio.changes import change_of
from terminal.desk.portfolio.doubts import newer_file_under_hers
from terminal.desk.portfolio.files import PortfolioFiles
from terminal.desk.portfolio.folders import look_in_folders
from terminal.market.calendar import ONE_DAY
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg


def arrivals(
    files: PortfolioFiles, profile: MarketProfile, day: date, now: datetime
) -> Iterator[Message | None]:
    """For each asset whose record has changed, the news; None where there is nothing to tell."""
    for asset, before in look_in_folders(files, profile, day, now):
        record = files.day(asset.id, day)
        trouble = record.trouble
        if trouble and trouble != before.trouble and trouble.saved and not trouble.is_arriving:
            yield asset.labelled(trouble.text)
        elif record.versions == before.versions:
            yield None
        elif doubt := newer_file_under_hers(record, day, profile):
            yield asset.labelled(doubt)
        else:
            change = change_of(asset.kind, record, files.day(asset.id, day - ONE_DAY), day, profile)
            yield msg("A new forecast for {asset}: {change}", asset=asset.name, change=change or "")

"""The assets' forecasts, summed."""

from datetime import date
from decimal import Decimal

from terminal.desk.company_files import CompanyFiles
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.forecasts import DayValues, summed
from terminal.desk.portfolio.preparations import Preparation
from terminal.market.offer import Side
from terminal.market.profile import MarketProfile


def summed_forecast(files: CompanyFiles, profile: MarketProfile, day: date, side: Side) -> DayValues | None:
    """MW produced (`sell`) or consumed in each base interval, and None where any asset's are not known.

    A battery counts with its schedule, once the day is prepared. None if no asset is on that side.
    """
    last = next(iter(files.portfolio.preparations(day)), None)
    found = (_part(files, profile, asset, day, side, last) for asset in files.portfolio.read().assets)
    return summed([part for part in found if part]) or None


def _part(
    files: CompanyFiles, profile: MarketProfile, asset: Asset, day: date, side: Side, last: Preparation | None
) -> DayValues | None:
    bids = next((bids for bids in last.assets if bids.id == asset.id), None) if last else None
    record = files.portfolio.day(asset.id, day)
    if record.left_out or (asset.paused and not bids):
        return None
    if asset.battery:
        return tuple(max(side.sign * mw, Decimal(0)) for mw in bids.megawatts) if bids else None
    if asset.kind.side is not side or (last and not (bids or record.current)):  # it was added since
        return None
    return record.current.values if record.current else (None,) * profile.base_count(day)


def company_forecasts(
    files: CompanyFiles, profile: MarketProfile, day: date
) -> dict[Side, tuple[Decimal, ...]]:
    """The one that she imported for a side, or else its assets' sum. No sum counts unless both are whole."""
    imported = {side: found.megawatts for side in Side if (found := files.forecast(day, side).load())}
    sums = {
        side: total
        for side in Side
        if side not in imported and (total := summed_forecast(files, profile, day, side))
    }
    if any(None in total for total in sums.values()):
        return imported
    return imported | {side: tuple(mw or Decimal(0) for mw in total) for side, total in sums.items()}

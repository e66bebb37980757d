"""What she says herself about an asset's day."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.doubts import excess_in
from terminal.desk.portfolio.forecast_files import forecast_of
from terminal.desk.portfolio.forecasts import AssetDay, AssetForecast
from terminal.errors import UserError
from terminal.sheets.series import DaySeries
from terminal.text import excerpt, msg


def give_forecasts(desk: Desk, asset: Asset, days: Sequence[DaySeries], file: str = "") -> list[date]:
    """Gives the days that had any figure. One that is refused keeps all of them out."""
    now, name = desk.home.clock(), excerpt(file, 80)
    found = {one.day: forecast_of(asset, one, desk.profile, now, name, None) for one in days}
    if not (known := {day: forecast for day, forecast in found.items() if forecast.known}):
        raise UserError(msg("The forecast has no figures."))
    for day, forecast in known.items():
        if excess := excess_in(asset, forecast):
            raise UserError(msg("{day}: {fault}", day=day, fault=excess))
    for day, forecast in known.items():
        desk.files.portfolio.change_day(asset.id, day, partial(_with_hers, forecast))
    return list(known)


def _with_hers(given: AssetForecast, record: AssetDay) -> AssetDay:
    """Part of a day is laid over the forecast that is there. Hers is newer than any file so far."""
    if old := record.current:
        values = tuple(o if new is None else new for new, o in zip(given.values, old.values, strict=True))
        given = replace(given, values=values, made=max(given.made, old.made))
    return replace(record.with_version(given), left_out=False)


def leave_out(desk: Desk, asset: Asset, day: date, *, left_out: bool = True) -> None:
    """It stays out of that day until she takes it back in, also when a forecast comes."""
    desk.files.portfolio.change_day(asset.id, day, lambda record: replace(record, left_out=left_out))


def set_start_charge(desk: Desk, asset: Asset, day: date, charge: Decimal | None) -> None:
    """None goes back to what the day before leaves."""
    if asset.battery is None:
        raise UserError(msg("{asset} is not a battery.", asset=asset.name))
    if charge is not None:
        replace(asset.battery, start=charge)  # which refuses one that it cannot hold
    desk.files.portfolio.change_day(asset.id, day, lambda record: replace(record, start_charge=charge))

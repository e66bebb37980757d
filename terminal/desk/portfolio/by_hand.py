"""What she says herself about an asset's day."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path

from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.doubts import excess_in
from terminal.desk.portfolio.files import PortfolioFiles
from terminal.desk.portfolio.forecast_files import forecast_of, is_an_edge, shown_name
from terminal.desk.portfolio.forecasts import AssetDay, AssetForecast
from terminal.errors import UserError
from terminal.market.amounts import MONEY_PLACES, parse_typed
from terminal.market.parties import CAPACITY_PLACES
from terminal.market.profile import MarketProfile
from terminal.sheets.series import DaySeries
from terminal.text import msg


def give_forecasts(
    desk: Desk, asset: Asset, days: Sequence[DaySeries], file: Path | None = None
) -> list[date]:
    """Gives the days that had any figure. One that is refused keeps all of them out."""
    now, name = desk.home.clock(), shown_name(file) if file else ""
    found = {one.day: forecast_of(asset, one, desk.profile, now, name, None) for one in days}
    for edge in (one.day for one in days if len(days) > 1 and is_an_edge(one)):
        # The hour by which a sheet on another clock reaches into this day is wanted only where it is lacking.
        if not ((there := desk.files.portfolio.day(asset.id, edge).current) and there.gaps):
            del found[edge]
    if not (known := {day: forecast for day, forecast in found.items() if forecast.known}):
        raise UserError(msg("The forecast has no figures."))
    for day, forecast in known.items():
        if excess := excess_in(asset, forecast):
            raise UserError(msg("{day}: {fault}", day=day, fault=excess))
    for day, forecast in known.items():
        desk.files.portfolio.change_day(asset.id, day, partial(_with_hers, forecast))
    return list(known)


def _with_hers(given: AssetForecast, record: AssetDay) -> AssetDay:
    return replace(record.with_version(given), left_out=False)


def take_back_figures(files: PortfolioFiles, asset: Asset, day: date) -> None:
    """All that she typed or imported for the day. The folder's forecast then counts alone."""

    def without_hers(record: AssetDay) -> AssetDay:
        return replace(record, versions=tuple(version for version in record.versions if not version.by_hand))

    files.change_day(asset.id, day, without_hers)


def leave_out(files: PortfolioFiles, asset: Asset, day: date, *, left_out: bool = True) -> None:
    """It stays out of that day until she takes it back in, also when a forecast comes."""
    files.change_day(asset.id, day, lambda record: replace(record, left_out=left_out))


def set_start_charge(desk: Desk, asset: Asset, day: date, charge: Decimal | None) -> None:
    """None goes back to what the day before leaves."""
    if asset.battery is None:
        raise UserError(msg("{asset} is not a battery.", asset=asset.name))
    if charge is not None:
        replace(asset.battery, start=charge)  # which refuses one that it cannot hold
    desk.files.portfolio.change_day(asset.id, day, lambda record: replace(record, start_charge=charge))


def typed_forecast(asset: Asset, profile: MarketProfile, day: date, period: range, text: str) -> DaySeries:
    """For the base intervals of `period`: one figure for all of them, or one for each, or for each hour."""
    base, places = profile.base_minutes, MONEY_PLACES if asset.battery else CAPACITY_PLACES
    if not period:
        raise UserError(msg("The period ends before it starts."))
    figures = []
    for number, cell in enumerate(re.split(r"\r?\n|[\t;]", text.strip()), 1):
        try:
            figures.append(parse_typed(cell.strip(), places))
        except UserError as error:
            raise UserError(msg("Figure {number}: {fault}", number=number, fault=error.message)) from None
    widths = [minutes // base for minutes in profile.resolutions if (period.start - 1) * base % minutes == 0]
    counts = sorted({1, *(len(period) // width for width in widths if len(period) % width == 0)})
    if len(figures) not in counts:
        fault = msg(
            "There are {count} figures, and this period takes one of these numbers of them: {counts}.",
            count=len(figures),
            counts=", ".join(map(str, counts)),
        )
        raise UserError(fault)
    given = dict(zip(period, (f for f in figures for _ in range(len(period) // len(figures))), strict=True))
    return DaySeries(day, base, tuple(given.get(number + 1) for number in range(profile.base_count(day))))

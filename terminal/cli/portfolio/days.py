"""What she gives an asset for a day: a forecast, meter values, or her own word."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.battery.options import figure
from terminal.cli.options import Eic, Json, OptionalDay
from terminal.cli.output import print_json, print_outcome, print_problems
from terminal.cli.portfolio.desks import AssetName, at_desk, day_or_tomorrow
from terminal.cli.sheet_options import FORECAST_PARTS, METER_PARTS, naming_its_option, with_sheet_options
from terminal.desk.portfolio import by_hand
from terminal.desk.portfolio.assets import asset_named
from terminal.desk.portfolio.folders import take_earlier_days
from terminal.desk.portfolio.forecast_files import day_in_name, forecast_request
from terminal.desk.portfolio.meters import keep_asset_meter
from terminal.desk.reports import day_ahead_json
from terminal.errors import UserError
from terminal.files import read_file
from terminal.market.offer import Side
from terminal.sheets.options import ImportOptions
from terminal.sheets.reading.files import read_tables
from terminal.sheets.series import SeriesKind, SeriesReading, SeriesRequest, read_series
from terminal.text import msg, tr, trn

app = typer.Typer()

_Sheet = Annotated[Path, typer.Argument(metavar="SHEET")]


def _read(sheet: Path, request: SeriesRequest, options: ImportOptions) -> SeriesReading:
    reading = read_series(read_tables(read_file(sheet)), request, options)
    asked = {question.problem: naming_its_option(question) for question in reading.findings.questions}
    if problems := reading.findings.problems:
        raise UserError(asked.get(problems[0], problems[0]).message)
    return reading


def _report(reading: SeriesReading | None, days: Sequence[date], json: bool) -> None:
    warnings = reading.findings.warnings if reading else []
    notes = [*reading.findings.notes, *reading.findings.left_out.values()] if reading else []
    if json:
        print_json(day_ahead_json.verdict((), warnings) | {"days": days, "notes": notes})
    else:
        print_problems((), warnings)
        print(*notes, trn("{count} day was kept.", "{count} days were kept.", len(days)), sep="\n")


@app.command(help=tr("Give an asset a forecast from a sheet: for one day, or for all that the sheet holds."))
@with_sheet_options(FORECAST_PARTS)
def forecast(
    context: typer.Context,
    name: AssetName,
    sheet: _Sheet,
    day: OptionalDay = None,
    eic: Eic = None,
    json: Json = False,
    *,
    options: ImportOptions,
) -> None:
    """Without any answer about the sheet, the asset's own mapping holds."""
    with at_desk(context, eic) as desk:
        asset = asset_named(desk.files.portfolio.read().assets, name)
        request = forecast_request(asset.kind, desk.profile, day, None if day else day_in_name(sheet.name))
        reading = _read(sheet, request, asset.options if options == ImportOptions() else options)
        days = by_hand.give_forecasts(desk, asset, reading.days, sheet)
    _report(reading, days, json)


@app.command(help=tr("Record the earlier days that an asset's folder holds, for a backtest."))
def history(context: typer.Context, name: AssetName, eic: Eic = None, json: Json = False) -> None:
    with at_desk(context, eic) as desk:
        asset = asset_named(desk.files.portfolio.read().assets, name)
        if not asset.folder:
            raise UserError(msg("{asset} has no folder.", asset=asset.name))
        days = take_earlier_days(
            desk.files.portfolio, asset, desk.profile, desk.profile.date_of(desk.home.clock())
        )
    _report(None, days, json)


@app.command("day", help=tr("Leave an asset out of one day, or give a battery's charge as it starts."))
def for_one_day(
    context: typer.Context,
    name: AssetName,
    day: OptionalDay = None,
    left_out: Annotated[bool | None, typer.Option(help=tr("Make the offers without it."))] = None,
    charge: Annotated[Decimal | None, figure("MWh", tr("The charge as the day starts."))] = None,
    take_back: Annotated[
        bool, typer.Option("--take-back", help=tr("Remove the figures that you gave by hand."))
    ] = False,
    eic: Eic = None,
    json: Json = False,
) -> None:
    if left_out is None and charge is None and not take_back:
        raise typer.BadParameter(tr("Give --left-out, --no-left-out, --charge or --take-back."))
    with at_desk(context, eic) as desk:
        asset, day = asset_named(desk.files.portfolio.read().assets, name), day_or_tomorrow(desk, day)
        if charge is not None:
            by_hand.set_start_charge(desk, asset, day, charge)
        if left_out is not None:
            by_hand.leave_out(desk.files.portfolio, asset, day, left_out=left_out)
        if take_back:
            by_hand.take_back_figures(desk.files.portfolio, asset, day)
        record = desk.files.portfolio.day(asset.id, day)
    document = {"asset": asset.name, "day": day, "left_out": record.left_out, "charge": record.start_charge}
    print_outcome(json, document, tr("Noted for {asset} on {day}.", asset=asset.name, day=day))


@app.command(help=tr("Keep an asset's own meter values from a sheet."))
@with_sheet_options(METER_PARTS)
def meter(
    context: typer.Context,
    name: AssetName,
    sheet: _Sheet,
    side: Annotated[Side | None, typer.Option(help=tr("Production (sell) or consumption (buy)."))] = None,
    day: OptionalDay = None,
    eic: Eic = None,
    json: Json = False,
    *,
    options: ImportOptions,
) -> None:
    with at_desk(context, eic) as desk:
        asset, profile = asset_named(desk.files.portfolio.read().assets, name), desk.profile
        if asset.battery and not side:
            raise typer.BadParameter(tr("A battery has two meters. Choose one with --side."))
        side = side or asset.kind.side
        reading = _read(
            sheet, SeriesRequest(SeriesKind.METER, profile, day, profile.base_minutes, side), options
        )
        days = keep_asset_meter(desk, asset, side, reading.days)
    _report(reading, days, json)

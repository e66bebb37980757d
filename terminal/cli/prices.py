"""`pzu prices`: reads a file of published prices."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.options import Json, Market
from terminal.cli.output import print_json, print_report, print_warning
from terminal.cli.sheet_options import PRICE_PARTS, naming_its_option, with_sheet_options
from terminal.desk.reports import day_ahead_json
from terminal.desk.reports.columns import Column, Report
from terminal.errors import UserError
from terminal.files import read_file
from terminal.market.amounts import plain
from terminal.market.prices import DayPrices, indices
from terminal.market.profile import MarketProfile
from terminal.sheets.options import ImportOptions
from terminal.shipped import load_profile
from terminal.text import Message, msg, tr

app = typer.Typer()


def read_price_days(
    path: Path, profile: MarketProfile, options: ImportOptions, undated_day: date | None = None
) -> tuple[list[DayPrices], list[Message]]:
    from terminal.feeds import OpenQuestion, read_price_file

    try:
        found = read_price_file(read_file(path), profile, options, undated_day)
    except OpenQuestion as asked:
        raise UserError(naming_its_option(asked.question).message) from None
    return found.days, [*found.warnings, *found.left_out.values()]


@app.command()
@with_sheet_options(PRICE_PARTS)
def prices(
    file: Annotated[Path, typer.Argument(metavar="FILE")],
    market: Market = "ro",
    json: Json = False,
    *,
    options: ImportOptions,
) -> None:
    profile = load_profile(market)
    days, warnings = read_price_days(file, profile, options)
    if days[0].currency is None:
        warnings.append(msg("The file names no currency. Give it with --currency."))
    for warning in warnings:
        print_warning(warning)
    if json:
        print_json({"currency": days[0].currency, "days": {str(d.day): _day_json(d, profile) for d in days}})
        return
    columns: list[Column[DayPrices]] = [
        Column(tr("Delivery day"), lambda d: d.day),
        Column(tr("Intervals"), lambda d: len(d.prices)),
        Column(tr("Base"), lambda d: indices(d, profile).base),
        Column(tr("Peak"), lambda d: indices(d, profile).peak),
        Column(tr("Off-peak"), lambda d: indices(d, profile).off_peak),
        Column(tr("Currency"), lambda d: d.currency),
        Column(tr("Source"), lambda d: str(d.label)),
    ]
    print_report(Report.of("", columns, days))


def _day_json(day: DayPrices, profile: MarketProfile) -> day_ahead_json.Json:
    means = indices(day, profile)
    return {
        "minutes": day.minutes,
        "prices": [plain(price, 2) for price in day.prices],
        "base": means.base,
        "peak": means.peak,
        "off_peak": means.off_peak,
        "source": day.label,
        "simulated": day.simulated,
    }

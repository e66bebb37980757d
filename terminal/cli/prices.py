"""`pzu prices`: reads a file of published prices."""

from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.options import Json, Market
from terminal.cli.output import print_error, print_json, print_report
from terminal.desk.reports import day_ahead_json
from terminal.desk.reports.columns import Column, Report
from terminal.files import read_file
from terminal.market.amounts import plain
from terminal.market.prices import DayPrices, indices
from terminal.market.profile import MarketProfile
from terminal.shipped import load_profile
from terminal.text import Message, msg, tr

app = typer.Typer()

Currency = Annotated[
    str | None, typer.Option(metavar="CODE", help=tr("The currency of a file that names none."))
]


def read_price_days(
    path: Path, profile: MarketProfile, currency: str | None
) -> tuple[list[DayPrices], list[Message]]:
    from terminal.feeds import read_price_file

    found = read_price_file(read_file(path), profile, currency)
    return found.days, list(found.left_out.values())


@app.command(help=tr("Read a file of published prices."))
def prices(
    file: Annotated[Path, typer.Argument(metavar="FILE")],
    currency: Currency = None,
    market: Market = "ro",
    json: Json = False,
) -> None:
    profile = load_profile(market)
    days, warnings = read_price_days(file, profile, currency)
    if days[0].currency is None:
        warnings.append(msg("The file names no currency. Give it with --currency."))
    for warning in warnings:
        print_error(tr("Warning: {text}", text=warning))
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

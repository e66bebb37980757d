"""`pzu backtest`: what an offer would have traded at published prices."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from terminal.analysis import backtest as analysis
from terminal.cli.check import read_with_terms, scale_warning
from terminal.cli.day_rates import RateFiles, RatesByDay
from terminal.cli.options import Blocks, Json, Market, OptionalDay, Rate
from terminal.cli.output import print_json, print_problems, print_report
from terminal.cli.prices import read_price_days
from terminal.cli.sheet_options import PRICE_PARTS, with_sheet_options
from terminal.desk.reports import day_ahead_json
from terminal.desk.reports.columns import Columns, Report
from terminal.desk.reports.day_ahead import backtest_columns
from terminal.market.amounts import exact, grouped
from terminal.sheets.options import ImportOptions
from terminal.text import tr

app = typer.Typer()


@app.command()
@with_sheet_options(PRICE_PARTS)
def backtest(
    context: typer.Context,
    offer: Annotated[Path, typer.Argument(metavar="OFFER")],
    price_files: Annotated[
        list[Path], typer.Option("--prices", metavar="FILE", help=tr("One or more price files."))
    ],
    day: OptionalDay = None,
    market: Market = "ro",
    rate: Rate = None,
    rate_files: RateFiles = None,
    block: Blocks = None,
    json: Json = False,
    *,
    options: ImportOptions,
) -> None:
    document, terms = read_with_terms(offer, market, rate, block)
    profile = terms.profile
    unbounded = replace(terms, scale=None, volume_limit=Decimal("Infinity"))
    if (problems := document.check(unbounded)) or document.offer is None:
        if json:
            print_json(day_ahead_json.verdict(problems, ()))
        else:
            print_problems(problems, ())
        raise typer.Exit(1)
    read = [read_price_days(path, profile, options) for path in price_files]
    days = [found for some, _ in read for found in some if day in (None, found.day)]
    rated_day = days[0].day if len(days) == 1 else document.day
    days, borrowed = RatesByDay(context.obj, profile, rate_files or (), rate, rated_day).converted(days)
    result = analysis.backtest(document.offer, terms, days)
    notes = [*(note for _, some in read for note in some), *borrowed, *result.notes]
    warnings = [*document.check(terms), *scale_warning(terms)]  # the scale and limits never stop a backtest
    if json:
        print_json(analysis.backtest_json(result) | day_ahead_json.verdict((), warnings) | {"notes": notes})
        return
    for note in notes:
        print(note)
    print_problems((), warnings)
    print_report(Report.of("", backtest_columns(Columns(profile)), result.days))
    total = {"energy": exact(result.energy), "value": grouped(result.value), "currency": result.currency}
    print(tr("In all: {energy} MWh, {value} {currency}.", **total))

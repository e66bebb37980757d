"""Commands on published prices. They need no set-up and no PIN."""

from pathlib import Path
from typing import Annotated

import typer

from terminal.analysis import backtest as analysis
from terminal.cli.files import scale_warning
from terminal.cli.options import Blocks, Json, Market, OptionalDay, Rate
from terminal.cli.output import print_error, print_json, print_problems, print_report
from terminal.desk.reports import day_ahead_json
from terminal.desk.reports.columns import Column, Columns, Report
from terminal.desk.reports.day_ahead import backtest_columns
from terminal.files import read_file
from terminal.market.amounts import exact, grouped, plain
from terminal.market.prices import EURO, DayPrices, indices
from terminal.market.profile import MarketProfile
from terminal.market.terms import Terms
from terminal.shipped import load_profile
from terminal.text import Message, msg, tr
from terminal.xml.offer_reader import read_offer

app = typer.Typer()

Currency = Annotated[
    str | None, typer.Option(metavar="CODE", help=tr("The currency of a file that names none."))
]


def _read(path: Path, profile: MarketProfile, currency: str | None) -> tuple[list[DayPrices], list[Message]]:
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
    days, warnings = _read(file, profile, currency)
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


@app.command(help=tr("Work out what an offer would have traded at published prices."))
def backtest(
    offer: Annotated[Path, typer.Argument(metavar="OFFER")],
    price_files: Annotated[
        list[Path], typer.Option("--prices", metavar="FILE", help=tr("One or more price files."))
    ],
    day: OptionalDay = None,
    currency: Currency = None,
    market: Market = "ro",
    rate: Rate = None,
    block: Blocks = None,
    json: Json = False,
) -> None:
    terms = Terms.standard(load_profile(market), rate, tuple(block or ()))
    profile = terms.profile
    document = read_offer(read_file(offer), profile)
    if (problems := document.check(terms)) or document.offer is None:
        if json:
            print_json(day_ahead_json.verdict(problems, ()))
        else:
            print_problems(problems, ())
        raise typer.Exit(1)
    read = [_read(path, profile, currency) for path in price_files]
    days = [found for some, _ in read for found in some if day in (None, found.day)]
    days = [d.converted(profile.currency, rate) if rate and d.currency == EURO else d for d in days]
    result = analysis.backtest(document.offer, terms, days)
    notes, warnings = [*(note for _, some in read for note in some), *result.notes], scale_warning(terms)
    if json:
        print_json(analysis.backtest_json(result) | day_ahead_json.verdict((), warnings) | {"notes": notes})
        return
    for note in notes:
        print(note)
    print_problems((), warnings)
    print_report(Report.of("", backtest_columns(Columns(profile)), result.days))
    total = {"energy": exact(result.energy), "value": grouped(result.value), "currency": result.currency}
    print(tr("In all: {energy} MWh, {value} {currency}.", **total))

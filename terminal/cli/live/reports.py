"""The live desk's estimates: a day's results, its imbalance, and the month."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.options import Day, Eic, Json, Rate
from terminal.cli.output import print_json, print_report, print_warning
from terminal.cli.prices import read_price_days
from terminal.cli.sheet_options import IMBALANCE_PARTS, PRICE_PARTS, naming_its_option, with_sheet_options
from terminal.cli.signing_in import at_live_desk
from terminal.desk.desk import Desk
from terminal.desk.live.delivery import delivered_days
from terminal.desk.live.month import month_of
from terminal.desk.live.results import estimate_of, take_published
from terminal.desk.prices.sources import library_of
from terminal.desk.reports import day_ahead, live, live_json
from terminal.desk.reports.columns import Columns, Report
from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.live import TakePrices, TakeRates
from terminal.files import read_file, write_file
from terminal.market.amounts import exact, grouped
from terminal.market.banking import rate_day
from terminal.market.calendar import checked_day
from terminal.market.offer import Side
from terminal.market.prices import EURO
from terminal.sheets.options import ImportOptions
from terminal.text import Message, excerpt, msg, tr

app = typer.Typer()

_Prices = Annotated[
    Path | None, typer.Option("--prices", metavar="FILE", help=tr("Import these prices first."))
]


def _warn(remarks: list[Message]) -> None:
    for remark in remarks:
        print_warning(remark)


@app.command(help=tr("Estimate a day's trades from the published prices."))
@with_sheet_options(PRICE_PARTS)
def results(
    context: typer.Context,
    day: Day,
    prices: _Prices = None,
    rate: Rate = None,
    eic: Eic = None,
    json: Json = False,
    *,
    options: ImportOptions,
) -> None:
    with at_live_desk(context, eic) as desk:
        if rate:
            desk.call(TakeRates({rate_day(day, desk.profile.bank_holidays): rate}))
        if prices:
            _take_prices(desk, prices, day, rate, options)
        else:
            _warn(take_published(desk, [] if estimate_of(desk, day) else [day]))
        if not (estimate := estimate_of(desk, day)):
            raise UserError(msg("There are no day-ahead prices for {day}. Give them with --prices.", day=day))
    if json:
        print_json(live_json.estimate(estimate, desk.profile))
        return
    columns = day_ahead.confirmation_columns(Columns(desk.profile), brief=True)
    print_report(Report.of("", columns, estimate.trades), tr("Nothing traded."))
    text = tr(
        "Estimated from the prices of {source}: {sold} MWh sold and {bought} MWh bought, "
        "for {value} {currency}.",
        source=estimate.results.source,
        sold=exact(estimate.energy(Side.SELL)),
        bought=exact(estimate.energy(Side.BUY)),
        value=grouped(estimate.value),
        currency=desk.profile.currency,
    )
    print(text)


def _take_prices(desk: Desk, path: Path, day: date, rate: Decimal | None, options: ImportOptions) -> None:
    days, warnings = read_price_days(path, desk.profile, options, day)
    if not (found := next((prices for prices in days if prices.day == day), None)):
        _warn(warnings)
        raise UserError(msg("{path} has no whole day of prices for {day}.", path=path.name, day=day))
    if found.currency is None:
        raise UserError(msg("The file names no currency. Give it with --currency."))
    library_of(desk.home).add([prices for prices in days if prices.currency], desk.profile)
    warnings += take_published(desk, [prices.day for prices in days if prices.day != day])
    desk.call(
        TakePrices(found.converted(desk.profile.currency, rate) if rate and found.currency == EURO else found)
    )
    _warn(warnings)


@app.command(help=tr("Estimate a day's imbalance, and what it cost."))
@with_sheet_options(IMBALANCE_PARTS)
def imbalance(
    context: typer.Context,
    day: Day,
    prices: _Prices = None,
    partial: Annotated[
        bool,
        typer.Option("--partial", help=tr("Leave out the intervals that lack a meter value or a price.")),
    ] = False,
    eic: Eic = None,
    json: Json = False,
    *,
    options: ImportOptions,
) -> None:
    with at_live_desk(context, eic) as desk:
        if prices:
            _take_imbalance_prices(desk, prices, day, options)
        _warn(take_published(desk))
        (delivered,) = delivered_days(desk, day, day)
    if delivered.lacks and not (delivered.imbalance and (partial or not delivered.leaves_out_trades)):
        raise UserError(delivered.lacks)
    assert delivered.imbalance
    _warn([delivered.lacks] if delivered.lacks else [])
    if json:
        print_json(live_json.imbalance(delivered, delivered.imbalance, desk.profile))
    else:
        print_report(live.imbalance_report(Columns(desk.profile), day, delivered.imbalance))


def _take_imbalance_prices(desk: Desk, path: Path, day: date, options: ImportOptions) -> None:
    from terminal.desk.prices.collecting import keep_imbalance_prices
    from terminal.feeds import OpenQuestion

    try:
        days, remarks = keep_imbalance_prices(desk.home, desk.profile, read_file(path), options, day)
    except OpenQuestion as asked:
        raise UserError(naming_its_option(asked.question).message) from None
    _warn(remarks)
    if day not in days:
        raise UserError(msg("{path} has no imbalance prices for {day}.", path=path.name, day=day))


@app.command(help=tr("Report a month by day, with totals."))
def month(
    context: typer.Context,
    month: Annotated[str, typer.Argument(metavar="YYYY-MM")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help=tr("Save it as xlsx, CSV or PDF."))
    ] = None,
    eic: Eic = None,
    json: Json = False,
) -> None:
    first_day = _parse_month(month)
    if output and output.suffix.lower() not in (".xlsx", ".csv", ".pdf"):
        raise typer.BadParameter(tr("The file's name must end in .xlsx, .csv or .pdf."))
    with at_live_desk(context, eic) as desk:
        _warn(take_published(desk))
        found = month_of(desk, first_day)
        report = live.month_report(Columns(desk.profile), desk.call(GetOverview()).company, found)
    if output:
        write_file(output, _saved(report, output.suffix.lower()))
    if json:
        print_json(live_json.month(found, desk.profile))
    else:
        print(*report.heading, sep="\n")
        print_report(report, tr("Nothing is on the record for this month."))


def _parse_month(text: str) -> date:
    try:
        return checked_day(date.fromisoformat(f"{text}-01"))
    except (ValueError, UserError):
        raise typer.BadParameter(
            tr("“{text}” is not a month. Write it like 2026-10.", text=excerpt(text))
        ) from None


def _saved(report: Report, suffix: str) -> bytes:
    from terminal.desk.reports.day_files import report_file
    from terminal.views.shell.launch import headless_pdf_maker

    return headless_pdf_maker()(report) if suffix == ".pdf" else report_file(report, suffix)

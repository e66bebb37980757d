"""Moldova's registered contracts, and their hourly quantities."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.bilateral.options import FirstDay, LastDay
from terminal.cli.options import Day, Json
from terminal.cli.orders import Number, parse_megawatts, trading
from terminal.cli.output import print_json, print_outcome, print_problems, print_report
from terminal.cli.sheet_options import FORECAST_PARTS, naming_its_option, with_sheet_options
from terminal.desk.bilateral.lookups import schedule_by_id
from terminal.desk.desk import Desk
from terminal.desk.reports import bilateral, bilateral_json
from terminal.desk.reports.columns import Columns, Report
from terminal.desk.reports.day_ahead_json import verdict
from terminal.exchange.api.bilateral.schedules import GetSchedules, NotifyQuantities, RegisterAgreement
from terminal.files import read_file
from terminal.market.offer import Side
from terminal.market.problems import Problem
from terminal.market.rules import ScheduleRules
from terminal.sheets.options import ImportOptions
from terminal.text import tr

app = typer.Typer()


@app.command(help=tr("Register a contract in Moldova. One party does, and both then notify it."))
def register(
    context: typer.Context,
    reference: Annotated[str, typer.Option(metavar="TEXT")],
    side: Annotated[Side, typer.Option()],
    first: FirstDay,
    last: LastDay,
    counterparty: Annotated[
        str, typer.Option(metavar="EIC", help=tr("Leave it out for a simulated one, in practice."))
    ] = "",
    abroad: Annotated[
        bool, typer.Option("--abroad", help=tr("It is an import or export: give a name, not an EIC"))
    ] = False,
    json: Json = False,
) -> None:
    with trading(context, ScheduleRules) as desk:
        number = desk.call(RegisterAgreement(reference, side, counterparty, first, last, abroad))
        registered = bilateral_json.notification(schedule_by_id(desk.session, number, first))
    print_outcome(json, registered, tr("The contract was registered as number {id}.", id=number))


@app.command(help=tr("Notify a contract's hours for a day, from a sheet or as one quantity."))
@with_sheet_options(FORECAST_PARTS)
def notify(
    context: typer.Context,
    number: Number,
    day: Day,
    sheet: Annotated[Path | None, typer.Argument(metavar="[SHEET]")] = None,
    quantity: Annotated[
        Decimal | None,
        typer.Option(parser=parse_megawatts, metavar="MW", help=tr("The same in every hour.")),
    ] = None,
    json: Json = False,
    *,
    options: ImportOptions,
) -> None:
    if (sheet is None) == (quantity is None):
        raise typer.BadParameter(tr("Give either a sheet or --quantity."))
    with trading(context, ScheduleRules) as desk:
        side = schedule_by_id(desk.session, number, day).own_side
        if sheet:
            megawatts, problems, warnings = _read_hours(desk, sheet, day, side, options)
        else:
            megawatts = (quantity or Decimal(0),) * desk.profile.day(day).count(60)
            problems, warnings = [], []
        if not problems:
            desk.call(NotifyQuantities(number, day, megawatts))
        schedule = schedule_by_id(desk.session, number, day)
    if json:
        print_json(verdict(problems, warnings) | bilateral_json.notification(schedule))
    else:
        print_problems(problems, warnings)
        print_report(Report.of("", bilateral.schedule_columns(Columns(desk.profile)), [schedule]))
    if problems:
        raise typer.Exit(1)


def _read_hours(
    desk: Desk, sheet: Path, day: date, side: Side | None, options: ImportOptions
) -> tuple[tuple[Decimal, ...], list[Problem], list[Problem]]:
    """With the sheet's problems and warnings. An hour that it leaves out is zero."""
    from terminal.sheets.reading.files import read_tables  # the sheet reader is slow to load
    from terminal.sheets.series import SeriesKind, SeriesRequest, read_series

    request = SeriesRequest(SeriesKind.FORECAST, desk.profile, day, 60, side)
    reading = read_series(read_tables(read_file(sheet)), request, options)
    asked = {question.problem: naming_its_option(question) for question in reading.findings.questions}
    return (
        tuple(value or Decimal(0) for series in reading.days for value in series.values),
        [asked.get(problem, problem) for problem in reading.findings.problems],
        list(reading.findings.warnings),
    )


@app.command(help=tr("List a day's contracts, with what each party has notified."))
def notifications(context: typer.Context, day: Day, json: Json = False) -> None:
    with trading(context, ScheduleRules) as desk:
        found = desk.call(GetSchedules(day))
    if json:
        print_json(bilateral_json.notifications(found))
    else:
        print(bilateral.deadlines_text(desk.profile, found))
        report = Report.of("", bilateral.schedule_columns(Columns(desk.profile)), found.schedules)
        print_report(report, tr("No contract is in force on this day. Register one first."))

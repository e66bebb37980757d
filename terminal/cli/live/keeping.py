"""Putting offer files and meter values on the record."""

from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.options import Blocks, Eic, Json, OfferFile, OptionalDay, Rate
from terminal.cli.output import print_json, print_problems, print_report
from terminal.cli.sheet_options import METER_PARTS, naming_its_option, with_sheet_options
from terminal.cli.signing_in import at_live_desk
from terminal.desk.live.exporting import record_file, sender_among
from terminal.desk.offers.block_definitions import bring_into_line
from terminal.desk.reports import day_ahead, day_ahead_json
from terminal.desk.reports.columns import Columns, Report
from terminal.desk.switchboard import Switchboard
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import DefineBlock, ListBlockDefinitions, ListOffers
from terminal.files import read_file
from terminal.market.amounts import exact
from terminal.market.offer import Side
from terminal.market.problems import Problem, Rule
from terminal.sheets.findings import Findings
from terminal.sheets.options import ImportOptions
from terminal.text import tr

app = typer.Typer()


@app.command(help=tr("Record an offer file as sent to the portal, for any day."))
def record(
    context: typer.Context,
    file: OfferFile,
    rate: Rate = None,
    block: Blocks = None,
    eic: Eic = None,
    json: Json = False,
) -> None:
    from terminal.desk.live.results import take_published

    content = read_file(file)
    sender = sender_among(Switchboard(context.obj).companies(), content)
    # Where the file names none of hers, any company will refuse it, and say why.
    with at_live_desk(context, eic or sender, any_company=True) as desk:
        known = [stored.definition for stored in desk.call(ListBlockDefinitions())]
        for definition in (definition for definition in block or () if definition not in known):
            desk.call(DefineBlock(definition))
        bring_into_line(desk)
        answer = record_file(desk, content, rate)
        take_published(desk)
    if json:
        print_json(day_ahead_json.submission(answer) | {"late": answer.late, "receipt": None})
    else:
        print_problems(answer.problems, answer.warnings)
        print(
            day_ahead.acceptance_text(answer, recorded=True)
            if answer.valid
            else tr("The file was not recorded.")
        )
    if not answer.valid:
        raise typer.Exit(1)


@app.command(help=tr("List every version on the record."))
def offers(context: typer.Context, day: OptionalDay = None, eic: Eic = None, json: Json = False) -> None:
    with at_live_desk(context, eic) as desk:
        versions = desk.call(ListOffers(day))[::-1]
    if json:
        print_json([day_ahead_json.offer_version(one) | {"portal": one.portal} for one in versions])
    else:
        report = Report.of("", day_ahead.offer_columns(Columns(desk.profile)), versions)
        print_report(report, tr("Nothing is on the record yet."))


@app.command(help=tr("Keep metered production (sell) or consumption (buy) from a sheet."))
@with_sheet_options(METER_PARTS)
def meter(
    context: typer.Context,
    sheet: Annotated[Path, typer.Argument(metavar="SHEET")],
    side: Annotated[Side, typer.Option()],
    day: OptionalDay = None,
    minutes: Annotated[int | None, typer.Option(help=tr("The resolution to read the sheet at."))] = None,
    eic: Eic = None,
    json: Json = False,
    *,
    options: ImportOptions,
) -> None:
    from terminal.desk.imbalance.meters import doubts_about, keep_meter_values, metered_energy
    from terminal.sheets.reading.files import read_tables
    from terminal.sheets.series import SeriesKind, SeriesReading, SeriesRequest, read_series

    content = read_file(sheet)
    with at_live_desk(context, eic) as desk:
        if minutes not in (None, *desk.profile.resolutions):
            raise typer.BadParameter(
                tr("This market has no intervals of {minutes} minutes.", minutes=minutes)
            )
        request = SeriesRequest(
            SeriesKind.METER, desk.profile, day, minutes or desk.profile.base_minutes, side
        )
        try:
            reading = read_series(read_tables(content), request, options)
        except UserError as error:
            reading = SeriesReading(Findings(options, faults=[Problem(Rule.MALFORMED, error.message)]))
        findings = reading.findings
        findings.warnings += doubts_about(desk, side, reading.days)
        asked = {question.problem: naming_its_option(question) for question in findings.questions}
        problems = [asked.get(problem, problem) for problem in findings.problems]
        kept = [] if problems else keep_meter_values(desk, side, reading.days)
    notes = [*findings.notes, *findings.left_out.values()]
    days = [
        {"day": one.day, "energy": exact(metered_energy(one)), "unknown": one.values.count(None)}
        for one in kept
    ]
    if json:
        verdict = day_ahead_json.verdict(problems, findings.warnings)
        print_json(verdict | {"side": side, "days": days, "notes": notes})
    else:
        print_problems(problems, findings.warnings)
        lines = (tr("{day}: {energy} MWh kept. Intervals without a value: {unknown}.", **one) for one in days)
        print(*notes, *lines, sep="\n")
    if problems:
        raise typer.Exit(1)

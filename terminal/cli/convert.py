"""`pzu convert`: a sheet in, an offer file out."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Literal

import typer

from terminal.cli.check import conclude
from terminal.cli.options import Blocks, Day, Json, Market, OptionalMinutes, Rate, parse_money
from terminal.errors import UserError
from terminal.files import read_file, write_file
from terminal.market.offer import Offer, OfferKey, Side
from terminal.market.parties import checked_eic
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms
from terminal.market.validation import check_offer
from terminal.sheets.options import ImportOptions, Layout, Reading, Unit
from terminal.shipped import load_profile
from terminal.text import msg, tr
from terminal.xml.offer_document import MAX_VERSION
from terminal.xml.offer_reader import read_offer
from terminal.xml.offer_writer import write_offer

app = typer.Typer()


@app.command(help=tr("Turn a sheet (CSV, TSV, xlsx, xls or ods) into an offer file."))
def convert(
    context: typer.Context,
    sheet: Annotated[Path, typer.Argument(metavar="SHEET")],
    side: Annotated[Side, typer.Option()],
    day: Day,
    eic: Annotated[str, typer.Option(metavar="CODE", help=tr("The sender's EIC."))],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE")],
    minutes: OptionalMinutes = None,
    price: Annotated[
        Decimal | None,
        typer.Option("--price", parser=parse_money, metavar="PRICE", help=tr("The price of a forecast.")),
    ] = None,
    decimal: Annotated[
        Literal[".", ",", "point", "dot", "comma"] | None,
        typer.Option(metavar="MARK", help=tr("The decimal mark.")),
    ] = None,
    timezone: Annotated[
        str | None,
        typer.Option(metavar="ZONE", help=tr("The clock of the sheet's times, like Europe/Bucharest.")),
    ] = None,
    worksheet: Annotated[
        str | None, typer.Option(metavar="NAME", help=tr("Which sheet of a workbook."))
    ] = None,
    layout: Layout | None = None,
    unit: Unit | None = None,
    column: Annotated[str | None, typer.Option(help=tr("The quantity column, by letter or heading."))] = None,
    time_column: Annotated[
        str | None, typer.Option(help=tr("The interval column, by letter or heading."))
    ] = None,
    row_minutes: Annotated[Literal[15, 30, 60] | None, typer.Option(help=tr("How long a row lasts."))] = None,
    times_mark: Annotated[
        Literal["start", "end"] | None, typer.Option(help=tr("Whether a time starts or ends its interval."))
    ] = None,
    rounding: Annotated[bool, typer.Option("--round", help=tr("Round excess decimals."))] = False,
    other_offer: Annotated[
        bool, typer.Option("--other-offer", help=tr("Take a workbook that was exported for another offer."))
    ] = False,
    version: Annotated[
        int | None,
        typer.Option(min=1, max=MAX_VERSION, help=tr("By default, one above the file that it replaces.")),
    ] = None,
    older_codes: Annotated[bool, typer.Option("--older-codes", help=tr("Write PT1H and BLB."))] = False,
    market: Market = "ro",
    rate: Rate = None,
    block: Blocks = None,
    json: Json = False,
) -> None:
    terms = Terms.standard(load_profile(market), day, rate, tuple(block or ()))
    sender, key = checked_eic(eic), OfferKey(day, side, minutes or terms.profile.base_minutes)
    if output.resolve() == sheet.resolve():
        raise UserError(msg("The offer file would overwrite the sheet. Give it another name."))
    options = ImportOptions(
        sheet=worksheet,
        layout=layout,
        decimal=decimal and ("," if decimal in (",", "comma") else "."),
        timezone=timezone,
        unit=unit,
        price=price,
        rounding=rounding,
        quantity_column=column,
        interval_column=time_column,
        row_minutes=row_minutes,
        times_mark=times_mark,
        other_offer=other_offer,
    )
    reading = _read_sheet(read_file(sheet), key, terms, options)
    offer = Offer(day, side, key.minutes, reading.steps, reading.blocks or ())
    problems = reading.problems or [_at_its_cell(problem, reading) for problem in check_offer(offer, terms)]
    if not problems:
        created, version = context.obj.clock(), version or _next_version(output, key, terms)
        content = write_offer(
            offer, terms.profile, sender=sender, version=version, created=created, older_codes=older_codes
        )
        write_file(output, content)
    conclude(offer, terms, problems, reading.warnings, json, reading.notes)


def _next_version(path: Path, key: OfferKey, terms: Terms) -> int:
    old = read_offer(read_file(path) if path.is_file() else b"", terms.profile)
    return min((old.version or 0) + 1, MAX_VERSION) if old.offer and old.offer.key == key else 1


def _read_sheet(content: bytes, key: OfferKey, terms: Terms, options: ImportOptions) -> Reading:
    from terminal.sheets.offer_import import import_steps
    from terminal.sheets.reading.files import read_tables

    try:
        return import_steps(read_tables(content), key, terms.profile, options)
    except UserError as error:
        rule = getattr(error, "rule", None) or Rule.MALFORMED
        return Reading(problems=(Problem(rule, error.message),), understood=options, signature="")


def _at_its_cell(problem: Problem, reading: Reading) -> Problem:
    if problem.place is None or problem.place.part != "steps":
        return problem
    message = msg("Cell {cell}: {fault}", cell=reading.cells[problem.place.index], fault=problem.message)
    return replace(problem, message=message, line=reading.lines[problem.place.index])

"""`pzu convert`: a sheet in, an offer file out."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from terminal.cli.check import conclude
from terminal.cli.options import Blocks, Day, Json, Market, OptionalMinutes, Rate
from terminal.cli.sheet_options import BID_PARTS, naming_its_option, with_sheet_options
from terminal.errors import UserError
from terminal.files import read_file, write_file
from terminal.market.offer import Offer, OfferKey, Side
from terminal.market.parties import checked_eic
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms
from terminal.market.validation import check_offer
from terminal.sheets.findings import Findings
from terminal.sheets.options import ImportOptions, at_cell
from terminal.shipped import load_profile
from terminal.text import msg, tr
from terminal.xml.offer_document import MAX_VERSION
from terminal.xml.offer_reader import read_offer
from terminal.xml.offer_writer import write_offer

if TYPE_CHECKING:
    from terminal.sheets.offer_import import OfferReading

app = typer.Typer()


@app.command()
@with_sheet_options(BID_PARTS)
def convert(
    context: typer.Context,
    sheet: Annotated[Path, typer.Argument(metavar="SHEET")],
    side: Annotated[Side, typer.Option()],
    day: Day,
    eic: Annotated[str, typer.Option(metavar="CODE", help=tr("The sender's EIC."))],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE")],
    minutes: OptionalMinutes = None,
    next_day: Annotated[
        Path | None,
        typer.Option(metavar="SHEET", help=tr("The next day's sheet, for a last hour that this one lacks.")),
    ] = None,
    version: Annotated[
        int | None,
        typer.Option(min=1, max=MAX_VERSION, help=tr("By default, one above the file that it replaces.")),
    ] = None,
    older_codes: Annotated[bool, typer.Option("--older-codes", help=tr("Write PT1H and BLB."))] = False,
    market: Market = "ro",
    rate: Rate = None,
    block: Blocks = None,
    json: Json = False,
    *,
    options: ImportOptions,
) -> None:
    terms = Terms.standard(load_profile(market), day, rate, tuple(block or ()))
    sender, key = checked_eic(eic), OfferKey(day, side, minutes or terms.profile.base_minutes)
    if output.resolve() in (path.resolve() for path in (sheet, next_day) if path):
        raise UserError(msg("The offer file would overwrite the sheet. Give it another name."))
    reading = _read_sheet(read_file(sheet), read_file(next_day) if next_day else None, key, terms, options)
    findings, offer = reading.findings, Offer(day, side, key.minutes, reading.steps, reading.blocks or ())
    asked = {question.problem: naming_its_option(question) for question in findings.questions}
    problems = [asked.get(problem, problem) for problem in findings.problems]
    problems = problems or [_at_its_cell(problem, reading) for problem in check_offer(offer, terms)]
    if not problems:
        created, version = context.obj.clock(), version or next_version(output, key, terms)
        content = write_offer(
            offer, terms.profile, sender=sender, version=version, created=created, older_codes=older_codes
        )
        write_file(output, content)
    conclude(offer, terms, problems, findings.warnings, json, findings.notes)


def next_version(path: Path, key: OfferKey, terms: Terms) -> int:
    old = read_offer(read_file(path) if path.is_file() else b"", terms.profile)
    return min((old.version or 0) + 1, MAX_VERSION) if old.offer and old.offer.key == key else 1


def _read_sheet(
    content: bytes, next_day: bytes | None, key: OfferKey, terms: Terms, options: ImportOptions
) -> "OfferReading":
    from terminal.sheets.offer_import import OfferReading, import_steps
    from terminal.sheets.reading.files import read_tables

    try:
        following = [] if next_day is None else read_tables(next_day)
        return import_steps(read_tables(content), key, terms.profile, options, following)
    except UserError as error:
        return OfferReading(Findings(options, faults=[Problem(Rule.MALFORMED, error.message)]))


def _at_its_cell(problem: Problem, reading: "OfferReading") -> Problem:
    if problem.place is None or problem.place.part != "steps":
        return problem
    cell = reading.cells[problem.place.index]
    return replace(problem, message=at_cell(cell, problem.message), line=cell[0] + 1)

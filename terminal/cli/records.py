"""Commands that read what the exchange holds."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

import typer

from terminal.cli.options import Day, Json, OptionalDay
from terminal.cli.output import print_error, print_json, print_report
from terminal.cli.signing_in import signed_in
from terminal.desk import receipts
from terminal.desk.desk import Desk
from terminal.desk.reports import day_ahead, day_ahead_json
from terminal.desk.reports.columns import Columns, Report
from terminal.desk.reports.day_files import PdfMaker, day_files
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.exchange.api.objections import ListObjections
from terminal.exchange.api.trail import AuditEntry, ListAudit
from terminal.files import write_file
from terminal.text import tr

app = typer.Typer()


@app.command()
def offers(context: typer.Context, day: OptionalDay = None, json: Json = False) -> None:
    with signed_in(context) as desk:
        versions = desk.call(ListOffers(day))[::-1]
    if json:
        print_json([day_ahead_json.offer_version(version) for version in versions])
    else:
        columns = day_ahead.offer_columns(Columns(desk.profile))
        print_report(Report.of("", columns, versions), tr("There are no offers. Send one with “pzu submit”."))


@app.command()
def trades(context: typer.Context, day: Day, json: Json = False) -> None:
    with signed_in(context) as desk:
        found = desk.call(ListConfirmations(day))
    if json:
        print_json([day_ahead_json.confirmation(trade, desk.profile) for trade in found])
    else:
        columns = day_ahead.confirmation_columns(Columns(desk.profile), brief=True)
        empty = tr(
            "There are no confirmations for {day}: the results are not out, or nothing traded.", day=day
        )
        print_report(Report.of("", columns, found), empty)


@app.command()
def objections(context: typer.Context, day: OptionalDay = None, json: Json = False) -> None:
    with signed_in(context) as desk:
        found = desk.call(ListObjections(day))[::-1]
    if json:
        print_json([day_ahead_json.objection(filed) for filed in found])
    else:
        columns = day_ahead.objection_columns(Columns(desk.profile))
        print_report(Report.of("", columns, found), tr("There are no objections."))


@app.command()
def audit(
    context: typer.Context,
    verify: Annotated[bool, typer.Option("--verify", help=tr("Check its hash chain instead."))] = False,
    receipt: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help=tr("Also hold the trail against this receipt."))
    ] = None,
    json: Json = False,
) -> None:
    with signed_in(context) as desk:
        if verify or receipt:
            return _verify(desk, receipt or [], json)
        entries = list(_whole_trail(desk))[::-1]
    if json:
        print_json([day_ahead_json.audit_entry(entry) for entry in entries])
    else:
        print_report(Report.of("", day_ahead.audit_columns(Columns(desk.profile)), entries))
    return None


def _verify(desk: Desk, receipt_files: list[Path], json: bool) -> None:
    verdict = receipts.verify_trail(desk, map(receipts.read_receipt, receipt_files))
    valid = verdict.broken_at is None
    if json:
        print_json(
            {"valid": valid, "entries": verdict.entries, "head": verdict.head, "broken_at": verdict.broken_at}
        )
    else:
        print(verdict.message)
    if not valid:
        raise typer.Exit(1)


def _whole_trail(desk: Desk) -> Iterator[AuditEntry]:
    before = None
    while page := desk.call(ListAudit(before=before)):
        yield from page
        before = page[-1].number


@app.command()
def download(
    context: typer.Context,
    day: Day,
    out: Annotated[Path, typer.Option(metavar="DIR")],
    remit: Annotated[Literal[2, 3], typer.Option(help=tr("The version of the REMIT schema."))] = 3,
    json: Json = False,
) -> None:
    with signed_in(context) as desk:
        files = dict(day_files(desk, day, _pdf_maker(), remit_schema=remit))
    for name, content in files.items():
        write_file(out / name, content)
    paths = [str(out / name) for name in files]
    if json:
        print_json({"files": paths})
    else:
        print("\n".join(paths) or tr("There are no files for {day} yet.", day=day))


def _pdf_maker() -> PdfMaker | None:
    from terminal.views.shell.launch import headless_pdf_maker

    try:
        return headless_pdf_maker()
    except UserError as error:
        print_error(tr("The PDFs were left out. {cause}", cause=error))
        return None

"""Commands that change something on the exchange."""

from typing import Annotated

import typer

from terminal.cli.options import Blocks, Day, Json, OfferFile, OptionalMinutes
from terminal.cli.output import print_json, print_problems, print_report
from terminal.cli.signing_in import signed_in
from terminal.desk.desk import Desk
from terminal.desk.offers.block_definitions import bring_into_line
from terminal.desk.offers.warnings import warnings_for_file
from terminal.desk.reports import day_ahead, day_ahead_json
from terminal.desk.reports.columns import Report
from terminal.exchange.api.day_ahead.offers import (
    CancelOffers,
    DefineBlock,
    GetOffer,
    ListBlockDefinitions,
    Submission,
)
from terminal.exchange.api.objections import FileObjection
from terminal.files import read_file
from terminal.market.calendar import clock_text
from terminal.market.offer import Side
from terminal.text import tr

app = typer.Typer()


@app.command()
def submit(context: typer.Context, file: OfferFile, json: Json = False) -> None:
    document = read_file(file)
    with signed_in(context) as desk:
        answer = desk.submit_file(document, warnings_for_file(desk, document))
        _conclude(desk, answer, json)


@app.command()
def approve(
    context: typer.Context,
    code: Annotated[int, typer.Argument(help=tr("The offer's code, as “pzu offers” lists it."))],
    json: Json = False,
) -> None:
    with signed_in(context) as desk:
        _conclude(desk, desk.approve(desk.call(GetOffer(code)).version), json)


def _conclude(desk: Desk, answer: Submission, json: bool) -> None:
    receipt = answer.receipt and desk.files.receipt_path(answer.receipt)
    if json:
        print_json(day_ahead_json.submission(answer) | {"receipt": receipt and str(receipt)})
    else:
        print_problems(answer.problems, answer.warnings)
        refused = tr("The offer was refused. Nothing changed on the exchange.")
        print(
            f"{day_ahead.exchange_label(desk.exchange.info)}: {day_ahead.acceptance_text(answer)}"
            if answer.valid
            else refused
        )
        if receipt:
            print(tr("Receipt: {path}", path=receipt))
    if not answer.valid:
        raise typer.Exit(1)


@app.command()
def cancel(
    context: typer.Context,
    day: Day,
    side: Annotated[Side, typer.Option()],
    minutes: OptionalMinutes = None,
    json: Json = False,
) -> None:
    with signed_in(context) as desk:
        cancelled = desk.call(CancelOffers(day, side, minutes))
    if json:
        print_json([day_ahead_json.offer_version(version) for version in cancelled])
        return
    for version in cancelled:
        print(
            tr("{offer}: version {version} was cancelled.", offer=version.key.label, version=version.version)
        )


@app.command("object")
def file_objection(
    context: typer.Context,
    confirmation: Annotated[str, typer.Argument(metavar="ID", help=tr("The confirmation's id."))],
    reason: Annotated[str, typer.Option(metavar="TEXT")],
    json: Json = False,
) -> None:
    with signed_in(context) as desk:
        filed = desk.call(FileObjection(confirmation, reason))
    if json:
        print_json(day_ahead_json.objection(filed))
    else:
        print(
            tr(
                "Your objection to {id} was filed. The trade stands until it is answered.",
                id=filed.confirmation,
            )
        )


@app.command()
def blocks(context: typer.Context, block: Blocks = None, json: Json = False) -> None:
    with signed_in(context) as desk:
        for definition in block or ():
            desk.call(DefineBlock(definition))
        bring_into_line(desk)
        stored = desk.call(ListBlockDefinitions())
    if not json:
        print_report(Report.of("", day_ahead.definition_columns(), stored))
        return
    print_json(
        [
            {
                "name": definition.name,
                "start": clock_text(definition.span.start),
                "stop": clock_text(definition.span.stop),
                "first_day": definition.first_day,
                "last_day": definition.last_day,
                "system": definition.system,
            }
            for definition in (entry.definition for entry in stored)
        ]
    )

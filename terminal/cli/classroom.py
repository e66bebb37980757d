"""The lecturer's commands."""

from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

import typer

from terminal.auth.certificates import Role
from terminal.auth.invitation import checked_address
from terminal.cli.options import Json, OptionalDay, parser
from terminal.cli.output import print_json, print_report, print_warning
from terminal.cli.signing_in import new_pin, signed_in
from terminal.desk.classroom import EnrolledClass, enrol_class, handout_columns
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.desk.reports.classroom import company_state_columns
from terminal.desk.reports.columns import Columns, Report
from terminal.errors import UserError
from terminal.exchange.api.classroom import ListCompanyStates
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.embedded.folder import Founding
from terminal.files import read_file
from terminal.market.amounts import rounded_down
from terminal.market.parties import practice_eic
from terminal.sheets.roster import read_roster
from terminal.shipped import load_profile
from terminal.text import msg, tr

app = typer.Typer()


@app.command("class")
def enrol(
    context: typer.Context,
    roster: Annotated[Path, typer.Argument(help=tr("A sheet with a column headed Name."))],
    out: Annotated[Path, typer.Option(metavar="DIR", help=tr("Where the connection files and PINs go."))],
    address: Annotated[
        str,
        typer.Option(
            parser=parser(checked_address), metavar="URL", help=tr("Where the students reach the exchange.")
        ),
    ],
    market: Annotated[
        Literal["ro", "md"] | None, typer.Option(help=tr("Make a practice exchange first, if there is none."))
    ] = None,
    json: Json = False,
) -> None:
    home: Home = context.obj
    content = read_file(roster)
    new_desk = _new_exchange(home, market, content) if market and not home.has_exchange() else None
    with new_desk or signed_in(context, Role.OPERATOR) as desk:
        if market not in (None, desk.profile.code):
            raise UserError(msg("This exchange is for another market. Leave out --market, or give --home."))
        listed = read_roster(content, desk.profile.currency)
        enrolled = enrol_class(desk, listed.students, address, out)
    if listed.unused_columns:
        unused = tr("These columns were not used: {headings}.", headings=", ".join(listed.unused_columns))
        print_warning(unused)
    _print_class(enrolled, json)


def _new_exchange(home: Home, market: str, roster: bytes) -> closing[Desk]:
    read_roster(roster, load_profile(market).currency)  # a faulty one must leave nothing behind
    company, pin = tr("Lecturer"), new_pin("PZU_PIN")
    home.found_exchange(Founding(market, company, practice_eic(company), pin))
    own = (c for c in home.wallet.certificates() if c.role is Role.OPERATOR and not home.wallet.address(c))
    return closing(Desk.sign_in(home, next(own), pin))


def _print_class(enrolled: EnrolledClass, json: bool) -> None:
    if json:
        students = [
            {"name": e.name, "company": e.company, "eic": e.eic, "file": handout.file and str(handout.file)}
            for handout, e in ((handout, handout.enrolment) for handout in enrolled.handouts)
        ]
        print_json({"students": students, "pins": enrolled.pin_list and str(enrolled.pin_list)})
        return
    print_report(Report.of("", handout_columns(), enrolled.handouts))
    print(enrolled.advice)


@app.command()
def console(context: typer.Context, day: OptionalDay = None, json: Json = False) -> None:
    with signed_in(context, Role.OPERATOR) as desk:
        day = day or desk.call(GetOverview()).next_stop.day
        states = desk.call(ListCompanyStates(day))
    if json:
        companies = [asdict(s) | {"free_guarantee": rounded_down(s.free_guarantee)} for s in states]
        print_json({"day": day, "companies": companies})
    else:
        print(f"{tr('Delivery day')}: {day}")
        print_report(Report.of("", company_state_columns(Columns(desk.profile)), states))

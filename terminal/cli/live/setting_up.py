"""Making the live desk, and looking after its companies, its PIN and its backups."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.options import Eic, Json, Market, parse_money, parser
from terminal.cli.output import print_json, print_outcome, print_report
from terminal.cli.signing_in import at_live_desk, new_pin, pin_for
from terminal.desk import credentials
from terminal.desk.home import Home
from terminal.desk.reports import live, live_json
from terminal.desk.reports.columns import Columns, Report
from terminal.desk.switchboard import Switchboard
from terminal.errors import UserError
from terminal.exchange.api.live import AddCompany, ChangeCompany, Company, ListCompanies
from terminal.exchange.embedded.folder import Founding
from terminal.market.amounts import parse_typed
from terminal.market.parties import CAPACITY_PLACES, checked_eic
from terminal.text import msg, tr

app = typer.Typer()

_Guarantee = Annotated[
    Decimal | None,
    typer.Option(
        parser=parse_money, metavar="AMOUNT", help=tr("What you have lodged with the real exchange.")
    ),
]
_Capacity = Annotated[
    Decimal | None,
    typer.Option(
        parser=parser(lambda text: parse_typed(text, CAPACITY_PLACES)),
        metavar="MW",
        help=tr("The installed capacity."),
    ),
]


@app.command(help=tr("Make the live desk, or add a company to it."))
def init(
    context: typer.Context,
    market: Market,
    name: Annotated[str, typer.Option(help=tr("Your company's name."))],
    eic: Annotated[str, typer.Option(metavar="CODE", help=tr("Your company's EIC."))],
    guarantee: _Guarantee = None,
    capacity: _Capacity = None,
    json: Json = False,
) -> None:
    home: Home = context.obj
    company = Company(checked_eic(eic), name, capacity, guarantee)
    if home.has_live_desk():
        with at_live_desk(context, None, any_company=True) as desk:
            if desk.profile.code != market:
                raise UserError(
                    msg("This live desk is for another market. Give each market its own data folder.")
                )
            desk.call(AddCompany(company))
    else:
        founding = Founding(market, name, company.eic, new_pin("PZU_PIN"), guarantee, capacity=capacity)
        Switchboard(home).found_live_desk(founding)
    text = tr("The live desk in {path} now keeps the record of {name}.", path=home.path, name=name)
    print_outcome(json, {"home": str(home.path), "market": market} | live_json.company(company), text)


@app.command(help=tr("List your companies; with --guarantee or --capacity, change one first."))
def companies(
    context: typer.Context,
    eic: Eic = None,
    guarantee: _Guarantee = None,
    capacity: _Capacity = None,
    json: Json = False,
) -> None:
    only_lists = guarantee is None and capacity is None
    with at_live_desk(context, eic, any_company=only_lists) as desk:
        if not only_lists:
            old = next(company for company in desk.call(ListCompanies()) if company.eic == desk.eic)
            new = replace(
                old,
                guarantee=old.guarantee if guarantee is None else guarantee,
                capacity=old.capacity if capacity is None else capacity,
            )
            desk.call(ChangeCompany(old.eic, new))
        known = desk.call(ListCompanies())
    if json:
        print_json([live_json.company(company) for company in known])
    else:
        print_report(Report.of("", live.company_columns(Columns(desk.profile)), known))


@app.command("pin", help=tr("Change your PIN. The new one comes from PZU_NEW_PIN or a prompt."))
def change_pin(context: typer.Context, json: Json = False) -> None:
    certificate = (home := context.obj).live_certificate()
    changed = credentials.change_pin(home, certificate, pin_for(home, certificate), new_pin("PZU_NEW_PIN"))
    holders = [one.holder for one in changed]
    text = tr("The PIN was changed for {holders}.", holders=", ".join(holders))
    print_outcome(json, {"serial": certificate.serial, "holders": holders}, text)


@app.command(help=tr("Save the live desk's record and its locked keys in one file."))
def backup(context: typer.Context, file: Path, json: Json = False) -> None:
    context.obj.back_up(file, live=True)
    print_outcome(json, {"file": str(file)}, tr("Saved {path}", path=file))


@app.command(help=tr("Put the live desk back as a backup holds it. What stood there is backed up first."))
def restore(context: typer.Context, file: Path, json: Json = False) -> None:
    undo = context.obj.restore(file, live=True)
    kept = tr("What it replaced is in {path}.", path=undo) if undo else ""
    print_outcome(
        json, {"replaced": undo and str(undo)}, f"{tr('The live desk was restored.')} {kept}".strip()
    )

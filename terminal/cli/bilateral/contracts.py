"""Romania's register of contracts, and penalties."""

from typing import Annotated

import typer

from terminal.cli.bilateral.options import FromDay, ToDay
from terminal.cli.options import Json
from terminal.cli.orders import Number, print_list, trading
from terminal.cli.output import print_json
from terminal.desk.bilateral.lookups import deal_by_id
from terminal.desk.desk import Desk
from terminal.desk.reports import bilateral, bilateral_json
from terminal.exchange.api.bilateral import auctions as api
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.rules import BilateralRules
from terminal.text import tr

app = typer.Typer()


def _print_contract(desk: Desk, deal_id: int, json: bool) -> None:
    deal = deal_by_id(desk.session, deal_id)
    if json:
        print_json(bilateral_json.contract(deal, desk.profile))
    else:
        print_list(desk, [deal], bilateral_json.contract, bilateral.deal_columns, json=False)


@app.command(help=tr("List your contracts, by the days of their delivery."))
def contracts(
    context: typer.Context,
    first: FromDay = None,
    last: ToDay = None,
    published: Annotated[
        bool, typer.Option("--published", help=tr("List everyone's, by the day on which each was made."))
    ] = False,
    json: Json = False,
) -> None:
    with trading(context, BilateralRules) as desk:
        found = desk.call(api.ListDeals(first or FIRST_DAY, last or LAST_DAY, published))[::-1]
        print_list(desk, found, bilateral_json.contract, bilateral.deal_columns, json)


@app.command(help=tr("Sign a contract that you have won."))
def sign(context: typer.Context, number: Number, json: Json = False) -> None:
    with trading(context, BilateralRules) as desk:
        desk.call(api.SignDeal(number))
        _print_contract(desk, number, json)


@app.command(help=tr("Refuse to sign a contract. That draws a penalty, and suspension."))
def refuse(
    context: typer.Context,
    number: Number,
    reason: Annotated[str, typer.Option(metavar="TEXT")],
    json: Json = False,
) -> None:
    with trading(context, BilateralRules) as desk:
        desk.call(api.RefuseDeal(number, reason))
        _print_contract(desk, number, json)


@app.command(help=tr("List your penalties, and those in which you share."))
def penalties(context: typer.Context, json: Json = False) -> None:
    with trading(context, BilateralRules) as desk:
        found = desk.call(api.ListPenalties())[::-1]
        print_list(desk, found, lambda one, _: bilateral_json.penalty(one), bilateral.penalty_columns, json)

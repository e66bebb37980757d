"""Extended and fuel-processing auctions."""

from decimal import Decimal
from typing import Annotated

import typer

from terminal.cli.bilateral.options import FirstDay, FromDay, LastDay, Shape, ToDay
from terminal.cli.options import Json, parser
from terminal.cli.orders import MEGAWATTS, PRICE, Careful, Number, print_list, trading
from terminal.cli.output import print_json, print_problems, print_report
from terminal.desk.bilateral.auction_offers import OfferCommand, send_offer
from terminal.desk.bilateral.lookups import tender_by_id
from terminal.desk.desk import Desk
from terminal.desk.reports import bilateral, bilateral_json
from terminal.desk.reports.columns import Columns, Report
from terminal.desk.reports.day_ahead import exchange_label
from terminal.desk.reports.day_ahead_json import verdict
from terminal.exchange.api.bilateral import auctions as api
from terminal.market.amounts import parse_typed
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.offer import Side
from terminal.market.products import BASE, Product
from terminal.market.rules import BilateralRules
from terminal.text import tr

app = typer.Typer()

Whole = Annotated[bool, typer.Option("--whole", help=tr("It trades whole or not at all."))]


def _send(context: typer.Context, command: OfferCommand, careful: bool, json: bool) -> None:
    with trading(context, BilateralRules) as desk:
        tender, warnings = send_offer(desk.session, desk.profile, command, careful=careful)
    if json:
        print_json(bilateral_json.auction(tender, desk.profile) | verdict((), warnings))
    else:
        _print_auction(desk, tender, json=False)
        print_problems((), warnings)


def _print_auction(desk: Desk, tender: api.Tender, json: bool) -> None:
    make = Columns(desk.profile)
    if json:
        print_json(bilateral_json.auction(tender, desk.profile))
        return
    print(exchange_label(desk.exchange.info))
    for columns, items in (
        (bilateral.tender_columns(make), [tender]),
        (bilateral.tender_offer_columns(make, fuel=bool(tender.terms.fuel)), tender.offers),
        (bilateral.pair_columns(make), tender.pairs),
    ):
        if items:
            print()
            print_report(Report.of("", columns, items))


@app.command(help=tr("List the auctions, by the day of their session."))
def auctions(context: typer.Context, first: FromDay = None, last: ToDay = None, json: Json = False) -> None:
    with trading(context, BilateralRules) as desk:
        found = desk.call(api.ListTenders(first or FIRST_DAY, last or LAST_DAY))[::-1]
        print_list(desk, found, bilateral_json.auction, bilateral.tender_columns, json)


@app.command(help=tr("Show one auction, with its offers and pairs."))
def auction(context: typer.Context, number: Number, json: Json = False) -> None:
    with trading(context, BilateralRules) as desk:
        _print_auction(desk, tender_by_id(desk.session, number), json)


@app.command(help=tr("Publish a firm offer, which opens an extended auction."))
def publish(
    context: typer.Context,
    first: FirstDay,
    last: LastDay,
    side: Annotated[Side, typer.Option()],
    price: Annotated[Decimal, PRICE],
    quantity: Annotated[Decimal, MEGAWATTS],
    shape: Shape = BASE,
    whole: Whole = False,
    clauses: Annotated[str, typer.Option(metavar="TEXT")] = "",
    careful: Careful = False,
    json: Json = False,
) -> None:
    terms = api.TenderTerms(Product(first, last, shape), side, quantity, not whole, clauses)
    _send(context, api.PublishTender(terms, price), careful, json)


@app.command(help=tr("Publish a fuel-processing auction. --price is the ceiling."))
def publish_fuel(
    context: typer.Context,
    first: FirstDay,
    last: LastDay,
    price: Annotated[Decimal, PRICE],
    quantity: Annotated[Decimal, MEGAWATTS],
    fuel: Annotated[str, typer.Option(metavar="NAME")],
    fuel_price: Annotated[Decimal, PRICE],
    fuel_limit: Annotated[
        Decimal | None,
        typer.Option(
            parser=parser(lambda text: parse_typed(text, 1)),
            metavar="MWH",
            help=tr("How much fuel you can supply."),
        ),
    ] = None,
    shape: Shape = BASE,
    careful: Careful = False,
    json: Json = False,
) -> None:
    supplied = api.FuelTerms(fuel, fuel_price, fuel_limit)
    terms = api.TenderTerms(Product(first, last, shape), Side.BUY, quantity, partial=False, fuel=supplied)
    _send(context, api.PublishTender(terms, price), careful, json)


@app.command(help=tr("Join an auction as a co-initiator, at your own price."))
def join(
    context: typer.Context,
    number: Number,
    price: Annotated[Decimal, PRICE],
    careful: Careful = False,
    json: Json = False,
) -> None:
    _send(context, api.JoinTender(number, price), careful, json)


@app.command(help=tr("Send a firm, sealed response. In fuel processing, --price is the tariff."))
def respond(
    context: typer.Context,
    number: Number,
    price: Annotated[Decimal, PRICE],
    quantity: Annotated[Decimal, MEGAWATTS],
    whole: Whole = False,
    fuel_ratio: Annotated[
        Decimal | None,
        typer.Option(
            parser=parser(lambda text: parse_typed(text, 4)),
            metavar="RATIO",
            help=tr("MWh of fuel for each MWh generated."),
        ),
    ] = None,
    careful: Careful = False,
    json: Json = False,
) -> None:
    _send(context, api.RespondToTender(number, price, quantity, not whole, fuel_ratio), careful, json)


@app.command(help=tr("Improve your initiating price, once and under seal."))
def improve(
    context: typer.Context,
    number: Number,
    price: Annotated[Decimal, PRICE],
    careful: Careful = False,
    json: Json = False,
) -> None:
    _send(context, api.ImprovePrice(number, price), careful, json)


@app.command(help=tr("Withdraw your offer. That draws a penalty, and suspension."))
def withdraw(context: typer.Context, number: Number, json: Json = False) -> None:
    with trading(context, BilateralRules) as desk:
        desk.call(api.WithdrawFromTender(number))
        _print_auction(desk, tender_by_id(desk.session, number), json)

"""`pzu intraday`: orders on the continuous market."""

from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from terminal.cli import orders
from terminal.cli.options import MARKS, Day, DecimalMark, Json, OptionalDay, parse_moment, parse_money
from terminal.cli.orders import MEGAWATTS, PRICE, Careful, Hibernated, Until, parse_megawatts, trading
from terminal.cli.output import print_outcome
from terminal.desk.continuous.terms import intraday_terms
from terminal.desk.reports import continuous_json
from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard
from terminal.files import read_file
from terminal.market.amounts import grouped
from terminal.market.contracts import parse_contract
from terminal.market.offer import Side
from terminal.market.orders import BasketRule, Restriction, Ticket, usual_restriction
from terminal.market.rules import IntradayRules
from terminal.sheets.baskets import read_basket
from terminal.text import tr

app = typer.Typer(name="intraday")

MarketId = Annotated[
    str | None, typer.Option("--market", metavar="ID", help=tr("Which market, if there are several."))
]


@app.command(help=tr("List the open contracts with their prices."))
def book(context: typer.Context, market: MarketId = None, json: Json = False) -> None:
    with trading(context, IntradayRules) as desk:
        orders.print_board(
            desk, GetBoard(market=desk.profile.market(IntradayRules, market).id, all_prints=False), json
        )


@app.command(help=tr("Enter an order."))
def enter(
    context: typer.Context,
    day: Day,
    contract: Annotated[
        str,
        typer.Option(metavar="10-11", help=tr("An hour, a quarter like 10:15-10:30, or a block like 22-02.")),
    ],
    side: Annotated[Side, typer.Option()],
    price: Annotated[Decimal, PRICE],
    quantity: Annotated[Decimal, MEGAWATTS],
    restriction: Annotated[Restriction | None, typer.Option(case_sensitive=False)] = None,
    peak: Annotated[
        Decimal | None,
        typer.Option(parser=parse_megawatts, metavar="MW", help=tr("The part of an iceberg that shows.")),
    ] = None,
    delta: Annotated[
        Decimal | None,
        typer.Option(
            parser=parse_money, metavar="AMOUNT", help=tr("How far the price moves with each new slice.")
        ),
    ] = None,
    until: Until = None,
    hibernated: Hibernated = False,
    careful: Careful = False,
    market: MarketId = None,
    json: Json = False,
) -> None:
    with trading(context, IntradayRules) as desk:
        hours = parse_contract(desk.profile, day, contract, desk.profile.market(IntradayRules, market).id)
        ends = parse_moment(until, desk.profile) if until else None
        restriction = restriction or usual_restriction(hours)
        ticket = Ticket(hours, side, price, quantity, restriction, peak, delta or Decimal(0), ends)
        orders.send(desk, EnterOrders((ticket,), hibernated=hibernated, heed_warnings=careful), json)


@app.command(help=tr("Enter the orders of a CSV file or a workbook."))
def basket(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE")],
    rule: Annotated[
        BasketRule,
        typer.Option(
            case_sensitive=False, help=tr("Judge each order alone, take all or none, or fill all or none.")
        ),
    ] = BasketRule.VALID,
    decimal: DecimalMark = None,
    hibernated: Hibernated = False,
    careful: Careful = False,
    market: MarketId = None,
    json: Json = False,
) -> None:
    content = read_file(file)
    with trading(context, IntradayRules) as desk:
        tickets = tuple(read_basket(content, desk.profile, decimal and MARKS.get(decimal, decimal), market))
        orders.send(desk, EnterOrders(tickets, rule, hibernated, careful), json, tickets)


orders.add_order_commands(app, IntradayRules)


@app.command("orders", help=tr("List your orders for a day, or those not yet delivered."))
def list_orders(
    context: typer.Context, day: OptionalDay = None, market: MarketId = None, json: Json = False
) -> None:
    orders.list_orders(context, IntradayRules, day, market, json)


@app.command("trades", help=tr("List your trades for a day, or those not yet delivered."))
def list_trades(
    context: typer.Context, day: OptionalDay = None, market: MarketId = None, json: Json = False
) -> None:
    orders.list_trades(context, IntradayRules, day, market, json)


@app.command(help=tr("Show or set the guarantee's intraday share, and your limit for one order."))
def terms(
    context: typer.Context,
    share: Annotated[Decimal | None, typer.Option(parser=parse_money, metavar="PERCENT")] = None,
    limit: Annotated[Decimal | None, MEGAWATTS] = None,
    json: Json = False,
) -> None:
    with trading(context, IntradayRules) as desk:
        held = continuous_json.terms(intraday_terms(desk.session, share, limit), desk.profile)
    sentences = (
        tr(
            "Intraday has {percent} % of the guarantee, and a limit of {limit} MW in one order.",
            percent=held["share"],
            limit=held["limit"],
        ),
        tr(
            "Free guarantee: {amount} {currency}",
            amount=grouped(held["free"]),
            currency=desk.profile.currency,
        ),
    )
    print_outcome(json, held, "\n".join(sentences))

"""Continuous negotiation of standard products."""

from decimal import Decimal
from typing import Annotated

import typer

from terminal.cli import orders
from terminal.cli.bilateral.options import FirstDay, LastDay, Shape
from terminal.cli.options import Json, OptionalDay, parse_moment
from terminal.cli.orders import MEGAWATTS, PRICE, Careful, Hibernated, Until, trading
from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket
from terminal.market.products import BASE, Product
from terminal.market.rules import BILATERAL, BilateralRules
from terminal.text import tr

app = typer.Typer()


@app.command(help=tr("List a profile's products in negotiation, with their prices."))
def book(context: typer.Context, shape: Shape = BASE, json: Json = False) -> None:
    with trading(context, BilateralRules) as desk:
        orders.print_board(desk, GetBoard(shape, BILATERAL), json)


@app.command(help=tr("Enter an order for a calendar day, week, month, quarter, half-year or year."))
def enter(
    context: typer.Context,
    first: FirstDay,
    last: LastDay,
    side: Annotated[Side, typer.Option()],
    price: Annotated[Decimal, PRICE],
    quantity: Annotated[Decimal, MEGAWATTS],
    shape: Shape = BASE,
    restriction: Annotated[Restriction, typer.Option(case_sensitive=False)] = Restriction.NON,
    until: Until = None,
    hibernated: Hibernated = False,
    careful: Careful = False,
    json: Json = False,
) -> None:
    with trading(context, BilateralRules) as desk:
        (product := Product(first, last, shape)).check(desk.profile.clock)
        ends = parse_moment(until, desk.profile) if until else None
        ticket = Ticket(Contract.of(product, desk.profile), side, price, quantity, restriction, until=ends)
        orders.send(desk, EnterOrders((ticket,), hibernated=hibernated, heed_warnings=careful), json)


orders.add_order_commands(app, BilateralRules)


@app.command("orders", help=tr("List your orders for a day, or those not yet delivered."))
def list_orders(context: typer.Context, day: OptionalDay = None, json: Json = False) -> None:
    orders.list_orders(context, BilateralRules, day, None, json)


@app.command("trades", help=tr("List your trades for a day, or those not yet delivered."))
def list_trades(context: typer.Context, day: OptionalDay = None, json: Json = False) -> None:
    orders.list_trades(context, BilateralRules, day, None, json)

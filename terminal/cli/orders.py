"""What `pzu intraday` and `pzu bilateral` share: sending orders, and the commands on those that were sent."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Annotated, Any

import typer

from terminal.auth.certificates import Role
from terminal.cli.options import Json, parse_money, parser
from terminal.cli.output import print_json, print_problems, print_report
from terminal.cli.signing_in import signed_in
from terminal.desk.continuous import signed_orders
from terminal.desk.desk import Desk
from terminal.desk.reports import continuous, continuous_json
from terminal.desk.reports.columns import Column, Columns, Report
from terminal.desk.reports.day_ahead import exchange_label
from terminal.exchange.api.continuous import orders as api
from terminal.exchange.api.continuous.order_document import OrderCommand
from terminal.market.amounts import parse_typed
from terminal.market.orders import Ticket
from terminal.market.profile import MarketProfile
from terminal.market.rules import ContinuousRules, Rules
from terminal.text import tr

parse_megawatts = parser(lambda text: parse_typed(text, 3))

PRICE = typer.Option(parser=parse_money, metavar="AMOUNT")
MEGAWATTS = typer.Option(parser=parse_megawatts, metavar="MW")

Careful = Annotated[
    bool, typer.Option("--careful", help=tr("Send nothing if a price is far from the market."))
]
Number = Annotated[int, typer.Argument(metavar="ID")]
Hibernated = Annotated[
    bool, typer.Option("--hibernated", help=tr("Keep it out of the book until activated."))
]
Until = Annotated[
    str | None,
    typer.Option(metavar="TIME", help=tr("When the order expires, like 2026-10-24T14:30.")),
]


@contextmanager
def trading(context: typer.Context, kind: type[Rules], role: Role | None = None) -> Iterator[Desk]:
    with signed_in(context, role) as desk:
        desk.profile.market(kind)  # refuses an exchange that has none
        yield desk


def send(desk: Desk, command: OrderCommand, json: bool, basket: Sequence[Ticket] = ()) -> None:
    placements = signed_orders.send(desk, command)
    valid, receipt = all(x.order for x in placements), signed_orders.receipt_path(desk, placements)
    if json:
        forms = [continuous_json.placement(placement, desk.profile) for placement in placements]
        outcome = {"valid": valid, "orders": forms} if basket else forms[0]
        print_json(outcome | {"receipt": receipt and str(receipt)})
    else:
        print(exchange_label(desk.exchange.info))
        for number, placement in enumerate(placements):
            if placement.order:
                print(continuous.placement_text(desk.profile, placement))
            elif basket:
                print(tr("Not taken: {order}.", order=basket[number].label(desk.profile)))
            print_problems(placement.problems, placement.warnings)
        if receipt:
            print(tr("Receipt: {path}", path=receipt))
        if not any(placement.order for placement in placements):
            print(tr("Nothing changed on the exchange."))
    if not valid:
        raise typer.Exit(1)


def print_list(
    desk: Desk,
    items: Sequence[Any],
    form: Callable[[Any, MarketProfile], object],
    columns: Callable[[Columns], Sequence[Column[Any]]],
    json: bool,
) -> None:
    if json:
        print_json([form(item, desk.profile) for item in items])
    else:
        report = Report.of("", columns(Columns(desk.profile)), items)
        print(exchange_label(desk.exchange.info))
        print_report(report, tr("There are none."))


def print_board(desk: Desk, request: api.GetBoard, json: bool) -> None:
    columns = partial(
        continuous.quote_columns, market=desk.profile.market(ContinuousRules, request.market).id
    )
    print_list(desk, desk.call(request).quotes, continuous_json.quote, columns, json)


def _print_orders(desk: Desk, found: list[api.ContinuousOrder], json: bool) -> None:
    markets = {order.ticket.contract.market for order in found}
    market = markets.pop() if len(markets) == 1 else None
    print_list(desk, found, continuous_json.order, partial(continuous.order_columns, market=market), json)


def list_orders(
    context: typer.Context, kind: type[ContinuousRules], day: date | None, market: str | None, json: bool
) -> None:
    with trading(context, kind) as desk:
        found = desk.call(api.ListOrders(day, desk.profile.market(kind, market).id))
        _print_orders(desk, found[::-1], json)


def list_trades(
    context: typer.Context, kind: type[ContinuousRules], day: date | None, market: str | None, json: bool
) -> None:
    with trading(context, kind) as desk:
        market = desk.profile.market(kind, market).id
        columns = partial(continuous.trade_columns, market=market)
        print_list(desk, desk.call(api.ListTrades(day, market))[::-1], continuous_json.trade, columns, json)


def add_order_commands(app: typer.Typer, kind: type[ContinuousRules]) -> None:
    @app.command(help=tr("Give an order a new price, or a new quantity left. It loses its place."))
    def change(
        context: typer.Context,
        order: Number,
        price: Annotated[Decimal | None, PRICE] = None,
        quantity: Annotated[Decimal | None, MEGAWATTS] = None,
        careful: Careful = False,
        json: Json = False,
    ) -> None:
        with trading(context, kind) as desk:
            send(desk, api.ChangeOrder(order, price, quantity, heed_warnings=careful), json)

    @app.command(help=tr("Put a hibernated order into the book."))
    def activate(context: typer.Context, order: Number, json: Json = False) -> None:
        with trading(context, kind) as desk:
            send(desk, api.ChangeOrder(order, activate=True), json)

    @app.command(help=tr("Take an order out of the book, to be activated later; without ID, all of them."))
    def hibernate(
        context: typer.Context,
        order: Annotated[int | None, typer.Argument(metavar="[ID]")] = None,
        json: Json = False,
    ) -> None:
        with trading(context, kind) as desk:
            _print_orders(desk, desk.call(api.HibernateOrders(order)), json)

    @app.command(help=tr("Cancel what is left of an order."))
    def cancel(
        context: typer.Context,
        order: Number,
        reason: Annotated[
            str | None, typer.Option(metavar="TEXT", help=tr("Cancel any company's order, as the operator."))
        ] = None,
        json: Json = False,
    ) -> None:
        with trading(context, kind, None if reason is None else Role.OPERATOR) as desk:
            command = api.CancelOrder(order) if reason is None else api.CancelOrderAsOperator(order, reason)
            _print_orders(desk, [desk.call(command)], json)

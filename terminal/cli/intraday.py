"""`pzu intraday`: orders on the continuous market."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from terminal.cli.options import Day, Json, OptionalDay, parse_moment, parse_money, parser
from terminal.cli.output import print_json, print_outcome, print_problems, print_report
from terminal.cli.signing_in import signed_in
from terminal.desk.desk import Desk
from terminal.desk.reports import continuous, continuous_json
from terminal.desk.reports.columns import Column, Columns, Report
from terminal.desk.reports.day_ahead import exchange_label
from terminal.exchange.api import continuous as api
from terminal.exchange.api.money import GetGuarantee
from terminal.files import read_file
from terminal.market.amounts import grouped, parse_typed, rounded_down
from terminal.market.contracts import parse_contract
from terminal.market.offer import Side
from terminal.market.orders import BasketRule, Restriction, Ticket, largest_intraday_order, usual_restriction
from terminal.market.profile import MarketProfile
from terminal.market.rules import IntradayRules
from terminal.sheets.baskets import read_basket
from terminal.text import tr

app = typer.Typer(name="intraday")

_PRICE = typer.Option(parser=parse_money, metavar="AMOUNT")
_MEGAWATTS = typer.Option(parser=parser(lambda text: parse_typed(text, 3)), metavar="MW")

Careful = Annotated[
    bool, typer.Option("--careful", help=tr("Send nothing if a price is far from the market."))
]
OrderId = Annotated[int, typer.Argument(metavar="ID")]
Hibernated = Annotated[
    bool, typer.Option("--hibernated", help=tr("Keep it out of the book until activated."))
]
MarketId = Annotated[
    str | None,
    typer.Option("--market", metavar="ID", help=tr("Which intraday market, if there are several.")),
]


@contextmanager
def _trading(context: typer.Context) -> Iterator[Desk]:
    with signed_in(context) as desk:
        _market_id(desk, None)  # refuses an exchange that has none
        yield desk


def _market_id(desk: Desk, named: str | None) -> str:
    return desk.profile.market(IntradayRules, named).id


@app.command(help=tr("Enter an order."))
def enter(
    context: typer.Context,
    day: Day,
    contract: Annotated[
        str,
        typer.Option(metavar="10-11", help=tr("An hour, a quarter like 10:15-10:30, or a block like 22-02.")),
    ],
    side: Annotated[Side, typer.Option()],
    price: Annotated[Decimal, _PRICE],
    quantity: Annotated[Decimal, _MEGAWATTS],
    restriction: Annotated[Restriction | None, typer.Option(case_sensitive=False)] = None,
    peak: Annotated[Decimal | None, _MEGAWATTS] = None,
    delta: Annotated[Decimal | None, _PRICE] = None,
    until: Annotated[str | None, typer.Option(metavar="TIME")] = None,
    hibernated: Hibernated = False,
    careful: Careful = False,
    market: MarketId = None,
    json: Json = False,
) -> None:
    with _trading(context) as desk:
        hours = parse_contract(desk.profile, day, contract, _market_id(desk, market))
        ends = parse_moment(until, desk.profile) if until else None
        restriction = restriction or usual_restriction(hours)
        ticket = Ticket(hours, side, price, quantity, restriction, peak, delta or Decimal(0), ends)
        _conclude(
            desk, desk.call(api.EnterOrders((ticket,), hibernated=hibernated, heed_warnings=careful)), json
        )


@app.command(help=tr("Enter the orders of a CSV file or a workbook."))
def basket(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE")],
    rule: Annotated[BasketRule, typer.Option(case_sensitive=False)] = BasketRule.VALID,
    decimal: Annotated[str | None, typer.Option(metavar="MARK")] = None,
    hibernated: Hibernated = False,
    careful: Careful = False,
    market: MarketId = None,
    json: Json = False,
) -> None:
    content = read_file(file)
    with _trading(context) as desk:
        tickets = tuple(read_basket(content, desk.profile, decimal, market))
        _conclude(desk, desk.call(api.EnterOrders(tickets, rule, hibernated, careful)), json, tickets)


@app.command(help=tr("Give an order a new price, or a new quantity left. It loses its place."))
def change(
    context: typer.Context,
    order: OrderId,
    price: Annotated[Decimal | None, _PRICE] = None,
    quantity: Annotated[Decimal | None, _MEGAWATTS] = None,
    careful: Careful = False,
    json: Json = False,
) -> None:
    with _trading(context) as desk:
        _conclude(desk, desk.call(api.ChangeOrder(order, price, quantity, heed_warnings=careful)), json)


@app.command(help=tr("Put a hibernated order into the book."))
def activate(context: typer.Context, order: OrderId, json: Json = False) -> None:
    with _trading(context) as desk:
        _conclude(desk, desk.call(api.ChangeOrder(order, activate=True)), json)


def _conclude(desk: Desk, placements: list[api.Placement], json: bool, basket: Sequence[Ticket] = ()) -> None:
    valid = all(placement.order for placement in placements)
    if json:
        forms = [continuous_json.placement(placement, desk.profile) for placement in placements]
        print_json({"valid": valid, "orders": forms} if basket else forms[0])
    else:
        print(exchange_label(desk.exchange.info))
        for number, placement in enumerate(placements):
            if placement.order:
                print(continuous.placement_text(desk.profile, placement))
            elif basket:
                print(tr("Not taken: {order}.", order=basket[number].label(desk.profile)))
            print_problems(placement.problems, placement.warnings)
        if not valid and not any(placement.order for placement in placements):
            print(tr("Nothing changed on the exchange."))
    if not valid:
        raise typer.Exit(1)


@app.command(help=tr("Take an order out of the book, to be activated later; without ID, all of them."))
def hibernate(
    context: typer.Context,
    order: Annotated[int | None, typer.Argument(metavar="[ID]")] = None,
    json: Json = False,
) -> None:
    with _trading(context) as desk:
        _list_orders(desk, desk.call(api.HibernateOrders(order)), json)


@app.command(help=tr("Cancel what is left of an order."))
def cancel(context: typer.Context, order: OrderId, json: Json = False) -> None:
    with _trading(context) as desk:
        _list_orders(desk, [desk.call(api.CancelOrder(order))], json)


@app.command(help=tr("List your orders for a day, or those not yet delivered."))
def orders(
    context: typer.Context, day: OptionalDay = None, market: MarketId = None, json: Json = False
) -> None:
    with _trading(context) as desk:
        _list_orders(desk, desk.call(api.ListOrders(day, _market_id(desk, market)))[::-1], json)


def _list_orders(desk: Desk, found: list[api.ContinuousOrder], json: bool) -> None:
    markets = {order.ticket.contract.market for order in found}
    market = markets.pop() if len(markets) == 1 else None
    _list(desk, found, continuous_json.order, partial(continuous.order_columns, market=market), json)


@app.command(help=tr("List your trades for a day, or those not yet delivered."))
def trades(
    context: typer.Context, day: OptionalDay = None, market: MarketId = None, json: Json = False
) -> None:
    with _trading(context) as desk:
        market = _market_id(desk, market)
        found = desk.call(api.ListTrades(day, market))[::-1]
        _list(desk, found, continuous_json.trade, partial(continuous.trade_columns, market=market), json)


@app.command(help=tr("List the open contracts with their prices."))
def book(context: typer.Context, market: MarketId = None, json: Json = False) -> None:
    with _trading(context) as desk:
        market = _market_id(desk, market)
        quotes = desk.call(api.GetBoard(market=market)).quotes
        _list(desk, quotes, continuous_json.quote, partial(continuous.quote_columns, market=market), json)


def _list(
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


@app.command(help=tr("Show or set the guarantee's intraday share, and your limit for one order."))
def terms(
    context: typer.Context,
    share: Annotated[Decimal | None, typer.Option(parser=parse_money, metavar="PERCENT")] = None,
    limit: Annotated[Decimal | None, _MEGAWATTS] = None,
    json: Json = False,
) -> None:
    with _trading(context) as desk:
        most, held = largest_intraday_order(desk.profile), desk.call(GetGuarantee()).intraday
        if held and (share, limit) != (None, None):
            percent = held.percent if share is None else share
            desk.call(api.SetIntradayTerms(percent, held.order_limit if limit is None else limit))
            held = desk.call(GetGuarantee()).intraday
    assert held
    free, limit = rounded_down(held.free), held.order_limit or most
    sentences = (
        tr(
            "Intraday has {percent} % of the guarantee, and a limit of {limit} MW in one order.",
            percent=held.percent,
            limit=limit,
        ),
        tr("Free guarantee: {amount} {currency}", amount=grouped(free), currency=desk.profile.currency),
    )
    print_outcome(json, {"share": held.percent, "limit": limit, "free": free}, "\n".join(sentences))

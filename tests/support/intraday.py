"""Short ways to trade intraday. Unless told, a contract is an hour of `DAY`."""

from decimal import Decimal

from terminal.exchange.api.continuous import EnterOrders, GetBoard, SetIntradayTerms
from terminal.market.contracts import parse_contract
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket
from tests.support.market import DAY, MD


def ticket(side, price, quantity, restriction="NON", *, contract="10-11", day=DAY, until=None, **iceberg):
    return Ticket(
        parse_contract(MD, day, contract),
        Side(side),
        Decimal(price),
        Decimal(quantity),
        Restriction(restriction),
        until=until,
        **{name: Decimal(value) for name, value in iceberg.items()},
    )


def place(desk, *terms, **options):
    (placement,) = desk.call(EnterOrders((ticket(*terms, **options),)))
    return placement


def entered(desk, *terms, **options):
    placement = place(desk, *terms, **options)
    assert placement.problems == ()
    return placement.order


def fills(placement):
    return [(f"{trade.price}", f"{trade.quantity}") for trade in placement.trades]


def quote(desk, contract="10-11", day=DAY):
    wanted = parse_contract(MD, day, contract)
    return next(quote for quote in desk.call(GetBoard()).quotes if quote.contract == wanted)


def levels(side):
    return [(f"{level.price}", f"{level.quantity}") for level in side]


def with_share(desk, percent=50):
    desk.call(SetIntradayTerms(Decimal(percent)))
    return desk

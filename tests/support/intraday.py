"""Short ways to trade intraday. Unless told, a contract is an hour of `DAY`."""

from decimal import Decimal

from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard, SetIntradayTerms
from terminal.market.contracts import parse_contract
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket
from tests.support.market import DAY, MD

# Overrides that give Moldova quarter-hours, and a second intraday market for them that has negative prices.
TWO_MARKETS = """
resolutions = [15, 60]

[markets.quarters]
kind = "intraday"
minutes = [15]
opens = 15:00:00
close_minutes = 60
price_min = "-9999"
price_max = "9999"
max_quantity = "999"
min_peak = "5"
max_block_hours = 1
max_basket = 100
far_price = "0.25"
"""


def ticket(
    side,
    price,
    quantity,
    restriction="NON",
    *,
    contract="10-11",
    day=DAY,
    until=None,
    market="intraday",
    profile=MD,
    **iceberg,
):
    return Ticket(
        parse_contract(profile, day, contract, market),
        Side(side),
        Decimal(price),
        Decimal(quantity),
        Restriction(restriction),
        until=until,
        **{name: Decimal(value) for name, value in iceberg.items()},
    )


def place(desk, *terms, **options):
    (placement,) = desk.call(EnterOrders((ticket(*terms, profile=desk.profile, **options),)))
    return placement


def entered(desk, *terms, **options):
    placement = place(desk, *terms, **options)
    assert placement.problems == ()
    return placement.order


def fills(placement):
    return [(f"{trade.price}", f"{trade.quantity}") for trade in placement.trades]


def quote(desk, contract="10-11", day=DAY, market="intraday"):
    wanted = parse_contract(desk.profile, day, contract, market)
    return next(quote for quote in desk.call(GetBoard(market=market)).quotes if quote.contract == wanted)


def levels(side):
    return [(f"{level.price}", f"{level.quantity}") for level in side]


def with_share(desk, percent=50):
    desk.call(SetIntradayTerms(Decimal(percent)))
    return desk

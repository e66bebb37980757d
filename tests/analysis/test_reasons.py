import random
from decimal import Decimal

import pytest

from terminal.analysis.bids import bids_of
from terminal.analysis.reasons import Fills, Kind, explain
from terminal.market.offer import Side
from terminal.matching.day_ahead.auction import clear
from terminal.matching.day_ahead.book import PARADOXICALLY_REJECTED, PARENT_REJECTED, Book, Order
from tests.analysis.making import TERMS, amount, offer, prices
from tests.support.seeds import cases


def reasons(bids, day, steps=(), blocks=(), **options):
    fills = Fills(tuple(map(amount, steps)), tuple(map(amount, blocks)))
    return explain(bids, TERMS, day.prices, fills, **options)


@pytest.mark.parametrize(
    ("side", "limit", "filled", "kind", "words"),
    [
        (
            Side.SELL,
            400,
            10,
            Kind.FILLED,
            "Filled, 10.0 MW: the price of 500.00 RON/MWh is 100.00 above your 400.00.",
        ),
        (Side.BUY, 600, 10, Kind.FILLED, "is 100.00 below your 600.00"),
        (Side.SELL, 500, 10, Kind.FILLED, "equals your bid"),
        (Side.SELL, 500, 2.5, Kind.PRO_RATA, "2.5 of 10.0 MW"),
        (Side.BUY, 500, 0, Kind.AT_THE_PRICE, "none of the volume"),
        (Side.SELL, 512.3, 0, Kind.OUT_OF_THE_MONEY, "is 12.30 below your 512.30"),
        (Side.BUY, 499.99, 0, Kind.OUT_OF_THE_MONEY, "is 0.01 above your 499.99"),
        (Side.SELL, 400, 5, Kind.UNEXPLAINED, "5.0 of 10.0 MW"),
        (Side.SELL, 600, 10, Kind.UNEXPLAINED, "do not explain"),
    ],
)
def test_a_single_step(side, limit, filled, kind, words):
    (reason,) = reasons(offer([(3, limit, 10)], side=side), prices(), [filled])
    assert (reason.kind, reason.first, reason.last, reason.market_price) == (kind, 3, 3, 500)
    assert words in str(reason.message)


@pytest.mark.parametrize(
    ("quarter", "filled", "kind", "words"),
    [
        (900, 10, Kind.FILLED, "the mean price of 600.00"),
        (
            499.99,
            10,
            Kind.FILLED,
            "499.9975 RON/MWh is 0.0025 below your 500.00, which is within the rounding",
        ),
        (500.02, 4, Kind.PRO_RATA, "4.0 of 10.0"),
        (499.99, 0, Kind.OUT_OF_THE_MONEY, "0.0025 below"),
        (900, 0, Kind.PARADOXICALLY_REJECTED, "no lawful prices"),
        (499.97, 10, Kind.UNEXPLAINED, "0.0075 below"),
    ],
)
def test_a_longer_step(quarter, filled, kind, words):
    (reason,) = reasons(offer([(1, 500, 10)], minutes=60), prices(quarter), [filled])
    assert (reason.kind, reason.first, reason.last) == (kind, 1, 4)
    assert words in str(reason.message)


@pytest.mark.parametrize(
    ("limits", "fills", "kinds", "words"),
    [
        (
            (510, 470),
            (10, 10),
            "carried-by-child filled",
            "loss of 600.00 RON that the gain of 1\xa0800.00 RON on B",
        ),
        ((400, 510), (10, 0), "filled out-of-the-money", "10.00 below your 510.00"),
        ((400, 400), (0, 0), "paradoxically-rejected parent-rejected", "without its parent A"),
        ((400, 400), (10, 0), "filled paradoxically-rejected", "all or nothing"),
        (
            (530, 490),
            (0, 0),
            "out-of-the-money parent-rejected",
            "with its child it would lose 1\xa0200.00 RON",
        ),
        ((510, 470), (0, 0), "paradoxically-rejected parent-rejected", "family would gain 1\xa0200.00 RON"),
        ((500, 600), (0, 0), "at-the-price out-of-the-money", "no room"),
        ((400, 510), (10, 10), "filled unexplained", "do not explain"),
        ((700, 400), (0, 10), "out-of-the-money unexplained", "do not explain"),
    ],
)
def test_a_family(limits, fills, kinds, words):
    family = offer(blocks=[("A", "Bloc_Noapte", limits[0], 10), ("B", "Bloc_Noapte", limits[1], 10, "A")])
    found = reasons(family, prices(), blocks=fills)
    assert [reason.kind for reason in found] == kinds.split()
    assert words in " ".join(str(reason.message) for reason in found)


def test_declared_prices_explain_nothing():
    assert reasons(offer([(1, 0, 1)]), prices(), [0], declared=True)[0].kind is Kind.NO_AUCTION


def random_offer(draw, side, minutes):
    steps = [
        (interval, price / 100, draw.randint(1, 60) / 10)
        for interval in range(1, 360 // minutes + 1)
        for price in sorted(draw.sample(range(1000, 1040), draw.randint(0, 2)))[:: side.sign]
    ]
    blocks = [
        (name, "Bloc_Noapte", draw.randint(1005, 1035) / 100, draw.randint(1, 20) / 10, parent)
        for name, parent in zip("ABC", (None, "A", "B"), strict=True)
    ]
    return offer(steps, blocks if minutes == 60 else (), side, minutes)


def orders(bids, part):
    prefix = f"{bids.side}{bids.minutes}{part}"
    return [
        Order(
            f"{prefix}{bid.position}",
            *("RO", bids.side, bid.start + 1, bid.stop, bid.price, bid.quantity),
            f"{prefix}{bid.position - 1}" if part == "blocks" and bid.position else None,
        )
        for bid in bids_of(bids, TERMS)
        if bid.part == part
    ]


@pytest.mark.parametrize("seed", range(cases(5)))
def test_all_that_the_auction_does_is_explained_and_agrees_with_its_codes(seed):
    draw = random.Random(seed)
    offers = [random_offer(draw, side, minutes) for side in Side for minutes in (15, 30, 60)]
    steps, blocks = (tuple(o for bids in offers for o in orders(bids, part)) for part in ("steps", "blocks"))
    result = clear(Book(24, 15, Decimal(0), Decimal(20), Decimal("0.1"), ("RO",), steps, blocks))
    codes = {PARADOXICALLY_REJECTED: Kind.PARADOXICALLY_REJECTED, PARENT_REJECTED: Kind.PARENT_REJECTED}
    for bids in offers:
        ids = {part: [order.id for order in orders(bids, part)] for part in ("steps", "blocks")}
        fills = Fills(*(tuple(result.accepted.get(one, Decimal(0)) for one in part) for part in ids.values()))
        for reason in explain(bids, TERMS, result.prices["RO"], fills):
            assert reason.kind is not Kind.UNEXPLAINED
            if code := result.rejections.get(ids[reason.part][reason.index]):
                assert reason.kind is codes[code]

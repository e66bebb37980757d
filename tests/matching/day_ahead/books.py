"""Books for tests: written out by hand, or drawn at random to be as awkward as possible."""

import random
from decimal import Decimal
from functools import cache
from itertools import permutations
from runpy import run_path
from types import SimpleNamespace

from terminal.market.offer import Side
from terminal.matching.day_ahead.book import Book, Link, Order
from tests.support.paths import shared

LOWEST, HIGHEST = Decimal("-500.00"), Decimal("4000.00")


@cache
def shared_tool(name):
    return SimpleNamespace(**run_path(str(shared(f"tools/{name}.py"))))


def _order(side, name, quantity, price, period=1, zone="RO", parent=None):
    first, last = period if isinstance(period, tuple) else (period, period)
    return Order(name, zone, side, first, last, Decimal(str(price)), Decimal(str(quantity)), parent)


def buy(*terms, **more):
    return _order(Side.BUY, *terms, **more)


def sell(*terms, **more):
    return _order(Side.SELL, *terms, **more)


def link(source, target, *capacity):
    return Link(source, target, tuple(Decimal(str(megawatts)) for megawatts in capacity))


def book(*steps, blocks=(), links=(), **changes):
    """An hourly book with just the intervals and zones that its orders and links name."""
    orders = (*steps, *blocks)
    zones = [order.zone for order in orders] + [end for one in links for end in (one.source, one.target)]
    terms = {
        "intervals": max((order.last for order in orders), default=1),
        "minutes": 60,
        "price_min": LOWEST,
        "price_max": HIGHEST,
        "quantity_tick": Decimal("0.1"),
        "zones": tuple(dict.fromkeys(zones or ["RO"])),
    }
    return Book(**terms | changes, steps=steps, blocks=tuple(blocks), links=tuple(links))


def document(book):
    """The book as its JSON file holds it."""

    def entry(order):
        amounts = {"price": str(order.price), "quantity": str(order.quantity), "side": order.side.value}
        return amounts | {key: getattr(order, key) for key in ("id", "zone", "first", "last", "parent")}

    return {
        **{key: getattr(book, key) for key in ("intervals", "minutes")},
        **{key: str(getattr(book, key)) for key in ("price_min", "price_max", "quantity_tick")},
        "zones": list(book.zones),
        "steps": [entry(step) for step in book.steps],
        "blocks": [entry(block) for block in book.blocks],
        "links": [
            {"from": one.source, "to": one.target, "capacity": [str(amount) for amount in one.capacity]}
            for one in book.links
        ],
    }


def awkward_book(seed, *, most_blocks=5, most_ticks=None, most_long_steps=None):
    """Ties, empty intervals, the scale's ends, full and closed links, and long steps with few takers."""
    rng = random.Random(seed)
    intervals = rng.choice([2, 4, 4, 8])
    zones = ("RO", "HU", "BG", "MD")[: rng.choice([1, 1, 2, 3, 4])]
    tick = Decimal(rng.choice(["0.1", "0.001"]))
    most_ticks = most_ticks or rng.choice([3, 10, 400])
    prices = [Decimal(rng.randrange(-5000, 20000)) / 100 for _ in range(rng.choice([2, 5, 30]))]
    prices += rng.choice([[], [LOWEST, HIGHEST, Decimal(0), Decimal(1500)]])

    def order(name, first, last, parent=None):
        side, quantity = rng.choice(list(Side)), tick * rng.randint(1, most_ticks)
        return Order(name, rng.choice(zones), side, first, last, rng.choice(prices), quantity, parent)

    cells = intervals * len(zones)
    long_steps = (
        rng.choice([0, cells // 2, cells]) if most_long_steps is None else rng.randint(1, most_long_steps)
    )
    lengths = [1] * rng.randint(0, 5 * cells) + [
        min(intervals, rng.choice([2, 4])) for _ in range(long_steps)
    ]
    rng.shuffle(lengths)
    steps = []
    for number, length in enumerate(lengths):
        first = rng.randrange(1, intervals + 1, length)
        steps.append(order(f"s{number}", first, first + length - 1))

    blocks = []
    for number in range(rng.randint(0, most_blocks)):
        first = rng.randint(1, intervals - 1)
        parent = rng.choice(blocks).id if blocks and rng.random() < 0.3 else None
        blocks.append(order(f"b{number}", first, rng.randint(first + 1, intervals), parent))

    def capacity():
        return tick * rng.choice(
            [0, rng.randint(1, most_ticks), rng.randint(1, most_ticks), 100 * most_ticks]
        )

    links = [
        Link(source, target, tuple(capacity() for _ in range(intervals)))
        for source, target in permutations(zones, 2)
        if rng.random() < 0.7
    ]
    return Book(intervals, 15, LOWEST, HIGHEST, tick, zones, tuple(steps), tuple(blocks), tuple(links))

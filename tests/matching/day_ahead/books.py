"""Books for tests: written out by hand, or drawn at random to be as awkward as possible."""

import random
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import permutations
from runpy import run_path
from types import SimpleNamespace

from terminal.market.offer import Side
from terminal.matching.day_ahead.book import Book, Constraint, FlowBasedRegion, Link, Order
from tests.support.paths import shared

LOWEST, HIGHEST = Decimal("-500.00"), Decimal("4000.00")


@cache
def shared_tool(name):
    return SimpleNamespace(**run_path(str(shared(f"tools/{name}.py"))))


def _order(side, name, quantity, price, period=1, zone="RO", parent=None, group=None):
    """A list for `quantity` makes a profile."""
    first, last = period if isinstance(period, tuple) else (period, period)
    order = Order(name, zone, side, first, last, Decimal(str(price)), parent=parent, group=group)
    if isinstance(quantity, list):
        return replace(order, quantities=tuple(Decimal(str(megawatts)) for megawatts in quantity))
    return replace(order, quantity=Decimal(str(quantity)))


def buy(*terms, **more):
    return _order(Side.BUY, *terms, **more)


def sell(*terms, **more):
    return _order(Side.SELL, *terms, **more)


def link(source, target, *capacity):
    return Link(source, target, tuple(Decimal(str(megawatts)) for megawatts in capacity))


def constraint(name, ram, period=(1, 1), **ptdf):
    return Constraint(name, *period, Decimal(str(ram)), {zone: Decimal(str(f)) for zone, f in ptdf.items()})


def region(zones, *constraints):
    return FlowBasedRegion(tuple(zones), constraints)


def book(*steps, blocks=(), links=(), **changes):
    """An hourly book with just the intervals and zones that its orders and links name."""
    orders = (*steps, *blocks)
    zones = [order.zone for order in orders] + [end for one in links for end in (one.source, one.target)]
    zones += changes["flow_based"].zones if "flow_based" in changes else ()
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
        keys = "id", "zone", "first", "last", "parent", "group"
        terms = {key: getattr(order, key) for key in keys} | {
            "price": str(order.price),
            "side": order.side.value,
        }
        if order.quantities:
            return terms | {"quantities": [str(amount) for amount in order.quantities]}
        return terms | {"quantity": str(order.quantity)}

    def limit(one):
        ptdf = {zone: str(factor) for zone, factor in one.ptdf.items()}
        return {"id": one.id, "first": one.first, "last": one.last, "ram": str(one.ram), "ptdf": ptdf}

    coupled = book.flow_based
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
        "flow_based": coupled
        and {"zones": list(coupled.zones), "constraints": list(map(limit, coupled.constraints))},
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


def with_shaped_blocks(plain, seed):
    """The same book, with most blocks given a profile, zeros and all, and many put in exclusive groups."""
    rng = random.Random(f"shapes {seed}")

    def shaped(block):
        ticks = int(block.quantity / plain.quantity_tick)
        profile = [ticks] + [
            rng.choice([0, ticks, rng.randint(1, ticks)]) for _ in range(block.first, block.last)
        ]
        rng.shuffle(profile)
        if rng.random() < 0.7:
            quantities = tuple(count * plain.quantity_tick for count in profile)
            block = replace(block, quantity=Decimal(0), quantities=quantities)
        return replace(block, group=rng.choice([None, "g", "g", "h"]))

    return replace(plain, blocks=tuple(map(shaped, plain.blocks)))


def with_region(plain, seed):
    """The same book, with an empty zone or two more, and most zones in a flow-based region.

    Margins are often zero, and factors have either sign and may be equal or as large as one.
    """
    rng = random.Random(f"region {seed}")
    zones = (*plain.zones, *("AT", "SK")[: rng.choice([0, 0, 1, 2])])
    members = tuple(zone for zone in zones if rng.random() < 0.85) or zones
    most = max((order.quantity for order in (*plain.steps, *plain.blocks)), default=Decimal(1))
    steps = rng.choice([1, 2, 10, 100_000])

    def drawn(name):
        first = rng.choice([1, 1, rng.randint(1, plain.intervals)])
        last = rng.choice([plain.intervals, rng.randint(first, plain.intervals)])
        ptdf = {zone: Decimal(rng.randint(-steps, steps)) / steps for zone in members if rng.random() < 0.8}
        return Constraint(name, first, last, most * rng.choice([0, rng.randint(1, 10)]) / 10, ptdf)

    constraints = tuple(drawn(f"c{number}") for number in range(rng.choice([0, 1, 2, 4, 8])))
    links = tuple(one for one in plain.links if {one.source, one.target} - {*members} or rng.random() < 0.15)
    return replace(plain, zones=zones, links=links, flow_based=FlowBasedRegion(members, constraints))


def deep_book(seed):
    """One zone whose prices slope with its volume, and blocks near the money that can move them."""
    rng = random.Random(f"deep {seed}")
    steps, blocks = [], []
    for length, count in ((1, 8), (2, 3), (4, 3)):
        for first in range(1, 9, length):
            period = first, first + length - 1
            for side in [buy, sell] * count:
                steps.append(side(f"s{len(steps)}", rng.randint(1, 4), rng.randint(40, 160), period))
    for side, price in ((buy, 10), (sell, 190)):
        steps += [side(f"{side.__name__}{t}", 1000, price, t) for t in range(1, 9)]
    for number in range(8):
        first = rng.randint(1, 7)
        period, quantity = (first, rng.randint(first + 1, 8)), rng.choice([1, 2, 3, rng.randint(8, 25)])
        parent = rng.choice(blocks).id if blocks and rng.random() < 0.2 else None
        blocks.append(
            rng.choice([buy, sell])(f"b{number}", quantity, rng.randint(85, 115), period, parent=parent)
        )
    return book(*steps, blocks=blocks, minutes=15)

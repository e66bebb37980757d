"""Synthetic day-ahead books of a realistic size and shape, the same for the same seed."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from terminal import Book, Constraint, FlowBasedRegion, Link, Order, Side

QUARTERS = 96
LOWEST, HIGHEST = -2550, 20400  # lei: the scale at 5.1 RON/EUR
STANDARD_PERIODS = ((1, 96), (33, 80), (1, 24), (65, 88))

_Bid = tuple[Side, float, float]  # side, price, MW


@dataclass(frozen=True)
class Size:
    zones: tuple[str, ...]
    firms: int  # in each zone
    blocks: int  # in each zone
    constraints: int = 0  # with any, the zones form a flow-based region and have no links


SIZES = {
    "national": Size(("RO",), 120, 300),
    "coupled": Size(("HU", "RO", "BG"), 60, 100),
    "tenfold": Size(("RO",), 1200, 3000),
    "flow-based": Size(tuple("ABCDEFGHIJKL"), 16, 25, constraints=110),
}


def make_book(size: str, seed: int) -> Book:
    shape, rng = SIZES[size], random.Random(f"{size} {seed}")
    steps: list[Order] = []
    blocks: list[Order] = []
    for zone in shape.zones:
        typical_price = rng.uniform(450, 700)
        for firm in range(shape.firms):
            steps += _steps(rng, zone, firm, typical_price)
        blocks += _blocks(rng, zone, shape.blocks, typical_price)
    terms = QUARTERS, 15, Decimal(LOWEST), Decimal(HIGHEST), Decimal("0.1"), shape.zones
    if shape.constraints:
        constraints = tuple(_constraint(rng, f"line-{n}", shape.zones) for n in range(shape.constraints))
        return Book(*terms, tuple(steps), tuple(blocks), flow_based=FlowBasedRegion(shape.zones, constraints))
    borders = [ends for border in pairwise(shape.zones) for ends in (border, border[::-1])]
    links = [Link(*ends, tuple(_megawatts(rng.gauss(160, 50)) for _ in range(QUARTERS))) for ends in borders]
    return Book(*terms, tuple(steps), tuple(blocks), tuple(links))


def _constraint(rng: random.Random, name: str, zones: tuple[str, ...]) -> Constraint:
    """A line between two zones, which the others' exports load a little."""
    factors = {zone: rng.gauss(0, 0.03) for zone in zones}
    for zone, way in zip(rng.sample(zones, 2), (1, -1), strict=True):
        factors[zone] += way * rng.uniform(0.05, 0.25)
    ptdf = {zone: Decimal(f"{factor:.5f}") for zone, factor in factors.items()}
    return Constraint(name, 1, QUARTERS, _megawatts(rng.uniform(30, 250)), ptdf)


def _supplier(_: random.Random, hour: float, megawatts: float, cost: float) -> list[_Bid]:
    demand = 1.3 - 0.25 * math.cos((hour - 3) * math.pi / 12) - 0.15 * math.cos((hour - 2) * math.pi / 6)
    flexible = [(Side.BUY, cost * share, megawatts / 7) for share in (1.4, 0.6)]
    return [(Side.BUY, HIGHEST, megawatts * demand), *flexible]


def _solar_park(rng: random.Random, hour: float, megawatts: float, _: float) -> list[_Bid]:
    output = 2 * megawatts * (1 - ((hour - 12.5) / 6.5) ** 2)
    return [(Side.SELL, rng.choice((0, 0, -25)), output)] if output > 0 else []


def _plant(rng: random.Random, _: float, megawatts: float, cost: float) -> list[_Bid]:
    return [(Side.SELL, cost * 0.5 * 1.5**unit * rng.gauss(1, 0.02), megawatts / 2) for unit in range(5)]


def _trader(_: random.Random, __: float, megawatts: float, cost: float) -> list[_Bid]:
    view = 5 * round(cost / 5)
    return [(Side.BUY, view - 80, megawatts / 4), (Side.SELL, view + 80, megawatts / 4)]


def _steps(rng: random.Random, zone: str, firm: int, typical_price: float) -> Iterator[Order]:
    bids = (_supplier, _solar_park, _plant, _trader)[firm % 4]
    (length,) = rng.choices((1, 2, 4), weights=(57, 15, 28))
    megawatts, cost = rng.triangular(5, 80), typical_price * rng.lognormvariate(0, 0.4)
    for first in range(1, QUARTERS + 1, length):
        for pair, (side, price, quantity) in enumerate(bids(rng, (first - 1) / 4, megawatts, cost)):
            name = f"{zone}-{firm}-{first}-{pair}"
            yield Order(name, zone, side, first, first + length - 1, _lei(price), _megawatts(quantity))


def _blocks(rng: random.Random, zone: str, count: int, typical_price: float) -> list[Order]:
    blocks: list[Order] = []
    for number in range(count):
        first = rng.randint(1, QUARTERS - 4)
        period = first, min(QUARTERS, first + rng.randint(1, 32))
        if rng.random() < 0.6:
            period = rng.choice(STANDARD_PERIODS)
        side = Side.SELL if rng.random() < 0.65 else Side.BUY
        price, quantity = typical_price * rng.gauss(1, 0.35), min(400, 1 + rng.expovariate(1 / 15))
        block = Order(f"{zone}-block-{number}", zone, side, *period, _lei(price), _megawatts(quantity))
        if number % 3 and rng.random() < 0.25:  # so a family has three generations at most
            block = replace(block, side=blocks[-1].side, parent=blocks[-1].id)
        blocks.append(block)
    return blocks


def _lei(price: float) -> Decimal:
    return Decimal(f"{min(max(price, LOWEST), HIGHEST):.2f}")


def _megawatts(quantity: float) -> Decimal:
    return Decimal(f"{max(quantity, 0.1):.1f}")

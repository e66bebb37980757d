"""Times the continuous book: `python benchmarks/order_book.py`.

The targets are 100,000 events a second, and at most twice the cost from 10,000 to 100,000 resting orders.
"""

import random
import sys
from copy import copy
from pathlib import Path
from statistics import median
from time import process_time
from typing import Any

from terminal.market.offer import Side
from terminal.market.orders import Restriction
from terminal.matching.continuous.order_book import BookOrder, Fill, OrderBook, SelfTradeError

EVENTS = 100_000
RUNS = 5
MID = 250_000  # in ticks of 0.01
SPREAD = 100_000  # so wide that most orders have a price of their own, which is the harder case

Event = tuple[str, BookOrder]


def new_order(draw: random.Random, id: str, side: Side, *, crossing: bool = False) -> BookOrder:
    away = -SPREAD if crossing else draw.randint(1, SPREAD)
    order = BookOrder(id, str(draw.randrange(200)), side, MID + side.sign * away, draw.randint(1, 20_000))
    if crossing:
        order.restriction = draw.choice([Restriction.IOC, Restriction.FOK])
    elif (kind := draw.random()) < 0.1:
        order.left, order.peak, order.delta = order.left + 5_000, 5_000, side.sign * 10
    elif kind < 0.12:
        order.restriction = Restriction.AON
    return order


def script(size: int, events: int) -> tuple[list[BookOrder], list[Event]]:
    """Resting orders, then events that keep their number steady. A book is run to learn which are live."""
    draw, book, sides = random.Random(1), OrderBook(), list(Side)
    resting = [new_order(draw, f"r{number}", draw.choice(sides)) for number in range(size)]
    for order in resting:
        book.enter(order)
    stored, ids = [copy(order) for order in resting], [order.id for order in resting]
    flow: list[Event] = []
    while len(flow) < events:
        chance, place, id = draw.random(), draw.randrange(len(ids)), f"e{len(flow)}"
        if ids[place] not in book:
            ids[place] = ids[-1]
            ids.pop()
            continue
        old = book[ids[place]]
        if chance < 0.15:
            event = "enter", new_order(draw, id, draw.choice(sides), crossing=True)
        elif chance < 0.35:
            event = "replace", new_order(draw, old.id, old.side)
        elif len(book) > size:
            event = "remove", copy(old)
        else:
            event = "enter", new_order(draw, id, draw.choice(sides))
            ids.append(id)
        flow.append(event)
        play(book, [(event[0], copy(event[1]))])
    return stored, flow


def play(book: Any, flow: list[Event]) -> list[Fill]:
    fills: list[Fill] = []
    for action, order in flow:
        try:
            if action == "remove":
                book.remove(order.id)
            else:
                fills += book.enter(order) if action == "enter" else book.replace(order)
        except SelfTradeError:
            pass
    return fills


def measure(kind: Any, size: int, events: int) -> tuple[float, list[Fill]]:
    """Prints a row, and gives the seconds an event and the trades."""
    stored, flow = script(size, events)
    costs = []
    for _ in range(RUNS):
        book, fresh = kind(), [(action, copy(order)) for action, order in flow]
        for order in stored:
            book.restore(copy(order))
        start = process_time()
        fills = play(book, fresh)
        costs.append((process_time() - start) / events)
    cost = median(costs)
    speed = f"{1 / cost:9,.0f} events/s {cost * 1e6:7.2f} us"
    print(f"{kind.__name__:9} {size:7,} resting {speed} {len(fills):6,} trades")
    return cost, fills


def main() -> None:
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from tests.matching.continuous.naive_book import NaiveBook

    if measure(NaiveBook, 1_000, 2_000)[1] != measure(OrderBook, 1_000, 2_000)[1]:
        sys.exit("The two books disagree.")
    small, large = (measure(OrderBook, size, EVENTS)[0] for size in (10_000, 100_000))
    print(f"An event costs {large / small:.2f} times as much in the larger book.")
    if max(small, large) > 1 / 100_000 or large > 2 * small:
        sys.exit("A target is missed.")


if __name__ == "__main__":
    main()

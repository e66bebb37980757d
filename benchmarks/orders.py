"""Intraday orders through HTTPS, with durable commits: `python -m benchmarks.orders [POSTGRESQL_URL]`.

The server is the real `pzu serve`, in its own process, with Romania's intraday market. It is given one more
route, which only commits one row and is the limit. Every order is signed, and gets its receipt.
"""

import argparse
import asyncio
import random
import re
import ssl
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from decimal import Decimal
from urllib.parse import urlsplit

import msgspec

from benchmarks.one_row_server import ROUTE
from benchmarks.served_exchange import ServerProcess, new_exchange, new_trader, served, spread
from terminal.desk.continuous.signed_orders import send_as, signed
from terminal.desk.desk import Desk
from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard, SetIntradayTerms
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import Contract, contracts_of
from terminal.market.offer import Side
from terminal.market.orders import BasketRule, Ticket
from terminal.market.rules import INTRADAY
from terminal.remote.wire import PROTOCOL, PROTOCOL_HEADER

DESKS, BASKET, MIDDLE = 40, 100, 10_000  # the middle of the book is in cents
ORDERS = "/v1/enter-orders"
ALWAYS_OPEN = "[markets.intraday]\nopens = 00:00:00\n"  # tomorrow's contracts, at any time of day


class Trader:
    """Each only buys or only sells, so that none meets her own orders. Each has volume limits to check."""

    def __init__(self, operator: Desk, number: int) -> None:
        self.side, self.chance = list(Side)[number % 2], random.Random(number)
        _, self.key = new_trader(operator, number, buy_limit=Decimal(90_000), sell_limit=Decimal(90_000))

    def connect(self, server: ServerProcess) -> None:
        self.session = server.sign_in(self.key)

    def ticket(self, contract: Contract, *, crossing: bool = False) -> Ticket:
        away = -2000 if crossing else self.chance.randint(1, 2000)
        return Ticket(contract, self.side, Decimal(MIDDLE + self.side.sign * away).scaleb(-2), Decimal("1.0"))

    def send(self, tickets: list[Ticket]) -> None:
        placements = send_as(self.key, self.session, EnterOrders(tuple(tickets), BasketRule.VALID), None)
        assert placements[0].receipt, placements[0]


async def flood(server: ServerProcess, path: str, desks: list[tuple[str, list[bytes]]]) -> float:
    """Each desk sends its next request once the last is answered. Gives the seconds that all of it took.

    It speaks HTTP by hand, since the desks share the processors with the server.
    """
    tls, url = ssl.create_default_context(cadata=server.authority), urlsplit(server.address)
    tls.check_hostname = False
    links = [await asyncio.open_connection(url.hostname, url.port, ssl=tls) for _ in desks]

    async def send(reader, writer, token: str, bodies: list[bytes]) -> None:
        head = f"POST {path} HTTP/1.1\r\nHost: pzu\r\nAuthorization: Bearer {token}\r\n"
        head += f"{PROTOCOL_HEADER}: {PROTOCOL}"
        for body in bodies:
            writer.write(f"{head}\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body)
            length = re.search(rb"content-length: (\d+)", await reader.readuntil(b"\r\n\r\n"))[1]
            answer = await reader.readexactly(int(length))
            assert answer.startswith(b'[{"order":{'), answer
        writer.close()

    start = time.perf_counter()
    await asyncio.gather(*(send(*link, *desk) for link, desk in zip(links, desks, strict=True)))
    return time.perf_counter() - start


@contextmanager
def other_commands(trader: Trader) -> Iterator[None]:
    """One a second. After each, the exchange looks up that desk's rights and guarantee again."""
    done = threading.Event()

    def send() -> None:
        while not done.wait(1):
            trader.session.call(SetIntradayTerms(Decimal(100)))

    (thread := threading.Thread(target=send)).start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def rates(traders: list[Trader], contracts: list[Contract], server: ServerProcess, each: int) -> None:
    """One order in five crosses the book and trades."""

    def body(trader: Trader) -> bytes:
        ticket = trader.ticket(trader.chance.choice(contracts), crossing=trader.chance.random() < 0.2)
        return msgspec.json.encode(signed(trader.key, EnterOrders((ticket,))))

    cases, found = (
        {"one row": (ROUTE, False), "orders": (ORDERS, False), "orders, disturbed": (ORDERS, True)},
        {},
    )
    for _ in range(3):
        for name, (path, is_disturbed) in cases.items():
            desks = [(trader.session.token, [body(trader) for _ in range(each)]) for trader in traders]
            before, count = server.processor_seconds(), each * len(traders)
            with other_commands(traders[0]) if is_disturbed else nullcontext():
                rate = count / asyncio.run(flood(server, path, desks))
            found.setdefault(name, []).append((rate, (server.processor_seconds() - before) / count * 1000))
    for name, runs in found.items():
        (least, _), (rate, cost), (most, _) = sorted(runs)
        print(
            f"{name}: {rate:.0f} a second ({least:.0f} to {most:.0f}), {cost:.2f} ms of processor time each"
        )


def timed(title: str, act: Callable[[int], object], runs: int) -> None:
    seconds = []
    for number in range(runs):
        start = time.perf_counter()
        act(number)
        seconds.append(time.perf_counter() - start)
    print(f"{title}: {spread(seconds)}", flush=True)


def single_orders(traders: list[Trader], contract: Contract, resting: int) -> None:
    """By turns one rests and one trades with the best on the other side, so the book keeps its size."""

    def order(number: int) -> None:
        trader = traders[(number // 2 + number % 2) % 2]
        trader.send([trader.ticket(contract, crossing=number % 2 == 1)])

    timed(f"an order with {resting:,} resting", order, 400)
    timed(
        f"the board with {resting:,} resting",
        lambda _: traders[0].session.call(GetBoard(market=INTRADAY)),
        20,
    )


def measure(operator: Desk, resting: int, each: int) -> None:
    profile, traders = operator.profile, [Trader(operator, number) for number in range(DESKS)]
    tomorrow = profile.date_of(datetime.now(UTC)) + ONE_DAY
    *others, deep = contracts_of(profile, profile.markets[INTRADAY], tomorrow, 15)[-BASKET // 2 :]

    def fill(count: int) -> None:
        for number in range(count // BASKET):
            trader = traders[number % DESKS]
            trader.send([trader.ticket(deep) for _ in range(BASKET)])

    def basket(number: int) -> None:
        trader = traders[number % DESKS]
        trader.send([trader.ticket(others[place % len(others)]) for place in range(BASKET)])

    with served(operator, "benchmarks.one_row_server") as server:
        for trader in traders:
            trader.connect(server)
            trader.session.call(SetIntradayTerms(Decimal(100)))
        for trader in traders[:2]:
            trader.send([trader.ticket(deep) for _ in range(50)])
        single_orders(traders, deep, 100)
        timed(f"a basket of {BASKET}", basket, 20)
        rates(traders, others, server, each)
        fill(resting)
        single_orders(traders, deep, resting)
        timed(f"a basket of {BASKET} with {resting:,} resting", basket, 20)
        print(f"the server's peak memory: {server.peak_megabytes()} MB")
    with served(operator, "benchmarks.one_row_server") as server:
        traders[0].connect(server)
        timed("the first order after a restart", lambda _: traders[0].send([traders[0].ticket(deep)]), 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("database", nargs="?", help="an empty PostgreSQL database; without it, SQLite")
    parser.add_argument("--resting", type=int, default=100_000)
    parser.add_argument("--each", type=int, default=50, help="requests from each desk, in each of three runs")
    given = parser.parse_args()
    with new_exchange(ALWAYS_OPEN, given.database) as operator:
        measure(operator, given.resting, given.each)


if __name__ == "__main__":
    main()

"""How soon another desk sees an order, with 200 connected: `python -m benchmarks.pushes [POSTGRESQL_URL]`.

The time runs from sending the order until the other desk has been pushed, has asked for the board, and holds
it with that order. Both use the terminal's own client, and the server tells the watching desk last.
"""

import asyncio
import multiprocessing
import random
import re
import ssl
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from decimal import Decimal
from itertools import count
from multiprocessing.synchronize import Event
from queue import Queue
from threading import Thread
from urllib.parse import urlsplit

from benchmarks.served_exchange import ServerProcess, new_exchange, new_trader, served, spread
from terminal.auth.keys import KeyPair
from terminal.desk.continuous.signed_orders import send_as
from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard
from terminal.exchange.api.interface import Session
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import Contract, contracts_of
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.market.rules import INTRADAY

DESKS, READING, ORDERS = 200, 20, 30
ALWAYS_OPEN = "[markets.intraday]\nopens = 00:00:00\n"  # tomorrow's contracts, at any time of day
BOARD = GetBoard(market=INTRADAY)


async def listen(server: ServerProcess, tokens: list[str], reading: int, ready: Event) -> None:
    """It speaks HTTP by hand, since these desks share the processors with the server."""
    tls, url = ssl.create_default_context(cadata=server.authority), urlsplit(server.address)

    async def desk(token: str, reads_the_board: bool, connected: asyncio.Event) -> None:
        headers = f"HTTP/1.1\r\nHost: pzu\r\nPZU-Protocol: 2\r\nAuthorization: Bearer {token}\r\n"
        question = f'{{"market":"{INTRADAY}"}}'
        pushes, stream = await asyncio.open_connection(url.hostname, url.port, ssl=tls)
        if reads_the_board:
            answers, questions = await asyncio.open_connection(url.hostname, url.port, ssl=tls)
        stream.write(f"GET /v1/pushes {headers}\r\n".encode())
        while heard := await pushes.read(4096):
            if reads_the_board and b'"books":true' in heard:
                questions.write(f"POST /v1/get-board {headers}".encode())
                questions.write(f"Content-Length: {len(question)}\r\n\r\n{question}".encode())
                length = re.search(rb"content-length: (\d+)", await answers.readuntil(b"\r\n\r\n"))[1]
                await answers.readexactly(int(length))
            connected.set()

    desks = []
    for number, token in enumerate(tokens):
        desks.append(asyncio.create_task(desk(token, number < reading, connected := asyncio.Event())))
        await connected.wait()
    ready.set()
    await asyncio.gather(*desks)


@contextmanager
def other_desks(server: ServerProcess, tokens: list[str], reading: int) -> Iterator[None]:
    ready = multiprocessing.Event()
    process = multiprocessing.Process(target=lambda: asyncio.run(listen(server, tokens, reading, ready)))
    process.start()
    try:
        assert ready.wait(60)
        yield
        assert process.is_alive() or not tokens
    finally:
        process.terminate()
        process.join()


class Seller:
    """Each of her orders is the new best ask."""

    def __init__(self, server: ServerProcess, key: KeyPair, contract: Contract) -> None:
        self._key, self._session, self.contract = key, server.sign_in(key), contract
        self._prices = map(Decimal, count(9000, -1))

    def sell(self) -> Decimal:
        ticket = Ticket(self.contract, Side.SELL, next(self._prices), Decimal("1.0"))
        assert send_as(self._key, self._session, EnterOrders((ticket,)), None)[0].order
        return ticket.price


def measure(title: str, seller: Seller, watcher: Session) -> None:
    boards, chance = Queue(), random.Random(1)

    def watch() -> None:
        for push in pushes:
            if push.books:
                told, quotes = time.perf_counter(), watcher.call(BOARD).quotes
                asks = next(quote.asks for quote in quotes if quote.contract == seller.contract)
                boards.put((asks[0].price, told, time.perf_counter()))

    seller.sell()
    with closing(watcher.watch()) as pushes:
        Thread(target=watch, daemon=True).start()
        boards.get(timeout=60)
        times = []
        for _ in range(ORDERS):
            time.sleep(chance.uniform(0.1, 0.3))
            start, price, answered = time.perf_counter(), seller.sell(), time.perf_counter()
            best, told, seen = boards.get(timeout=60)
            assert best == price
            times.append((answered - start, told - start, seen - start))
    print(title)
    for name, seconds in zip(("answered", "pushed", "seen"), zip(*times, strict=True), strict=True):
        print(f"  {name}: {spread(seconds)}")


def main(database: str | None = None) -> None:
    with new_exchange(ALWAYS_OPEN, database) as operator, served(operator) as server:
        profile, keys = operator.profile, [new_trader(operator, number)[1] for number in range(DESKS + 1)]
        tomorrow = profile.date_of(datetime.now(UTC)) + ONE_DAY
        seller = Seller(
            server, keys.pop(), contracts_of(profile, profile.markets[INTRADAY], tomorrow, 15)[-1]
        )
        watcher, tokens = server.sign_in(watchers_key := keys.pop()), [server.sign_in(k).token for k in keys]
        measure("with no other desk", seller, watcher)
        with other_desks(server, tokens, reading=0):
            measure(f"with {DESKS} desks", seller, watcher)
            before = server.processor_seconds()
            time.sleep(10)
            print(
                f"  while nothing happens: {(server.processor_seconds() - before) * 10:.1f} % of a processor"
            )
            with served(operator) as second:
                measure("the watching desk on a second server", seller, second.sign_in(watchers_key))
        with other_desks(server, tokens, reading=READING):
            measure(f"{READING} more of them ask for the board at each push", seller, watcher)


if __name__ == "__main__":
    main(*sys.argv[1:2])

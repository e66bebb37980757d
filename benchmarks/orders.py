"""Intraday orders through HTTPS, with durable commits: `python -m benchmarks.orders [POSTGRESQL_URL]`.

The server is the real `pzu serve`, in its own process, with Romania's intraday market. It is given one more
route, which only commits one row and is the limit. Every order is signed, and gets its receipt.
"""

import argparse
import asyncio
import os
import random
import re
import ssl
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import msgspec

from terminal.auth.certificates import Role
from terminal.auth.keys import KeyPair, Purpose
from terminal.desk import credentials
from terminal.desk.continuous.signed_orders import send_as, signed
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.exchange.api.continuous import EnterOrders, GetBoard, SetIntradayTerms
from terminal.exchange.api.money import LodgedGuarantee, LodgeGuarantee
from terminal.exchange.api.participants import RegisterParticipant, Registration
from terminal.exchange.embedded.folder import Founding, store_in
from terminal.market.calendar import FIRST_DAY, LAST_DAY, ONE_DAY
from terminal.market.contracts import Contract, contracts_of
from terminal.market.offer import Side
from terminal.market.orders import BasketRule, Ticket
from terminal.market.parties import practice_eic
from terminal.market.rules import INTRADAY
from terminal.remote.client import RemoteExchange
from terminal.remote.wire import PROTOCOL, PROTOCOL_HEADER

PIN, DESKS, BASKET, MIDDLE = "2468", 40, 100, 10_000  # the middle of the book is in cents
ALWAYS_OPEN = "[markets.intraday]\nopens = 00:00:00\n"  # tomorrow's contracts, at any time of day


def serve(folder: str) -> None:
    """The limit's route takes the usual way through the server, and commits on a worker thread."""
    from sqlalchemy import text
    from starlette.responses import Response

    from terminal.cli import main
    from terminal.exchange.storage.database import Database
    from terminal.remote import server

    database, make_app = Database(store_in(Home(Path(folder)).exchange_folder)), server.make_app
    worker, insert = ThreadPoolExecutor(1), text("INSERT INTO one_row VALUES (:body)")
    with database.transaction(write=True) as db:
        db.exec_driver_sql("CREATE TABLE IF NOT EXISTS one_row (body text)")

    def commit(body: bytes) -> None:
        with database.transaction(write=True) as db:
            db.execute(insert, {"body": body.decode()})

    async def route(request):
        await asyncio.wrap_future(worker.submit(commit, await request.body()))
        return Response(b'[{"order":{}}]', media_type="application/json")

    def with_the_limit(*arguments, **options):
        app = make_app(*arguments, **options)
        app.add_route("/commit-one-row", route, methods=["POST"])
        return app

    server.make_app = with_the_limit
    main(["--home", folder, "serve", "--port", "0"])


@contextmanager
def serving(folder: str) -> Iterator[tuple[str, int]]:
    command = [sys.executable, "-c", f"from benchmarks.orders import serve; serve({folder!r})"]
    with subprocess.Popen(
        command, env=os.environ | {"PZU_PIN": PIN}, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield server.stdout.readline().split()[-1], server.pid
        finally:
            server.terminate()


class Trader:
    """Each only buys or only sells, so that none meets her own orders."""

    def __init__(self, operator: Desk, number: int) -> None:
        eic, self.side, self.chance = (
            practice_eic(f"P{number}"),
            list(Side)[number % 2],
            random.Random(number),
        )
        limits = {"buy_limit": Decimal(90_000), "sell_limit": Decimal(90_000)}
        operator.call(RegisterParticipant(Registration(eic, f"Participant {number}", brp=eic, **limits)))
        operator.call(LodgeGuarantee(eic, LodgedGuarantee(Decimal(10**10), FIRST_DAY, LAST_DAY)))
        self.key: KeyPair = credentials.issue(operator, eic, f"Trader {number}", Role.TRADER, PIN)
        self._authority = operator.exchange.info.authority

    def connect(self, address: str) -> None:
        exchange = RemoteExchange(address, self._authority)
        challenge = exchange.challenge(self.key.certificate.der)
        self.session = exchange.sign_in(challenge, self.key.sign(Purpose.SIGN_IN, challenge))

    def ticket(self, contract: Contract, *, crossing: bool = False) -> Ticket:
        away = -2000 if crossing else self.chance.randint(1, 2000)
        return Ticket(contract, self.side, Decimal(MIDDLE + self.side.sign * away).scaleb(-2), Decimal("1.0"))

    def send(self, tickets: list[Ticket]) -> None:
        placements = send_as(self.key, self.session, EnterOrders(tuple(tickets), BasketRule.VALID), None)
        assert placements[0].receipt, placements[0]


def processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


async def flood(address: str, authority: bytes, path: str, desks: list[tuple[str, list[bytes]]]) -> float:
    """Each desk sends its next request once the last is answered. Gives the seconds that all of it took.

    It speaks HTTP by hand, since the desks share the processors with the server.
    """
    tls, url = ssl.create_default_context(cadata=authority), urlsplit(address)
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


def rates(
    traders: list[Trader], contracts: list[Contract], address: str, pid: int, authority: bytes, each: int
) -> None:
    """One order in five crosses the book and trades."""

    def body(trader: Trader) -> bytes:
        ticket = trader.ticket(trader.chance.choice(contracts), crossing=trader.chance.random() < 0.2)
        return msgspec.json.encode(signed(trader.key, EnterOrders((ticket,))))

    paths, found = {"one row": "/commit-one-row", "orders": "/v1/enter-orders"}, {}
    for _ in range(3):
        for name, path in paths.items():
            desks = [(trader.session.token, [body(trader) for _ in range(each)]) for trader in traders]
            before, count = processor_seconds(pid), each * len(traders)
            rate = count / asyncio.run(flood(address, authority, path, desks))
            found.setdefault(name, []).append((rate, (processor_seconds(pid) - before) / count * 1000))
    for name, runs in found.items():
        (least, _), (rate, cost), (most, _) = sorted(runs)
        print(
            f"{name}: {rate:.0f} a second ({least:.0f} to {most:.0f}), {cost:.2f} ms of processor time each"
        )


def timed(title: str, act: Callable[[int], object], runs: int) -> None:
    ms = []
    for number in range(runs):
        start = time.perf_counter()
        act(number)
        ms.append((time.perf_counter() - start) * 1000)
    print(f"{title}: median {statistics.median(ms):.1f} ms, worst {max(ms):.1f} ms")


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


def measure(folder: str, operator: Desk, resting: int, each: int) -> None:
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

    with serving(folder) as (address, pid):
        for trader in traders:
            trader.connect(address)
            trader.session.call(SetIntradayTerms(Decimal(100)))
        for trader in traders[:2]:
            trader.send([trader.ticket(deep) for _ in range(50)])
        single_orders(traders, deep, 100)
        timed(f"a basket of {BASKET}", basket, 20)
        rates(traders, others, address, pid, operator.exchange.info.authority, each)
        fill(resting)
        single_orders(traders, deep, resting)
        timed(f"a basket of {BASKET} with {resting:,} resting", basket, 20)
        peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
        print(f"the server's peak memory: {int(peak[1]) // 1024} MB")
    with serving(folder) as (address, pid):
        traders[0].connect(address)
        timed("the first order after a restart", lambda _: traders[0].send([traders[0].ticket(deep)]), 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("database", nargs="?", help="an empty PostgreSQL database; without it, SQLite")
    parser.add_argument("--resting", type=int, default=100_000)
    parser.add_argument("--each", type=int, default=75, help="requests from each desk, in each of three runs")
    given = parser.parse_args()
    with TemporaryDirectory() as folder:
        home = Home(Path(folder))
        home.exchange_folder.mkdir()
        (home.exchange_folder / "market.toml").write_text(ALWAYS_OPEN)
        figures = {"rate": Decimal(5), "practice": False, "database": given.database}
        home.found_exchange(Founding("ro", "Host", practice_eic("Host"), PIN, **figures))
        with closing(Desk.sign_in(home, home.wallet.certificates()[1], PIN)) as operator:
            measure(folder, operator, given.resting, given.each)


if __name__ == "__main__":
    main()

"""The real `pzu serve`, in a process of its own: killed at any moment, and out of disk space."""

import os
import random
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from decimal import Decimal

import pytest

from terminal.cli import main
from terminal.desk.continuous import signed_orders
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.desk.receipts import verify_trail
from terminal.errors import UserError
from terminal.exchange.api.bilateral.auctions import ListDeals, SignDeal
from terminal.exchange.api.clock import AdvanceClock, GetOverview
from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard, ListOrders
from terminal.exchange.api.day_ahead.offers import GetOffer, ListOffers
from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.exchange.api.trail import ListAudit
from terminal.market.calendar import LAST_DAY
from terminal.market.offer import Side
from terminal.market.orders import BasketRule, Restriction, Ticket
from terminal.market.timetable import Milestone
from tests.support.market import DAY, EIC, PIN, offer
from tests.support.paths import ROOT
from tests.support.seeds import cases

MARKETS = ("intraday", "bilateral")

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it uses POSIX signals and limits")


class Served:
    def __init__(self, folder):
        self.folder, self.port, self.process = folder, "0", None

    def start(self, prelude=""):
        script = f"{prelude}\nimport sys; from terminal.cli import main; sys.exit(main())"
        command = [sys.executable, "-c", script, "--home", self.folder, "serve", "--port", self.port]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT)
        self.address = self.process.stdout.readline().split()[-1]
        self.port = self.address.rpartition(":")[2]

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()


@pytest.fixture(params=["sqlite", "postgresql"])
def serve(request, tmp_path, monkeypatch, new_database):
    """Gives a served exchange and a desk that connects to it, both set up from the command line."""
    monkeypatch.setenv("PZU_PIN", PIN)
    monkeypatch.setenv("PZU_NEW_PIN", PIN)
    database = ["--database", new_database()] if request.param == "postgresql" else []
    host, file = ["--home", str(tmp_path / "host")], str(tmp_path / "ana.pzu")

    def start(market):
        founding = ["--market", market, "--name", "Solar", "--eic", EIC, "--now", "2026-06-17", *database]
        assert main([*host, "init", *founding]) == 0
        (server := Served(tmp_path / "host")).start()
        opened.callback(server.kill)
        invitation = ["--holder", "Ana", "--eic", EIC, "--address", server.address, "-o", file]
        assert main([*host, "invite", *invitation]) == 0
        assert main(["connect", file]) == 0
        home = Home()
        return server, opened.enter_context(closing(Desk.sign_in(home, home.wallet.certificates()[0], PIN)))

    with ExitStack() as opened:
        yield start


@pytest.fixture
def served(serve):
    return serve("md")


def bids(version):
    return offer(*((n, "0", f"{version}.{n}") for n in range(1, 25)))


def test_whatever_was_acknowledged_survives_a_kill_and_the_rest_is_whole_or_absent(served):
    server, desk = served
    chance, version = random.Random(1), 0
    for _ in range(cases(1)):
        (killer := threading.Timer(chance.uniform(0.1, 0.5), server.kill)).start()
        with pytest.raises(UserError):  # noqa: PT012 (it sends until the server is gone)
            while True:
                command = desk.signed(desk.document_of(bids(version + 1), version + 1))
                version = desk.send(command).version
        killer.join()
        server.start()
        assert len(desk.call(ListOffers())) in (version, version + 1)
        version += 1
        assert desk.send(command).version == version
    stored = desk.call(ListOffers())
    assert [desk.call(GetOffer(v.id)).offer for v in stored] == [bids(n) for n in range(version, 0, -1)]
    assert verify_trail(desk).broken_at is None


def keep_sending(desk, basket, answered):
    """Until the server is gone. Gives the command that was under way."""
    while True:
        command = EnterOrders(basket, BasketRule.VALID)
        try:
            answered.append((command, signed_orders.send(desk, command)))
        except UserError:
            return command


def test_acknowledged_orders_and_contracts_survive_a_kill_and_the_rest_are_whole_or_absent(serve):
    server, desk = serve("ro")
    hour = next(quote for quote in desk.call(GetBoard(market="intraday")).quotes if quote.contract.minutes)
    year = desk.call(GetBoard()).quotes[-1]
    tenth = Decimal("0.1")
    baskets = (  # each is entered again and again: two orders that rest, and one that makes a contract
        (Ticket(hour.contract, Side.SELL, Decimal(9000), tenth),) * 2,
        (Ticket(hour.contract, Side.SELL, Decimal(9001), tenth),) * 2,
        (Ticket(year.contract, Side.SELL, year.bids[-1].price, tenth, Restriction.IOC),),
    )
    chance, answered, signed = random.Random(1), [], []
    for _ in range(2):
        for deal in desk.call(ListDeals(DAY, LAST_DAY))[:1]:
            desk.call(SignDeal(deal.id))
            signed.append(deal.id)
        with ThreadPoolExecutor() as pool:
            senders = [pool.submit(keep_sending, desk, basket, answered) for basket in baskets]
            time.sleep(chance.uniform(0.2, 0.4))
            server.kill()
        server.start()
        stored = {order.id for market in MARKETS for order in desk.call(ListOrders(market=market))}
        assert {placed.order.id for _, placements in answered for placed in placements} <= stored
        assert len(desk.call(ListOrders(market="intraday"))) % 2 == 0
        answered += [(sender.result(), signed_orders.send(desk, sender.result())) for sender in senders]

    placed = [placement for _, placements in answered for placement in placements]
    orders = [order for market in MARKETS for order in desk.call(ListOrders(market=market))]
    assert sorted(orders, key=lambda order: order.id) == sorted((p.order for p in placed), key=lambda x: x.id)
    asks = next(x.asks for x in desk.call(GetBoard(market="intraday")).quotes if x.contract == hour.contract)
    assert [order.status for order in orders].count("active") * tenth == sum(level.own or 0 for level in asks)
    contracts = desk.call(ListDeals(DAY, LAST_DAY))
    assert len(contracts) == sum(len(placement.trades) for placement in placed) > 0
    assert [deal.status for deal in contracts].count("signed") == len(signed) > 0
    assert verify_trail(desk).broken_at is None


@pytest.mark.parametrize("serve", ["sqlite"], indirect=True)
def test_a_kill_between_a_trade_and_its_contract_leaves_neither(serve):
    server, desk = serve("ro")
    year = desk.call(GetBoard()).quotes[-1]
    command = EnterOrders((Ticket(year.contract, Side.SELL, year.bids[0].price, Decimal("0.1")),))
    server.kill()
    server.start(
        "import os, terminal.exchange.embedded.bilateral.register as r;"
        "r._tell_parties = lambda *_, **__: os.kill(os.getpid(), 9)"
    )
    with pytest.raises(UserError, match="not known whether"):
        signed_orders.send(desk, command)
    server.kill()
    server.start()
    assert (
        desk.call(GetBoard()).quotes[-1],
        desk.call(ListOrders()),
        desk.call(ListDeals(DAY, LAST_DAY)),
    ) == (year, [], [])
    assert signed_orders.send(desk, command)[0].order.status == "filled"
    assert len(desk.call(ListDeals(DAY, LAST_DAY))) == 1


def test_a_kill_in_the_middle_of_publication_publishes_once_after_the_restart(served):
    server, desk = served
    desk.submit(bids(1), 1)
    server.kill()
    server.start(
        "import os, terminal.exchange.embedded.settlement as s;"
        "s.update_obligation = lambda *_: os.kill(os.getpid(), 9)"
    )
    with pytest.raises(UserError, match="not known whether"):
        desk.call(AdvanceClock(Milestone.RESULTS, DAY))
    server.kill()
    server.start()
    assert len(desk.call(ListConfirmations(DAY))) == 24
    assert [entry.action for entry in desk.call(ListAudit())].count("results-published") == 1


@pytest.mark.parametrize("serve", ["sqlite"], indirect=True)
def test_a_full_disk_gives_a_clear_error_and_loses_nothing(served, capfd):
    server, desk = served
    server.kill()
    server.start("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (600_000, 600_000))")
    version = 0
    with pytest.raises(UserError, match=r"^The exchange's store cannot be used just now"):  # noqa: PT012
        for _ in range(200):
            version = desk.submit(bids(version + 1), version + 1).version
    assert re.search(r"exchange\.db cannot be used: .*disk", capfd.readouterr().err)
    assert desk.call(GetOverview()).standing_offers
    server.kill()
    server.start()
    assert desk.call(ListOffers())[0].version == version > 0

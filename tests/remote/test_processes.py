"""The real `pzu serve`, in a process of its own: killed at any moment, and out of disk space."""

import os
import random
import re
import subprocess
import sys
import threading
from contextlib import closing

import pytest

from terminal.cli import main
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.desk.receipts import verify_trail
from terminal.errors import UserError
from terminal.exchange.api.gates import AdvanceClock, GetOverview
from terminal.exchange.api.offers import GetOffer, ListOffers
from terminal.exchange.api.results import ListConfirmations
from terminal.exchange.api.trail import ListAudit
from terminal.market.timetable import Milestone
from tests.support.market import DAY, EIC, PIN, offer
from tests.support.paths import ROOT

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
def served(request, tmp_path, monkeypatch, new_database):
    """An exchange and a desk that connects to it, both set up from the command line."""
    monkeypatch.setenv("PZU_PIN", PIN)
    monkeypatch.setenv("PZU_NEW_PIN", PIN)
    database = ["--database", new_database()] if request.param == "postgresql" else []
    host, file = ["--home", str(tmp_path / "host")], str(tmp_path / "ana.pzu")
    assert (
        main(
            [
                *host,
                "init",
                "--market",
                "md",
                "--name",
                "Solar",
                "--eic",
                EIC,
                "--now",
                "2026-06-17",
                *database,
            ]
        )
        == 0
    )
    server = Served(tmp_path / "host")
    server.start()
    try:
        assert (
            main([*host, "invite", "--holder", "Ana", "--eic", EIC, "--address", server.address, "-o", file])
            == 0
        )
        assert main(["connect", file]) == 0
        home = Home()
        with closing(Desk.sign_in(home, home.wallet.certificates()[0], PIN)) as desk:
            yield server, desk
    finally:
        server.kill()


def bids(version):
    return offer(*((n, "0", f"{version}.{n}") for n in range(1, 25)))


def test_whatever_was_acknowledged_survives_a_kill_and_the_rest_is_whole_or_absent(served):
    server, desk = served
    chance, version = random.Random(1), 0
    for _ in range(3):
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


@pytest.mark.parametrize("served", ["sqlite"], indirect=True)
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

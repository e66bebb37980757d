"""A desk is told of what it may see, whoever changed it, and of nothing else."""

from contextlib import closing
from queue import Queue

import psycopg
import pytest

from terminal.desk.desk import Desk
from terminal.desk.following import Follower
from terminal.exchange.api.clock import LetTimePass
from terminal.exchange.api.continuous.orders import EnterOrders
from terminal.exchange.api.participants import RevokeCertificate
from terminal.exchange.api.pushes import ANYTHING, Push
from terminal.exchange.embedded import announcer, timekeeper
from terminal.exchange.embedded.folder import store_in
from tests.support.intraday import entered, ticket
from tests.support.market import PIN, accepted, offer, send
from tests.support.watching import Watcher


@pytest.fixture(params=["embedded", "served", "served-postgresql"])
def setting(request):
    return request.param


@pytest.fixture(autouse=True)
def _only_commits_prompt_a_look(monkeypatch):
    monkeypatch.setattr(announcer, "_LOOK_SECONDS", 3600)


def test_a_desk_hears_of_the_book_and_of_its_own_things_and_never_of_anothers_secrets(open_market):
    market = open_market("md", practice=False)
    rival = market.newcomer("Rival")
    brp = market.colleague("Their BRP", "brp", rival.eic)
    market.wall.now = market.at("19:00")
    entered(rival, "sell", "60", "1")
    ours, theirs, brps, operators = (Watcher(market, d) for d in (market.trader, rival, brp, market.operator))
    for secret in (
        lambda: rival.call(EnterOrders((ticket("sell", "50", "1"),), hibernated=True)),
        lambda: send(rival, offer((77, "1", "1"))),
    ):
        secret()
        assert theirs.next() == operators.next() == Push(trail=True)
    entered(rival, "sell", "50", "1")
    assert theirs.next() == Push(trail=True, books=True)
    assert ours.next() == brps.next() == Push(books=True)


def test_a_change_through_another_process_is_pushed(market):
    watcher = Watcher(market, market.trader)
    with closing(Desk.sign_in(market.host, market.host.wallet.certificates()[0], PIN)) as elsewhere:
        assert watcher.next() == Push(trail=True)  # the log has her sign-in
        accepted(elsewhere, offer((1, "5", "1")))
        assert watcher.until(lambda push: push.trail)
        moved = elsewhere.call(LetTimePass(5))
        assert watcher.until(lambda push: push.clock).clock == moved


def test_a_gate_that_closes_while_nobody_asks_is_pushed(open_market, monkeypatch):
    monkeypatch.setattr(timekeeper, "_BEAT_SECONDS", 0.05)
    market = open_market(practice=False, rate="5")
    watcher = Watcher(market, market.trader)
    market.wall.now = market.at("12:00")
    assert watcher.next() == Push(trail=True)


def test_a_restore_is_pushed_and_a_revoked_certificate_hears_no_more(market, tmp_path):
    market.host.back_up(backup := tmp_path / "backup.zip")
    ana = market.colleague("Ana")
    accepted(ana, offer((1, "5", "1")))
    watcher = Watcher(market, ana)
    market.host.restore(backup)
    assert watcher.next() == Push(trail=True, books=True)
    market.operator.call(RevokeCertificate(ana.signer.certificate.serial, "Left"))
    assert not isinstance(watcher.next(), Push)


@pytest.mark.parametrize("setting", ["postgresql"])
def test_a_desk_follows_on_after_the_database_has_dropped_every_connection(market):
    heard = Queue()
    market.callback(Follower(market.trader.session, heard.put).stop)
    assert heard.get(timeout=30) == ANYTHING
    with psycopg.connect(store_in(market.home.exchange_folder), autocommit=True) as admin:
        admin.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
            "WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )
    while heard.get(timeout=30) != ANYTHING:
        pass
    moved = market.operator.call(LetTimePass(1))
    assert heard.get(timeout=30).clock == moved


@pytest.mark.parametrize("setting", ["embedded"])
def test_the_tso_hears_of_no_bids(open_market):
    market = open_market("md")
    tso, operators = (Watcher(market, d) for d in (market.colleague("TSO", "tso", None), market.operator))
    accepted(market.trader, offer((1, "5", "1")))
    assert operators.next().trail
    moved = market.trader.call(LetTimePass(1))
    assert tso.next().clock == moved

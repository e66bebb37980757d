"""The stream of pushes as a program sees it, and a desk that follows it through trouble."""

from datetime import timedelta
from queue import Queue

import pytest

from terminal.desk.following import Follower
from terminal.exchange.api.classroom import ListCompanyStates
from terminal.exchange.api.clock import GetOverview, LetTimePass
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.participants import RevokeCertificate
from terminal.exchange.api.pushes import ANYTHING, Push
from terminal.remote import wire
from tests.remote.plain_http import sign_in
from tests.support.market import DAY
from tests.support.watching import Watcher


def test_the_stream_is_server_sent_events_and_ends_with_its_sign_in(market, http, monkeypatch):
    monkeypatch.setattr(wire, "HEARTBEAT_SECONDS", 0.05)
    assert http.get("pushes").status_code == 401
    sign_in(http, market.trader.signer)
    with http.stream("GET", "pushes") as reply:
        assert reply.headers["content-type"].startswith("text/event-stream")
        lines = filter(None, reply.iter_lines())
        assert [next(lines), next(lines)] == ['data: {"trail":true,"books":true,"clock":null}', ":"]
        http.post("sign-out")
        assert set(lines) <= {":"}


def test_a_revoked_certificate_is_told_why_it_gets_no_stream(market):
    market.operator.call(RevokeCertificate(market.trader.signer.certificate.serial, "Lost"))
    with pytest.raises(Refusal, match="revoked"):
        list(market.trader.session.watch())


def test_a_certificates_oldest_stream_gives_way(market):
    market.server.stop()
    market.server.start(sign_ins=2)
    market.trader.call(GetOverview())
    oldest, *others = (Watcher(market, market.trader) for _ in range(3))
    assert oldest.next() is None
    market.trader.call(LetTimePass(1))
    assert all(watcher.until(lambda push: push.clock) for watcher in others)


def test_a_follower_outlasts_a_restart_and_misses_nothing(market):
    heard = Queue()
    market.callback(Follower(market.trader.session, heard.put).stop)
    assert heard.get(timeout=30) == ANYTHING
    market.server.stop()
    assert heard.get(timeout=30) == Push(trail=True)
    market.server.start()
    while heard.get(timeout=30) != ANYTHING:
        market.trader.call(GetOverview())  # as the window does, which signs it in again
    moved = market.operator.call(LetTimePass(1))
    while not (push := heard.get(timeout=30)).clock:
        pass
    assert push.clock == moved


def test_the_console_shows_who_is_connected_until_she_leaves_or_her_server_dies(market):
    def connected():
        return [state.connected for state in market.operator.call(ListCompanyStates(DAY))]

    ana = market.newcomer("Wind")
    market.server.attendance.take()
    assert connected() == [("Solar",), ("Wind trader",)]
    ana.close()
    market.server.attendance.take()
    assert connected() == [("Solar",), ()]
    market.wall.now += timedelta(seconds=21)
    assert connected() == [(), ()]

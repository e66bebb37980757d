"""What a client is told when the server stops, or its answer is lost."""

import json
import socket
import ssl
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal

import httpx
import pytest

import terminal
from terminal.auth.invitation import checked_address
from terminal.desk import credentials
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.embedded.service import EmbeddedExchange
from terminal.remote import server
from terminal.remote.protocol import encoded_answer
from terminal.remote.wire import PROTOCOL
from tests.support.market import PIN, offer

SELL = offer((12, "0", "5"))


@pytest.mark.parametrize("statuses", [[401, 503], [429], [409]])
def test_a_failure_after_a_lost_reply_leaves_the_outcome_unknown(market, monkeypatch, statuses):
    failure = {"text": "No.", "message": {"template": "No."}}
    replies = iter([None, *statuses])

    def request(*_, **__):
        if status := next(replies, 200):
            return httpx.Response(status, json=failure)
        raise httpx.ReadError("connection reset")

    monkeypatch.setattr(httpx.Client, "request", request)
    with pytest.raises(UserError, match=r"not known whether.*No\.$"):
        market.trader.submit(SELL, 1)


def test_a_receipt_that_cannot_be_saved_is_a_warning(market, tmp_path):
    credentials.write_connection_file(market.trader, market.server.address, file := tmp_path / "own.pzu")
    with terminal.Client(file, PIN) as client:
        answer = client.submit(market.trader.document_of(SELL, 1), receipt=file / "receipt.json")
    assert answer["valid"]
    assert "receipt was not kept" in answer["warnings"][-1]["message"]


def test_stopping_answers_a_waiting_command_and_hangs_up_on_an_upload(market, monkeypatch, caplog):
    waiting, stopping = threading.Event(), threading.Event()
    handle, wind_down = EmbeddedExchange._commit, server._wind_down

    def handle_once_stopping(*args):
        waiting.set()
        assert stopping.wait(10)
        return handle(*args)

    monkeypatch.setattr(EmbeddedExchange, "_commit", handle_once_stopping)
    monkeypatch.setattr(server, "_wind_down", lambda connection: (wind_down(connection), stopping.set()))
    tls = ssl.create_default_context(cadata=market.server.authority.certificate.der)
    plain = socket.create_connection(("127.0.0.1", httpx.URL(market.server.address).port), timeout=10)
    with tls.wrap_socket(plain, server_hostname="localhost") as upload, ThreadPoolExecutor() as pool:
        upload.sendall(b"POST /v1/challenge HTTP/1.1\r\nHost: a\r\nContent-Length: 500\r\n\r\n{")
        answer = pool.submit(market.trader.submit, SELL, 1)
        assert waiting.wait(10)
        market.server.stop()
        assert answer.result().version == 1
        with suppress(ConnectionError, ssl.SSLError):
            assert upload.recv(100) == b""
    assert [record for record in caplog.records if record.levelname == "ERROR"] == []
    with pytest.raises(UserError, match=r"cannot be reached \([^\d\[]+\)"):
        market.trader.call(ListOffers())


@pytest.mark.parametrize(
    "host", ["127.0.0.300:8443", "a..b", "a b", "me@a", "[::g]", "a:99999", "a:0", "xn--", ":1", "a/b"]
)
def test_an_unusable_address_is_refused(host):
    with pytest.raises(UserError, match="not an exchange's address"):
        checked_address(f"https://{host}")


@pytest.mark.parametrize("host", ["127.0.0.1:8443", "[::1]:8443", "bursă.example", "desk-1"])
def test_a_usable_address_is_taken(host):
    assert checked_address(f" https://{host}/") == f"https://{host}"


def test_amounts_are_written_without_an_exponent():
    answer = {"free": Decimal("0E-10"), "note": "1E+5", "parts": (Decimal("3E-9"), Decimal("1.50"))}
    assert json.loads(encoded_answer(None, answer, PROTOCOL)) == {
        "free": "0.0000000000",
        "note": "1E+5",
        "parts": ["0.000000003", "1.50"],
    }


def test_headers_without_end_are_hung_up_on(market):
    tls = ssl.create_default_context(cadata=market.server.authority.certificate.der)
    plain = socket.create_connection(("127.0.0.1", httpx.URL(market.server.address).port), timeout=10)
    with tls.wrap_socket(plain, server_hostname="localhost") as link, suppress(ConnectionError, ssl.SSLError):
        link.sendall(b"GET /v1/exchange HTTP/1.1\r\nHost: " + b"a" * 70_000)
        assert link.recv(100) == b""
    assert market.trader.call(ListOffers()) == []

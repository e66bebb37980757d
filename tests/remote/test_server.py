import json
import logging
import os
import socket
import ssl
import threading
from contextlib import closing, suppress
from dataclasses import replace
from datetime import timedelta

import httpx
import pytest
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

import terminal
from terminal.auth.certificates import Role
from terminal.auth.keys import Purpose
from terminal.desk import credentials, receipts
from terminal.errors import UserError
from terminal.exchange.api.catalogue import REQUESTS
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.interface import Refusal, Unreachable, name_of
from terminal.exchange.api.trail import ListAudit, ListLog
from terminal.exchange.embedded.service import EmbeddedExchange
from terminal.market.problems import Problem, Rule
from terminal.remote.client import RemoteExchange
from terminal.remote.limits import Allowance, Limits
from terminal.text import Message
from tests.remote.plain_http import encoded, sign_in
from tests.support.market import DAY, EIC, PIN, accepted, offer, send

SELL = offer((12, "0", "5"))


def test_the_api_works_as_it_is_documented(market, http):
    sign_in(http, market.trader.signer)
    document = market.trader.document_of(SELL, 1)
    signature = market.trader.signer.sign(Purpose.OFFER, document)
    body = {
        "document": encoded(document),
        "signature": encoded(signature),
        "command_id": "mine",
        "unknown": 1,
    }
    assert [http.post("submit-offer", json=body).json()["version"] for _ in range(2)] == [1, 1]
    assert http.post("list-offers", json={"day": "2026-06-18"}).json()[0]["energy"] == "5.0"
    refused = http.post("cancel-offers", json={"day": "2026-06-01", "side": "sell"})
    assert (refused.status_code, refused.json()["rule"]) == (409, "gate-closed")
    assert {f"/v1/{name_of(kind)}" for kind in REQUESTS} < set(http.get("openapi.json").json()["paths"])
    http.post("sign-out")
    assert http.post("list-offers").status_code == 401


def test_every_request_needs_a_sign_in(http):
    http.headers["Authorization"] = "Bearer guess"
    assert {http.post(name_of(kind), json={}).status_code for kind in REQUESTS} == {401}


@pytest.mark.parametrize(
    ("route", "body", "status"),
    [
        ("get-results", b"not json", 400),
        ("get-results", b'{"day": "tomorrow"}', 400),
        ("get-results", b'{"day": "0001-01-01"}', 409),
        ("get-offer", b'{"offer_id": 99999999999999999}', 409),
        ("reset-rehearsal", b'{"now": "2026-06-17T09:00:00"}', 409),
        ("define-block", b'{"definition": {"name": "a", "span": {"start": 9, "stop": 3}}}', 409),
        ("challenge", b'{"certificate": "AAAA"}', 409),
        ("file-objection", b" " * 70_000, 413),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_request_gets_a_reason(market, http, route, body, status):
    sign_in(http, market.trader.signer)
    reply = http.post(route, content=body)
    assert (reply.status_code, reply.json()["text"][-1]) == (status, ".")


def test_a_flood_is_refused_with_a_time_to_wait_and_others_are_served(market, http):
    market.server.stop()
    market.server.start(burst=20, per_second=0.01)
    sign_in(http, market.trader.signer)
    replies = [http.post("get-overview") for _ in range(25)]
    assert (replies[10].status_code, replies[-1].status_code) == (200, 429)
    assert int(replies[-1].headers["Retry-After"]) > 0
    assert market.operator.call(GetOverview()).role == "operator"


def test_the_allowance_refills_and_counts_large_requests_as_several():
    now = 0.0
    allowance = Allowance(Limits(burst=10, per_second=1, bytes_a_request=100), lambda: now)
    assert [allowance.spend("a", 400) for _ in range(3)] == [0, 0, 5]
    now = 5.0
    assert allowance.spend("a", 400) == 0


def test_another_exchanges_server_is_not_trusted(market, open_market):
    other = open_market()
    remote = RemoteExchange(other.server.address, market.server.authority.certificate.der)
    with closing(remote), pytest.raises(Unreachable, match="not your exchange"):
        remote.challenge(market.trader.signer.certificate.der)
    assert [entry for entry in other.operator.call(ListLog()) if entry.severity != "info"] == []


def test_a_participants_certificate_cannot_pose_as_the_server(market, tmp_path):
    pair = market.trader.signer
    pem = x509.load_der_x509_certificate(pair.certificate.der).public_bytes(Encoding.PEM)
    (path := tmp_path / "impostor.pem").write_bytes(
        pair.key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()) + pem
    )
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(path)

    def answer(listener):
        with listener.accept()[0] as connection, suppress(OSError):
            tls.wrap_socket(connection, server_side=True).close()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        (thread := threading.Thread(target=answer, args=[listener])).start()
        remote = RemoteExchange(
            f"https://127.0.0.1:{listener.getsockname()[1]}", market.server.authority.certificate.der
        )
        with closing(remote), pytest.raises(Unreachable, match="not your exchange"):
            remote.challenge(b"")
        thread.join()


def test_the_client_says_when_the_server_is_away_and_signs_in_again_when_it_is_back(market):
    command = market.trader.signed(market.trader.document_of(SELL, 1))
    market.server.stop()
    with pytest.raises(Unreachable, match="cannot be reached"):
        market.trader.send(command)
    market.server.start()
    assert market.trader.send(command).version == 1


@pytest.mark.parametrize("lost", [1, 4])
def test_a_command_whose_reply_is_lost_takes_effect_once(market, monkeypatch, lost):
    command, real, losses = (
        market.trader.signed(market.trader.document_of(SELL, 1)),
        httpx.Client.request,
        [0] * lost,
    )

    def lose_replies(*args, **options):
        reply = real(*args, **options)
        if losses:
            losses.pop()
            raise httpx.ReadError("connection reset")
        return reply

    monkeypatch.setattr(httpx.Client, "request", lose_replies)
    if lost > 1:
        with pytest.raises(Unreachable, match="not known whether"):
            market.trader.send(command)
    assert market.trader.send(command).version == 1
    assert len(market.trader.call(ListOffers())) == 1


def test_an_offer_that_arrived_before_the_gate_counts_though_it_is_handled_after(open_market, monkeypatch):
    market, real = open_market(practice=False, rate="5"), EmbeddedExchange._commit
    command = market.trader.signed(market.trader.document_of(SELL, 1))

    def handle_late(*args):
        market.wall.now = market.at("12:00:05")
        return real(*args)

    market.wall.now = market.at("11:59:59")
    monkeypatch.setattr(EmbeddedExchange, "_commit", handle_late)
    assert market.trader.send(command).receipt.verified().received == market.at("11:59:59")
    assert not send(market.trader, SELL).valid


def test_a_gate_waits_for_the_only_offer_and_is_not_extended_for_an_empty_book(open_market, monkeypatch):
    market, real = open_market("md", practice=False), EmbeddedExchange._commit
    command = market.trader.signed(market.trader.document_of(SELL, 1))

    def handle_late(exchange, *args):
        market.wall.now = market.at("12:00:05")
        exchange.run_due_gates()
        return real(exchange, *args)

    market.wall.now = market.at("11:59:59")
    monkeypatch.setattr(EmbeddedExchange, "_commit", handle_late)
    assert market.trader.send(command).valid
    assert not send(market.trader, SELL).valid


def test_a_check_leaves_its_command_id_free_for_the_offer(market):
    command = market.trader.signed(market.trader.document_of(SELL, 1))
    assert market.trader.send(replace(command, check_only=True)).valid
    assert market.trader.send(command).receipt
    assert len(market.trader.call(ListOffers())) == 1


def test_a_receipt_proves_offline_what_was_sent_and_shows_any_change(market, open_market):
    answer = accepted(market.trader, SELL)
    market.server.stop()
    path = market.trader.files.receipt_path(answer.receipt)
    said = receipts.verify_receipt(market.home, kept := receipts.read_receipt(path))
    assert (said.offer, said.version, said.received, said.participant) == (SELL.key, 1, market.wall.now, EIC)
    for forged in (
        replace(kept, document=kept.document.replace(b"5.0", b"9.0")),
        replace(
            kept, receipt=replace(kept.receipt, statement=kept.receipt.statement.replace("06:00", "05:00"))
        ),
    ):
        with pytest.raises(UserError, match=r"altered|not the one"):
            receipts.verify_receipt(market.home, forged)
    stranger = open_market().home
    with pytest.raises(UserError, match="not known here"):
        receipts.verify_receipt(stranger, kept)
    assert receipts.verify_receipt(stranger, kept, market.server.authority.certificate.fingerprint) == said


def test_a_warning_from_a_client_stays_harmless_text(market):
    warning = Problem(Rule.WRONG_DAY, Message("{a.__class__} {a:>999999999} {b}", {"a": "x"}))
    market.trader.submit_file(market.trader.document_of(SELL, 1), (warning,))
    assert str(market.operator.call(ListAudit())[0].message).endswith("{a.__class__} {a:>999999999} ?")


def test_no_pin_key_or_token_reaches_a_log_or_the_store(market, http, caplog, capsys):
    caplog.set_level(logging.DEBUG)
    token = sign_in(http, market.trader.signer)
    http.post("get-offer", json={"offer_id": 5})
    credentials.issue_here(market.operator, EIC, "Ana", Role.TRADER, "her-own-pin")
    written = b"".join(path.read_bytes() for path in market.host.path.rglob("*") if path.is_file())
    written += (caplog.text + "".join(capsys.readouterr()) + repr(market.trader)).encode()
    assert not any(secret in written for secret in (token.encode(), b"her-own-pin", b"PRIVATE KEY"))


def test_renewal_replaces_the_key_and_ends_the_old_certificate(market):
    old = market.trader.signer.certificate
    assert credentials.expiry_warning(market.trader) is None
    market.wall.now = old.valid_until - timedelta(days=29)
    assert "expires on" in str(credentials.expiry_warning(market.trader))
    new = credentials.renew(market.trader, PIN)
    assert (new.holder, new.valid_until > old.valid_until, old in market.home.wallet.certificates()) == (
        "Solar",
        True,
        False,
    )
    with pytest.raises(Refusal, match="revoked"):
        market.trader.call(GetOverview())
    assert market.sign_in(new).eic == EIC


def test_the_public_client_trades_with_one_file_and_a_pin(market, tmp_path):
    path, receipt = tmp_path / "ana.pzu", tmp_path / "receipt.json"
    credentials.invite(market.operator, EIC, "Ana", Role.TRADER, "1357", market.server.address, path)
    assert os.name != "posix" or path.stat().st_mode & 0o077 == 0
    with pytest.raises(terminal.UserError, match="Wrong PIN"):
        terminal.Client(path, "0000")
    with terminal.Client(path, "1357") as client:
        assert client.submit(b"junk")["problems"][0]["rule"] == "malformed"
        assert client.submit(market.trader.document_of(SELL, 1))["valid"]
        assert client.cancel(DAY, "sell")[0]["status"] == "cancelled"
        assert client.submit(market.trader.document_of(SELL, 2), receipt=receipt)["version"] == 2
        assert client.prices(DAY) == []
        market.go_to("results")
        (trade,) = client.trades(DAY)
        assert client.object_to(trade["id"], "Why?")["status"] == "open"
        assert json.dumps([client.offers(DAY), client.prices(DAY)])
    assert receipts.read_receipt(receipt).verified().user == "Ana"


def test_the_public_surface_is_small_and_named():
    clearing = {
        "Book",
        "BrokenBook",
        "Clearing",
        "ClearingFailed",
        "Constraint",
        "FlowBasedRegion",
        "Link",
        "Order",
        "Side",
        "clear",
        "read_book",
    }
    tables = {"CheckedOffer", "backtest", "make_offer", "plan_battery", "read_offer", "read_prices"}
    assert {name for name in terminal.__all__ if getattr(terminal, name)} == clearing | tables | {
        "Client",
        "UserError",
    }

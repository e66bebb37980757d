"""Fetching from sites that cut, ban and refuse. The tests start every site and proxy, on loopback."""

import logging
import os
import select
import socket
import ssl
import threading
from contextlib import ExitStack
from dataclasses import fields
from datetime import UTC, date, datetime, timedelta
from email.utils import format_datetime
from http.server import ThreadingHTTPServer
from ipaddress import ip_address
from urllib.parse import parse_qsl, urlsplit

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from terminal.errors import UserError
from terminal.feeds.bans import LONGEST_BAN
from terminal.feeds.faults import Cause
from terminal.feeds.fetching import (
    ImbalanceFeed,
    PriceFeed,
    fetch_imbalance_prices,
    fetch_prices,
    fetch_rates,
)
from terminal.feeds.settings import FeedAddresses, Patience
from tests.feeds.samples import DAY, MD, RO, WEB_PAGE, acknowledgement, bnr, entsoe, series
from tests.feeds.test_fetching import TOKEN, Handler, causes
from tests.feeds.test_imbalance_files import balancing, flat, report, zipped

BRISK = Patience(seconds=20, pause=0)
MARCH = date(2026, 3, 1), date(2026, 3, 28)


class Proxy(Handler):
    def do_CONNECT(self):
        self.server.asked.append(self.path)
        if self.headers["Proxy-Authorization"] != "Basic YW5hOnNlY3JldA==":  # ana:secret
            self.answer(407, b"")
            return
        with socket.create_connection(("127.0.0.1", int(self.path.rpartition(":")[2]))) as site:
            self.wfile.write(b"HTTP/1.1 200 OK\r\n\r\n")
            other = {site: self.connection, self.connection: site}
            while (ready := select.select(list(other), [], [], 5)[0]) and (data := ready[0].recv(65536)):
                other[ready[0]].sendall(data)


class Waits(threading.Event):
    """A cancel that notes each pause, and lets none of them take time."""

    def __init__(self):
        super().__init__()
        self.seconds = []

    def wait(self, timeout=None):
        self.seconds.append(timeout)
        return self.is_set()


@pytest.fixture
def serve():
    with ExitStack() as running:

        def start(*replies, handler=Handler, tls=None):
            server = running.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), handler))
            if tls:
                server.socket = tls.wrap_socket(server.socket, server_side=True)
            server.replies, server.asked, server.cookies = list(replies), [], []
            root = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
            server.addresses = FeedAddresses(**{f.name: f"{root}/{f.name}" for f in fields(FeedAddresses)})
            threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
            running.callback(server.shutdown)
            return server

        yield start


def answer(status, body=b"", **headers):
    return lambda handler: handler.answer(status, body, **headers)


def pause(status, retry_after):
    return answer(status, **{"Retry-After": retry_after})


def query_of(path):
    return dict(parse_qsl(urlsplit(path).query))


def days_asked(handler):
    query = query_of(handler.path)
    names = (
        ("periodStart", "periodEnd") if "periodStart" in query else ("timeInterval.from", "timeInterval.to")
    )
    start, end = (
        datetime.fromisoformat(t if "T" in t else f"{t[:8]}T{t[8:]}Z") for t in map(query.get, names)
    )
    return [RO.day(RO.date_of(start) + timedelta(n)) for n in range((end - start).days)]


def prices(site, first=DAY, last=DAY, **options):
    options = {"feed": PriceFeed.ENTSOE, "token": TOKEN, "patience": BRISK} | options
    return fetch_prices(site.addresses, RO, first, last, **options)


def imbalance(site, first=DAY, last=DAY, **options):
    options = {"feed": ImbalanceFeed.ENTSOE, "token": TOKEN, "patience": BRISK} | options
    return fetch_imbalance_prices(site.addresses, RO, first, last, **options)


def estimates(site, *days, **options):
    return imbalance(site, *days, feed=ImbalanceFeed.TRANSELECTRICA, token=None, **options)


def rates(site, first=DAY, last=DAY):
    return fetch_rates(site.addresses, RO, first, last, patience=BRISK)


def test_entsoe_is_asked_for_the_areas_imbalance_prices_and_a_partial_day_is_found(serve):
    site = serve(zipped(balancing(flat(5, hours=30))))
    fetched = imbalance(site, DAY, DAY + timedelta(2))
    assert ([day.is_whole for day in fetched.found], causes(fetched)) == ([True, False], [Cause.NO_DATA])
    assert [query_of(path) for path in site.asked] == [
        {
            "documentType": "A85",
            "controlArea_Domain": RO.zone_eic,
            "periodStart": "202603032300",
            "periodEnd": "202603062300",
            "securityToken": TOKEN,
        }
    ]


def test_transelectrica_is_asked_in_utc_and_never_gets_the_token(serve):
    site = serve(report([(1, 2), ("null", "null")]))
    (day,) = imbalance(site, feed=ImbalanceFeed.TRANSELECTRICA).found
    assert day.deficit[:2] == (2, None)
    assert site.asked == [
        "/transelectrica?timeInterval.from=2026-03-03T23:00:00.000Z"
        "&timeInterval.to=2026-03-04T23:00:00.000Z&pageInfo.pageSize=3000"
    ]


def test_a_feed_that_cannot_answer_is_not_asked(serve):
    site = serve(b"")
    with pytest.raises(UserError, match="only Romania's"):
        fetch_imbalance_prices(site.addresses, MD, DAY, DAY, feed=ImbalanceFeed.TRANSELECTRICA)
    with pytest.raises(UserError, match="token"):
        imbalance(site, token=None)
    assert site.asked == []


def test_a_reply_cut_at_100_series_loses_neither_days_nor_their_quarter_hours(serve):
    def cut(handler):
        every = [
            series({1: 5}, day.start.isoformat(), day.end.isoformat(), minutes, sequence=sequence)
            for minutes in (60, 15)
            for day in days_asked(handler)
            for sequence in (1, 2)
        ]
        handler.answer(200, entsoe(*every[:100]))

    site, steps = serve(cut), []
    fetched = prices(site, *MARCH, progress=lambda done, _: steps.append(done))
    assert ([day.minutes for day in fetched.found], steps) == ([15] * 28, [0, 14, 28])
    assert {query_of(path)["contract_MarketAgreement.type"] for path in site.asked} == {"A01"}


def cut_zip(handler):
    starts = [day.start + timedelta(hours=hour) for day in days_asked(handler) for hour in range(0, 24, 6)]
    handler.answer(200, zipped(*(balancing(flat(5, start=s, hours=6), name=s) for s in starts[:100])))


def refused_as_too_much(handler):
    if len(days_asked(handler)) > 7:
        handler.answer(400, acknowledgement("The amount of requested data exceeds allowed limit."))
    else:
        cut_zip(handler)


def first_page(handler):
    days = days_asked(handler)
    pairs = [(1, 2)] * 24 * len(days)
    handler.answer(200, report(pairs[:250], days[0].start, timedelta(hours=1), total=len(pairs)))


@pytest.mark.parametrize(
    ("fetch", "reply"), [(imbalance, cut_zip), (imbalance, refused_as_too_much), (estimates, first_page)]
)
def test_imbalance_prices_are_asked_for_in_smaller_runs_until_they_fit(serve, fetch, reply):
    assert [day.is_whole for day in fetch(serve(reply), *MARCH).found] == [True] * 28


def test_a_site_for_which_everything_is_too_much_is_given_up(serve):
    site = serve(answer(400, acknowledgement("The amount of requested data exceeds allowed limit.")))
    assert causes(imbalance(site, *MARCH)) == [Cause.TOO_LARGE] * 28
    assert len(site.asked) < 10


@pytest.mark.parametrize("fetch", [prices, imbalance])
@pytest.mark.parametrize(
    ("reply", "cause", "words"),
    [
        (answer(200, acknowledgement()), Cause.NO_DATA, "No matching data"),
        (answer(400, acknowledgement()), Cause.NO_DATA, "No matching data"),
        (answer(400, acknowledgement(f"{TOKEN} is not valid")), Cause.BAD_QUERY, "*** is not valid"),
        (answer(200, zipped(acknowledgement(f"{TOKEN} is not valid"))), Cause.BAD_QUERY, "*** is not valid"),
        (answer(400, acknowledgement("")), Cause.BAD_QUERY, "HTTP 400"),
        (answer(404, WEB_PAGE), Cause.BAD_QUERY, "HTTP 404"),
        (answer(302, Location=f"/?securityToken={TOKEN}"), Cause.MOVED, "elsewhere"),
    ],
)
def test_a_bad_query_is_told_from_no_data_without_the_token(serve, caplog, fetch, reply, cause, words):
    caplog.set_level(logging.DEBUG)
    (failure,) = fetch(serve(reply)).failures
    assert failure.cause is cause
    assert words in str(failure.message)
    assert TOKEN not in caplog.text + repr(failure)


@pytest.mark.parametrize("fetch", [estimates, rates, lambda site: prices(site, feed=PriceFeed.OPCOM)])
def test_an_empty_400_is_not_an_unpublished_day(serve, fetch):
    assert causes(fetch(serve(400))) == [Cause.BAD_QUERY]


def test_a_short_pause_is_sat_out(serve):
    site, waits = serve(pause(429, 7), pause(503, 30), report([(1, 2)])), Waits()
    fetched = estimates(site, cancel=waits)
    assert (len(fetched.found), fetched.retry_at, waits.seconds) == (1, None, [7, 30])


def test_a_cancel_ends_a_pause(serve):
    class Cancelling(threading.Event):
        def wait(self, timeout=None):
            self.set()

    site = serve(pause(429, 20))
    assert (estimates(site, cancel=Cancelling()).cancelled, len(site.asked)) == (True, 1)


@pytest.mark.parametrize(
    ("fetch", "reply", "seconds", "requests"),
    [
        (prices, 429, 600, 1),
        (rates, pause(429, "soon"), 600, 1),
        (imbalance, pause(429, 31), 31, 1),
        (estimates, pause(503, 3600), 3600, 1),
        (prices, pause(429, "9" * 400), LONGEST_BAN.total_seconds(), 1),
        (prices, pause(429, "Sun, 06 Nov 1994 08:49:37 GMT"), 0, 3),
    ],
)
def test_a_ban_ends_the_fetch_and_says_until_when(serve, fetch, reply, seconds, requests):
    site, before = serve(reply), datetime.now(UTC)
    fetched = fetch(site, DAY, DAY + timedelta(60))
    assert (set(causes(fetched)), len(site.asked)) == ({Cause.BANNED}, requests)
    assert before <= fetched.retry_at - timedelta(seconds=seconds) <= datetime.now(UTC)


def test_a_ban_until_a_date_keeps_what_came_before_it(serve):
    until = datetime.now(UTC).replace(microsecond=0) + timedelta(hours=2)
    site = serve(bnr({"2026-03-02": "5.1"}), pause(429, format_datetime(until, usegmt=True)))
    fetched = rates(site, DAY, DAY + timedelta(1))
    assert (len(fetched.found), causes(fetched), fetched.retry_at) == (1, [Cause.BANNED], until)


@pytest.fixture
def company_site(serve, tmp_path):
    """A site under a certificate that only a company's own store would hold."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=A company's proxy")
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, public, private = serialization.Encoding.PEM, tmp_path / "company.pem", tmp_path / "key.pem"
    public.write_bytes(certificate.public_bytes(pem))
    private.write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(public, private)
    site = serve(report([(1, 2)]), tls=tls)
    site.certificate = str(public)
    return site


def test_an_unknown_certificate_is_refused_until_it_is_trusted(company_site, monkeypatch):
    (failure,) = estimates(company_site).failures
    assert (failure.cause, company_site.asked) == (Cause.REFUSED, [])
    assert "does not trust" in str(failure.message)
    monkeypatch.setenv("SSL_CERT_FILE", company_site.certificate)
    assert len(estimates(company_site).found) == 1


def test_the_systems_proxy_is_used_and_its_refusal_is_named(serve, company_site, monkeypatch):
    proxy = serve(handler=Proxy)
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setattr("terminal.feeds.download.is_this_computer", lambda _: False)  # which skips any proxy
    monkeypatch.setenv("SSL_CERT_FILE", company_site.certificate)
    monkeypatch.setenv("HTTPS_PROXY", f"http://ana:secret@127.0.0.1:{proxy.server_port}")
    assert len(estimates(company_site).found) == 1
    monkeypatch.setenv("HTTPS_PROXY", f"http://ana:expired@127.0.0.1:{proxy.server_port}")
    (failure,) = estimates(company_site).failures
    assert (failure.cause, proxy.asked) == (Cause.REFUSED, [f"127.0.0.1:{company_site.server_port}"] * 2)
    assert "proxy refused" in str(failure.message)

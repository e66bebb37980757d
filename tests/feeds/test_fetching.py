"""Every request here goes to a server that the test starts on loopback."""

import logging
import threading
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from terminal.errors import UserError
from terminal.feeds import Cause, FeedAddresses, Patience, PriceFeed, fetch_prices, fetch_rates
from terminal.files import MAX_FILE_BYTES
from tests.feeds import samples
from tests.feeds.samples import DAY, MD, RO, bnm, bnr, entsoe, opcom_csv, series

TOKEN = "0f1e2d3c-made-up-token"
BRISK = Patience(seconds=20, retries=2, pause=0)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site = self.server
        site.asked.append(self.path)
        site.cookies.append(self.headers["Cookie"])
        reply = site.replies.pop(0) if len(site.replies) > 1 else site.replies[0]
        with suppress(OSError):
            if callable(reply):
                reply(self)
            else:
                self.answer(*((reply, b"") if isinstance(reply, int) else (200, reply)))

    def answer(self, status, body, **headers):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body), "Set-Cookie": "seen=1; Path=/"} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def site():
    """Gives its `replies` in turn, and the last one from then on."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.cookies, server.over = [], [], threading.Event()
        root = server.root = f"http://127.0.0.1:{server.server_port}"
        server.addresses = FeedAddresses(
            opcom=root + "/{day}/{month}/{year}/{language}?resolution={minutes}",
            entsoe=root + "/api",
            bnr_year=root + "/{year}.xml",
            bnr_recent=root + "/recent.xml",
            transelectrica=root + "/imbalance",
            bnm=root + "/?date={day}.{month}.{year}",
        )
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.over.set()
        server.shutdown()


def prices(site, replies, days=1, patience=BRISK, **options):
    site.replies = replies
    return fetch_prices(site.addresses, RO, DAY, DAY + timedelta(days - 1), patience=patience, **options)


def causes(fetched):
    return [failure.cause for failure in fetched.failures]


def drip(handler):
    handler.answer(200, b"", **{"Content-Length": 10**6})
    while not handler.server.over.wait(0.01):
        handler.wfile.write(b" ")


def test_the_days_that_arrive_are_kept_and_each_other_has_its_cause(site):
    last, steps = DAY + timedelta(5), []
    replies = [opcom_csv(), b"", samples.WEB_PAGE, 404, opcom_csv(), opcom_csv(last)]
    fetched = prices(site, replies, 6, progress=lambda *step: steps.append(step))
    assert [day.day for day in fetched.found] == [DAY, last]
    assert causes(fetched) == [Cause.EMPTY, Cause.WEB_PAGE, Cause.NO_DATA, Cause.NO_DATA]
    assert steps == [(done, 6) for done in range(7)]
    assert site.asked[0] == "/04/03/2026/ro?resolution=15"
    assert site.cookies == [None] * 6


def test_euros_come_from_the_english_file(site):
    assert prices(site, [opcom_csv(language="en")], currency="EUR").found[0].currency == "EUR"
    assert "/en?" in site.asked[0]


def test_a_passing_fault_is_retried(site):
    def broken_off(handler):
        handler.answer(200, opcom_csv()[:500], **{"Content-Length": 9999})

    assert len(prices(site, [503, broken_off, opcom_csv()]).found) == 1


@pytest.mark.parametrize(
    ("status", "cause", "requests"), [(500, Cause.SERVER_ERROR, 9), (403, Cause.REFUSED, 1)]
)
def test_a_failing_site_is_not_asked_for_every_day(site, status, cause, requests):
    assert causes(prices(site, [status], 30)) == [cause] * 30
    assert len(site.asked) == requests


def test_a_reply_that_never_ends_times_out(site):
    assert causes(prices(site, [drip], patience=Patience(seconds=0.2, retries=0))) == [Cause.TIMED_OUT]


def test_a_huge_reply_is_dropped(site):
    assert causes(prices(site, [b" " * (MAX_FILE_BYTES + 1)])) == [Cause.TOO_LARGE]


def test_a_cancel_stops_a_reply_midway_and_keeps_what_came(site):
    cancel = threading.Event()
    fetched = prices(site, [opcom_csv(), lambda handler: (cancel.set(), drip(handler))], 4, cancel=cancel)
    assert (len(fetched.found), causes(fetched), fetched.cancelled) == (1, [Cause.CANCELLED] * 3, True)
    assert len(site.asked) == 2


def test_nothing_is_asked_after_a_cancel(site):
    cancel = threading.Event()
    cancel.set()
    assert prices(site, [opcom_csv()], cancel=cancel).cancelled
    assert site.asked == []


def test_a_redirect_is_followed_only_within_the_site(site):
    def to(address):
        return lambda handler: handler.answer(302, b"", Location=address)

    assert len(prices(site, [to("/new"), opcom_csv()]).found) == 1
    assert causes(prices(site, [to(site.root.replace("127.0.0.1", "localhost"))])) == [Cause.MOVED]
    assert (len(site.asked), set(site.cookies)) == (3, {None})


def test_entsoe_is_asked_for_the_zone_and_the_days_in_utc(site):
    reply = entsoe(series({1: 5}, end="2026-03-05T11:00Z"))
    fetched = prices(site, [reply], 3, feed=PriceFeed.ENTSOE, token=TOKEN)
    assert (len(fetched.found), causes(fetched)) == (1, [Cause.INCOMPLETE, Cause.NO_DATA])
    (query,) = (parse_qs(urlsplit(path).query) for path in site.asked)
    assert (query["periodStart"], query["periodEnd"]) == (["202603032300"], ["202603062300"])
    assert (query["in_Domain"], query["securityToken"]) == ([RO.zone_eic], [TOKEN])


@pytest.mark.parametrize(
    "reply", [samples.acknowledgement(f"No data for {TOKEN}"), 401, 500], ids=["echo", "401", "500"]
)
def test_the_token_is_in_no_message_and_no_log(site, caplog, reply):
    caplog.set_level(logging.DEBUG)
    fetched = prices(site, [reply], feed=PriceFeed.ENTSOE, token=TOKEN)
    assert fetched.failures
    assert "/api" in caplog.text
    assert TOKEN not in caplog.text + repr(fetched)


def test_entsoe_is_not_asked_without_a_token(site):
    with pytest.raises(UserError, match="token"):
        prices(site, [b""], feed=PriceFeed.ENTSOE)


def test_romanias_rates_come_by_year_and_then_from_the_recent_file(site):
    site.replies = [bnr({"2026-04-08": "5.2"}), bnr({"2026-04-09": "5.0937"})]
    fetched = fetch_rates(site.addresses, RO, date(2026, 4, 10), date(2026, 4, 16), patience=BRISK)
    assert [str(rate.rate) for rate in fetched.found] == ["5.2000", "5.0937"]
    assert [(failure.day, failure.cause) for failure in fetched.failures] == [
        (date(2026, 4, 14), Cause.NO_DATA)
    ]
    assert site.asked == ["/2026.xml", "/recent.xml"]


def test_moldovas_rates_come_day_by_day(site):
    site.replies = [bnm("02.03.2026", "20.1"), bnm("03.03.2026", None)]
    fetched = fetch_rates(site.addresses, MD, DAY, date(2026, 3, 5), patience=BRISK)
    assert (len(fetched.found), causes(fetched)) == (1, [Cause.NO_DATA])
    assert site.asked == ["/?date=02.03.2026", "/?date=03.03.2026"]


@pytest.mark.parametrize(
    "address", ["", "http://example.invalid/", "file:///x", "https://[", "https://a/{x}"]
)
def test_an_unusable_address_is_found_without_asking_it(address):
    FeedAddresses().check()
    with pytest.raises(UserError, match="Correct the setting"):
        replace(FeedAddresses(), entsoe=address).check()

"""OPCOM, the bank and the TSO on loopback. Each has only what it would have published by the wall clock."""

import threading
from contextlib import contextmanager
from dataclasses import asdict
from datetime import date, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from unittest.mock import patch
from urllib.parse import parse_qs, urlsplit

from terminal.feeds import FeedAddresses
from tests.feeds.samples import RO, bnr, opcom_csv
from tests.feeds.test_imbalance_files import report
from tests.support.live import moment

RATE, SURPLUS, DEFICIT = "5.1000", "100", "1500"


class _Publisher(BaseHTTPRequestHandler):
    def do_GET(self):
        site, address = self.server, urlsplit(self.path)
        site.asked.append(address.path)
        kind, now = address.path.split("/")[1], site.clock()
        status, body, headers = site.faults.get(kind) or (200, getattr(self, kind)(address, now), {})
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def opcom(self, address, now):
        day = date.fromisoformat(address.path.split("/")[2])
        is_out = now >= moment(day - timedelta(1), "13:05") + self.server.delay
        return opcom_csv(day, RO.day(day).count(15)) if is_out else b""

    def book(self, address, now):
        return self.server.books.get(date.fromisoformat(address.path.split("/")[2]), b"")

    def bank(self, address, now):
        return bnr({RO.date_of(now) - timedelta(back): RATE for back in range(1, 40)})

    def tso(self, address, now):
        start, end = (
            datetime.fromisoformat(parse_qs(address.query)[f"timeInterval.{e}"][0]) for e in ("from", "to")
        )
        return report([(SURPLUS, DEFICIT)] * ((min(end, now) - start) // timedelta(minutes=15)), start)

    def log_message(self, *_):
        pass


@contextmanager
def publishers(clock):
    few_days = patch("terminal.desk.live.catching_up._RECENT_DAYS", 3)  # more would only cost time
    with few_days, ThreadingHTTPServer(("127.0.0.1", 0), _Publisher) as site:
        site.clock, site.asked, site.faults, site.delay = clock, [], {}, timedelta(0)
        site.books = {}
        root = f"http://127.0.0.1:{site.server_port}"
        site.addresses = FeedAddresses(
            opcom=root + "/opcom/{year}-{month}-{day}",
            opcom_book=root + "/book/{year}-{month}-{day}",
            entsoe=root + "/entsoe",
            bnr_year=root + "/bank/{year}",
            bnr_recent=root + "/bank/recent",
            bnm=root + "/bank/md",
            transelectrica=root + "/tso",
        )
        site.settings = asdict(site.addresses)
        threading.Thread(target=site.serve_forever, args=(0.01,), daemon=True).start()
        yield site
        site.shutdown()

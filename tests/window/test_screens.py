import csv
import shutil
import subprocess
import zipfile
from dataclasses import fields
from datetime import timedelta
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QMenu

from terminal.desk.offers.sample import sample_offer
from terminal.desk.reports.columns import Report
from terminal.exchange.api.day_ahead.gates import NoticeCode, PostNotice
from terminal.exchange.api.day_ahead.offers import CancelOffers
from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.exchange.api.files import GetFile
from terminal.exchange.api.objections import DecideObjection, FileObjection
from terminal.exchange.api.participants import RevokeCertificate
from terminal.feeds import FeedAddresses
from terminal.market.offer import Side
from terminal.text import tr
from terminal.views.widgets.pdf import report_pdf
from tests.support.market import DAY, PIN, RO, accepted, offer
from tests.support.user import cells, records

HOSTILE = '=HYPERLINK("x") <b>&amp;'


@pytest.fixture
def traded(market):
    accepted(market.trader, sample_offer(RO, DAY))
    market.go_to("results")
    return market.trader.call(FileObjection(market.trader.call(ListConfirmations(DAY))[0].id, HOSTILE))


def test_a_list_sorts_numbers_as_numbers_filters_and_copies(traded, user):
    user.menu("Trade confirmations")
    table = user.tab.table
    table.sortByColumn(2, Qt.SortOrder.DescendingOrder)
    quantities = [Decimal(row["Quantity"]) for row in records(table)]
    assert quantities == sorted(quantities, reverse=True) != sorted(quantities, key=str, reverse=True)
    user.fill("Search", "awaiting SQB")
    user.click_cell(table, 0)
    user.press("Ctrl+C")
    header, row = QApplication.clipboard().text().splitlines()
    assert dict(zip(header.split("\t"), row.split("\t"), strict=True))["Confirmation"] == traded.confirmation


def test_lists_and_the_days_files_are_saved_and_users_text_stays_text(traded, user, tmp_path):
    user.menu("Objections")
    assert records(user.tab.table)[0]["Reason"] == HOSTILE
    for item, name in (("CSV…", "list.csv"), ("Workbook (xlsx)…", "list.xlsx")):
        user.menu(item)
        user.pick_file(tmp_path / name)
    rows = list(csv.reader((tmp_path / "list.csv").read_text("utf-8-sig").splitlines()))
    assert (rows[1][3], "(simulated)" in rows[-1][0]) == ("'" + HOSTILE, True)
    assert b"<f>" not in zipfile.ZipFile(tmp_path / "list.xlsx").read("xl/worksheets/sheet1.xml")

    (folder := tmp_path / "out").mkdir()
    user.menu("Download")
    user.click("Save all of the day…")
    user.pick_file(folder)
    assert {path.suffix for path in folder.iterdir()} == {".xml", ".csv", ".xlsx", ".pdf"}


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler's pdftotext is not installed")
def test_users_text_stays_text_in_a_pdf(qapp):
    pdf = report_pdf(
        Report(
            "Note <i>", ["Name"], [["Ș <b>x</b>"]], heading=["<br> & co"], totals=[("Net", Decimal("-1.50"))]
        )
    )
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()
    assert all(part in " ".join(text.split()) for part in ("Note <i>", "Ș <b>x</b>", "<br> & co", "-1.50"))


def test_notices_and_answers_arrive_as_they_happen_and_as_plain_text(traded, user, market):
    market.operator.call(PostNotice(DAY, NoticeCode.GENERAL, HOSTILE))
    user.until(lambda: HOSTILE in user.news())
    assert {label.textFormat() for label in user.window.status.findChildren(QLabel)} == {
        Qt.TextFormat.PlainText
    }
    market.operator.call(DecideObjection(traded.id, False, "It stands"))
    user.until(lambda: "It stands" in user.news())
    user.open_news()
    assert records(user.tab.table)[0]["Status"] == "Rejected"


def test_a_near_gate_warns_of_no_offer_and_of_an_unsent_draft(start, open_market):
    market = open_market(practice=False, rate="5")
    user = start(market.home).sign_in()
    assert "you have no offer" not in user.words()
    market.wall.now = market.at("11:20")
    user.until(lambda: "closes in 40 min, and you have no offer" in user.words())
    user.menu("Open the sample offer")
    user.until(lambda: "a draft that is not submitted" in user.words())
    user.click("Submit…")
    assert "Tomorrow, Thursday 18 June" in user.words()
    user.click("Submit")
    assert "Submitted as version 1" in user.words()
    user.until(lambda: "40 min, and" not in user.words())


def test_the_practice_clock_asks_before_leaving_a_draft_behind(user):
    user.click("Open the sample offer")
    user.click("Skip to 12:00")
    assert "miss the auction" in user.front.text()
    user.press("Escape")
    user.menu("Bilateral auctions")
    user.click_cell(user.tab.table, 0)
    user.click("Move the clock to its session")
    assert "miss the auction" in user.front.text()
    user.press("Escape")
    user.menu("Move the clock to…")
    user.fill("Delivery day", "2026-06-17")
    user.choose("Gate", "A time")
    user.fill("Time", "9:70\n")
    assert "Time (CET): Type a time from 00:00 to 23:59" in user.words()
    user.fill("Time", "09:40\n")
    assert "09:40 CET" in user.window.header.clock.text()


def test_a_stale_practice_clock_can_be_brought_to_today(start, open_market):
    market = open_market("md")
    market.wall.now += timedelta(days=2)
    user = start(market.home).sign_in()
    user.click("Bring the clock to today")
    assert "Tomorrow, Saturday 20 June" in user.words()


def test_a_cancelled_offer_is_revived_as_the_next_version(user, market):
    accepted(market.trader, offer((1, "5", "1")))
    market.trader.call(CancelOffers(DAY, Side.SELL))
    user.menu("Sell offers")
    user.click_cell(user.tab.table, 0)
    assert cells(user.tab.bids) == [["1", "00:00–01:00", "5.00", "1.0"]]
    user.click("Revive")
    user.click("Submit")
    user.choose("Versions", "Latest")
    assert [(row["Version"], row["Status"]) for row in records(user.tab.table)] == [("2", "Active")]


def test_language_and_romanian_time_change_at_once_and_keep_the_tabs(user, market):
    user.menu("Gates")
    user.menu("Show Romanian time beside CET")
    assert cells(user.tab.table)[3][3:5] == ["2026-06-17 12:00", "2026-06-17 13:00"]
    user.menu("Română")
    assert str(user.tab.title) == tr("Gates") != "Gates"
    assert (market.home.preferences().language, market.home.preferences().local_time) == ("ro", True)


def test_the_pin_is_remembered_only_on_request(start, market, memory_keyring):
    user = start(market.home).sign_in()
    assert memory_keyring.secrets == {}
    user.menu("Sign out")
    user.click("Remember the PIN")
    user.sign_in().menu("Sign out")
    assert (list(memory_keyring.secrets.values()), user.field("PIN").text()) == ([PIN], PIN)
    user.click("Remember the PIN")
    user.sign_in()
    assert memory_keyring.secrets == {}


def test_a_revoked_certificate_is_refused_by_name(start, market):
    market.operator.call(RevokeCertificate(market.trader.signer.certificate.serial, "lost"))
    assert "The certificate of Solar was revoked" in start(market.home).sign_in().words()


def test_imported_prices_keep_their_label_and_feed_a_backtest(traded, user, market, tmp_path):
    (path := tmp_path / "prices.csv").write_bytes(market.trader.call(GetFile(DAY, f"prices_{DAY}.csv")))
    user.menu("Price history")
    user.click("Import files…")
    user.pick_file(path)
    user.press("Escape")
    assert (user.tab.source.currentText(), records(user.tab.table)[0]["Source"]) == (
        "Imported files (simulated)",
        "Simulated",
    )
    assert user.tab.heat_map.cells.rowCount() == 1
    user.menu("Backtest")
    assert "no prices" in user.tab.table.empty
    user.choose("Prices", "Imported files")
    energy = sum(trade.energy for trade in market.trader.call(ListConfirmations(DAY)))
    assert Decimal(cells(user.tab.totals)[0][1]) == energy


def test_prices_are_fetched_on_request_from_the_address_that_is_set(traded, user, market):
    replies = {"18": market.trader.call(GetFile(DAY, f"prices_{DAY}.csv")), "17": b"<html>Maintenance</html>"}

    class Publisher(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(replies[self.path[1:]])

    with HTTPServer(("127.0.0.1", 0), Publisher) as server:
        Thread(target=server.serve_forever).start()
        try:
            user.menu("Price history")
            user.click("Addresses…")
            for field in user.front.findChildren(
                QLineEdit
            ):  # all of them, so that nothing can leave loopback
                field.setText(f"http://127.0.0.1:{server.server_port}/{{day}}")
            user.click("Save")
            assert len(user.window.workspace.preferences.feed_addresses) == len(fields(FeedAddresses))
            user.click("Fetch…")
            user.field("First day").set_day(DAY - timedelta(1))
            user.field("Last day").set_day(DAY)
            user.click("Fetch")
        finally:
            server.shutdown()
    outcome = user.front.outcome.toPlainText()
    assert ("Days of prices kept: 1" in outcome, "2026-06-17: " in outcome, user.front.progress.value()) == (
        True,
        True,
        2,
    )


@pytest.mark.parametrize("code", ["ro", "md"])
def test_no_key_of_the_editor_is_also_a_menus(open_market, start, code):
    user = start(open_market(code).home).sign_in()
    user.menu("Open the sample offer")
    # A set, since one command may stand in two menus, as hibernating does in Romania.
    in_menus = {item for menu in user.window.menuBar().findChildren(QMenu) for item in menu.actions()}
    taken = [key.toString() for item in in_menus for key in item.shortcuts()]
    own = {key.toString() for item in user.tab.findChildren(QAction) for key in item.shortcuts()}
    assert len(taken) == len(set(taken)) > 3
    assert own & set(taken) == set()

"""Priority production, the public reports and a suspension, in the window of a practice exchange."""

import os
from datetime import date

import pytest
from PySide6.QtWidgets import QMenu

from terminal.desk.preferences import Preferences
from terminal.exchange.api.clock import AdvanceClock
from terminal.exchange.api.priority import GetPriorityNote
from terminal.market.timetable import Milestone
from terminal.shipped import set_language
from terminal.text import tr
from tests.support.imbalance import register
from tests.support.market import accepted, offer
from tests.support.user import records
from tests.window.test_tour import Tour

LAST_DAY = date(2026, 6, 30)


@pytest.fixture(params=["en", "ro"] if os.environ.get("PZU_SCREENSHOTS") else ["en"])
def market(request, open_market):
    market = open_market("md", LAST_DAY)
    market.language = request.param
    set_language(request.param)
    market.home.save_preferences(
        Preferences(request.param, theme="dark" if request.param == "ro" else "light")
    )
    return market


def test_a_producer_and_supplier_gets_her_note_and_reads_the_reports(user, market, tmp_path):
    def look(name):
        user.look(f"priority-{market.language}-{name}")

    user.click(tr("Priority energy"))
    user.click(tr("Register a producer…"))
    for name, text in ((tr("Plant"), "South park"), (tr("Capacity"), "12"), (tr("Tariff"), "2600.001")):
        user.fill(name, text)
    user.click(tr("Save"))
    assert tr("The tariff") in user.words()
    user.fill(tr("Tariff"), "2600\n")
    assert [row[tr("Plant")] for row in records(user.tab.table)] == ["South park"]
    user.click_tab(tr("Suppliers' shares"))
    user.click(tr("Report deliveries…"))
    user.fill("2026-04", "40.000\t42000\n")
    assert "2026-04: " in user.words()
    user.fill("2026-04", "40000")
    look("deliveries")
    user.click(tr("Send"))
    assert user.tab.figures.values()[tr("Your share")].startswith("2")
    look("shares")
    user.click_tab(tr("Consumers' switches"))
    user.click(tr("Record a switch…"))
    user.fill(tr("Consumer"), "Mill")
    user.fill(tr("History"), "900\n")
    assert [row[tr("Consumer")] for row in records(user.tab.table)] == ["Mill"]

    accepted(market.trader, offer(*((hour, "0", "8") for hour in range(9, 18)), day=LAST_DAY))
    market.trader.call(AdvanceClock(Milestone.OPEN, date(2026, 7, 2)))
    user.until(lambda: user.window.workspace.today.month == 7)
    user.click_tab(tr("Priority note"))
    note = market.trader.call(GetPriorityNote(LAST_DAY)).note
    assert [line.part for line in note.lines] == ["producer", "supplier"]
    assert [row[tr("Role")] for row in records(user.tab.table)] == [tr("Producer"), tr("Supplier")]
    look("note")
    user.menu(tr("PDF…"))
    user.pick_file(pdf := tmp_path / "note.pdf")
    assert pdf.read_bytes().startswith(b"%PDF")
    user.choose(tr("Show"), tr("Production by hour"))
    assert user.tab.table.list.rowCount() == 30 * 24
    assert user.tab.report(".pdf").totals[0][1] == sum(line.amount for line in note.lines)
    look("hours")

    user.click_tab(tr("Priority register"))
    user.click(tr("Be the central supplier"))
    assert len(records(user.tab.table)) == 5
    look("register")
    user.menu(tr("Small producers"))
    look("small")
    user.click(tr("Draft the offer"))
    assert type(user.tab).__name__ == "OfferEditor"

    user.click(tr("Reports"))
    user.tab.show_day(LAST_DAY)
    for part in ("Offers and reserves", "Activated energy", "Imbalances"):
        user.choose(tr("Part"), tr(part))
        assert user.tab.table.list.rowCount() == 24
        look(f"system-{part[:5]}")
    user.click_tab(tr("Market report"))
    assert user.tab.table.hint() == tr("This report is not published yet.")


def test_the_operator_reads_the_named_report_and_suspends_and_resumes_markets(start, market):
    market.go_to("results")
    user = start(market.home).sign_in("Operator")
    user.menu(tr("Market report"))
    user.tab.show_day(LAST_DAY)
    user.settle()
    assert records(user.tab.shares["sell"])[0][tr("Seller")].startswith("Simulated")
    user.look(f"priority-{market.language}-market")
    user.menu(tr("Suspensions"))
    user.click(tr("Suspend markets…"))
    user.fill(tr("Decision"), "No. 7\tA fuel shortage")
    user.click(tr("Intraday"))
    user.look(f"suspension-{market.language}-form")
    user.click(tr("Suspend markets"))
    assert len(records(user.tab.table)) == 3
    assert user.window.header.suspension.isVisible()
    user.look(f"suspension-{market.language}")
    user.click(tr("Resume markets…"))
    user.fill(tr("Decision"), "No. 8\n")
    assert {row[tr("Status")] for row in records(user.tab.table)} == {tr("Resumed")}
    assert not user.window.header.suspension.isVisible()


def test_the_tso_has_every_screen_and_a_plain_trader_only_the_public_ones(start, open_market):
    market = open_market("md", practice=False)
    tso = market.colleague("Dispatcher", "tso", None)
    register(market, tso, market.trader, "trader")
    titles = [
        "Priority register",
        "Suppliers' shares",
        "Consumers' switches",
        "Small producers",
        "Priority note",
    ]
    user = start(market.home).sign_in()
    offered = {item.text() for menu in user.window.menuBar().findChildren(QMenu) for item in menu.actions()}
    assert offered & {*titles, "Tenders", "Market report"} == {"Tenders", "Market report"}
    user.quit()

    user = start(market.home).sign_in("TSO")
    tour = Tour(user, "tso")
    for title in (*titles, "Tenders", "The TSO's report", "Market report", "Suspensions"):
        user.menu(title)
        tour.screen(user.tab)
    assert tour.seen.count("PriorityRegisterScreen-dialog") == 2

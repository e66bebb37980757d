"""Small things that would lead a trader into a slip."""

from datetime import date

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from terminal.desk.home import Home
from terminal.desk.reports.wording import money_text
from terminal.exchange.api.bilateral.auctions import ListTenders
from terminal.exchange.api.money import GetSettlementNote
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.views.widgets.screens import ListScreen
from tests.support.market import DAY, accepted, offer


def test_a_new_offer_has_the_day_that_she_types_and_her_usual_side(user, market):
    accepted(market.trader, offer((1, 100, 1), side="buy"))
    user.press("Ctrl+N")
    assert user.field("Side").currentText() == "Buy"
    user.press("Up")
    assert user.field("Delivery day").value() == date(2026, 6, 19)
    user.type("2028-02-29")
    assert user.field("Delivery day").value() == date(2028, 2, 29)
    user.fill("Delivery day", "2027-01-04")
    user.button("Open").setFocus()  # Enter must still confirm once the button has had the focus
    user.field("Resolution").setFocus()
    user.press("Return")
    assert user.tab.key.day == date(2027, 1, 4)


def test_a_day_that_does_not_exist_is_refused_in_a_dialog_and_taken_back_in_a_filter(user):
    user.press("Ctrl+N")
    user.type("2027-02-29\n")
    assert "2027-02-29" in user.front.error.text()
    user.press("Escape")
    user.menu("Market prices")
    user.fill("Delivery day", "2027-02-29\n")
    assert (user.tab.day.text(), user.tab.day.value()) == (str(DAY), DAY)
    user.press("Alt+Down")
    user.look("calendar")
    user.press("Right", "Return")
    assert user.tab.day.value() == date(2026, 6, 19)

    user.tab.table.setFocus()
    user.tab.day.setFocus(Qt.FocusReason.MouseFocusReason)
    QTest.mouseClick(user.tab.day, Qt.MouseButton.LeftButton, pos=QPoint(30, 10))
    user.settle()
    user.type("2026-06-21\n")  # it replaces the day, wherever she clicked
    assert user.tab.day.value() == date(2026, 6, 21)


def test_a_traded_offer_is_not_held_against_its_own_trades_and_leads_to_its_results(start, open_market):
    market = open_market(guarantee="12100")
    accepted(market.trader, bids := offer((20, 2000, 5), side="buy"))
    market.go_to("results")
    user = start(market.home).sign_in()
    user.window.open_editor(bids.key)
    user.settle()
    user.until(lambda: user.tab.outlook.prospects.warnings)  # of the closed gate, which it must not show
    assert (user.tab.faults.remarks, user.tab.heading.state.text()) == ([], "Version 1 was in the auction")
    user.click("See the results")
    assert user.tab.outcome.figures.values()["Bought"] == "5.000 MWh"
    user.menu("Settlement notes")
    net = market.trader.call(GetSettlementNote(DAY)).settlement.net
    assert user.tab.headline.values()["To pay"] == money_text(-net, "RON")


def test_a_response_far_from_the_initiators_price_needs_a_tick(user, market):
    def responses():
        tenders = market.trader.call(ListTenders(FIRST_DAY, LAST_DAY))
        return [tender.own_offer.price for tender in tenders if tender.own_offer]

    user.menu("Bilateral auctions")
    user.click_cell(user.tab.table, 2)
    user.click("Respond…")
    user.type("62\n")
    assert "62.00 is far from" in user.words()
    assert responses() == []
    user.look("far-response")
    user.click("My price is far")
    user.click("Send")
    assert responses() == [62]


def test_a_list_does_not_say_that_it_is_empty_while_it_loads(user):
    screen = type("Contracts", (ListScreen,), {"title": "Contracts"})(
        user.window.workspace, "Nothing is open."
    )
    assert screen.table.hint() == "Loading…"
    screen.table.fill([], [])
    assert screen.table.hint() == "Nothing is open."


def test_changing_the_language_at_first_run_keeps_the_fields(start, tmp_path):
    user = start(Home(tmp_path / "home"))
    user.choose("Market", "Moldova")
    user.fill("Company", "Nord\t\t12")
    user.click("Română")
    assert (user.front.market.value(), user.front.company.text(), user.front.capacity.text()) == (
        "md",
        "Nord",
        "12",
    )

"""Small things that would lead a trader into a slip."""

from datetime import date

import pytest

from terminal.desk.home import Home
from terminal.desk.reports.wording import money_text
from terminal.exchange.api.bilateral.auctions import ListTenders
from terminal.exchange.api.money import GetSettlementNote
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.views.widgets.screens import ListScreen
from tests.support.market import DAY, accepted, offer
from tests.support.paths import CASES
from tests.support.user import cells


@pytest.mark.parametrize(
    ("keys", "day"),
    [("2027-01-04", date(2027, 1, 4)), ("2028-02-29", date(2028, 2, 29)), ("Up", date(2026, 6, 19))],
)
def test_a_new_offers_day_is_what_she_types(user, keys, day):
    user.press("Ctrl+N")
    user.press(keys) if keys == "Up" else user.type(keys)
    user.type("\n")
    assert user.tab.key.day == day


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


def test_a_company_that_only_buys_is_offered_a_buy(user, market):
    accepted(market.trader, offer((1, 100, 1), side="buy"))
    user.press("Ctrl+N")
    assert user.field("Side").currentText() == "Buy"


def test_a_traded_offer_is_not_held_against_its_own_trades_and_leads_to_its_results(start, open_market):
    market = open_market(guarantee="12100")
    accepted(market.trader, bids := offer((20, 2000, 5), side="buy"))
    market.go_to("results")
    user = start(market.home).sign_in()
    user.window.open_editor(bids.key)
    user.settle()
    user.until(lambda: user.tab.outlook.is_loaded)
    assert (user.tab.faults.remarks, user.tab.heading.state.text()) == ([], "Version 1 was in the auction")
    user.click("See the results")
    assert user.tab.outcome.figures.values()["Bought"] == "5.000 MWh"
    user.menu("Settlement notes")
    net = market.trader.call(GetSettlementNote(DAY)).settlement.net
    assert user.tab.headline.values()["To pay"] == money_text(-net, "RON")


def test_a_selection_shows_its_highest_interval_and_its_energy(user, market):
    accepted(market.trader, bids := offer((1, 10, 2), (1, 20, 3), (2, 10, 4)))
    user.window.open_editor(bids.key)
    user.settle()
    user.press("Ctrl+A")
    user.until(lambda: "Selected: up to 5.0 MW, 9.000 MWh" in user.words())


def test_a_new_definition_goes_to_the_selected_block(user):
    user.menu("Open the sample offer")
    user.click("Blocks")
    user.click_cell(user.tab.blocks.grid, 0, 3)
    user.click("New definition…")
    user.type("Dusk\n")
    assert cells(user.tab.blocks.grid)[0][1].startswith("Dusk   10:00–22:00")
    assert len(user.faults()) == 0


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


def test_a_forecasts_import_is_not_called_an_offer(user):
    user.menu("Position")
    user.menu("Import what you will produce…")
    user.pick_file(CASES / "sheets/matrix-romanian-excel.csv")
    assert user.front.windowTitle() == "Production: the forecast for 2026-06-18"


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

"""From a contract and a forecast, through the markets, to a closed position."""

from decimal import Decimal

import pytest
from PySide6.QtGui import QGuiApplication

from terminal.desk.preferences import Preferences
from terminal.exchange.api.bilateral import auctions as api
from terminal.exchange.api.bilateral.schedules import GetSchedules
from terminal.exchange.api.clock import LetTimePass
from terminal.exchange.api.continuous.orders import EnterOrders, GetBoard
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.shipped import set_language
from terminal.text import readable, tr
from terminal.views.widgets.cards import FigureList
from tests.support.intraday import with_share
from tests.support.market import DAY, LONG_DAY
from tests.support.user import LANGUAGES, cells, records


def forecast(user, folder, quantities):
    file = folder / "forecast.csv"
    file.write_text("Interval;MW\n" + "".join(f"{n};{mw}\n" for n, mw in enumerate(quantities, 1)))
    user.menu("Import what you will produce…")
    user.pick_file(file)
    user.look("position-import")
    user.click("Import")


def column(user, title):
    return [row[title] for row in records(user.tab.table)]


def submit_draft(user):
    user.click("Submit…")
    user.look("position-submit")
    user.click("Submit")


def test_a_romanian_position_is_closed_in_the_auction(open_market, start, tmp_path):
    market = open_market(day=LONG_DAY)
    user = start(market.home).sign_in()
    user.menu("Continuous negotiation")
    user.click_cell(user.tab.table, 0)
    user.click_cell(user.tab.book, 0, 1)
    user.type("0.5\n")
    assert "0.5 MW traded" in user.words()
    user.look("negotiation")
    user.menu("Contracts made elsewhere")
    user.click("Add…")
    user.type("Shop")
    user.field("First day").set_day(LONG_DAY)
    user.field("Profile").setEditText("02-03")
    user.fill("Quantity", "2\n")
    user.press("F4")
    forecast(user, tmp_path, [1] * 50 + ["8,5"] * 50)
    assert column(user, "Still open")[7:17] == ["0.5", *["-1.5"] * 8, "0.5"]
    figures = user.tab.headline.values()
    assert (figures["Forecast"], figures["Still to buy"]) == ("118.750 MWh", "3.000 MWh")
    user.look("position-open")
    user.click("Close it day-ahead…")
    user.type("-500\t9000\n")
    for _ in Side:
        submit_draft(user)
        user.press("Ctrl+W")
    market.go_to("results")
    user.press("F4")
    user.until(lambda: "The position is closed in every interval." in user.words())
    assert set(column(user, "Still open")) == {"0.0"}


def test_a_moldovan_position_is_notified_corrected_and_closed_intraday(open_market, start, tmp_path):
    market = open_market("md")
    with_share(market.trader)
    user = start(market.home).sign_in()
    user.menu("Bilateral notifications")
    user.click("Register a contract…")
    user.type("C-1\n")
    user.click_cell(user.tab.table, 0)
    user.click("Notify quantities…")
    user.type("2\n")
    user.type("3\n")
    QGuiApplication.clipboard().setText("1,5\n1,5\n")
    user.press("Ctrl+V")
    assert market.trader.call(GetSchedules(DAY)).schedules[0].sold is None
    user.click("Notify")
    assert column(user, "Status") == ["Hours that differ: 1"]
    assert cells(user.tab.hours)[1] == ["01:00–02:00", "3.000", "2.700", "⚠ Differs", "0.000"]
    user.look("schedules")
    user.click("Notify quantities…")
    user.look("schedules-form")
    user.click("Take theirs")
    user.click("Notify")
    assert column(user, "Status") == ["All hours agree"]

    user.press("F4")
    forecast(user, tmp_path, [2, "2,5", 2, "1,5"] + [0] * 20)
    market.trader.call(LetTimePass(11 * 60))
    for answer in ("not sent yet: 2.", "already cover"):
        user.press("F4")
        user.click("Close it intraday")
        assert answer in user.words()
        user.press("Escape")
    user.menu("Basket")
    assert [(row["Side"], row["Quantity"]) for row in records(user.tab.table)] == [
        ("Buy", "0.200"),
        ("Sell", "0.500"),
    ]
    user.click("Send the basket…")
    user.click("Send")
    user.press("F4")
    user.until(lambda: "The position is closed in every interval." in user.words())
    user.look("position-closed")


@pytest.mark.parametrize("language", LANGUAGES)
def test_an_auction_is_published_improved_held_and_signed(open_market, start, language):
    market = open_market()
    market.home.save_preferences(Preferences(language, theme="dark" if language == "ro" else "light"))
    set_language(language)
    user = start(market.home).sign_in()
    user.window.resize(1366, 700)
    user.menu(tr("Bilateral auctions"))
    user.menu(tr("An extended auction…"))
    user.fill(tr("Quantity"), "10,5\t450")
    assert f"{readable('7812.000')} MWh, {readable('3515400.00')} RON".replace("\xa0", " ") in user.words()
    user.click(tr("It may trade in parts"))
    user.click(tr("Publish"))
    assert "10 MW" in user.words()
    user.look(f"tender-form-{language}")
    user.click(tr("It may trade in parts"))
    user.click(tr("Publish"))
    user.click_cell(user.tab.table, 0)
    user.click(tr("Improve the price…"))
    user.fill(tr("Price"), "430\n")
    assert [row[2] for row in cells(user.tab.offers)] == [readable("430.00")]
    user.click(tr("Move the clock to its session"))
    assert len(cells(user.tab.offers)) == 4
    assert sum(Decimal(row[2].replace(",", ".")) for row in cells(user.tab.pairs)) == Decimal("10.5")
    user.look(f"tenders-{language}")
    user.menu(tr("Contract register"))
    user.click_cell(user.tab.table, 0)
    user.click(tr("Sign…"))
    figures = user.front.findChild(FigureList).values()
    assert figures[tr("The initiator's price")] == f"{readable('430.00')} RON/MWh"
    assert market.trader.call(api.ListDeals(DAY, LONG_DAY))[0].status == "unsigned"
    user.look(f"signing-{language}")
    user.click(tr("Sign"))
    assert cells(user.tab.table)[0][1] == tr("Signed")
    user.look(f"deals-{language}")


def test_she_responds_and_withdraws_and_the_operator_records_the_penalty_and_a_termination(market, start):
    quote = market.trader.call(GetBoard()).quotes[5]
    market.trader.call(EnterOrders((Ticket(quote.contract, Side.BUY, quote.asks[0].price, Decimal("0.1")),)))
    market.trader.call(api.SignDeal(1))
    user = start(market.home).sign_in()
    user.menu("Bilateral auctions")
    user.click_cell(user.tab.table, 2)
    user.click("Respond…")
    user.type("500\n")
    user.click("Withdraw…")
    assert "10 000.00 RON" in user.words()
    user.click("Withdraw")
    assert records(user.tab.offers)[1]["Remarks"] == "Withdrawn"
    user.quit()

    user = start(market.home).sign_in("Operator")
    user.menu("Penalties")
    user.click_cell(user.tab.table, 0)
    user.click("Record it as paid")
    assert column(user, "Suspended through") == ["2026-06-27 Sat"]
    user.menu("Contract register")
    user.click_cell(user.tab.table, 0)
    user.click("Terminate…")
    user.fill("Equivalent price", f"{quote.asks[0].price - 10}\tClosed down\n")
    assert column(user, "Compensation") == ["744.00"]


def test_a_change_of_profile_takes_the_ticket_off_the_old_product(user):
    user.menu("Continuous negotiation")
    user.click_cell(user.tab.table, 5)
    user.choose("Profile", "Peak")
    user.fill("Price", "480\t0.1\n")
    assert "Select a contract in the list." in user.words()


def test_a_fuel_auction_shows_what_it_commits_and_holds_back_a_slipped_figure(market, start):
    market.update(market.trader, installed_capacity=Decimal(50))
    market.go_to("results")
    user = start(market.home).sign_in()
    user.menu("Bilateral auctions")
    user.menu("A fuel-processing auction…")
    user.fill("Quantity", "1\t45\tGas\t150\n")
    assert "744.000 MWh, 33 480.00 RON" in user.words()
    assert "45.00 is far from" in user.words()
    user.look("fuel-form")
    user.press("Escape")

    user.click_cell(user.tab.table, 0)
    fuel = user.tab.table.selected().terms.fuel
    assert f"Fuel: Gas, at {fuel.price} RON/MWh of fuel" in user.words()
    user.click("Respond…")
    user.type("140\t20\n")
    assert f"{140 + 20 * fuel.price:,} is far from".replace(",", " ") in user.words()
    assert "not below the ceiling" in user.words()
    user.look("fuel-response")
    user.fill("Fuel ratio", "2\n")
    assert user.tab.table.selected().own_offer.price == 140 + 2 * fuel.price

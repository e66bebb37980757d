"""The TSO runs a month from its console, on an exchange that follows the real clock."""

from datetime import date

from PySide6.QtGui import QGuiApplication

from terminal.exchange.api.day_ahead.results import GetResults
from terminal.exchange.api.imbalance.responsibility import AskForGroup
from tests.support.imbalance import register, wait_until
from tests.support.market import accepted, offer
from tests.support.user import records

DAY = date(2026, 6, 30)


def on_day(user, market, day, screen):
    wait_until(market, date(2026, 7, day))
    user.window.workspace.look()
    user.settle()
    user.menu(screen)


def test_from_the_register_to_a_late_payment(open_market, start):
    market = open_market("md", DAY, practice=False, guarantee=10**6)
    shop = register(market, market.colleague("TSO", "tso", None), "Shop", "supplier", "network-operator")
    accepted(market.trader, offer((12, "1000", "10"), day=DAY))
    accepted(shop, offer((12, "1000", "10"), side="buy", day=DAY))
    market.go_to("results")
    assert shop.call(GetResults(DAY))
    user = start(market.home).sign_in("TSO")

    user.menu("BRPs")
    user.click_cell(user.tab.table, 0)
    user.click("Register or change…")
    user.fill("Contract", "E-7")
    user.click("Register")
    assert "Choose at least one activity" in user.front.error.text()
    user.click("Producer")
    user.click("Register")
    assert records(user.tab.table)[0]["Status"] == "Registered"
    for desk in (market.trader, shop):
        desk.call(AskForGroup(market.trader.eic, shop.eic, date(2026, 8, 1)))
    on_day(user, market, 1, "Balancing groups")
    user.click_cell(user.tab.table, 0)
    user.click("Decide…")
    user.fill("Remark", "ANRE 12\n")
    assert records(user.tab.table)[0]["Status"] == "Approved by the TSO"

    user.menu("Residual")
    user.click("Register a network…")
    user.type("North\n")
    user.click("Enter a reading…")
    user.type(f"Homes\t{shop.eic}")
    user.fill("Energy", "1\n")
    assert records(user.tab.table)[0]["Energy"] == "1.000"
    user.menu("Meters")
    user.click("Register a point…")
    user.type("park-1\tThe park")
    user.fill("First day", f"{DAY}\n")
    assert records(user.tab.hours)[11]["Source"] == "Missing: estimated from the notification"
    user.click("Type the day…")
    QGuiApplication.clipboard().setText("0\n" * 11 + "7\nx\n")
    user.click_cell(user.front.grid, 0)
    user.press("Ctrl+V")
    assert "x" in user.front.error.text()
    QGuiApplication.clipboard().setText("0\n" * 11 + "7\n")
    user.press("Ctrl+V")
    user.click("Save")
    assert [records(user.tab.table)[0][name] for name in ("In the month", "Missing")] == ["7.000", "12"]

    user.menu("Flows")
    assert records(user.tab.table)[11]["Unexplained"] == "7.000"
    user.click("Enter the flows…")
    user.click("Take the flow from the meters")
    user.click("Save")
    assert {row["Unexplained"] for row in records(user.tab.table)} == {"0.000"}

    user.menu("Closing the month")
    user.tab.show_day(DAY)
    user.settle()
    user.click("Publish the meter values…")
    user.click("Publish")
    assert not user.button("Close the month…").isEnabled()
    assert "Objections through Fri 3 Jul" in user.words()
    on_day(user, market, 6, "Closing the month")
    user.click("Close the month…")
    user.click("Close the month")
    on_day(user, market, 14, "Closing the month")
    user.click("Invoice the notes…")
    user.click("Send the invoices")
    on_day(user, market, 28, "Invoices")
    assert user.tab.figures.values()["Owed to the TSO"].split() == ["3", "600.00", "MDL"]
    user.fill("Search", "Solar")
    user.click_cell(user.tab.table, 0)
    user.click("Record a payment…")
    user.click("Record")
    assert [(row["Kind"], row["Total with VAT"], row["Status"]) for row in records(user.tab.table)] == [
        ("Late interest", "-4.93", "Not yet due"),
        ("Imbalance note", "-3 600.00", "Paid"),
    ]

    user.menu("Month's note")
    user.tab.show_day(DAY)
    for name in ("Shop", "Solar"):  # the day's screen is new, and then open already
        user.menu("Month's note")
        user.choose("Participant", name)
        user.choose("Show", "Every hour")
        user.click_cell(user.tab.table, 0)
        user.click("Open")
        assert (str(user.tab.title), user.field("Participant").currentText()) == ("Day's imbalance", name)

    user.menu("Suppliers' shares")
    user.click("Report deliveries…")
    user.fill("2026-05", "40\n")
    assert records(user.tab.table)[0]["Delivered"] == "40.000"

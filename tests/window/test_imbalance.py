"""A solar park's month on a practice exchange, and the TSO's seat."""

import os
import shutil
import subprocess
from datetime import date
from decimal import Decimal

import pytest

from terminal.desk.preferences import Preferences
from terminal.exchange.api.imbalance.metering import (
    EnterMeterValues,
    EnterReading,
    RegisterNetwork,
    SupplierReading,
)
from terminal.exchange.api.imbalance.responsibility import AskForGroup
from terminal.market.calendar import ONE_DAY
from terminal.market.months import days_from
from terminal.shipped import set_language
from terminal.text import tr
from tests.support.imbalance import connect, flat, register
from tests.support.market import PIN, accepted, offer
from tests.support.user import records
from tests.window.test_tour import Tour

SUN = {
    7: "0.4",
    8: "1.3",
    9: "2.6",
    10: "3.8",
    11: "4.6",
    12: "5",
    13: "5",
    14: "4.6",
    15: "3.8",
    16: "2.6",
    17: "1.3",
}
LAST_DAY = date(2026, 6, 30)


def sell_the_sun(market, day):
    accepted(market.trader, offer(*((hour, "0", megawatts) for hour, megawatts in SUN.items()), day=day))


def change_seat(user, role):
    user.menu(tr("Change seat…"))
    user.choose(tr("Role"), tr(role))
    user.fill(tr("PIN"), PIN)
    user.press("Return")
    user.until(lambda: user.window and user.window.workspace.desk.role == role.lower())


def test_a_newcomer_goes_from_an_offer_through_an_intraday_correction_to_her_note(
    open_market, start, tmp_path
):
    market = open_market("md", day=(day := LAST_DAY - 2 * ONE_DAY))
    sell_the_sun(market, day)
    market.go_to("results")
    user = start(market.home).sign_in()
    user.menu("Notification")
    user.click("Skip to the evening")
    assert "The simulated weather has changed" in user.words()
    before = records(user.tab.table)[11]
    assert (before["Production"], before["Net sold"], before["Status"]) == ("5.000", "5.000", "Can change")
    user.look("notification")
    user.menu("Guarantee and limit…")
    user.fill("Share of the guarantee", "50")
    user.press("Return")
    user.menu("Notification")
    user.click("Close it intraday")
    user.press("Escape")
    user.click("Send the basket…")
    user.click("Send")
    user.menu("Notification")
    user.click("Notify…")
    user.look("notification-form")
    user.click("Notify")
    after = records(user.tab.table)[11]
    assert (after["Net sold"], after["Production"], after["Still open"]) == (
        *[before["Newer forecast"]] * 2,
        "0.000",
    )

    user.menu("Go to the month's end")
    user.until(lambda: "Version 1; objections through" in user.words())
    assert "our reconstruction" in user.words()
    costs = [float(row["Cost"].replace(" ", "")) for row in records(user.tab.table)]
    assert (len(costs), costs) == (len(SUN), sorted(costs, reverse=True))
    user.look("note")
    user.click("Save as PDF…")
    user.pick_file(pdf := tmp_path / "note.pdf")
    assert pdf.read_bytes().startswith(b"%PDF")
    if shutil.which("pdftotext"):
        text = " ".join(subprocess.check_output(["pdftotext", pdf, "-"], text=True).split())
        assert all(
            words in text for words in ("IMB-2026-06", "our reconstruction", "placeholders", "simulated")
        )
    user.click_cell(user.tab.table, 0)
    user.click("Object…")
    assert user.field("Period").text().startswith(str(day))
    user.type("The meter was out of order")
    user.click("File the objection")
    assert "Version 1, contested" in user.words()
    user.click("Open")
    assert (user.tab.day.value(), len(records(user.tab.table))) == (day, 24)
    user.look("day")

    change_seat(user, "TSO")
    assert user.tab.figures.values()["Open objections"] == "1"
    user.look("closing")
    user.menu("Meters")
    user.tab.show_day(day)
    user.fill("Search", f"{market.trader.eic}/P")
    user.click_cell(user.tab.table, 0)
    user.click("Type the day…")
    user.click_cell(user.front.grid, 11)
    user.type("1\n")
    user.click("Save")
    assert records(user.tab.hours)[11] == {"Time": "11:00–12:00", "Energy": "1.000", "Source": "Measured"}
    assert records(user.tab.hours)[12]["Source"] == "Simulated value"
    user.menu("Objections")
    user.click_cell(user.tab.table, 0)
    user.click("Answer…")
    user.choose("Decision", "Uphold")
    user.fill("Reason", "It was read again")
    user.click("Send the answer")
    user.menu("Closing the month")
    user.click("Issue corrections…")
    user.type("A meter was read again\n")
    assert user.tab.figures.values()["Notes"] == "Version 2"

    change_seat(user, "Trader")
    user.menu("Month's note")
    assert "Version 2; objections through" in user.words()
    assert user.tab.figures.values().keys() >= {"To pay, with VAT"}


def test_a_company_that_is_no_brp_is_offered_none_of_the_screens(open_market, start):
    market = open_market("md", practice=False)
    user = start(market.home).sign_in()
    with pytest.raises(StopIteration):
        user.menu("Month's note")
    register(market, market.colleague("TSO", "tso", None), market.trader)
    user.window.workspace.look()
    user.settle()
    user.menu("Month's note")
    with pytest.raises(StopIteration):
        user.menu("Residual")


@pytest.mark.skipif(
    "PZU_SCREENSHOTS" not in os.environ, reason="it takes pictures, and a whole month to do so"
)
@pytest.mark.parametrize(("language", "theme"), [("en", "light"), ("ro", "dark")])
def test_a_solar_parks_month_on_every_screen(open_market, start, tmp_path, language, theme):
    market = open_market("md", day=(first := date(2026, 6, 2)))
    desk, tso, member = market.trader, market.colleague("TSO", "tso", None), market.newcomer("Vânt & Soare")
    grid = register(market, tso, "Rețele Nord", "network-operator")
    tso.call(RegisterNetwork("Nord", grid.eic))
    connect(tso, "IN-NORD", None, "inflow", network="Nord")
    for party in (member, desk):
        party.call(AskForGroup(member.eic, desk.eic, date(2026, 6, 20)))
    for day in days_from(first, LAST_DAY):
        market.go_to("open", day)
        sell_the_sun(market, day)
        accepted(member, offer(*((hour, "0", "1.5") for hour in range(1, 25)), day=day))
    market.go_to("open", LAST_DAY + ONE_DAY)
    tso.call(EnterMeterValues("IN-NORD", {first: flat("0.4")}))
    grid.call(EnterReading("Nord", SupplierReading("Village", desk.eic, first, first, Decimal(9))))
    market.home.save_preferences(Preferences(language, theme=theme))
    set_language(language)
    user = start(market.home)
    user.choose(tr("Certificate"), "Solar")
    user.fill(tr("PIN"), PIN)
    user.press("Return")
    tour = Tour(user, f"imbalance-{language}")
    user.menu(tr("Meters"))
    user.click(tr("Import a sheet…"))
    sheet = tmp_path / "meter.csv"
    sheet.write_text(
        "Time,kWh\n" + "".join(f"2026-06-29 {h:02}:00,{float(SUN.get(h + 1, 0)) * 700}\n" for h in range(24))
    )
    user.pick_file(sheet)
    tour.look("import")
    user.click(tr("Import"))
    user.menu(tr("Go to the month's end"))
    user.click(tr("Open"))
    user.look(f"imbalance-dearest-day-{language}")
    visit(
        tour,
        "Month's note",
        "Day's imbalance",
        "Notification",
        "Meters",
        "Residual",
        "Balancing groups",
        "TSO's notes",
    )
    market.go_to("open", date(2026, 7, 14))
    visit(tour, "Invoices")
    change_seat(user, "TSO")
    visit(tour, "Closing the month", "Flows", "Meters", "Residual", "Balancing groups", "BRPs", "Invoices")


def visit(tour, *titles):
    for title in titles:
        tour.user.menu(tr(title))
        tour.screen(tour.user.tab)

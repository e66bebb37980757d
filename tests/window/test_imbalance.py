"""A solar park's month on a practice exchange, and the TSO's seat."""

import os
import shutil
import subprocess
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from terminal.desk.preferences import Preferences
from terminal.exchange.api.balancing.units import QualifyUnit
from terminal.exchange.api.continuous.orders import SetIntradayTerms
from terminal.exchange.api.imbalance.capacity_rights import Border, CapacityRight, RecordCapacityRight
from terminal.exchange.api.imbalance.metering import (
    EnterMeterValues,
    EnterReading,
    RegisterNetwork,
    SupplierReading,
)
from terminal.exchange.api.imbalance.notifications import NotifiedUnit, SendNotification
from terminal.exchange.api.imbalance.responsibility import AskForGroup
from terminal.exchange.api.objections import FileObjection
from terminal.exchange.api.publication.suspensions import SuspendMarkets
from terminal.market.calendar import ONE_DAY
from terminal.market.months import days_from
from terminal.market.offer import Side
from terminal.shipped import set_language
from terminal.text import tr
from tests.support import balancing
from tests.support.imbalance import connect, flat, register
from tests.support.inspecting import main_buttons
from tests.support.market import DAY, PIN, accepted, offer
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
_OF_JUNE = ("Flows", "Meters", "Residual", "TSO's notes", "Notification")


def sell_the_sun(market, day):
    accepted(market.trader, offer(*((hour, "0", megawatts) for hour, megawatts in SUN.items()), day=day))


def next_step(user):
    (main,) = main_buttons(user.window)
    return main.text()


def change_seat(user, role):
    user.menu(tr("Change seat…"))
    user.choose(tr("Role"), tr(role))
    user.fill(tr("PIN"), PIN)
    user.press("Return")
    user.until(lambda: user.window and user.window.workspace.desk.role == role.lower())


@pytest.mark.usefixtures("idle_days_passed_over")
def test_a_newcomer_goes_from_an_offer_through_an_intraday_correction_to_her_note(
    open_market, start, tmp_path
):
    market = open_market("md", day=(day := LAST_DAY))
    sell_the_sun(market, day)
    market.go_to("results")
    market.trader.call(SetIntradayTerms(Decimal(20)))
    user = start(market.home).sign_in()
    assert "The TSO expects tomorrow's physical notification by 16:00." in user.words()
    user.click("Open the notification")
    user.click("Skip to the evening")
    assert "The simulated weather has changed" in user.words()
    before = records(user.tab.table)[11]
    assert (before["Production"], before["Net sold"], before["Status"]) == ("5.000", "5.000", "Can change")
    user.look("notification")
    assert next_step(user) == "Close it intraday"
    user.click("Close it intraday")
    user.press("Escape")
    user.click("Send the basket…")
    user.click("Send")
    user.menu("Notification")
    assert next_step(user) == "Notify…"
    user.click("Notify…")
    user.look("notification-form")
    user.click("Notify")
    after = records(user.tab.table)[11]
    assert (after["Net sold"], after["Production"], after["Still open"]) == (
        *[before["Newer forecast"]] * 2,
        "0.000",
    )

    assert next_step(user) == "Go to the month's end"
    user.click("Go to the month's end")
    user.until(lambda: "Version 1; objections through" in user.words())
    assert "our reconstruction" in user.words()
    assert "were metered and" in user.tab.explanation.text()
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
    assert next_step(user) == "Issue corrections…"
    user.click("Issue corrections…")
    user.type("A meter was read again\n")
    assert user.tab.figures.values()["Notes"] == "Version 2"

    change_seat(user, "Trader")
    user.menu("Month's note")
    assert "Version 2; objections through" in user.words()
    assert user.tab.figures.values().keys() >= {"To pay, with VAT"}
    assert user.tab.figures.values()["Objection"] == "Upheld"
    user.click("Skip to the invoice")
    user.until(lambda: "Version 2; objections through" not in user.words())
    user.click("Open the invoice")
    assert records(user.tab.table)[0]["Status"] == "Not yet due"


def test_registration_opens_her_screens_and_she_notifies_by_unit(open_market, start):
    market = open_market("md", practice=False)
    desk, tso = market.trader, market.colleague("TSO", "tso", None)
    user = start(market.home).sign_in()
    with pytest.raises(StopIteration):
        user.menu("Month's note")
    tso.call(QualifyUnit(balancing.qualification(), register(market, tso, desk).eic))
    desk.call(SendNotification(DAY, flat(50), flat(0), units=(NotifiedUnit("CET-1", flat(40)),)))
    user.window.workspace.look()
    user.settle()
    with pytest.raises(StopIteration):
        user.menu("Residual")
    user.menu("Notification")
    user.click("Notify…")
    form = user.front
    user.click("Add a unit…")
    user.type("Solar\n")
    user.click_cell(form.grid, 11, form.grid.columnCount() - 1)
    user.type("0.5\n")
    user.look("notification-by-unit")
    user.click("Notify")
    noon = records(user.tab.table)[11]
    assert (noon["Production"], noon["CET-1"], noon["Solar"]) == ("50.500", "40.000", "0.500")
    user.quit()

    user = start(market.home).sign_in("TSO")
    user.menu("Capacity rights")
    user.click("Record a right…")
    user.fill("Reference", "Yearly")
    user.choose("Direction", "Export to Ukraine")
    user.fill("Capacity", "12.5")
    user.click("Record")
    (right,) = records(user.tab.table)
    assert (right["Direction"], right["Capacity"], right["Hours"]) == (
        "Export to Ukraine",
        "12.500",
        "00:00–24:00",
    )


@pytest.mark.skipif("PZU_SCREENSHOTS" not in os.environ, reason="it only takes pictures")
@pytest.mark.parametrize(("language", "theme"), [("en", "light"), ("ro", "dark")])
def test_a_solar_parks_month_on_every_screen(open_market, start, tmp_path, language, theme):
    market = open_market("md", day=(first := date(2026, 6, 21)))
    desk, tso, member = market.trader, market.colleague("TSO", "tso", None), market.newcomer("Vânt & Soare")
    grid = register(market, tso, "Rețele Nord", "network-operator")
    tso.call(RegisterNetwork("Nord", grid.eic))
    connect(tso, "IN-NORD", None, "inflow", network="Nord")
    for party in (member, desk):
        party.call(AskForGroup(member.eic, desk.eic, date(2026, 6, 26)))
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
        "Time,kWh\n"
        + "".join(f"2026-06-29 {h:02}:00,{Decimal(SUN.get(h + 1, 0)) * 700}\n" for h in range(24))
    )
    user.pick_file(sheet)
    tour.look("import")
    user.click(tr("Import"))
    user.menu(tr("Go to the month's end"))
    user.click(tr("Save as PDF…"))
    user.pick_file(Path(os.environ["PZU_SCREENSHOTS"]) / f"imbalance-note-{language}.pdf")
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
    desk.call(FileObjection("IMB-2026-06", "The meter was out of order", "2026-06-29", "Metered"))
    export = Border.ROMANIA, Side.SELL, Decimal(20), date(2026, 7, 1), date(2026, 12, 31)
    tso.call(RecordCapacityRight(CapacityRight(desk.eic, "RO-MD-2026-H2", *export)))
    market.go_to("open", date(2026, 7, 17))
    visit(tour, "Invoices", "Objections", "Capacity rights", "Market report", "The TSO's report")
    user.menu(tr("Invoices"))
    user.click(tr("Save as PDF…"))
    user.pick_file(Path(os.environ["PZU_SCREENSHOTS"]) / f"invoice-{language}.pdf")
    change_seat(user, "TSO")
    visit(tour, "Closing the month", "Flows", "Meters", "Residual", "Balancing groups", "BRPs", "Invoices")
    visit(tour, "Notification", "Capacity rights", "TSO's notes", "Objections")
    market.operator.call(SuspendMarkets("No. 12 of 16 July", "A line is out.", ("intraday",)))
    change_seat(user, "Operator")
    visit(tour, "Market report", "Suspensions")


def visit(tour, *titles):
    for title in titles:
        tour.user.menu(tr(title))
        if title in _OF_JUNE:
            tour.user.tab.show_day(LAST_DAY - ONE_DAY)
            tour.user.settle()
        tour.screen(tour.user.tab)

"""A plant's month and the TSO's day, played in the window."""

import os
from datetime import date
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from terminal.desk.balancing.sending import approval_of
from terminal.desk.preferences import Preferences
from terminal.desk.reports.wording import long_day
from terminal.exchange.api.balancing.bids import ListPendingBids
from terminal.exchange.api.balancing.notes import GetBalancingDay, GetBalancingNote
from terminal.exchange.api.balancing.reserves import AnnounceReserveAuction, ListReserveAuctions, ReserveTerms
from terminal.exchange.api.balancing.units import GetUnitDay, QualifyUnit
from terminal.exchange.api.clock import AdvanceClock, GetOverview, LetTimePass
from terminal.exchange.api.objections import ListObjections
from terminal.market.calendar import ONE_DAY
from terminal.shipped import set_language
from terminal.text import tr
from tests.support.balancing import MFRR, offer_unit, pairs, qualification, running_plant
from tests.support.market import DAY, accepted, offer
from tests.support.user import cells, records
from tests.window.test_tour import Tour

LATE_IN_JUNE = date(2026, 6, 30)


def let_pass(user, market, request):
    market.trader.call(request)
    user.window.workspace.look()
    user.settle()


def type_column(user, column, text):
    """Into every hour of a form's grid."""
    user.click_cell(user.front.grid, 0, column)
    user.type(f"{text}\n")
    user.click_cell(user.front.grid, 0, column)
    user.click("Fill down")


def test_a_plants_month(start, open_market, tmp_path):
    market = open_market("md", LATE_IN_JUNE)
    desk, user = market.trader, start(market.home).sign_in()
    user.click("Balancing")
    user.click("Qualify a unit")
    for field, text in {"Code": "cet-1", "Name": "Nord", "Capacity": "100", "Technical": "120"}.items():
        user.fill(field, text)
    for product, limit in (("aFRR", "10"), ("mFRR", "30"), ("RR", "60")):
        user.fill(product, limit)
    user.click("Save")
    assert "The minimum must be from 0 to 100.000 MW" in user.words()
    user.fill("Technical", "20")
    user.look("balancing-qualify")
    user.click("Save")
    user.click_cell(user.tab.table, 0)
    user.click("Fixed offer")
    user.type("9000\t400\n")
    assert "start-up 9 000.00" in records(user.tab.table)[0]["Fixed offer"]

    accepted(desk, offer(*((hour, "0", "50") for hour in range(1, 25)), day=LATE_IN_JUNE))
    let_pass(user, market, LetTimePass(6 * 60))
    user.click_tab("Unit offers")
    grid = user.tab.editor.steps.grid
    QGuiApplication.clipboard().setText("900\t2100\t2500\n" + "20\t30\t50\n" * 23 + "21\t30\t50\n")
    user.click_cell(grid, 0, 1)
    user.press("Ctrl+V", "Ctrl+S")
    assert "Interval 24: The first quantity must be the unit’s minimum" in user.words()
    user.press("Escape")
    assert grid.cell == (24, 1)
    user.type("20\n")
    user.click("Availability")
    user.click_cell(user.front.grid, 20, 0)
    user.type("80\n")
    user.look("balancing-availability")
    user.click("Declare")
    user.click("Submit")
    user.choose("Every day through", "Friday 3 July")
    user.look("balancing-review")
    user.click("Submit")
    assert user.tab.state.text() == "Submitted as version 1"
    hour = desk.call(GetUnitDay("CET-1", LATE_IN_JUNE)).hours[20]
    assert (hour.offer, hour.scheduled, hour.up) == (pairs("900x20 2100x30 2500x50"), 50, 30)
    assert desk.call(GetUnitDay("CET-1", date(2026, 7, 3))).hours[23].offer == hour.offer
    user.look("balancing-offer")

    user.click_tab("Reserves")
    user.click_cell(user.tab.table, 0)
    user.click("Offer…")
    user.type("60\n")
    assert records(user.tab.bids)[0]["Price"] == "60.00"
    let_pass(user, market, LetTimePass(30 * 60))
    assert "CET-1, 2026-06-30" in user.news()
    user.click_tab("Activations")
    assert {"mFRR", "aFRR†"} <= {row["Product"] for row in records(user.tab.table)}
    user.look("balancing-activations")

    let_pass(user, market, AdvanceClock(day=date(2026, 7, 2)))
    user.click_tab("Balancing notes")
    note = desk.call(GetBalancingNote(LATE_IN_JUNE))
    totals = sum(Decimal("".join(text.split()[:-1])) for text in user.tab.totals.values().values())
    days = (desk.call(GetBalancingDay(date(2026, 6, day))) for day in (29, 30))
    earned = sum(line.amount for day in days for line in (*day.activations, *day.standby))
    assert totals == note.document.amount == earned
    assert "our reconstruction" in user.words()
    user.look("balancing-note")
    user.menu("PDF…")
    user.pick_file(tmp_path / "note.pdf")
    assert (tmp_path / "note.pdf").read_bytes().startswith(b"%PDF")
    user.click_cell(user.tab.table, 0)
    user.click("Object")
    user.type("We delivered more.")
    user.click("File the objection")
    (objection,) = desk.call(ListObjections())
    assert (objection.confirmation, objection.figure[:5]) == ("BAL-2026-06", "CET-1")
    assert "An objection awaits its answer" in user.words()
    user.menu("TSO's notes")
    user.fill("Month", "2026-06\n")
    user.click_cell(
        user.tab.table, [row["Reference"] for row in records(user.tab.table)].index("ACT-2026-06-30")
    )
    user.click("Open")
    assert "ACT-2026-06-30, version 1." in user.words()


def test_a_sheet_fills_the_grid_and_its_draft_outlives_the_window(start, open_market, tmp_path):
    market = open_market("md", practice=False)
    sheet = tmp_path / "offer.csv"
    sheet.write_text(
        "Hour,Price 1,MW 1,Price 2,MW 2\n" + "".join(f"{n},900,20,{2000 + n},80\n" for n in range(1, 25))
    )
    user = start(market.home).sign_in()
    assert "Balancing" not in [place.title for place in user.window.pages.places]
    market.colleague("TSO", "tso", None).call(QualifyUnit(qualification(), market.trader.eic))
    user.window.workspace.look()
    user.settle()
    (place,) = (place for place in user.window.pages.places if place.title == "Balancing")
    assert not {"Merit order", "Needs", "Approvals"} & {str(screen.title) for screen in place.screens}
    user.click("Make the offer")
    user.click("Import")
    user.pick_file(sheet)
    user.click("Import")
    user.fill("Delivery day", "2026-06-19\n")
    assert not user.tab.editor.editing.assessment.offer.steps
    user.quit()
    user = start(market.home).sign_in()
    user.menu("Unit offers")
    user.click("Submit")
    user.click("Submit")
    assert market.trader.call(GetUnitDay("CET-1", DAY)).hours[4].offer == pairs("900x20 2005x80")

    user.click("Submit")
    days = [DAY + offset * ONE_DAY for offset in range(4)]
    user.choose("Every day through", long_day(days[2], DAY - ONE_DAY))
    offer_unit(market, market.trader, "CET-1", "900x20")  # as a colleague might, meanwhile
    user.click("Submit")
    said = user.front.error.text()
    assert f"taken for {days[1]}, {days[2]}, and stands there. Sending stopped at {DAY}," in said
    assert "changed meanwhile" in said
    assert [market.trader.call(GetUnitDay("CET-1", day)).version for day in days] == [2, 1, 1, 0]
    user.press("Escape")
    user.click("Cancel the offer")
    user.click("Cancel the offer")
    assert user.tab.state.text() == "Not submitted"


def test_a_member_pools_her_units_once_a_second_trader_has_approved(start, open_market):
    market = open_market("md", practice=False)
    tso, leader = market.colleague("TSO", "tso", None), market.newcomer("Leader")
    market.update(market.trader, brp=leader.eic, needs_approval=True)
    tso.call(QualifyUnit(qualification(), market.trader.eic))
    week, second = DAY + 7 * ONE_DAY, market.colleague("Second")
    tso.call(AnnounceReserveAuction(ReserveTerms(MFRR, Decimal(5), week, week, market.at("12:00"))))
    offer_unit(market, second, "CET-1", "900x20 2100x80")
    user = start(market.home).sign_in(market.trader.call(GetOverview()).user)
    assert "Offer your 30.000 MW in reserve auction 1" in user.words()
    user.look("balancing-today")
    user.menu("Reserves")
    user.click("Pool with your BRP")
    user.look("balancing-pool")
    user.click("Pool the units")
    assert records(user.tab.table)[0]["Yours"] == "Awaits approval"
    user.click_tab("Approvals")
    assert [row["Remark"] for row in records(user.tab.table)] == ["Another trader must approve it.", ""]
    user.click_cell(user.tab.table, 1)
    user.click("Approve…")
    user.look("balancing-approve")
    user.click("Approve")
    assert second.call(GetUnitDay("CET-1", DAY)).hours[0].offer == pairs("900x20 2100x80")
    second.call(approval_of(second, *second.call(ListPendingBids())))
    assert leader.call(ListReserveAuctions())[0].capacity == 30
    assert "reserves" in leader.call(GetOverview()).entitlements


def test_the_tsos_day(start, open_market):
    market = open_market("md")
    running_plant(market, market.colleague("TSO", "tso", None), market.trader, offer="900x20 2100x30 2400x50")
    user = start(market.home).sign_in("TSO")
    user.menu("Needs")
    user.click("Set the needs")
    type_column(user, 0, "8")
    user.click("Save")
    assert cells(user.tab.table)[23][1] == "8.000"
    user.look("balancing-needs")

    let_pass(user, market, LetTimePass(26 * 60 + 5))
    user.menu("Merit order")
    assert user.tab.hour.currentText() == "10:00–11:00"
    user.look("balancing-merit-order")
    user.click("Activate")
    user.type("35")
    user.choose("Direction", "Downward")
    assert sum(Decimal(row["Power"]) for row in records(user.front.preview)) == 35
    assert market.trader.call(GetBalancingDay(DAY)).activations == ()
    user.look("balancing-activate")
    user.click("Activate")
    user.click("Relieve congestion")
    user.type("5")
    for side, place in (("Upward", 4), ("Downward", 0)):
        user.field(side).item(place).setCheckState(Qt.CheckState.Checked)
    user.fill("Reason", "Line 110 kV")
    user.click("Activate")
    user.click("Start-up or hot reserve")
    user.click("Give the order")

    let_pass(user, market, LetTimePass(60))
    user.menu("Activations")
    rows = records(user.tab.table)
    assert [row["Time"] for row in rows if "Line 110 kV" in row["Remark"]] == ["12:00–13:00"] * 2
    user.click_cell(user.tab.table, 0)
    user.click("Delivered energy")
    user.fill("CET-1", "1")
    user.click("Save")
    user.click_cell(user.tab.table, [row["Product"] for row in records(user.tab.table)].index("Start-up"))
    user.click("Readiness")
    user.click("The unit was ready")
    user.click("Save")
    user.look("balancing-delivered")
    own = market.trader.call(GetBalancingDay(DAY))
    assert (own.activations[0].delivered, len(own.penalties), own.standby[0].ready) == (1, 1, False)

    user.menu("Reserves")
    user.click("Announce")
    user.type("500\n")
    let_pass(user, market, LetTimePass(26 * 60))
    user.click_cell(user.tab.table, 0)
    assert len(cells(user.tab.bids)) == 5
    user.click("Impose")
    user.fill("Power", "30")
    user.click("Impose")
    assert "Public-service obligation" in [row["Remark"] for row in records(user.tab.bids)]
    user.look("balancing-reserves")


@pytest.mark.skipif(not os.environ.get("PZU_SCREENSHOTS"), reason="It is slow, and is for the pictures.")
@pytest.mark.parametrize("role", ["Trader", "TSO"])
def test_every_screen_and_form_fits_in_romanian(start, open_market, role):
    market = open_market("md")
    running_plant(market, market.colleague("TSO", "tso", None), market.trader, offer="900x20 2100x30 2400x50")
    market.trader.call(LetTimePass(50 * 60))
    market.home.save_preferences(Preferences("ro", theme="dark"))
    set_language("ro")
    try:
        user = start(market.home).sign_in(role)
        tour = Tour(user, f"balancing-ro-{role}")
        (place,) = (place for place in user.window.pages.places if place.title == tr("Balancing"))
        for screen in place.screens:
            user.window.open_screen(screen, DAY)
            user.settle()
            tour.screen(user.tab)
        assert len(tour.seen) > len(place.screens)
    finally:
        set_language("en")

"""Three real mornings on the live desk, from the first run to the month's report."""

from datetime import date
from decimal import Decimal

from terminal.desk.home import Home
from terminal.desk.preferences import Preferences
from terminal.sheets.reading.cells import cell_text
from terminal.sheets.reading.files import read_tables
from terminal.xml.offer_reader import read_offer
from tests.support.live import moment
from tests.support.market import EIC, LONG_DAY, PIN, RO, WallClock
from tests.support.mornings import (
    FRIDAY,
    SATURDAY,
    THURSDAY,
    go_to,
    import_forecast,
    save_export,
    solar_sheet,
    today,
)
from tests.support.publishers import publishers
from tests.support.user import cells, records


def test_three_real_mornings(start, tmp_path, notified):
    home = Home(tmp_path / "home", WallClock(moment(THURSDAY, "09:10")))
    with publishers(home.clock) as site:
        home.save_preferences(Preferences(feed_addresses=site.settings))
        user = start(home)
        first_morning(user, site, tmp_path, notified)
        user.press("Ctrl+Q")
        home.clock.now = moment(FRIDAY, "08:30")
        user = start(home).sign_in("Live desk")
        second_morning(user, tmp_path)
        third_morning(user, tmp_path, notified)
        afterwards(user, tmp_path)


def first_morning(user, site, folder, notified):
    user.fill("Company", "Soare SRL")
    user.type(f"\t{EIC}\t8,6\t{PIN}\t{PIN}")
    user.look("live-first-run")
    user.press("Return")
    assert "Your own record." in user.words()
    assert "Gate closes in 2 h 50 min" in user.words()
    assert site.asked == []
    user.look("live-today-empty")
    user.click("Allow")
    user.until(lambda: user.tab.trades.figures.values().get("Traded") == "Nothing")

    go_to(user, THURSDAY, "11:05")
    assert notified == [("The real gate closes in 55 min", "Soare SRL: There is no offer for 2026-10-23.")]
    import_forecast(user, solar_sheet(folder / "forecast.csv", FRIDAY, 8.4))
    assert "Not exported" in user.words()
    user.look("live-editor")
    user.click("Export XML…")
    assert user.field("The day's real rate").text() == "5.1000"
    user.look("live-export")
    (folder / "sent").mkdir()
    saved = save_export(user, folder / "sent")
    assert saved.name == "Soare-SRL_2026-10-23_sell_15min_v1.xml"
    quantities = [step.quantity for step in read_offer(saved.read_bytes(), RO).offer.steps]
    assert max(quantities) == Decimal("8.4")
    assert today(user).main.text() == "I have uploaded the sell offer"
    assert user.statuses() == ["Version 1, exported at 11:05"]
    go_to(user, THURSDAY, "11:50")
    user.window.status.say("")  # the remark about the saved file passes
    assert "closes in 10 min. Sell 2026-10-23, 15 min: version 1 is not ticked as uploaded." in user.words()
    assert "not ticked" in notified[-1][1]
    user.look("live-today-unticked")
    user.click("I have uploaded it")
    assert user.tab.needs.texts() == []

    go_to(user, THURSDAY, "13:06")
    user.until(lambda: user.tab.trades.figures.values().get("Sold") == f"{sum(quantities) / 4:.3f} MWh")
    assert "estimated, at the prices of OPCOM" in user.words()
    user.look("live-today-results")
    user.click("See the results")
    assert "These are estimates" in user.words()
    user.look("live-trades")
    user.click("Why these results?")
    user.click_cell(user.tab.bids, 0)
    user.click("Correct the fill…")
    user.fill("Filled", "0,5")
    user.look("live-correct")
    user.click("Save")
    user.click_cell(user.tab.table, 1)
    assert records(user.tab.bids)[0]["Filled"] == "0.5"
    user.look("live-reasons")
    user.menu("Audit trail")
    assert "was recorded" in "".join(map("".join, cells(user.tab.table)))
    user.look("live-trail")


def second_morning(user, folder):
    import_forecast(user, solar_sheet(folder / "forecast.csv", SATURDAY, 8400))
    user.click("Export XML…")
    assert "8.6" in user.front.warnings.text()
    user.click("Save…")
    assert "Tick the box" in user.words()
    user.look("live-export-kilowatts")
    user.press("Escape")
    import_forecast(user, solar_sheet(folder / "forecast.csv", SATURDAY, 8.1))

    user.click("Rehearse")
    assert "Simulated. Nothing reaches" in user.words()
    assert user.tab.key.day == SATURDAY
    user.click("Submit…")
    user.click("Submit")
    assert "Submitted as version 1" in user.words()
    user.look("live-rehearsal")
    user.click("Live desk")
    assert user.statuses() == ["Draft, not exported"]
    user.click("Export the sell offer…")
    user.click("Save…")
    assert user.front.selectedFiles() == [str(folder / "sent" / "Soare-SRL_2026-10-24_sell_15min_v1.xml")]
    user.pick_file(user.front.selectedFiles()[0])
    user.click("Uploaded")
    assert user.button("Uploaded").isChecked()
    assert (user.tab.main.text(), user.tab.main.isEnabled()) == ("Results come at 13:05", False)


def third_morning(user, folder, notified):
    go_to(user, SATURDAY, "09:00")
    assert "There are no meter values for Fri 23 Oct." in today(user).needs.texts()
    user.click("Go to the imbalance")
    user.menu("Import what you produced…")
    user.pick_file(solar_sheet(folder / "meter.csv", FRIDAY, 1900, "Value"))
    user.look("live-meter-question")
    user.click("kWh")
    user.look("live-meter")
    user.click("Import")
    user.until(lambda: "Imbalance cost, estimated" in user.words())  # its prices are fetched at once
    go_to(user, SATURDAY, "09:02")
    noon = records(user.tab.table)[50]
    # 1 900 kWh against 8.4 MW sold, at a deficit price of 1 500 and a day-ahead price of 739.75
    assert [noon[name] for name in ("Metered", "Net sold", "Imbalance", "Cost")] == [
        "1.900",
        "2.100",
        "-0.200",
        "152.05",
    ]
    user.look("live-imbalance")

    import_forecast(user, solar_sheet(folder / "forecast.csv", LONG_DAY, 7.9))
    user.click("Export XML…")
    first = read_offer(save_export(user, folder).read_bytes(), RO).offer
    assert max(first.steps, key=lambda step: step.quantity).interval in range(53, 58)  # noon is four later
    user.click_cell(user.tab.steps.grid, 55, 1)
    user.type("7\n")
    go_to(user, SATURDAY, "11:30")
    assert "has changed since version 1 was exported" in notified[-1][1]
    today(user)
    assert user.statuses() == ["Changed since version 1"]
    user.look("live-today-changed")
    user.click("Export the sell offer…")
    assert len(cells(user.front.changes)) == 1
    assert save_export(user, folder).name == "Soare-SRL_2026-10-25_sell_15min_v2.xml"
    today(user)
    user.click("Never sent")
    assert user.statuses() == ["Version 1, exported at 09:02"]
    user.menu("Sell offers")
    user.look("live-offers")


def afterwards(user, folder):
    go_to(user, date(2026, 10, 28), "10:00")
    user.menu("Position")
    user.tab.day.set_day(LONG_DAY)
    user.until(
        lambda: (
            len(cells(user.tab.table)) == 100 and records(user.tab.table)[54]["Day-ahead, estimated"] == "7.9"
        )
    )
    user.look("live-position")
    user.menu("Settlement notes")
    user.tab.day.set_day(LONG_DAY)
    user.until(lambda: cells(user.tab.table))
    assert "estimates" in user.words()
    user.look("live-note")
    user.menu("Month's report")
    assert [row["Delivery day"][:10] for row in records(user.tab.table)] == [
        str(FRIDAY),
        str(SATURDAY),
        str(LONG_DAY),
    ]
    assert {"Sold", "Income", "Imbalance cost"} <= user.tab.figures.values().keys()
    user.look("live-month")
    for item, name in (("Workbook (xlsx)…", "month.xlsx"), ("PDF…", "month.pdf")):
        user.menu(item)
        user.pick_file(folder / name)
    words = [
        cell_text(cell) for row in read_tables((folder / "month.xlsx").read_bytes())[0].rows for cell in row
    ]
    assert {"Forecast error (%)", "Achieved price against base (RON/MWh)", "Negative prices (h)"} <= set(
        words
    )
    assert (folder / "month.pdf").read_bytes().startswith(b"%PDF")

"""The live desk by keys and clicks, on a wall clock that the test moves."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.desk.home import Home
from terminal.desk.offers.draft import Proposal
from terminal.desk.preferences import Preferences
from terminal.desk.prices.sources import library_of
from terminal.desk.switchboard import Switchboard
from terminal.exchange.api.gates import AdvanceClock
from terminal.exchange.api.offers import GetBiddingPosition
from terminal.exchange.embedded.folder import Founding
from terminal.market.timetable import Milestone
from terminal.sheets.reading.cells import cell_text
from terminal.sheets.reading.files import read_tables
from terminal.text import tr
from terminal.xml.offer_reader import read_offer
from tests.feeds.samples import bnr, opcom_csv
from tests.support.dropping import drop
from tests.support.live import OTHER_EIC, moment
from tests.support.market import DAY, EIC, LONG_DAY, PIN, RO, WallClock, offer
from tests.support.publishers import publishers
from tests.support.user import cells, records

THURSDAY, FRIDAY, SATURDAY = (LONG_DAY - timedelta(back) for back in (3, 2, 1))


@pytest.fixture
def notified(monkeypatch):
    shown = []
    monkeypatch.setattr("terminal.views.shell.application.notify", lambda _, *words: shown.append(words))
    return shown


def solar_sheet(path, day, peak, heading="MW"):
    """A bell from 08:00 to 17:00, by the number of the interval."""
    lines = [f"Day;Interval;{heading}"]
    for interval in RO.day(day).intervals(15):
        share = max(0, 1 - ((interval.clock_start / 60 - 12.5) / 4.5) ** 2)
        lines.append(f"{day};{interval.number};{peak * share:.1f}")
    path.write_text("\n".join(lines))
    return path


def go_to(user, day, time):
    user.home.clock.now = moment(day, time)
    user.window.workspace.look()
    user.settle()
    user.terminal.gate_watch.look()
    user.settle()


def today(user):
    user.click(tr("Today"))
    user.settle()
    return user.tab


def import_forecast(user, path):
    today(user)
    drop(user, path)
    if "Which offer is the sheet for?" in user.words():
        user.click("Open")
        user.fill("Price of a forecast", "0")
    user.until(user.front.ok.isEnabled)
    user.front.ok.click()
    user.settle()


def save_export(user, folder):
    user.click("Save…")
    name = user.front.selectedFiles()[0].rpartition("/")[2]
    user.pick_file(folder / name)
    return folder / name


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
    saved = save_export(user, folder)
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
    assert save_export(user, folder).name == "Soare-SRL_2026-10-24_sell_15min_v1.xml"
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
    go_to(user, SATURDAY, "09:02")
    user.until(lambda: "Imbalance cost, estimated" in user.words())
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


@pytest.fixture
def trader(start, live):
    return start(live.home).sign_in("Live desk")


def test_dropped_files_give_history_rates_and_results(start, open_live, tmp_path):
    live = open_live(rate=None)
    user = start(live.home).sign_in("Live desk")
    files = {
        "old.xml": live.file(offer((24, 0, 2))),
        "rates.xml": bnr({DAY - timedelta(back): "5.2" for back in range(1, 9)}),
        "prices.csv": opcom_csv(DAY),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    drop(user, tmp_path / "old.xml")
    assert records(user.tab.table)[0]["Status"] == "Sell 2026-06-18, 60 min: version 1 was recorded."
    user.look("live-old-files")
    drop(user, tmp_path / "rates.xml", tmp_path / "prices.csv")
    assert "Days of prices kept: 1. Rates kept: 8." in user.words()
    user.press("Escape")
    today(user)
    assert user.tab.trades.figures.values()["Sold"] == "2.000 MWh"
    user.menu("Currency rates")
    assert [r["Rate"] for r in records(user.tab.table) if r["Delivery day"].startswith(str(DAY))] == [
        "5.2000"
    ]


def test_an_exported_offer_is_rehearsed_though_practice_has_gone_past_its_day(trader, live):
    live.record(bids := offer((24, 0, 2)))
    live.open(live=False).call(AdvanceClock(Milestone.RESULTS, DAY))
    go_to(trader, DAY - timedelta(1), "09:05")
    trader.menu("Rehearse")
    assert trader.field("Delivery day").value() == DAY
    trader.click("Start over")
    trader.click("Submit…")
    trader.click("Submit")
    assert trader.window.workspace.desk.standing_offers(DAY, DAY)[0].offer == bids
    trader.click("Live desk")
    assert trader.button("Uploaded").isChecked()


def test_she_keeps_several_companies(trader, live):
    live.record(offer((24, 0, 2)))
    trader.menu("Companies")
    trader.click("Add…")
    trader.type(f"Vânt <b>SRL</b>\t{OTHER_EIC}\t30\n")
    trader.look("live-companies")
    trader.menu("Vânt <b>SRL</b>")
    assert "Vânt <b>SRL</b>" in trader.window.windowTitle()
    assert trader.statuses() == []
    trader.click("Practice")
    assert (trader.window.workspace.desk.eic, trader.window.workspace.info.practice) == (OTHER_EIC, True)
    trader.menu("Sign out")
    assert trader.sign_in("Live desk").window.workspace.desk.eic == OTHER_EIC


def test_trades_made_elsewhere_are_typed_or_imported(trader, tmp_path):
    trader.menu("Trades made elsewhere")
    trader.click("Add an intraday trade…")
    trader.fill("Contract", "10:15-10:30")
    trader.fill("Quantity", "1,25\n")
    trader.click("Add a contract…")
    trader.fill("Quantity", "2\t400\tShop\n")
    (path := tmp_path / "trades.csv").write_text(
        "Day;Contract;Side;Quantity\n2026-06-17;10:15-10:30;sell;1,25\n2026-06-17;11-12;buy;3"
    )
    trader.click("Import a sheet…")
    trader.pick_file(path)
    assert "Trades added: 1. On the record already: 1." in trader.words()
    trader.press("Escape")
    assert [(row["Kind"], row["Energy"]) for row in records(trader.tab.table)] == [
        ("Contract", "1 488.000"),
        ("Intraday", "3.000"),
        ("Intraday", "0.3125"),
    ]
    trader.look("live-elsewhere")
    trader.click_cell(trader.tab.table, 0)
    trader.click("Delete…")
    trader.click("Delete")
    assert len(records(trader.tab.table)) == 2


def test_a_draft_worked_out_in_practice_says_so_at_export(start, open_live, tmp_path):
    user = start(open_live(rate="5.3").home).sign_in()
    user.menu("Contracts made elsewhere")
    user.click("Add…")
    for name in ("First day", "Last day"):
        user.field(name).set_day(DAY)
    user.choose("Side", "Buy")
    user.fill("Quantity", "4\n")
    user.menu("Position")
    user.click("Close it day-ahead…")
    floor = user.window.workspace.desk.call(GetBiddingPosition(offer().key)).terms.scale.low
    user.fill("Lowest price to sell", f"{floor}\n")
    user.click("Export XML…")
    assert user.window.workspace.info.live
    assert "may rest on simulated trades" in user.front.warnings.text()
    user.click("I have checked")
    exported = read_offer(save_export(user, tmp_path).read_bytes(), RO).offer
    assert {step.price for step in exported.steps} == {RO.price_scale(DAY, Decimal("5.3")).low} != {floor}
    today(user)
    assert user.statuses() == ["Version 1, exported at 09:00"]


def test_a_folder_of_the_first_release_is_offered_a_live_desk(user):
    assert "You have no live desk yet" in user.words()
    user.click("Make it…")
    assert user.field("EIC").text() == EIC
    user.fill("Your PIN", "1111\n")
    assert "Wrong PIN" in user.words()
    assert not user.home.has_live_desk()
    user.look("live-founding")
    user.fill("Your PIN", f"{PIN}\n")
    user.until(lambda: user.window.workspace.info.live)
    user.click("Practice")
    assert "You have no live desk yet" not in user.words()


def test_a_newcomer_starts_in_practice_and_gives_her_code_later(start, tmp_path):
    user = start(Home(tmp_path / "home", WallClock(moment(THURSDAY, "09:10"))))
    user.fill("Company", f"Nou\t\t\t{PIN}\t{PIN}\n")
    user.click("Open the sample offer")
    user.click("Export XML…")
    assert "needs your company's own EIC" in user.words()
    user.press("Escape")
    today(user)
    user.click("Enter it…")
    user.fill("EIC", f"{EIC}\n")
    user.until(lambda: user.window.workspace.desk.eic == EIC)
    assert user.statuses() == ["Draft, not exported"]
    user.click("Practice")
    assert user.statuses() == ["Draft, not submitted"]


def test_the_gate_is_watched_behind_the_lock(trader, notified):
    trader.menu("Sign out")
    trader.home.clock.now = moment(DAY - timedelta(1), "11:50")
    for _ in range(2):
        trader.terminal.gate_watch.look()
        trader.settle()
    assert notified == [("The real gate closes in 10 min", "Solar: There is no offer for 2026-06-18.")]


def test_bids_never_go_to_another_company_or_to_a_served_exchange(start, open_market):
    served = open_market(served=True, practice=False, guarantee="1000", rate="5.1")
    Switchboard(served.home).found_live_desk(Founding("ro", "Wind", OTHER_EIC, PIN))
    user = start(served.home).sign_in()
    user.menu("Open the sample offer")
    user.click("Export XML…")
    assert "The live desk does not keep Solar" in user.words()
    user.press("Escape")
    user.click("Live desk")
    assert user.statuses() == []
    user.window.open_editor(offer().key, Proposal(offer((1, 0, 30))))
    user.settle()
    user.click("Rehearse")
    assert "To rehearse, sign in to Practice" in user.words()
    assert user.window.workspace.info.live


def test_discarding_edits_in_practice_keeps_what_was_rehearsed_and_its_past(start, live):
    user = start(live.home).sign_in()
    user.click("Open the sample offer")
    user.click("Submit…")
    user.click("Submit")
    user.type("1\n")
    user.menu("Discard the draft…")
    assert "The live desk has the same draft" in user.words()
    user.click("Discard the draft")
    user.click("Live desk")
    assert user.statuses() == ["Draft, not exported"]
    user.click("Export the sell offer…")
    assert "comes from practice" in user.front.warnings.text()


def test_the_gate_closes_while_she_chooses_a_folder(trader, tmp_path):
    trader.window.open_editor(offer().key, Proposal(offer((1, 0, 3))))
    trader.settle()
    trader.click("Export XML…")
    trader.click("Save…")
    trader.home.clock.now = moment(DAY - timedelta(1), "12:01")
    trader.pick_file(path := tmp_path / "late.xml")
    assert "new warning" in trader.front.error.text()
    assert "closed" in trader.front.warnings.text()
    assert not path.exists()
    trader.click("I have checked")
    assert save_export(trader, tmp_path).exists()


def test_a_sheet_dropped_on_the_imbalance_is_not_taken_for_an_offer(trader, live, tmp_path):
    trader.menu("Imbalance")
    drop(trader, solar_sheet(tmp_path / "prices.csv", day := DAY - timedelta(2), 900, "Price (RON/MWh)"))
    trader.click("Imbalance prices")
    trader.look("live-imbalance-prices")
    trader.click("Import")
    assert max(library_of(live.home).imbalance(day, RO).deficit) == 900


def test_a_newcomer_is_led_from_the_live_desk_through_a_practice_day(trader):
    for words in (
        "Play a day",
        "Submit…",
        "Submit",
        "Skip to 12:00",
        "Skip to 13:05",
    ):
        trader.click(words)
    trader.open_news()
    assert records(trader.tab.table)
    trader.look("newcomer")

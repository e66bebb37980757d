"""The live desk by keys and clicks, one case at a time."""

from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.desk.home import Home
from terminal.desk.offers.draft import Proposal
from terminal.desk.prices.sources import library_of
from terminal.desk.switchboard import Switchboard
from terminal.exchange.api.clock import AdvanceClock
from terminal.exchange.api.day_ahead.offers import GetBiddingPosition, ListOffers, PortalState
from terminal.exchange.embedded.folder import Founding
from terminal.market.offer import Side
from terminal.market.timetable import Milestone
from terminal.xml.offer_reader import read_offer
from tests.feeds.samples import bnr, opcom_csv
from tests.support.dropping import drop
from tests.support.live import OTHER_EIC, moment
from tests.support.market import DAY, EIC, PIN, RO, WallClock, offer
from tests.support.mornings import THURSDAY, go_to, save_export, solar_sheet, today
from tests.support.user import records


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
    assert "Estimate for 2026-06-18, at the prices from OPCOM" in user.words()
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
    assert [row["Company"] for row in records(trader.tab.table)] == ["Solar", "Vânt <b>SRL</b>"]
    trader.look("live-companies")
    trader.menu("Vânt <b>SRL</b>")
    assert "Vânt <b>SRL</b>" in trader.window.windowTitle()
    assert trader.statuses() == []
    trader.click("Practice")
    assert (trader.window.workspace.desk.eic, trader.window.workspace.info.practice) == (OTHER_EIC, True)
    trader.menu("Sign out")
    assert trader.sign_in("Live desk").window.workspace.desk.eic == OTHER_EIC


def test_today_is_not_done_while_another_company_has_a_file_to_upload(start, live):
    wind = live.add_company()
    live.record(offer((24, 0, 2)))
    for side in Side:
        live.export(offer((24, 0 if side is Side.SELL else -1, 3), side=side), wind)
    user = start(live.home).sign_in("Live desk")
    assert user.tab.main.text() == "Go on with Wind"
    assert "Wind: Sell 2026-06-18, 60 min: version 1 is not ticked as uploaded." in user.tab.needs.texts()
    user.tab.setFocus()
    user.press("Tab")
    assert user.tab.main.hasFocus()
    user.look("live-today-others")
    for _ in Side:
        user.click("I have uploaded it")
    assert {version.portal for version in wind.call(ListOffers(DAY))} == {PortalState.UPLOADED}
    assert user.tab.main.text() == "Results come at 13:05"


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
    user.click_cell(user.tab.steps.grid, 48, 1)
    user.type("1\n")
    user.menu("Discard the draft…")
    assert "The live desk shares this draft" in user.words()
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

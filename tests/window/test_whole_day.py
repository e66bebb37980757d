"""A new user's whole day, by keys and clicks, on the day that has 100 intervals."""

from datetime import UTC, datetime
from decimal import Decimal

from PySide6.QtWidgets import QApplication

from terminal.desk.home import Home
from terminal.xml.offer_reader import read_offer
from tests.support.market import EIC, LONG_DAY, RO, WallClock, offer
from tests.support.paths import CASES
from tests.support.user import cells, records


def test_from_the_first_run_to_an_objection_and_a_restart(start, tmp_path):
    home = Home(tmp_path / "home", WallClock(datetime(2026, 10, 24, 15, tzinfo=UTC)))
    user = start(home)
    first_run(user)
    sign_in(user)
    define_a_block(user)
    type_an_offer(user)
    export_it(user, tmp_path / "exported.xml")
    change_and_cancel(user)
    upload(user)
    run_the_auction(user)
    object_to_a_trade(user)
    trail = read_the_trail(user)
    user.press("Ctrl+Q")
    assert user.window is None

    user = start(home).sign_in()
    assert read_the_trail(user) == trail
    user.menu("Objections")
    assert [row["Reason"] for row in records(user.tab.table)] == ["Prețul <b>pare</b> greșit"]
    user.menu("Trade confirmations")
    assert records(user.tab.table)[0]["Objection"] == "Awaiting an answer"


def first_run(user):
    user.choose("Market", "Romania")
    user.fill("Company", "Soare SRL")
    user.type(f"\t{EIC}\t\t2468\t2469\n")
    assert "The two PINs differ" in user.words()
    user.look("first-run")
    user.fill("Repeat the PIN", "2468\n")


def sign_in(user):
    user.click("Practice")
    user.menu("Sign out")
    assert user.field("Certificate").currentText() == "Soare SRL (Trader)"
    user.click("View certificate")
    assert "PZU practice exchange RO-" in user.words()
    assert "2031-10-23 15:00 UTC" in user.words()
    user.look("certificate")
    user.press("Escape")
    assert not user.button("Remember the PIN").isEnabled()
    user.fill("PIN", "1111\n")
    assert "Wrong PIN" in user.words()
    user.look("sign-in")
    user.until(user.front.ok.isEnabled)
    user.fill("PIN", "2468\n")
    assert "Tomorrow, Sunday 25 October" in user.words()
    assert "Gate closes in 4 h" in user.words()
    user.look("today")


def define_a_block(user):
    user.menu("Block definitions")
    user.click("Add…")
    user.type("Seara")
    user.choose("Start", "17:00")
    user.choose("Stop", "21:00")
    user.look("block-definition")
    user.click("Save")
    assert cells(user.tab.table)[0][:3] == ["Seara", "17:00–21:00", "Mine"]


def type_an_offer(user):
    user.press("Ctrl+N")
    user.choose("Side", "Buy")
    user.look("new-offer")
    user.click("Open")
    editor, grid = user.tab, user.tab.steps.grid
    assert grid.model().rowCount() == 1 + 100

    user.type("900\t950")  # the second cell is still open
    assert "Buy prices must fall" in grid.model().fault((0, 2))
    user.press("Down")
    assert cells(grid)[0][:3] == ["20 400.00", "900.00", "⚠ 950.00"]
    user.type("2,55\n")
    assert "too many decimals" in grid.model().fault((1, 2))
    user.look("editor-faults")
    user.press("F8")
    user.type("300\n2,5\n")
    user.press("Up", "Left")
    user.type("4\n")
    assert len(user.faults()) == 0

    user.click("Blocks")
    for name, parent, amounts in (("Bloc_Varf", "None", "800\t1\n"), ("Seara", "BLB_1", "1500\t2\n")):
        user.click("Add a block")
        for choice in (name, parent):
            user.press("F2")
            pick(user, choice)
            user.press("Right")
        user.type(amounts)
    assert cells(editor.blocks.grid)[1] == [
        "BLB_2",
        "Seara   17:00–21:00   (73–88)",
        "BLB_1",
        "1 500.00",
        "2.0",
    ]
    # 900 × 4 × ¼ + 300 × 2.5 × ¼ + 800 × 1 × 12 + 1500 × 2 × 4, against 80 % of 2 000 000 ÷ 1.21
    user.until(lambda: "22 687.50 RON" in user.words())
    assert "1 322 314.04 free" in user.words()
    user.look("editor-blocks")
    user.click("Submit…")
    user.look("submit")
    user.click("Submit")
    assert "Submitted as version 1" in user.words()
    user.click("Today")
    assert "1 299 626.54 RON free" in user.words()
    user.click("Buy 25 Oct")


def pick(user, text):
    choice = QApplication.focusWidget()
    choice.setCurrentIndex(next(n for n in range(choice.count()) if choice.itemText(n).startswith(text)))
    user.press("Tab", "Left")


def export_it(user, path):
    user.click("Export XML…")
    assert user.window.workspace.info.live
    user.click("Save…")
    assert "Confirm that they agree" in user.words()
    user.look("export")
    user.click("The portal has these blocks")
    user.click("I have checked")  # the real gate has closed, and the real rate is not known
    user.click("Save…")
    user.pick_file(path)
    blocks = [("BLB_1", "Bloc_Varf", "800", "1"), ("BLB_2", "Seara", "1500", "2", "BLB_1")]
    typed = offer((1, "900", "4"), (1, "300", "2.5"), side="buy", day=LONG_DAY, minutes=15, blocks=blocks)
    assert read_offer(path.read_bytes(), RO).offer == typed
    user.click("Practice")
    user.click("15 min")


def change_and_cancel(user):
    user.click("Price columns")
    user.click_cell(user.tab.steps.grid, 1, 1)
    user.type("6")
    user.press("Ctrl+S")
    assert cells(user.front.changes) == [
        ["00:00–00:15  (1)", "4.0 MW at 900.00;  2.5 MW at 300.00", "6.0 MW at 900.00;  2.5 MW at 300.00"]
    ]
    user.click("Submit")
    user.menu("Buy offers")
    user.click_cell(user.tab.table, 0)
    user.click("Cancel the offer")
    user.click("Cancel the offer")
    assert [(row["Version"], row["Status"]) for row in records(user.tab.table)] == [
        ("2", "Cancelled"),
        ("1", "Replaced"),
    ]
    assert "Free guarantee: 1 322 314.04 RON" in user.words()
    user.look("offers")


def upload(user):
    user.menu("Upload")
    user.click("Choose files…")
    user.pick_file(CASES / "offers/sell-five-faults.xml", CASES / "offers/sell-long-day.xml")
    assert [(row["Line"], row["Rule"]) for row in records(user.tab.faults)] == [
        ("", "gate-closed"),
        ("20", "not-monotone"),
        ("30", "price-scale"),
        ("40", "decimals"),
        ("49", "bad-interval"),
        ("60", "block-quantity"),
    ]
    assert not user.button("Submit…").isEnabled()
    user.look("upload")
    user.click_cell(user.tab.table, 1)
    user.click("Submit…")
    user.click("Submit")
    assert records(user.tab.table)[1]["Status"] == "Sell 2026-10-25, 15 min: version 1 was accepted."


def run_the_auction(user):
    user.click("Skip to 12:00")
    assert "The gate for 2026-10-25 closed." in user.words()
    user.click("Skip to 13:05")
    assert "The results for 2026-10-25 were published" in user.news()
    user.menu("Market prices")
    prices = user.tab.prices.series[0].values
    assert len(prices) == 100
    assert min(prices[44:60]) < min(prices[:24]) < max(prices[72:88])  # noon, night, evening
    user.click_cell(user.tab.table, 50)
    user.look("prices")
    user.menu("Trade confirmations")
    first = records(user.tab.table)[0]
    assert (first["Type"], first["First"], first["Quantity"]) == ("Steps, 15 min (SQB)", "35", "1.4")
    assert Decimal(first["Price"]) == prices[34]


def object_to_a_trade(user):
    user.click_cell(user.tab.table, 0)
    user.click("Object…")
    user.click("File the objection")
    assert "The reason is empty" in user.words()
    user.fill("Reason", "Prețul <b>pare</b> greșit")
    user.look("objection")
    user.click("File the objection")
    user.look("confirmations")


def read_the_trail(user):
    user.menu("Audit trail")
    actions = [row["Action"] for row in reversed(records(user.tab.table))]
    wanted = ["Block defined", "Offer submitted", "Offer submitted", "Offer cancelled", "Offer submitted"]
    wanted += ["Clock moved", "Gate closed", "Results published", "Trades confirmed", "Objection filed"]
    remaining = iter(actions)
    assert all(action in remaining for action in wanted)
    user.click_cell(user.tab.table, 0)
    user.look("audit")
    return cells(user.tab.table)

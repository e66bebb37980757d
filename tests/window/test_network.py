"""Flow-based coupling and OPCOM's order book, by keys and clicks."""

from datetime import timedelta
from decimal import Decimal

from terminal.desk.preferences import Preferences
from terminal.exchange.api.day_ahead.capacities import GetConstraints
from tests.feeds.published_books import block, field, order_book
from tests.feeds.samples import DAY as BOOK_DAY
from tests.support.dropping import drop
from tests.support.market import DAY, offer
from tests.support.order_books import keep_book, keep_prices
from tests.support.publishers import publishers
from tests.support.user import records


def test_a_trader_sees_what_bound_and_why_the_price_differs(user, market):
    market.go_to("results")
    keep_book(market.home, DAY)
    user.menu("Capacities and flows")
    user.tab.show_day(DAY)
    user.settle()
    assert "Flow-based region: RO, HU, AT. Simulated: RO→BG, BG→RO, the constraints." in user.words()
    rows = records(user.tab.table)
    full = next(n for n, row in enumerate(rows) if row["Full, with shadow price"].startswith("SIM HU→RO"))
    user.click_tab("Why prices differ")
    user.click_cell(user.tab.table, full)
    assert "SIM HU→RO is full" in user.tab.why.toPlainText()
    assert "dearer than HU" in user.tab.why.toPlainText()
    user.look("flows-why")
    user.click_tab("Flow-based constraints")
    user.look("flows-constraints")
    user.menu("Market prices")
    assert user.tab.book is None  # real curves never stand beside simulated prices


def test_the_operator_imports_enters_and_removes_constraints(start, market, tmp_path):
    def kept():
        found = market.operator.call(GetConstraints(DAY))
        return found and [(c.name, c.ram) for c in found.domain.constraints]

    operator = start(market.home).sign_in("Operator")
    operator.menu("Capacities and flows")
    (sheet := tmp_path / "grid.csv").write_text("Name;First;Last;RAM;RO;HU\nArad;1;96;60,125;0,5;-0,1\n")
    operator.menu("Import constraints…")
    operator.pick_file(sheet)
    assert "Constraints read: 1, for RO, HU" in operator.words()
    operator.click("Import")
    operator.menu("Add a constraint…")
    operator.fill("Name", "Back\t\t\t40\t-5\n")
    assert "Its factor for RO must be −1 to 1" in operator.words()
    operator.look("constraint-form")
    operator.fill("Factor of RO", "-0,5\n")
    operator.click_cell(operator.tab.constraints, 0)
    operator.menu("Change the constraint…")
    operator.fill("Name", "Nădab\n")
    assert kept() == [("Nădab", Decimal("60.125")), ("Back", 40)]
    operator.look("constraints-operator")
    operator.click_cell(operator.tab.constraints, 1)
    operator.menu("Delete the constraint…")
    operator.click("Delete")
    assert kept() == [("Nădab", Decimal("60.125"))]
    operator.menu("Couple by capacity…")
    operator.click("Remove the constraints")
    assert kept() is None
    assert "Capacity RO→HU" in records(operator.tab.table)[0]


def test_the_live_desk_shows_the_real_book_and_what_her_offer_could_do(start, open_live, tmp_path):
    live, eve = open_live(day=BOOK_DAY, rate="5"), BOOK_DAY - timedelta(1)
    live.record(bids := offer((1, 0, 25), (2, 0, 10), day=BOOK_DAY))
    live.go_to(eve, "15:00")
    blocks = [
        block("11", "S", 60, {1: 5, 2: 5}),
        block("12", "S", 70, {1: 40}, field("ExclusiveGroup", "7"), kind="C04", accepted=0, rejection=1),
    ]
    (file := tmp_path / "book.xml").write_bytes(order_book(blocks=blocks))
    for day in (eve, BOOK_DAY):
        keep_prices(live.home, day)
    with publishers(live.wall) as site:
        live.home.save_preferences(Preferences(feed_addresses=site.settings))
        site.books = {eve: order_book(day=eve)}
        user = start(live.home).sign_in("Live desk")
        user.menu("Market prices")
        user.tab.show_day(eve)
        user.settle()
        assert "No order book is kept for this day" in user.words()
        user.click("Fetch the order book…")
        user.click("Fetch")
        assert user.front.outcome.toPlainText().startswith("Order books kept: 1.")
        user.click("Close")
    assert "Select an interval" in user.words()
    user.tab.show_day(BOOK_DAY)
    drop(user, file)
    user.click_cell(user.tab.table, 0)
    assert "an export of about 35 MW" in user.words()  # 120 in steps and 5 in a block sell, and 90 buy
    user.look("book-curves")
    user.click_tab("OPCOM's blocks")
    assert [(row["Outcome"], row["Remark"]) for row in records(user.tab.book.blocks)] == [
        ("Accepted", ""),
        ("Paradoxically rejected", "Exclusive group 7"),
    ]
    user.look("book-blocks")

    user.menu("Backtest")
    user.until(lambda: records(user.tab.table)[-1].get("A: Largest move"))
    assert [(row["A: Largest move"], row["A: Mean move"]) for row in records(user.tab.table)] == [
        ("-200.00", "-12.50")  # an hour at 200 lei less, and one at 100 less, in 24
    ] * 2
    assert "the most that the price could have moved" in user.words()
    user.look("book-backtest")

    user.window.workspace.editor_wanted.emit(bids.key, None)
    user.settle()
    user.click_tab("Real book")
    user.until(lambda: user.tab.side.real_book.outcome)
    assert "by -12.50 RON/MWh on average, and by -200.00" in user.words()
    assert "the most that the price could have moved" in user.words()
    user.look("book-what-if")

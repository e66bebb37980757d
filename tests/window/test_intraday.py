import threading
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from terminal.desk.preferences import Preferences
from terminal.desk.reports.wording import money_text
from terminal.exchange.api.clock import LetTimePass
from terminal.exchange.api.continuous import orders as api
from terminal.exchange.api.interface import LastingSession, Unreachable
from terminal.market.calendar import ONE_DAY
from terminal.shipped import set_language
from terminal.text import msg, readable, tr
from tests.support.intraday import TWO_MARKETS, entered, quote, with_share
from tests.support.market import DAY, accepted, offer
from tests.support.user import LANGUAGES, cells, records

TEN = 13  # the row of tomorrow's 10:00, at 19:00


@pytest.fixture
def quoted(open_market):
    market = open_market("md", practice=False, guarantee="8000000")
    market.wall.now = market.at("19:00")
    bob = with_share(market.newcomer("Bob"))
    entered(bob, "sell", "1500", "20", peak="5")
    entered(bob, "buy", "1400", "3")
    with_share(market.trader)
    return market, bob


@pytest.fixture
def floor(quoted, start):
    market, bob = quoted
    user = start(market.home).sign_in("Solar")
    user.press("F7")
    user.click_cell(user.tab.table, TEN)
    return market, user, bob


def statuses(market):
    return [order.status.value for order in market.trader.call(api.ListOrders())[::-1]]


def test_a_click_on_a_level_or_the_keys_fill_the_ticket_and_enter_trades_once(floor):
    market, user, _ = floor
    assert cells(user.tab.book) == [["3.000", "1 400.00", "1 500.00", "5.000"]]
    user.click_cell(user.tab.book, 0, 2)
    assert f"Buy 5.000 MW at 1 500.00 for {DAY} 10:00–11:00: 7 500.00 MDL" in user.words()
    user.type("2,5\n")
    assert "2.500 MW traded" in user.words()
    user.press("Return")
    assert statuses(market) == ["filled"]
    assert records(user.tab.table)[TEN]["Net sold"] == "-2.500"
    user.click_tab("Trades")
    assert records(user.tab.trades.table)[0]["Value"] == "3 750.00"

    user.tab.table.setFocus()  # and now by keys alone
    user.press("F6")
    user.type("1400\t1\n")
    user.press("Escape", "Down", "Up", "F5")
    user.type("1500\t2\n")
    trades = [(x.side, x.price, x.quantity) for x in market.trader.call(api.ListTrades())]
    assert trades[:2] == [("buy", 1500, 2), ("sell", 1400, 1)]

    user.menu("Receipts")
    user.tab.show_day(DAY)
    user.settle()
    assert [(row["Offer or order"], row["Status"]) for row in records(user.tab.table)][:1] == [
        (f"Order 3: Buy 2.500 MW at 1 500.00 for {DAY} 10:00–11:00", "Genuine")
    ]


def test_the_market_moves_under_what_she_types_and_the_ticket_never_slides_to_another_hour(floor):
    market, user, bob = floor
    user.fill("Price", "14")
    entered(bob, "buy", "1450", "1")
    market.wall.now = market.at("20:00")
    user.until(lambda: len(cells(user.tab.book)) == 2)
    user.type("60\t1")
    assert user.tab.table.selected() == quote(market.trader)
    market.wall.now = market.at("08:30", 1)
    user.until(lambda: not cells(user.tab.book))
    user.press("Return")
    assert f"Buy 1.000 MW at 1 460.00 for {DAY} 10:00–11:00" in user.words()
    assert "trades from" in user.words()
    assert statuses(market) == []


def test_a_far_price_asks_first_and_one_key_hibernates_everything(floor):
    market, user, _ = floor
    user.fill("Price", "145\t1\n")
    assert "far from the market" in user.words()
    user.press("Return")
    assert statuses(market) == []
    user.click("Send")
    user.click("Send anyway")
    user.press("F12")
    assert statuses(market) == ["hibernated"]
    user.fill("Price", "1420\t2\n")
    user.click("Guarantee and limit…")
    user.press("F12", "Escape")  # it works from a dialog too
    assert statuses(market) == ["hibernated", "hibernated"]
    user.click_cell(user.tab.orders.table, 0)
    user.click("Activate")
    user.click("Change…")
    user.fill("Price", "1430,555\n")
    assert "up to 2 decimals" in user.words()
    user.fill("Price", "1430\n")
    assert quote(market.trader).bids[0].price == 1430
    user.click("Cancel the order")
    assert statuses(market) == ["hibernated", "cancelled"]


@pytest.fixture
def lose_a_reply(monkeypatch):
    call = LastingSession.call

    def losing(session, request):
        answer = call(session, request)
        if isinstance(request, api.EnterOrders):
            monkeypatch.setattr(LastingSession, "call", call)
            raise Unreachable(msg("No reply."))
        return answer

    return lambda: monkeypatch.setattr(LastingSession, "call", losing)


def test_after_a_lost_reply_nothing_counts_twice_unless_she_means_it(floor, lose_a_reply):
    market, user, _ = floor
    for answer, count in (("Repeat that one", 1), ("Send a new one", 3)):
        lose_a_reply()
        user.fill("Price", "1500\t1\n")
        assert "No reply." in user.words()
        user.press("Return")
        user.click(answer)
        assert statuses(market) == ["filled"] * count

    lose_a_reply()  # a basket is repeated before anything is added to it
    for price in ("1500", "1450"):
        user.fill("Price", f"{price}\t1")
        user.menu("Add to the basket")
        user.click("Send the basket…")
        user.click("Send" if price == "1500" else "Repeat that one")
        user.press("Escape")
    assert statuses(market) == ["filled"] * 4
    assert [row["Price"] for row in records(user.tab.basket.table)] == ["1 450.00"]


def test_an_order_typed_while_another_is_under_way_is_sent_too(floor):
    market, user, _ = floor
    held = threading.Event()
    user.window.workspace.run(user.window, lambda _: held.wait(), lambda _: None)
    for price in ("1450", "1450", "1440"):
        user.field("Price").setText(price)
        user.field("Quantity").setText("1")
        QTest.keyClick(user.field("Quantity"), Qt.Key.Key_Return)
    held.set()
    user.settle()
    assert [order.ticket.price for order in market.trader.call(api.ListOrders())] == [1440, 1450]


def test_a_basket_is_kept_until_its_orders_are_taken(floor, start, tmp_path):
    market, user, _ = floor
    file = tmp_path / "basket.csv"
    file.write_text(f"day;contract;side;price;quantity\n{DAY};11-12;sell;1500;1,250\n{DAY};10-11;buy;1400;0")
    user.fill("Price", "1450\t1")
    user.menu("Add to the basket")
    user.click("Import…")
    user.pick_file(file)
    user.click("The comma is decimal")
    user.quit()

    user = start(market.home).sign_in("Solar")
    user.press("F7")
    user.click_tab("Basket")
    assert [row["Quantity"] for row in records(user.tab.basket.table)] == ["1.000", "1.250", "0.000"]
    for rule, taken in (("Valid", 0), ("None", 2)):
        user.choose("Basket rule", rule)
        user.click("Send the basket…")
        user.click("Send")
        if taken:
            user.click("Send anyway")  # nobody bid for 11:00, so its day-ahead price is mid-scale
        assert f"in the book: {taken} of 3" in user.words()
        user.press("Escape")
        user.look(f"intraday-basket-{rule}")
    assert [row["Problem"] for row in records(user.tab.basket.table)] == [
        "⚠ A quantity is from 0.001 to 999 MW."
    ]
    assert statuses(market) == ["active", "active"]


def test_the_operator_cancels_an_order_and_halts_and_resumes(quoted, start):
    market, _ = quoted
    user = start(market.home).sign_in("Operator")
    user.press("F7")
    assert [row["Participant"] for row in records(user.tab.orders.table)] == ["Bob", "Bob"]
    user.click_cell(user.tab.orders.table, 0)
    user.click("Cancel the order…")
    user.look("intraday-operator-cancels")
    user.type("A slip\n")
    assert quote(market.trader).bids == ()
    user.menu("Halt trading…")
    user.type("<b>Fault</b>\n")
    assert "halted trading: <b>Fault</b>" in user.words()
    user.look("intraday-halted")
    user.menu("Resume trading")
    assert market.trader.call(api.GetBoard()).halted is None


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_practice_market_is_traded_on_a_small_display(open_market, start, language):
    market = open_market("md")
    accepted(market.trader, offer(*((hour, "0", "4") for hour in range(8, 18))))
    market.trader.call(LetTimePass(11 * 60))
    market.home.save_preferences(Preferences(language, theme="dark" if language == "ro" else "light"))
    set_language(language)
    user = start(market.home).sign_in()
    user.window.resize(1366, 700)
    user.press("F7")
    user.click(tr("Guarantee and limit…"))
    user.fill(tr("Share of the guarantee (%)"), "20\n")
    for _ in range(4):
        user.click(tr("Let {minutes} min pass", minutes=15))
    user.click_cell(user.tab.table, TEN - 1)
    user.click_cell(user.tab.book, 0, 3)
    user.type("0.5\n")
    assert quote(market.trader).position == Decimal("3.5")
    user.look(f"intraday-{language}")
    user.click_tab(tr("Prices"))
    assert len(user.tab.chart.series[0].values) == len(quote(market.trader).prints) > 1
    user.look(f"intraday-prices-{language}")
    needed = user.window.minimumSizeHint()
    assert needed.width() <= 1366
    assert needed.height() <= 700


def test_she_trades_quarter_hours_below_zero_in_the_second_of_two_markets(open_market, start, tmp_path):
    market = open_market("md", practice=False, guarantee="1200", overrides=TWO_MARKETS)
    market.wall.now, quarter = market.at("19:00"), {"contract": "20:15-20:30", "day": DAY - ONE_DAY}
    entered(with_share(market.newcomer("Bob")), "buy", "-40", "10", market="quarters", **quarter)
    with_share(market.trader)
    user = start(market.home).sign_in("Solar")
    user.press("F7")
    user.click_cell(user.tab.table, 0)
    user.choose("Market", "quarters")
    assert "Select a contract" in user.words()  # the ticket has let go of the other market's hour
    user.click_cell(user.tab.table, 0)
    assert not user.field("Hours").isEnabled()
    user.click_cell(user.tab.book, 0, 1)
    user.type("4\n")
    assert "20:15–20:30 (quarters). 4.000 MW traded, at a mean of -40.00" in user.words()
    user.click_tab("Trades")
    assert records(user.tab.trades.table)[0]["Value"] == "-40.00"
    user.look("intraday-two-markets")
    user.choose("Market", "Intraday")
    assert cells(user.tab.trades.table) == []
    user.menu("Intraday monthly statement")
    user.choose("Market", "quarters")
    user.click_cell(user.tab.table, 0)
    user.click("Open the day's note")
    assert [row["Energy"] for row in records(user.tab.table)] == ["1.000"]
    user.look("intraday-note-of-a-second-market")
    (file := tmp_path / "basket.csv").write_text(
        f"day,contract,side,price,quantity\n{DAY},10:15-10:30,buy,-5,1"
    )
    user.menu("Basket")
    user.menu("quarters…")
    user.pick_file(file)
    assert records(user.tab.table)[0]["Contract"] == f"{DAY} 10:15–10:30 (quarters)"
    user.look("basket-of-two-markets")


def test_with_both_kinds_of_continuous_market_each_key_has_one_meaning(open_market, start):
    market = open_market(practice=False, rate="5", overrides=TWO_MARKETS)
    user = start(market.home).sign_in("Solar")
    user.press("F7")
    assert str(user.tab.title) == "Intraday market"
    user.press("F12")
    assert "Orders hibernated: 0" in user.words()
    user.menu("Continuous negotiation")
    assert "Product" in records(user.tab.table)[0]
    user.menu("System parameters")
    assert ["Lowest price, for delivery from 2026-05-29", "-600 EUR/MWh"] in cells(user.tab.table)
    user.look("parameters")


def test_she_trades_romanias_quarter_hours_in_euros_and_sees_her_own_order(open_market, start):
    market = open_market(guarantee="12100")
    market.home.save_preferences(Preferences("ro", theme="dark"))
    set_language("ro")
    with_share(market.trader).call(LetTimePass(7 * 60))
    user = start(market.home).sign_in()
    user.window.resize(1366, 700)
    user.press("F7")
    user.choose(tr("Length"), "15")
    user.click_cell(user.tab.table, 6)
    assert f"{tr('Price')} (EUR/MWh)" in user.words()
    bid = user.tab.table.selected().bids[0].price + Decimal("0.01")
    user.fill(tr("Price"), f"{bid}\t2\n")
    assert cells(user.tab.book)[0][:2] == [f"● {readable('2.0')}", readable(str(bid))]
    user.fill(tr("Quantity"), "900")
    assert (
        f"{money_text(bid * 225, 'EUR')} ≈ {money_text(bid * 225 * Decimal('5.1'), 'RON')}"
        in user.tab.ticket.summary.text()
    )
    user.press("Return")
    assert [row[1] for row in cells(user.tab.orders.table)] == [tr("Hibernated"), tr("In the book")]
    assert "RON" in user.tab.ticket.outcome.text()
    user.look("intraday-romania")
    assert user.window.minimumSizeHint().width() <= 1366

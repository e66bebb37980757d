"""Results, imbalance and the month. The expected figures were worked out by hand."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.desk.live.delivery import delivered_days
from terminal.desk.live.month import month_of
from terminal.desk.live.morning import morning_of
from terminal.desk.live.outside_trades import add_new_trades
from terminal.desk.live.results import estimate_of, take_published
from terminal.desk.offers.fill_reasons import correct_fill, explained_day
from terminal.desk.position import position_of
from terminal.desk.prices.sources import library_of
from terminal.desk.today.bidding import bidding_of
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import ListOffers, PortalState
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.live import DeleteMeterValues, KeepMeterValues, MarkOffer, TakePrices
from terminal.exchange.api.money import GetSettlementNote
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.offer import Side
from terminal.market.prices import DayPrices
from terminal.sheets.outside_trades import read_outside_trades
from tests.support.market import DAY, LONG_DAY, RO, SHORT_DAY, offer

D = Decimal


def figures(live, day=DAY):
    found = estimate_of(live.desk, day)
    return found.energy(Side.SELL), found.energy(Side.BUY), found.value


def meter(live, values, side=Side.SELL, day=DAY, rest=0):
    every = [values.get(number, rest) for number in range(1, live.profile.base_count(day) + 1)]
    live.desk.call(KeepMeterValues(side, {day: tuple(None if v is None else D(v) for v in every)}))


def imbalance_prices(live, surplus, deficit, day=DAY):
    count = live.profile.day(day).count(15)
    prices = ImbalancePrices(
        day, 15, (D(surplus),) * count, (D(deficit),) * count, live.profile.currency, "Sheet"
    )
    library_of(live.home).add_imbalance([prices], live.profile)


def delivered(live, day=DAY):
    return delivered_days(live.desk, day, day)[0]


def test_the_newest_version_fills_at_the_published_prices(live):
    live.record(offer((1, 0, 99)))
    live.record(offer((1, 100, 4), (1, 300, 2), (1, 301, 1), (2, 0, 3)), 2)
    live.record(offer((3, 500, 1), side="buy"))
    assert estimate_of(live.desk, DAY) is None
    live.publish([300, -10, *[200] * 22])
    assert figures(live) == (6, 1, D("1600.00"))
    found = estimate_of(live.desk, DAY)
    assert sorted((t.side.value, found.is_at_price(t)) for t in found.trades) == [
        ("buy", False),
        ("sell", True),
    ]


def test_results_follow_the_record_whenever_it_changes(live):
    live.publish(100)
    live.record(offer((1, 0, 4)))
    assert figures(live) == (4, 0, 400)
    live.record(offer((2, 0, 7)), 2)
    assert figures(live) == (7, 0, 700)
    live.desk.call(MarkOffer(live.desk.call(ListOffers())[0].id, PortalState.NEVER_SENT))
    assert figures(live) == (4, 0, 400)
    assert live.publish(150)
    assert not live.publish(150)
    assert figures(live) == (4, 0, 600)
    assert position_of(live.desk, DAY).lines[0].day_ahead == 4


def test_the_note_has_opcoms_fee_and_practice_has_none(live):
    live.record(offer((1, 0, 80)))
    live.publish(100)
    assert live.desk.call(GetSettlementNote(DAY)).settlement.fees == D("10.00")
    assert live.open(live=False).profile.fee.on(DAY) == 0


def test_she_can_correct_a_fill_and_take_that_back(live):
    live.record(offer((1, 100, 4), (1, 300, 2)))
    live.publish(300)
    bids, at_price = explained_day(live.desk, DAY)[1]
    correct_fill(live.desk, bids, at_price, D("0.5"))
    assert figures(live) == (D("4.5"), 0, 1350)
    assert "You corrected" in str(explained_day(live.desk, DAY)[1][1].message)
    with pytest.raises(Refusal, match="0 to 2"):
        correct_fill(live.desk, bids, at_price, D("2.1"))
    correct_fill(live.desk, bids, at_price, None)
    assert figures(live) == (6, 0, 1800)
    live.record(offer((1, 100, 1), (1, 300, 1)), 2)
    with pytest.raises(UserError, match="not in the version that counts"):
        correct_fill(live.desk, bids, at_price, D("0.5"))


@pytest.mark.parametrize("of_practice", [True, False])
def test_the_prices_of_our_own_exchanges_never_give_results(live, of_practice):
    live.record(offer((1, 0, 4)))
    simulated = DayPrices(DAY, 15, (D(7),) * 96, "RON", "PZU Terminal", simulated=of_practice)
    library_of(live.home).add([simulated], RO)
    assert take_published(live.desk) == []
    assert estimate_of(live.desk, DAY) is None
    with pytest.raises(Refusal, match="real prices"):
        live.desk.call(TakePrices(simulated))
    library_of(live.home).add([DayPrices(DAY, 60, (D(100),) * 24, "RON", "OPCOM")], RO)
    take_published(live.desk)
    assert figures(live) == (4, 0, 400)


def test_imbalance_has_a_price_for_each_direction(live):
    live.record(offer((1, 0, 10)))
    live.publish(400)
    meter(live, {1: "12", 2: "7.001", 3: 10, 4: 10})
    meter(live, {3: "0.4"}, Side.BUY)
    imbalance_prices(live, surplus=-50, deficit=900)
    found = delivered(live).imbalance
    assert (found.surplus, found.deficit) == (D("0.5"), D("0.84975"))
    assert found.value == D("-789.78")  # 0.5 × −50 − 0.84975 × 900 = −789.775
    assert found.cost == D("649.88")  # −0.34975 × 400 + 789.775 = 649.875


TRADES = b"""Day;Last day;Contract;Side;Quantity (MW);Price;Reference
2026-06-01;2026-06-30;base;sell;1,5;410,00;Shop
2026-06-18;;00:15-00:30;buy;2;;
2026-06-18;;00:15-00:30;buy;2;;
"""


def test_trades_made_elsewhere_count_in_the_position_and_the_imbalance(live):
    trades = read_outside_trades(TRADES, live.profile)
    assert (add_new_trades(live.desk, trades), add_new_trades(live.desk, trades)) == (3, 0)
    line = position_of(live.desk, DAY).lines[1]
    assert (line.contracts, line.intraday) == (D("1.5"), -4)
    live.publish(400)
    meter(live, {}, rest="1.5")
    imbalance_prices(live, 100, 900)
    found = delivered(live).imbalance
    assert (found.surplus, found.deficit, found.value, found.cost) == (1, 0, 100, 300)


def test_a_faulty_list_of_trades_names_its_cells(live):
    with pytest.raises(UserError, match=r"(?s)C2.*delivery profile.*D3.*not a side"):
        read_outside_trades(TRADES.replace(b"base", b"bse").replace(b"buy", b"b?", 1), live.profile)


def test_a_missing_meter_value_is_never_taken_as_zero(live):
    live.record(offer((24, 0, 10)))
    live.publish(400)
    imbalance_prices(live, 100, 900)
    assert "no meter values" in str(delivered(live).lacks)
    meter(live, dict.fromkeys((93, 94, 95, 96)))
    assert "23:00–24:00" in str(delivered(live).lacks)
    assert delivered(live).imbalance.cost == 0
    meter(live, dict.fromkeys((93, 94, 95, 96), 9), rest=None)  # the next day's file has that hour
    assert delivered(live).lacks is None
    assert delivered(live).imbalance.cost == 500
    live.desk.call(DeleteMeterValues(DAY, Side.SELL))
    assert delivered(live).imbalance is None


def test_one_refused_day_keeps_all_meter_values_out(live):
    good, bad = (D(1),) * 96, (D(-1),) * 96
    with pytest.raises(Refusal, match="2026-06-19"):
        live.desk.call(KeepMeterValues(Side.SELL, {DAY: good, DAY + timedelta(1): bad}))
    assert delivered(live).record.metered == {}


@pytest.mark.parametrize(
    ("market", "day", "hours"), [("ro", SHORT_DAY, 23), ("ro", LONG_DAY, 25), ("md", LONG_DAY, 25)]
)
def test_a_day_of_another_length(open_live, market, day, hours):
    live = open_live(market, day)
    live.record(offer(*((hour, 1, 2) for hour in range(1, hours + 1)), day=day))
    live.publish(100)
    meter(live, {}, day=day, rest=1)
    imbalance_prices(live, 0, 300, day)
    assert figures(live, day) == (2 * hours, 0, 200 * hours)
    assert delivered(live, day).imbalance.cost == 200 * hours


def test_the_month_sums_its_days_and_says_what_it_leaves_out(live):
    second, third = DAY + timedelta(1), DAY + timedelta(2)
    live.record(offer((1, -100, 10), (2, -100, 10)))
    live.record(offer((1, 0, 20), day=second))
    live.record(offer((1, 0, 5), day=third))
    live.publish([-20, 260, *[120] * 22])
    live.publish(300, second)
    meter(live, dict.fromkeys(range(1, 9), 8))
    imbalance_prices(live, 0, 500)
    live.go_to(date(2026, 7, 2), "09:00")
    month = month_of(live.desk, DAY)
    total = month.total
    assert list(month.days) == [DAY, second, third]
    assert (total.sold, total.value, total.sale_price, total.base_price, total.against_base) == (
        40,
        8400,
        210,
        210,
        0,
    )
    assert (total.negative_hours, total.sold_below_zero) == (1, 10)
    assert (total.metered, total.forecast_error, total.imbalance.cost) == (16, 25, 1520)
    assert list(map(str, month.gaps)) == [
        "The offers for 2026-06-20 are left out, for want of prices.",
        "The imbalance lacks meter values or prices for 2026-06-19 – 2026-06-20.",
    ]


def test_a_sheet_of_prices_counts_only_where_she_imports_it_and_gives_way_to_opcoms(live):
    library = library_of(live.home)
    live.record(offer((1, 0, 1)))
    library.add([DayPrices(DAY, 15, (D(999),) * 96, "RON", "CSV")], RO)
    take_published(live.desk, [DAY])
    assert estimate_of(live.desk, DAY) is None  # before the results it can only be a forecast
    live.go_to(DAY - timedelta(1), "14:00")
    take_published(live.desk)
    assert estimate_of(live.desk, DAY) is None
    take_published(live.desk, [DAY])
    assert figures(live) == (1, 0, 999)
    library.add([DayPrices(DAY, 60, (D(100),) * 24, "RON", "OPCOM")], RO)
    for imported in ([], [DAY]):
        take_published(live.desk, imported)
        assert figures(live) == (1, 0, 100)


def test_a_gap_in_which_she_had_no_position_is_named_too(live):
    live.publish(400)
    imbalance_prices(live, 100, 900)
    meter(live, {69: None})
    assert "17:00–17:15" in str(delivered(live).lacks)
    assert not delivered(live).leaves_out_trades


def test_the_hour_that_a_meter_file_leaves_in_the_day_before_makes_no_metered_day(live):
    """A calendar day in Romanian time begins at 23:00 CET of the day before."""
    eve, stray = DAY - timedelta(1), (None,) * 92 + (Decimal(0),) * 4
    live.record(offer((12, 0, 2)))
    live.publish(400)
    live.desk.call(KeepMeterValues(Side.SELL, {eve: stray, DAY: stray}))
    live.go_to(DAY + timedelta(1), "09:00")
    month = month_of(live.desk, DAY)
    assert list(month.days) == [DAY]
    assert list(map(str, month.gaps)) == [f"The imbalance lacks meter values or prices for {DAY}."]
    assert morning_of(live.desk, bidding_of(live.desk)).unmetered == [DAY]

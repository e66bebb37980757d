"""Each asset's results and imbalance, and backtests on its recorded forecasts."""

import random
from datetime import timedelta
from decimal import Decimal as D

import pytest

from terminal.desk.live.delivery import delivered_days
from terminal.desk.live.results import estimate_of
from terminal.desk.portfolio.backtests import backtest_strategies
from terminal.desk.portfolio.batteries import backtest_battery_asset
from terminal.desk.portfolio.folders import take_earlier_days
from terminal.desk.portfolio.meters import keep_asset_meter
from terminal.desk.portfolio.price_history import published_prices
from terminal.desk.portfolio.results import results_by_asset
from terminal.desk.portfolio.strategies import parse_share
from terminal.desk.prices.sources import library_of
from terminal.errors import UserError
from terminal.exchange.api.clock import AdvanceClock
from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.exchange.api.live import KeepMeterValues
from terminal.market.amounts import rounded
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.offer import Side
from terminal.market.timetable import Milestone
from terminal.sheets.series import DaySeries
from tests.portfolio.test_preparing import EVE, NEXT, blows, prepare, send, wind_park
from tests.support.live import moment
from tests.support.market import DAY, RO, offer
from tests.support.portfolio import add_asset, contract, deliver, publish_history, sheet

FIGURES = ("sold", "value", "metered", "imbalance", "imbalance_value", "imbalance_cost")


def meter(live, asset, values, side=None):
    values = [values] * 96 if isinstance(values, int) else values
    keep_asset_meter(live.desk, asset, side or asset.kind.side, [DaySeries(DAY, 15, tuple(map(D, values)))])


def deliver_the_day(live, prices):
    live.go_to(NEXT, "09:00")
    live.publish(prices)
    imbalance = ImbalancePrices(DAY, 15, (D(100),) * 96, (D(1500),) * 96, "RON", "ENTSO-E")
    library_of(live.home).add_imbalance([imbalance], RO)


def table(live, desk=None):
    found = results_by_asset(desk or live.desk, DAY, DAY)
    for figure in FIGURES:
        assert sum(getattr(part, figure) or 0 for part in found.parts) == (
            getattr(found.company, figure) or 0
        )
    return {part.name: [getattr(part, f) for f in FIGURES] for part in (*found.parts, found.company)}


def test_each_asset_has_its_own_part(live, tmp_path):
    hill = wind_park(live, tmp_path / "Hill", 5)
    coast = wind_park(live, tmp_path / "Coast", 4, bids=["50@0", "50@500"])
    contract(live.desk, 1)
    send(live, prepare(live), tmp_path)
    blows(live, hill, 9, "08:00")
    prepare(live)  # and not exported, so it plays no part
    deliver_the_day(live, 400)
    meter(live, hill, 3)
    assert table(live)["The company"][2] is None  # half of the meters say nothing of the company
    (note,) = results_by_asset(live.desk, DAY, DAY).notes
    assert str(note) == f"The imbalance of {DAY} needs meter values for Coast."
    meter(live, coast, 3)
    assert table(live) == {
        "Hill": [120, 48000, 72, -48, -72000, 52800],
        "Coast": [48, 19200, 72, 24, 36000, -26400],  # its surplus made the company's deficit smaller
        "Contracts": [-24, -9600, None, None, None, None],
        "The company": [144, 57600, 144, -24, -36000, 26400],
    }
    meter(live, coast, 2)
    assert table(live)["The company"][2] == 120
    live.desk.call(KeepMeterValues(Side.SELL, {DAY: (D(7),) * 96}))
    meter(live, coast, 3)
    live.record(offer((1, 0, 2)))
    assert table(live)["Not from an asset"][:4] == [2, 800, 24, 22]
    with pytest.raises(UserError, match="Check the unit"):
        meter(live, coast, 3000)


def test_the_parts_add_up_to_the_cent_whatever_the_figures(live, tmp_path):
    chance = random.Random(17)

    def figures():
        return [D(chance.randint(0, 39999)) / 10000 for _ in range(96)]

    kinds = [("wind", ["33.33@0", "66.67@300"]), ("plant", ["100@450"]), ("consumer", ["80@any", "20@350"])]
    assets = [add_asset(live.desk, kind, kind, bids=bids, folder=tmp_path / kind) for kind, bids in kinds]
    for asset in assets:
        deliver(asset, sheet(figures()), moment(EVE, "07:00"))
    store = add_asset(live.desk, "Store", "battery", 4)
    publish_history(live.home, EVE)
    contract(live.desk, 2)
    assert send(live, prepare(live), tmp_path)[0].failure is None
    deliver_the_day(live, [D(chance.randint(-5000, 70000)) / 100 for _ in range(24)])
    for asset in (*assets, store):
        meter(live, asset, figures())
    meter(live, store, figures(), Side.BUY)
    found, imbalance = table(live), delivered_days(live.desk, DAY, DAY)[0].imbalance
    assert "Not from an asset" not in found
    assert found["The company"][1] == estimate_of(live.desk, DAY).value
    assert found["The company"][4:] == [imbalance.value, imbalance.cost]


def test_a_practice_exchange_has_results_by_asset_too(live, tmp_path):
    wind_park(live, tmp_path / "Hill", 5.04)
    wind_park(live, tmp_path / "Coast", 4.03)
    practice = live.open(live=False)
    send(live, prepare(live, practice), None, practice)
    practice.call(AdvanceClock(Milestone.RESULTS, DAY))
    value = rounded(sum(trade.value for trade in practice.call(ListConfirmations(DAY))))
    assert table(live, practice)["The company"][1] == value != 0


def test_two_strategies_are_tested_on_what_was_known_at_the_gate(live, tmp_path):
    park = add_asset(live.desk, "Hill", "wind", folder=tmp_path / "hill")
    days = [EVE - timedelta(back) for back in (1, 0)]
    for day in days:
        deliver(park, sheet([2] * 96, None), moment(day - timedelta(1), "07:00"), f"{day}.csv")
        deliver(park, sheet([9] * 96, day), moment(day - timedelta(1), "18:00"), f"{day} evening.csv")
    publish_history(live.home, EVE, 3, [-100] * 12 + [300] * 12)
    assert take_earlier_days(live.desk.files.portfolio, park, RO, EVE) == days
    strategies = [(parse_share("100@any"),), (parse_share("70@0"), parse_share("30@400"))]
    found = backtest_strategies(
        live.desk, park, strategies, published_prices(live.desk, EVE - timedelta(9), EVE)
    )
    assert [(test.energy, test.value) for test in found.tests] == [(96, 9600), (D("33.6"), 10080)]
    assert list(map(str, found.notes)) == ["Days left out for want of a whole forecast: 1."]


def test_a_battery_is_tested_on_the_published_days(live):
    store = add_asset(live.desk, "Store", "battery", 4)
    publish_history(live.home, EVE, 4)
    result = backtest_battery_asset(live.desk, store, EVE - timedelta(30), DAY, own=False)
    assert len(result.days) == 3
    assert 99 < result.percent_of_perfect <= 100
    with pytest.raises(UserError, match="None of these days"):
        backtest_battery_asset(live.desk, store, EVE, DAY, own=True)

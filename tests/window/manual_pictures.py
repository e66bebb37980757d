"""Plays the scenes that `python -m tools.take_screenshots` pictures. The suite does not collect this file."""

import math
from datetime import timedelta
from decimal import Decimal

import pytest
from PySide6.QtTest import QTest

from terminal.desk.preferences import Preferences
from terminal.desk.prices.sources import library_of
from terminal.exchange.api.live import TakePrices
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.prices import DayPrices
from terminal.shipped import LANGUAGES, set_language
from terminal.text import tr
from tests.support.dropping import drop
from tests.support.live import moment
from tests.support.market import DAY, RO, accepted, offer
from tests.support.mornings import go_to
from tests.support.portfolio import add_asset, contract, deliver, sheet, sunny

EVE, NEXT = DAY - timedelta(1), DAY + timedelta(1)
WINDOW_SIZE = 1366, 730
MADE_UP = "DEMO"  # the source that the pictures name for their prices
NIGHT_TO_NOON = [620, 560, 530, 520, 540, 640, 780, 700, 480, 260, 140, 70]
NOON_TO_NIGHT = [25, 40, 90, 180, 380, 640, 980, 1450, 1620, 1100, 800, 690]
PRICES = [Decimal(price) for price in NIGHT_TO_NOON + NOON_TO_NIGHT]


@pytest.fixture(params=LANGUAGES)
def language(request):
    set_language(request.param)
    return request.param


@pytest.fixture
def sign_in(start, language):
    def sign_in(home, role="Trader"):
        home.save_preferences(Preferences(language, theme="light", fetches=False))
        user = start(home).sign_in(role)
        user.window.showNormal()
        user.window.resize(*WINDOW_SIZE)
        user.settle()
        return user

    return sign_in


def picture(user, name, size=None):
    """Of the dialog in front, at that size, or else of the window."""
    if size:
        user.front.resize(*size)
    QTest.qWait(1000)  # estimates and warnings come a moment after the last key
    user.settle()
    user.window.status.say("")
    user.look(f"{user.window.workspace.preferences.language}/{name}")


def publish(live, day):
    prices = DayPrices(day, 60, tuple(PRICES), "RON", MADE_UP)
    library_of(live.home).add([prices], RO)
    live.desk.call(TakePrices(prices))


def solar_day(peak, cloud=0):
    """MW by the quarter-hour. A cloud takes that share of the early afternoon."""
    shade = (1 - cloud * math.exp(-(((quarter - 58) / 5) ** 2)) for quarter in range(96))
    return [round(power * share, 1) for power, share in zip(sunny(peak), shade, strict=True)]


def solar_offer(day, peak):
    bids = ((number, "0", str(power)) for number, power in enumerate(solar_day(peak), 1) if power)
    return offer(*bids, day=day, minutes=15)


def write_sheet(path, heading, powers):
    rows = (f"{DAY:%d.%m.%Y};{n // 4:02}:{n % 4 * 15:02};{power}" for n, power in enumerate(powers))
    path.write_text("\n".join([f"{tr('Day')};{tr('Time')} (CET);{heading} (MW)", *rows]), encoding="utf-8")
    return path


def test_a_solar_parks_day(open_live, sign_in, tmp_path):
    live = open_live(capacity="8.6", guarantee=250_000)
    for back, peak in ((3, 7.4), (2, 8.3), (1, 7.8)):
        day = DAY - timedelta(back)
        live.rate(day)
        live.record(solar_offer(day, peak))
        publish(live, day)
    user = sign_in(live.home, "Live desk")

    drop(user, write_sheet(tmp_path / "forecast.csv", tr("Forecast"), solar_day(8.2)))
    user.click(tr("Open"))
    user.fill(tr("Price of a forecast"), "0")
    user.until(user.front.ok.isEnabled)
    picture(user, "import", (1100, 600))
    user.click(tr("Import"))
    user.click_cell(user.tab.steps.grid, 56, 1)
    user.click_cell(user.tab.steps.grid, 42, 1)
    picture(user, "editor")
    user.click(tr("Export XML…"))
    user.click(tr("Save…"))
    user.pick_file(tmp_path / "offer.xml")
    user.click(tr("Today"))
    picture(user, "live-today")

    user.click(tr("I have uploaded it"))
    go_to(user, EVE, "13:10")
    publish(live, DAY)
    go_to(user, EVE, "13:11")
    user.menu(tr("Trade confirmations"))
    user.click_cell(user.tab.table, 2)
    picture(user, "results")

    quarters = [price for price in PRICES for _ in range(4)]
    surplus, deficit = (tuple(price + margin for price in quarters) for margin in (-120, 450))
    library_of(live.home).add_imbalance([ImbalancePrices(DAY, 15, surplus, deficit, "RON", MADE_UP)], RO)
    go_to(user, NEXT, "09:00")
    user.click(tr("Imbalance"))
    user.menu(tr("Import what you produced…"))
    user.pick_file(write_sheet(tmp_path / "meter.csv", tr("Production"), solar_day(8.4, cloud=0.45)))
    user.click(tr("Import"))
    picture(user, "live-imbalance")


def test_an_aggregators_morning(open_live, sign_in, tmp_path):
    live = open_live(capacity=24)
    for back in range(1, 8):
        publish(live, DAY - timedelta(back))
    windy = [round(6 + 2 * math.sin(quarter / 14) + math.sin(quarter / 5) / 2, 1) for quarter in range(96)]
    forecasts = (
        (add_asset(live.desk, "Nord", capacity=6, folder=tmp_path / "nord"), sunny(5.2)),
        (add_asset(live.desk, "Sud", bids=("70@0", "30@150"), folder=tmp_path / "sud"), sunny(8.4)),
        (add_asset(live.add_company(), "Dealul Mare", "wind", 12, folder=tmp_path / "deal"), windy),
    )
    for asset, powers in forecasts:
        deliver(asset, sheet(powers), moment(EVE, "08:10"))
    add_asset(live.desk, tr("Battery"), "battery", 4)
    contract(live.desk, 1)
    user = sign_in(live.home, "Live desk")

    user.click(tr("Portfolio"))
    user.click_tab(tr("Battery"))
    picture(user, "portfolio-battery")
    user.click(tr("Today"))
    user.click(tr("Prepare tomorrow"))
    picture(user, "portfolio-prepare", (1100, 600))


def play_to_the_results(user):
    user.menu(tr("Open the sample offer"))
    user.click(tr("Submit…"))
    user.click(tr("Submit"))
    user.click(tr("Today"))
    user.click(tr("Skip to the results"))


def test_a_practice_day(market, sign_in):
    user = sign_in(market.home)
    play_to_the_results(user)
    user.click(tr("See the results"))
    user.click_cell(user.tab.table, 2)
    picture(user, "practice-results")

    user.menu(tr("Intraday market"))
    user.click_cell(user.tab.table, 6)
    user.click(tr("Sell"))
    user.fill(tr("Price"), str(user.tab.table.selected().asks[0].price - Decimal("0.1")))
    user.fill(tr("Quantity"), "2.5")
    user.click(tr("Send"))
    picture(user, "intraday")


def test_a_moldovan_month(open_market, sign_in):
    market = open_market("md", day=DAY.replace(day=25))
    for ahead in range(6):
        bids = ((hour, "0", str(power)) for hour, power in enumerate(sunny(12, minutes=60), 1) if power)
        accepted(market.trader, offer(*bids, day=market.day + timedelta(ahead)))
    user = sign_in(market.home)
    user.menu(tr("Go to the month's end"))
    picture(user, "imbalance-note")


@pytest.mark.parametrize("language", ["en"])
def test_a_lecturers_console(open_market, sign_in):
    market = open_market("md")
    teams = (("Vânt Nord", "sell", "0", "10"), ("Soare Sud", "sell", "0", "6"), ("Oraș", "buy", "5000", "4"))
    for name, side, price, power in teams:
        team = market.newcomer(name)
        market.lodge(team, 8_000_000)
        accepted(team, offer(*((hour, price, power) for hour in range(9, 18)), side=side))
    market.go_to("results")
    user = sign_in(market.home, "Operator")
    user.menu(tr("Supervision"))
    user.tab.show_day(DAY)
    user.settle()
    picture(user, "class", (1366, 500))

"""An aggregator with two companies, three parks and a battery, over two mornings, by keys and clicks."""

import os
from datetime import timedelta
from decimal import Decimal

from terminal.desk.portfolio.assets import ForecastFolder
from terminal.desk.preferences import Preferences
from terminal.desk.prices.sources import library_of
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.offer import OfferKey, Side
from terminal.shipped import set_language
from terminal.text import tr, trn
from terminal.xml.offer_reader import read_offer
from tests.support.live import moment
from tests.support.market import DAY, RO, TERMS
from tests.support.mornings import go_to
from tests.support.portfolio import add_asset, contract, deliver, publish_history, sheet, sunny
from tests.support.user import cells, records

EVE, NEXT = DAY - timedelta(1), DAY + timedelta(1)
LANGUAGE = os.environ.get("PZU_SCREENSHOT_LANGUAGE", "en")
NIGHT, DAYTIME = [620, 560, 530, 520, 540, 640, 780, 700], [480, 260, 90, 10, -20, -35, 5, 140]
PRICES = [*NIGHT, *DAYTIME, 380, 640, 980, 1450, 1620, 1100, 800, 690]


def look(user, name):
    user.look(f"portfolio-{name}" + ("" if LANGUAGE == "en" else f"-{LANGUAGE}"))
    needed = user.front.minimumSizeHint()
    assert (needed.width() <= 1366, needed.height() <= 700) == (True, True), name


def windy(level, day):
    return sheet([round(level + (n % 17) / 10, 1) for n in range(96)], day)


def notice(user):
    """As the watch does every few seconds."""
    user.settle()  # or it would skip this look
    user.window.forecasts.look()
    user.settle()


def export(user, count):
    user.click(trn("Export {count} file", "Export {count} files", count))


def assets_of(live):
    return {asset.name: asset for asset in live.desk.files.portfolio.read().assets}


def test_two_mornings_of_an_aggregator(start, open_live, tmp_path):
    set_language(LANGUAGE)
    live = open_live(capacity=20)
    live.home.save_preferences(
        Preferences(LANGUAGE, theme="light" if LANGUAGE == "en" else "dark", fetches=False)
    )
    hill = add_asset(live.add_company("Vânt SRL"), "Dealul Mare", "wind", 12, folder=tmp_path / "hill")
    (tmp_path / "in").mkdir()
    north = add_asset(live.desk, "Nord", capacity=6, folder=ForecastFolder(str(tmp_path / "in"), "nord"))
    publish_history(live.home, EVE, 3, PRICES)
    contract(live.desk, 1)
    deliver(hill, windy(5, DAY), moment(EVE, "07:10"))
    deliver(
        north,
        sheet([round(mw * 1000) for mw in sunny(8.2)], heading="Prognoza"),
        moment(EVE, "08:12"),
        "sud_18.csv",
    )
    user = start(live.home).sign_in("Live desk")
    set_up(user, tmp_path)
    first_morning(user, live, tmp_path / "out")
    second_morning(user, live, hill, tmp_path / "out")
    a_late_forecast(user, live, tmp_path / "out")
    afterwards(user, live, tmp_path)


def set_up(user, folder):
    user.click(tr("Portfolio"))
    user.click(tr("Add an asset…"))
    user.type("Sud\t\t10")
    user.front.folder.path.setText(str(folder / "in"))
    user.fill(tr("Its files"), "sud*")
    user.fill(tr("Share {number}", number=1), "70")
    user.click(tr("Add a share"))
    user.click(tr("Save"))
    assert tr("Fill in the field “{name}”.", name=tr("Price {number}", number=2)) in user.words()
    user.fill(tr("Price {number}", number=2), "150")
    look(user, "asset")
    user.click(tr("Save"))
    user.click("kW")
    look(user, "mapping")
    user.click(tr("Read the files this way"))
    user.click_tab(tr("Battery"))
    assert not any(part.isVisible() for part in (user.tab.figures, user.tab.power))  # they would be blank
    user.click(tr("Add a battery…"))
    user.type("Bateria\t\t4")
    user.fill(tr("Energy"), "8")
    user.field(tr("Lowest price to sell")).setFocus()
    user.type("400")
    look(user, "ratings")
    user.click(tr("Save"))
    assert (len(cells(user.tab.table)), user.tab.table.hasFocus()) == (24, True)
    assert user.tab.figures.values()[tr("Days with a lone leg")] == tr("{some} of {all}", some=0, all=2)
    assert tr("Less than a week of prices is known. Fetch more for a better plan.") in user.words()
    look(user, "battery")
    user.click_tab(tr("Assets"))
    assert [row[tr("Forecast")] for row in records(user.tab.table)] == [
        tr("Missing"),
        tr("Ready"),
        tr("Ready"),
    ]
    look(user, "assets")


def first_morning(user, live, out):
    user.click(tr("Prepare tomorrow"))
    assert tr("There is no forecast for {day}.", day=DAY) in user.words()
    look(user, "held-back")
    user.press("Escape")
    deliver(assets_of(live)["Nord"], sheet(sunny(5, minutes=60)), moment(EVE, "08:55"), "nord_18.csv")
    notice(user)
    assert "Nord" in user.news().splitlines()[0]
    user.click(tr("Prepare tomorrow"))
    look(user, "first")
    export(user, 3)
    out.mkdir()
    user.pick_file(out)
    assert (user.front, len(list(out.iterdir()))) == (user.window, 3)


def second_morning(user, live, hill, out):
    """Two actions, from the new forecasts to the checked files of both companies."""
    publish_history(live.home, DAY, 1, PRICES)
    go_to(user, DAY, "09:00")
    live.publish(PRICES)
    live.rate(NEXT)
    assets = assets_of(live)
    kilowatts = [round(mw * 1000) for mw in sunny(7.6, NEXT)]
    deliver(assets["Sud"], sheet(kilowatts, NEXT, "Prognoza"), moment(DAY, "08:10"), "sud_19.csv")
    deliver(assets["Nord"], sheet(sunny(4.7, NEXT, 60), NEXT), moment(DAY, "08:20"), "nord_19.csv")
    deliver(hill, windy(7, NEXT), moment(DAY, "07:05"))
    notice(user)
    assert "Vânt SRL" in user.news()
    user.click(tr("Today"))
    assert user.tab.stages.stages[0].detail.startswith(tr("{done} of {total}", done=3, total=3))
    look(user, "today-ready")

    user.click(tr("Prepare tomorrow"))
    look(user, "second")
    export(user, 3)

    files = [read_offer(path.read_bytes(), RO) for path in out.glob(f"*{NEXT}*")]
    assert [(file.version, file.check(TERMS)) for file in files] == [(1, [])] * 3
    assert trn("{count} solar park", "{count} solar parks", 2) in user.words()
    assert user.tab.main.text() != tr("Prepare tomorrow")
    look(user, "today-exported")


def a_late_forecast(user, live, out):
    user.window.open_editor(OfferKey(NEXT, Side.SELL, 15))
    user.settle()
    editing, sources = user.tab.editing, user.tab.side.day.sources
    user.click_cell(user.tab.steps.grid, 53, 1)
    user.until(lambda: "Bateria" in sources.lines.text())
    look(user, "editor")
    editing.apply(editing.draft.with_texts({(49, 1): "1.0"}), "")
    cloudy = [round(mw * (500 if 44 < n < 60 else 1000)) for n, mw in enumerate(sunny(7.6, NEXT))]
    deliver(assets_of(live)["Sud"], sheet(cloudy, NEXT, "Prognoza"), moment(DAY, "08:50"), "sud_19b.csv")
    notice(user)
    user.click(tr("Today"))
    assert tr("New since the offers were prepared: {assets}.", assets="Sud") in user.tab.needs.texts()
    user.click(tr("Portfolio"))
    user.click_cell(user.tab.table, 1)
    look(user, "changed")
    user.click(tr("Prepare tomorrow"))
    look(user, "edited")
    hers = editing.assessment.offer
    user.click(tr("Replace it"))
    prepared = user.front.companies[0].offers[0].offer
    assert editing.assessment.offer == prepared != hers
    user.press("Escape")
    editing.history.undo()
    assert editing.assessment.offer == hers


def afterwards(user, live, folder):
    go_to(user, NEXT, "09:00")
    imbalance = ImbalancePrices(DAY, 15, (Decimal(100),) * 96, (Decimal(1500),) * 96, "RON", "ENTSO-E")
    library_of(live.home).add_imbalance([imbalance], RO)
    user.click_cell(user.tab.table, 0)
    user.menu(tr("Type or paste figures…"))
    user.type("1\n2")
    user.click(tr("Save"))
    assert "1, 24, 48, 96" in user.words()
    look(user, "typed")
    user.press("Escape")
    user.menu(tr("Type or paste figures…"))
    user.type("1")
    user.click(tr("Save"))
    assert tr("Given by hand") in user.words()
    user.menu(tr("Take back my figures…"))
    look(user, "take-back")
    user.click(tr("Remove"))
    assert tr("Given by hand") not in user.words()
    user.click_tab(tr("Results by asset"))
    for name, side, peak in (
        ("Nord", Side.SELL, 4.6),
        ("Sud", Side.SELL, 7),
        ("Bateria", Side.SELL, 0),
        ("Bateria", Side.BUY, 0),
    ):
        (folder / "meter.csv").write_text(sheet(sunny(peak)))
        user.menu(f"{name}: {side.flow}…")
        user.pick_file(folder / "meter.csv")
        user.click(tr("Import"))
    rows = records(user.tab.table)
    assert [row[tr("Asset")] for row in rows] == [
        "Nord",
        "Sud",
        "Bateria",
        tr("Contracts"),
        tr("The company"),
    ]
    assert rows[-1][tr("Imbalance cost")]
    look(user, "results")

    user.menu(tr("Strategies"))
    user.choose(tr("Asset"), "Sud")
    user.click(tr("Strategy B…"))
    user.fill(tr("Price {number}", number=2), "0")
    user.click(tr("Test it"))
    assert "B − A" in user.tab.figures.values()
    look(user, "strategies")
    user.click(tr("Use B from now on"))
    assert {share.price for share in assets_of(live)["Sud"].strategy} == {0}
    user.click_tab(tr("Backtest"))
    assert user.tab.chart.series[0].values[-1] > 0
    look(user, "offer-backtest")
    user.click_tab(tr("Battery backtest"))
    assert len(cells(user.tab.table)) == 3
    look(user, "battery-backtest")


def test_in_practice_a_typed_forecast_is_submitted_without_the_asset_that_she_leaves_out(user, market):
    add_asset(market.trader, "Mill", "plant")
    add_asset(market.trader, "Late", "wind")
    user.click("Portfolio")
    user.click_cell(user.tab.table, 0)
    user.menu("Type or paste figures…")
    user.type("2,5")
    user.click("Save")
    user.click("Prepare tomorrow")
    assert not user.front.ok.isEnabled()
    user.click("Leave it out of this day")
    user.click("Submit 1 offer")
    assert "Tick the box" in user.words()
    look(user, "practice")
    user.click("I have checked")
    user.click("Submit 1 offer")
    (standing,) = market.trader.standing_offers(DAY, DAY)
    assert (standing.version.energy, user.front) == (60, user.window)

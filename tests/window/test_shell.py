"""The side bar, the bell, the finder and the theme."""

import re
from itertools import product

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QPushButton

from terminal.desk.preferences import Preferences
from terminal.exchange.api.day_ahead.gates import NoticeCode, PostNotice
from terminal.models.tints import Ink, Tint, is_dark
from terminal.shipped import set_language
from tests.support.market import DAY, accepted, offer
from tests.support.paths import ROOT
from tests.support.user import cells, records


def contrast(one, other):
    """WCAG 2's ratio."""

    def luminance(code):
        parts = (int(code[n : n + 2], 16) / 255 for n in (1, 3, 5))
        red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue

    darker, lighter = sorted(map(luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("dark", [False, True])
def test_every_ink_can_be_read_on_every_tint(dark):
    assert contrast("#000000", "#ffffff") == pytest.approx(21)
    assert [(i, t) for i, t in product(Ink, Tint) if contrast(i.value[dark], t.value[dark]) < 4.5] == []


def test_no_screen_styles_itself():
    screens = (path for path in (ROOT / "terminal/views").rglob("*.py") if path.parent.name != "widgets")
    styling = re.compile(r"setStyleSheet|setPalette|QFont\(|setBold|setPointSize|\"#[0-9a-f]{6}\"")
    assert [path.name for path in screens if styling.search(path.read_text(encoding="utf-8"))] == []


def places(user):
    return [place.title for place in user.window.pages.places]


def test_the_side_bar_shows_what_the_exchange_has_and_folds(start, live):
    user = start(live.home).sign_in("Live desk")
    assert {"Today", "Imbalance", "Companies"} <= set(places(user))
    assert not {"Intraday", "Bilateral", "Console", "Balancing"} & set(places(user))
    user.click("Results")
    user.click_tab("Results explained")
    user.click("Today")
    user.click("Results")
    assert str(user.tab.title) == "Results explained"
    user.press("Ctrl+B")
    assert not any(button.text() for button in user.window.side_bar.findChildren(QPushButton))
    user.click("Practice")
    assert user.window.side_bar.width() < 60
    assert {"Intraday", "Bilateral"} <= set(places(user))
    user.click("Prices")
    user.press("Ctrl+W")
    assert str(user.tab.title) == "Today"


def test_news_is_counted_by_the_bell_and_moves_nothing(user, market):
    before = user.tab.geometry(), user.tab.mapToGlobal(user.tab.rect().topLeft())
    for number in range(3):
        market.operator.call(PostNotice(DAY, NoticeCode.GENERAL, f"Notice {number} " + "long " * 60))
    user.until(lambda: user.window.bell.unseen == 3)
    assert (user.tab.geometry(), user.tab.mapToGlobal(user.tab.rect().topLeft())) == before
    assert "Notice 2" in user.window.status.message.text()
    user.press("Ctrl+J")
    assert ["Notice 2" in user.front.list.item(0).text(), user.front.list.count()] == [True, 3]
    user.press("Return")
    assert (str(user.tab.title), user.window.bell.unseen) == ("Gates", 0)


def test_the_bell_keeps_its_news_over_a_switch_and_has_what_came_while_she_was_away(start, live):
    user = start(live.home).sign_in("Live desk")
    user.click("Practice")
    user.click("Skip to 12:00")
    user.press("Ctrl+J", "Escape")
    user.click("Skip to 13:05")
    user.window.announce("A forecast has come.")
    user.click("Live desk")
    assert user.news() == "A forecast has come."

    user.click("Practice")
    seen = {item.text.split(" 20")[0]: item.is_seen for item in user.window.bell.items}
    assert seen == {"A forecast has come.": False, "The results for": False, "The gate for": True}
    user.menu("Sign out")
    assert user.sign_in().window.bell.unseen == 1
    # The header has its longest gate now, and still says whole what this exchange is.
    user.window.showNormal()
    user.window.resize(1366, 700)
    user.settle()
    assert user.window.header.about.shown() == "Simulated. No trade is real."


def test_the_finder_opens_a_screen_and_runs_a_command_of_the_screen_in_front(user):
    user.press("Ctrl+P")
    user.type("note settl\n")
    assert str(user.tab.title) == "Settlement notes"
    user.press("Ctrl+PgDown")
    assert str(user.tab.title) == "Monthly statement"
    user.press("Ctrl+P")
    user.type("zzz\n")
    assert user.front.list.item(0).text() == "No screen or command has these words."
    user.press("Escape", "Ctrl+P")
    user.type("sample\n")
    user.press("Ctrl+P")
    user.type("curve\n")  # Tab never leaves the grid, so the finder must reach what is beside it
    assert user.tab.side.currentWidget() is user.tab.side.curve
    user.press("Ctrl+P")
    user.type("save templ\n")
    assert user.front.windowTitle() == "Save as a template"


def test_the_theme_is_chosen_and_kept(user):
    user.menu("Dark")
    assert (is_dark(), QApplication.palette().base().color().name()) == (True, Tint.CARD.value[True])
    assert user.home.preferences().theme == "dark"
    user.click("Offers")
    assert (
        user.field("Search").palette().placeholderText().color() == Ink.QUIET.colour
    )  # Qt's own is too pale
    user.menu("Light")
    assert not is_dark()


def test_romanian_amounts_have_a_comma_on_screen_and_a_point_in_files(start, market, tmp_path):
    accepted(market.trader, offer((1, "-100", "40.5"), (2, "-100", "1200")))
    market.go_to("results")
    set_language("ro")
    market.home.save_preferences(Preferences("ro"))
    user = start(market.home).sign_in()
    user.press("Ctrl+3")
    assert user.tab.outcome.figures.values()["Vândut"] == "1\N{NO-BREAK SPACE}240,500 MWh"
    assert [row["Energie"] for row in records(user.tab.table)] == ["40,500", "1 200,000"]
    user.menu("CSV…")
    user.pick_file(path := tmp_path / "trades.csv")
    assert "1200.0" in path.read_text("utf-8-sig")
    user.click_tab("Explicarea rezultatelor")
    assert "1 200,0 MW" in cells(user.tab.bids)[1][-1]
    user.menu("CSV…")
    user.pick_file(path := tmp_path / "reasons.csv")
    assert "1200.0 MW" in path.read_text("utf-8-sig")


def test_the_trails_search_order_and_export_cover_every_entry(user, market, monkeypatch, tmp_path):
    monkeypatch.setattr("terminal.views.trail.entries.PAGE", 5)
    for word in ("needle", *["hay"] * 12):
        market.operator.call(PostNotice(DAY, NoticeCode.GENERAL, word))
    user.press("Ctrl+5")
    table = user.tab.table
    assert len(cells(table)) == 5
    user.fill("Search", "needle")
    user.until(lambda: len(cells(table)) == 1)
    user.fill("Search", "hay")
    user.until(lambda: len(cells(table)) == 5)
    newest = int(cells(table)[0][0])
    table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    user.until(lambda: int(cells(table)[0][0]) == newest - 11)
    user.menu("CSV…")
    user.pick_file(path := tmp_path / "trail.csv")
    assert path.read_text("utf-8-sig").count("hay") == 12

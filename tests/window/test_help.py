"""The manual in the window."""

import re

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument

from terminal.shipped import MANUAL
from terminal.views.shell.manual_pages import AUDIENCES, anchors_of, language_of, pages_for
from tests.support.paths import ROOT
from tests.support.user import cells


def choices(choice):
    return [choice.itemText(n) for n in range(choice.count())]


def follow(user, link):
    user.tab.text.anchorClicked.emit(QUrl(link))


def shown(user):
    return user.tab.pages.value().relative_to(MANUAL).as_posix(), user.tab.text.heading


def test_every_page_and_heading_that_the_window_names_exists():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "terminal/views").rglob("*.py"))
    named = {found for source in sources for found in re.findall(r'"([a-z/-]+\.md)(?:#([\w-]+))?"', source)}
    assert len(named) > 10
    assert [(page, anchor) for page, anchor in named if anchor not in ("", *anchors_of(MANUAL / page))] == []


def test_every_page_is_listed_once_and_no_list_mixes_languages():
    lists = {tuple(pages_for(audience, language)) for audience in AUDIENCES for language in ("en", "ro")}
    assert sorted(page for pages in lists for page in pages) == sorted(MANUAL.rglob("*.md"))
    assert [pages for pages in lists if len(set(map(language_of, pages))) != 1] == []


def test_help_opens_at_the_task_in_her_language_and_follows_links(start, live):
    user = start(live.home).sign_in("Live desk")
    user.press("F1")
    assert shown(user) == ("trader/first-morning.md", "Your first morning")
    assert ["Ctrl+N", "New offer…"] in cells(user.tab.keys)
    assert not user.button("Back").isEnabled()

    user.press("Ctrl+N", "Return", "F1")
    assert shown(user) == ("trader/every-morning.md", "Work in the grid")
    assert {("Ctrl+D", "Fill down"), ("Ctrl+3", "Trade confirmations")} <= set(
        map(tuple, cells(user.tab.keys))
    )

    user.menu("Română")
    user.click("Dezechilibru")
    user.press("F1")
    meters = "trader/ro/results.md", "Importați valorile măsurate"
    assert shown(user) == meters
    assert choices(user.tab.audience)[:2] == ["Pentru traderi", "Pentru operatori (în engleză)"]
    assert choices(user.tab.pages)[:2] == ["Prima dimineață", "În fiecare dimineață"]
    text, scrolled = user.tab.text, user.tab.text.verticalScrollBar().value()
    name = QUrl("../../pictures/ro/live-imbalance.png")
    picture = text.document().resource(QTextDocument.ResourceType.ImageResource, name)
    assert text.viewport().width() / 2 < picture.deviceIndependentSize().width() < text.viewport().width()

    follow(user, "../../reference/sheets.md#questions")
    assert shown(user) == ("reference/sheets.md", "Questions")
    assert user.tab.audience.value() == "reference"
    follow(user, "../../LICENSE")
    assert "LICENSE" in user.window.status.message.text()
    follow(user, "../trader/practice.md#start-again")
    assert shown(user) == ("trader/ro/practice.md", "Luați-o de la capăt")
    user.click("Înapoi")
    user.click("Înapoi")
    assert (shown(user)[0], text.verticalScrollBar().value()) == (meters[0], scrolled)
    assert scrolled > 0

    user.choose("Partea manualului", "Pentru operatori")
    assert shown(user)[0] == "operator/installing.md"

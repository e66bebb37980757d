"""Opens every screen and dialog, as trader and as operator, in both languages, light and dark."""

import re
from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtWidgets import (
    QFileDialog,
    QMenu,
    QPushButton,
    QTabWidget,
)

from terminal.desk.offers.sample import sample_offer
from terminal.desk.preferences import Preferences
from terminal.desk.prices.sources import exchange_source, library_of
from terminal.exchange.api.day_ahead.gates import NoticeCode, PostNotice
from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.exchange.api.live import KeepMeterValues
from terminal.exchange.api.objections import FileObjection
from terminal.market.calendar import ONE_DAY
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.offer import Side
from terminal.shipped import set_language
from terminal.text import decimal_mark, tr
from terminal.views.widgets.screens import ListScreen
from tests.support.inspecting import main_buttons, shown_text, unnamed
from tests.support.market import LONG_DAY, accepted, offer, send
from tests.support.paths import CASES
from tests.support.user import SCREENSHOTS

SMALL_SCREEN = 1366, 700  # 1366×768, less a title bar and a task bar


@pytest.fixture
def busy_market(open_market):
    market = open_market(day=LONG_DAY - ONE_DAY)
    desk, profile = market.trader, market.profile
    market.newcomer("Vânt & Soare")
    market.go_to("open", LONG_DAY)
    accepted(desk, sample_offer(profile, LONG_DAY))
    blocks = [("BLB_1", "Bloc_Baza", "100", "2"), ("BLB_2", "Bloc_Noapte", "2000", "1", "BLB_1")]
    accepted(desk, offer((20, "1500", "4"), (21, "1500", "4"), side="buy", day=LONG_DAY, blocks=blocks))
    send(desk, offer((99, "1", "1"), day=LONG_DAY))
    market.go_to("close", LONG_DAY)
    market.operator.call(PostNotice(LONG_DAY, NoticeCode.PARTIAL, "", ("BG",)))
    market.go_to("results", LONG_DAY)
    desk.call(FileObjection(desk.call(ListConfirmations(LONG_DAY))[0].id, "1 < 2"))
    simulated = exchange_source(desk).between(desk, LONG_DAY - ONE_DAY, LONG_DAY)
    library_of(market.home).add([replace(day, simulated=False, source="Test") for day in simulated], profile)
    return market


class Tour:
    def __init__(self, user, prefix):
        self.user, self.prefix, self.seen = user, prefix, []
        self._role = user.window.workspace.desk.role.label

    def look(self, name):
        user = self.user
        user.look(f"{self.prefix}-{len(self.seen):02}-{name}")
        self.seen.append(name)
        words = user.words()
        assert tr("A certificate with the role “{role}” cannot do this.", role=self._role) not in words
        assert tr("The live desk only keeps your own record. Do this on the exchange's portal.") not in words
        needed = user.front.minimumSizeHint()
        assert needed.width() <= SMALL_SCREEN[0], f"{name} is too wide"
        assert needed.height() <= SMALL_SCREEN[1], f"{name} is too high"
        assert unnamed(user.front) == [], f"{name} has controls without a name"
        assert len(main_buttons(user.front)) <= 1, f"{name} has several main buttons"
        if decimal_mark() == ",":
            assert re.findall(r"(?<![\w.])\d+\.\d+(?![\w.])", shown_text(user.front)) == [], name

    def dismiss(self, name):
        """Looks at the dialog that is in front, if any, and closes it."""
        if self.user.front is not self.user.window:
            if not isinstance(self.user.front, QFileDialog):
                self.look(f"{name}-dialog")
            self.user.press("Escape")

    def menus(self):
        user, window = self.user, self.user.window
        skipped = {
            tr("Quit"),
            tr("Sign out"),
            tr("Move the clock to the next gate"),
            tr("Open the sample offer"),
            tr("Fold the side bar"),
            tr("Help for this screen"),
        }
        items = [item for menu in window.menuBar().findChildren(QMenu) for item in menu.actions()]
        submenus = {menu.menuAction() for menu in window.menuBar().findChildren(QMenu)}
        for item in items:
            if item.text() and item.text() not in skipped and not (item.isCheckable() or item in submenus):
                before = user.tab
                user.menu(item.text())
                self.dismiss("menu")
                if user.tab is not before:
                    self.screen(user.tab)

    def screen(self, screen):
        user, name = self.user, type(screen).__name__
        if isinstance(screen, ListScreen) and screen.table.list.rowCount():
            user.click_cell(screen.table, 0)
        elif isinstance(screen, ListScreen):
            assert screen.table.empty, f"{name} does not say what to do next"
        self.look(name)
        for tabs in screen.findChildren(QTabWidget):
            tabs.setCurrentIndex(1 - tabs.currentIndex())
            self.look(name)
        for button in screen.findChildren(QPushButton):
            if button.isVisible() and button.isEnabled() and button.text().endswith("…"):
                user.click(button.text())
                self.dismiss(name)
                user.window.pages.bring_forward(screen)
        user.press("Ctrl+W")

    def editor(self):
        user = self.user
        user.menu(tr("Open the sample offer"))
        editor = user.tab
        user.click_cell(editor.steps.grid, 75, 2)
        user.until(lambda: editor.side.day.figures.values()[tr("Would trade")].endswith("MWh"))
        self.look("editor")
        user.click_tab(tr("Curve"))
        user.until(lambda: editor.side.curve.chart.series)
        self.look("editor-curve")
        user.click_tab(tr("What if"))
        user.until(lambda: editor.side.what_if.outcome)
        user.menu(tr("Switch the view"))
        self.look("editor-pairs")
        user.click(tr("Why?"))
        self.dismiss("what-if")
        editor.tools.import_file(CASES / "sheets/matrix-romanian-excel.csv")
        user.settle()
        self.dismiss("import")
        for text in [item.text() for menu in editor.findChildren(QMenu) for item in menu.actions()]:
            if text.endswith("…"):
                user.menu(text)
                self.dismiss("editor")
        for text in (tr("Submit…"), tr("Export XML…")):
            user.click(text)
            self.dismiss("editor")
        user.click(tr("Blocks"))
        self.look("editor-blocks")


LOOKS = [("ro", True), *([("en", False), ("en", True), ("ro", False)] if SCREENSHOTS else [])]


@pytest.mark.parametrize(("language", "dark"), LOOKS)
@pytest.mark.parametrize("role", ["Trader", "Operator"])
def test_every_screen_opens_and_fits_a_small_display(start, busy_market, role, language, dark):
    set_language(language)
    busy_market.home.save_preferences(
        Preferences(language, local_time=dark, theme="dark" if dark else "light")
    )
    user = start(busy_market.home).sign_in(role)
    user.window.resize(*SMALL_SCREEN)
    tour = Tour(user, f"{language}-{'dark' if dark else 'light'}-{role.lower()}")
    tour.screen(user.tab)
    tour.menus()
    if role == "Trader":
        tour.editor()
    assert {"Confirmations", "MarketPrices", "Gates", "AuditTrail", "Capacities", "Statements"} <= set(
        tour.seen
    )
    assert ("Payments" in tour.seen) == (role == "Operator")


@pytest.mark.parametrize(("language", "dark"), LOOKS)
def test_every_screen_of_the_live_desk_opens_and_fits(start, live, language, dark):
    today, profile = live.day - ONE_DAY, live.profile
    for day in (today - ONE_DAY, today, live.day):
        live.rate(day)
        live.export(sample_offer(profile, day))
    for day in (today - ONE_DAY, today):
        live.publish([100 + 30 * hour for hour in range(24)], day)
    live.desk.call(KeepMeterValues(Side.SELL, {today - ONE_DAY: (Decimal("3.21"),) * 96}))
    prices = ImbalancePrices(today - ONE_DAY, 60, (Decimal(50),) * 24, (Decimal(900),) * 24, "RON", "Test")
    library_of(live.home).add_imbalance([prices], profile)
    set_language(language)
    live.home.save_preferences(Preferences(language, local_time=dark, theme="dark" if dark else "light"))
    user = start(live.home).sign_in("Live desk")
    user.window.resize(*SMALL_SCREEN)
    tour = Tour(user, f"{language}-{'dark' if dark else 'light'}-live")
    tour.screen(user.tab)
    tour.menus()
    assert {"Today", "ImbalanceScreen", "MonthScreen", "Companies", "Confirmations"} <= set(tour.seen)
    assert not {"Objections", "Upload", "Capacities", "Tenders"} & set(tour.seen)


@pytest.mark.parametrize("role", ["viewer", "brp"])
def test_a_reading_role_is_offered_only_what_it_may_see(start, open_market, role):
    market = open_market("md")
    accepted(market.trader, sample_offer(market.profile, market.day))
    market.go_to("notifications")
    market.colleague("Ana", role)
    user = start(market.home).sign_in("Viewer" if role == "viewer" else "BRP")
    tour = Tour(user, f"md-{role}")
    tour.menus()
    assert ("Confirmations" in tour.seen, "Downloads" in tour.seen, "Upload" in tour.seen) == (
        role == "viewer",
        True,
        False,
    )

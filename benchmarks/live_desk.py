"""The live desk with a year of records: `python -m benchmarks.live_desk`. It needs a display.

Each day has two versions of a quarter-hour sell offer with three prices, a buy offer, published prices,
meter values and imbalance prices. All are made up. A figure runs from the click to the end of the repaint.
"""

import math
import time
from collections.abc import Callable
from contextlib import closing
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.window import EIC, PIN, report, timed
from terminal.auth.keys import Purpose
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.desk.live.month import month_of
from terminal.desk.prices.sources import library_of
from terminal.desk.reports.columns import Columns
from terminal.desk.reports.day_files import report_file
from terminal.desk.reports.live import month_report
from terminal.desk.switchboard import Switchboard
from terminal.exchange.api.day_ahead.offers import PortalState
from terminal.exchange.api.live import KeepMeterValues, RecordOffer, TakePrices
from terminal.exchange.embedded.folder import Founding
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.offer import Offer, Side, Step
from terminal.market.prices import DayPrices
from terminal.models.workspace import Workspace
from terminal.text import make_amounts_readable
from terminal.views.live.month import MonthScreen
from terminal.views.shell.main_window import MainWindow
from terminal.views.today.screen import Today
from terminal.views.widgets.pdf import report_pdf
from terminal.views.widgets.theme import use_theme

TODAY, NOW, RUNS = date(2026, 11, 1), datetime(2026, 11, 1, 8, tzinfo=UTC), 10


def fill_day(desk: Desk, day: date) -> None:
    count = desk.profile.base_count(day)
    wave = [Decimal(f"{5 + 4 * math.sin(number / 9 + day.day):.1f}") for number in range(count)]
    sells = tuple(Step(n, Decimal(price), mw) for n, mw in enumerate(wave, 1) for price in (0, 300, 600))
    buys = tuple(Step(n, Decimal(-50), mw) for n, mw in enumerate(wave, 1))
    for side, steps, version in ((Side.SELL, sells, 1), (Side.SELL, sells, 2), (Side.BUY, buys, 1)):
        document = desk.document_of(Offer(day, side, 15, steps), version)
        signature = desk.signer.sign(Purpose.OFFER, document)
        assert desk.call(RecordOffer(document, signature, PortalState.UPLOADED, Decimal("5.1"))).valid
    if day <= TODAY:
        prices = DayPrices(day, 15, tuple(mw * 100 - 160 for mw in wave), "RON", "Made up")
        library_of(desk.home).add([prices], desk.profile)
        desk.call(TakePrices(prices))
    if day < TODAY:
        desk.call(KeepMeterValues(Side.SELL, {day: tuple(mw * Decimal("2.0137") for mw in wave)}))
        surplus, deficit = (tuple(mw * factor for mw in wave) for factor in (20, 200))
        library_of(desk.home).add_imbalance(
            [ImbalancePrices(day, 15, surplus, deficit, "RON", "Made up")], desk.profile
        )


def wait_for(condition: Callable[[], object]) -> None:
    while not condition():
        time.sleep(0.001)
        QApplication.processEvents()


def is_filled(screen: object) -> bool:
    if isinstance(screen, Today):
        return bool(screen.trades.chart.series)
    return isinstance(screen, MonthScreen) and screen.table.list.rowCount() > 0


def open_screen(window: MainWindow, kind: type[Today | MonthScreen]) -> None:
    """Until its table is filled and its charts are drawn."""
    screen = kind(window.workspace)
    window.pages.bring_forward(screen)
    wait_for(lambda: is_filled(screen))
    QApplication.processEvents()


def save_month(desk: Desk, suffix: str) -> bytes:
    made = month_report(Columns(desk.profile), "Solar", month_of(desk, TODAY - timedelta(1)))
    return report_pdf(made) if suffix == ".pdf" else report_file(made, suffix)


def measure(home: Home) -> None:
    workspace = Workspace(Switchboard(home).sign_in(home.live_certificate(), PIN), home.preferences())
    start = time.perf_counter()
    window = MainWindow(workspace)
    window.resize(1366, 740)
    window.show()
    QTest.qWaitForWindowExposed(window)
    wait_for(lambda: is_filled(window.pages.front))
    QApplication.processEvents()
    report("The window with Today, the first time", [time.perf_counter() - start])
    for name, kind in (("Today", Today), ("The month's report, on screen", MonthScreen)):
        runs = []
        for _ in range(RUNS):
            runs.append(timed(partial(open_screen, window, kind)))
            window.pages.remove(window.pages.front)
            QTest.qWait(300)
        report(name, runs)
    for suffix in (".xlsx", ".pdf"):
        runs = [timed(partial(save_month, workspace.desk, suffix)) for _ in range(RUNS)]
        report(f"The month's report, worked out and saved as {suffix}", runs)
    window.close()
    workspace.close()


def main() -> None:
    QApplication([])
    use_theme("light")
    make_amounts_readable()
    with TemporaryDirectory() as folder:
        home = Home(Path(folder), lambda: NOW)
        founding = Founding("ro", "Solar", EIC, PIN, guarantee=Decimal(10**6), capacity=Decimal(30))
        with closing(Switchboard(home).found_both(founding).desk) as desk:
            for back in range(365, -2, -1):
                fill_day(desk, TODAY - timedelta(back))
        measure(home)


if __name__ == "__main__":
    main()

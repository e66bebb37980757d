"""How fast the window answers: `python -m benchmarks.window`. It needs a display.

Each figure is taken on a 100 × 32 offer, from the event to the end of the repaint.
"""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from sqlalchemy import insert

from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.desk.offers.draft import GridForm, Proposal
from terminal.desk.switchboard import Seat, Switchboard
from terminal.exchange.api.actions import Action
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.embedded.folder import STORE, Founding
from terminal.exchange.storage import tables
from terminal.exchange.storage.database import Database
from terminal.market.calendar import LAST_DAY
from terminal.market.offer import Offer, Side, Step
from terminal.market.terms import Terms
from terminal.models.workspace import Workspace
from terminal.text import make_amounts_readable
from terminal.views.editor.editor import OfferEditor
from terminal.views.shell.main_window import MainWindow
from terminal.views.trail.entries import AuditTrail
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.theme import use_theme
from terminal.xml.offer_reader import read_offer
from terminal.xml.offer_writer import write_offer

DAY, NOW, EIC, PIN = date(2026, 10, 25), datetime(2026, 10, 24, 7, tzinfo=UTC), "30XROSOLAR-----B", "2468"
ENTRIES = 1_000_000

FIRST_PAINT = """
import os, sys
from terminal.views.shell.sign_in import SignIn
SignIn.paintEvent = lambda *_: os._exit(0)
from terminal.cli import main
main([])
"""


def report(name: str, seconds: list[float]) -> None:
    ms = sorted(second * 1000 for second in seconds)
    print(f"{name:52} median {statistics.median(ms):7.1f} ms   worst {ms[-1]:7.1f} ms   ({len(ms)} runs)")


def timed(act: Callable[[], object]) -> float:
    start = time.perf_counter()
    act()
    QApplication.processEvents()
    return time.perf_counter() - start


def settle(workspace: Workspace) -> None:
    QApplication.processEvents()
    while workspace.calls.pending or workspace.chores.pending:
        time.sleep(0.001)
        QApplication.processEvents()


def full_offer(variant: int = 0) -> Offer:
    steps = (
        Step(n, Decimal(f"{10 * n + 30 * m}.25"), Decimal(1 + (n * m + variant) % 900) / 10)
        for n in range(1, 101)
        for m in range(32)
    )
    return Offer(DAY, Side.SELL, 15, tuple(steps))


def measure_editor(window: MainWindow) -> None:
    window.open_editor(full_offer().key, Proposal(full_offer()))
    settle(window.workspace)
    editor = window.pages.front
    assert isinstance(editor, OfferEditor)
    assert editor.editing.draft.form is GridForm.PAIRS
    grid, keys, commits, pastes = editor.steps.grid, [], [], []
    for run in range(100):
        grid.go_to((run % 15, 1))
        QTest.qWait(150)
        keys.append(timed(lambda: QTest.keyClicks(QApplication.focusWidget(), "7")))
        QTest.keyClicks(QApplication.focusWidget(), f"{run}.5")
        commits.append(timed(lambda: QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)))
    report("A key typed into a cell, checked and repainted", keys)
    report("An edit entered, checked and repainted", commits)
    for run in range(1, 21):
        curves = full_offer(run).curves().values()
        text = "\n".join(
            "\t".join(f"{step.price + run}\t{step.quantity}" for step in curve) for curve in curves
        )
        QApplication.clipboard().setText(text)
        grid.go_to((0, 0))
        QTest.qWait(150)
        pastes.append(timed(lambda: QTest.keyClick(grid, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)))
        assert editor.editing.assessment.offer.steps[0].price == Decimal("10.25") + run
    report("A paste of the whole grid", pastes)


def measure_xml(desk: Desk) -> None:
    def check() -> None:
        assert not read_offer(content, desk.profile).check(
            Terms.standard(desk.profile, LAST_DAY, Decimal("5.1"))
        )

    content = write_offer(full_offer(), desk.profile, sender=EIC, version=1, created=NOW)
    report("Reading and checking its XML", [timed(check) for _ in range(20)])


def measure_start(home: Home) -> None:
    environment = os.environ | {"PZU_HOME": str(home.path)}
    start = [sys.executable, "-c", FIRST_PAINT]
    report(
        "From starting Python to the sign-in window",
        [timed(lambda: subprocess.run(start, env=environment, check=True)) for _ in range(10)],
    )


def fill_trail(home: Home) -> None:
    """Half of the entries are the trader's own. Their hashes are made up: nothing here verifies them."""
    actions = [Action.OFFER_SUBMITTED] * 97 + [Action.OFFER_CANCELLED] * 2 + [Action.GATE_CLOSED]
    details = '{"day":"2026-01-01","side":"sell","minutes":"15","version":"1"}'
    database = Database(home.exchange_folder / STORE)
    with database.transaction(write=True) as db:
        for start in range(100, ENTRIES + 100, 50_000):
            rows = [
                {
                    "number": n,
                    "time": (moment := NOW - timedelta(seconds=30 * (ENTRIES - n))),
                    "day": moment.date(),
                    "audience": 0 if n % 100 == 99 else 1 if n % 2 else 2 + n % 199,
                    "user": "system" if n % 100 == 99 else "Solar" if n % 2 else f"User {n % 199}",
                    "action": actions[n % 100],
                    "details": details,
                    "salt": "0" * 32,
                    "digest": "0" * 64,
                    "chain": "0" * 64,
                }
                for n in range(start, start + 50_000)
            ]
            db.execute(insert(tables.audit), rows)
    database.close()


def measure_trail(window: MainWindow, who: str) -> None:
    def settled(act: Callable[[], object]) -> float:
        return timed(lambda: (act(), settle(window.workspace)))

    opens, filters = [], []
    for _ in range(5):
        opens.append(settled(lambda: window.open_screen(AuditTrail)))
        screen = window.pages.front
        assert isinstance(screen, AuditTrail)
        assert screen.table.list.rowCount() > 0
        screen.show_day(date(2026, 2, 1))
        for one_day in (False, True):
            filters.append(settled(partial(screen.findChild(Choice).choose, one_day)))
            for user in ("Solar", "system", "Operator", None):
                filters.append(settled(partial(screen.user.choose, user)))
                for action in (Action.OFFER_SUBMITTED, Action.OFFER_CANCELLED, Action.RATE_SET, None):
                    filters.append(settled(partial(screen.action.choose, action)))
        window.pages.remove(screen)
    report(f"Opening a trail of {ENTRIES:,} entries, as {who}", opens)
    report("Filtering it by day, user and action", filters)


def open_window(home: Home, certificate: int) -> MainWindow:
    desk = Desk.sign_in(home, home.wallet.certificates()[certificate], PIN)
    window = MainWindow(
        Workspace(Seat(Switchboard(home), desk, desk.call(GetOverview()), []), home.preferences())
    )
    window.ended.connect(lambda *_: window.workspace.close())
    window.resize(1366, 740)
    window.show()
    QTest.qWaitForWindowExposed(window)
    window.activateWindow()
    QTest.qWaitForWindowActive(window)
    return window


def main() -> None:
    QApplication([])
    use_theme("light")
    make_amounts_readable()
    with TemporaryDirectory() as folder:
        home = Home(Path(folder))
        home.found_exchange(Founding("ro", "Solar", EIC, PIN, now=NOW))
        measure_start(home)
        window = open_window(home, 0)
        measure_xml(window.workspace.desk)
        measure_editor(window)
        window.close()
        fill_trail(home)
        for certificate, who in enumerate(("trader", "operator")):
            measure_trail(window := open_window(home, certificate), who)
            window.close()


if __name__ == "__main__":
    main()

"""Remakes the manual's pictures from the real window: `python -m tools.take_screenshots`.

The window tests drive the terminal as a user would, and save what is on the screen. They need a display.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parent.parent

_TOUR = "test_tour.py::test_every_screen_opens_and_fits_a_small_display"
_MORNINGS = "test_mornings.py::test_three_real_mornings"
_AGGREGATOR = "test_portfolio.py::test_two_mornings_of_an_aggregator"
_SOLAR_MONTH = "test_imbalance.py::test_a_solar_parks_month_on_every_screen[en-light]"
_PICTURES = {  # each with its test, and the name that it is saved under
    "editor.png": (f"{_TOUR}[Trader-en-False]", "en-light-trader-*-editor.png"),
    "editor-ro.png": (f"{_TOUR}[Trader-ro-True]", "ro-dark-trader-*-editor.png"),
    "results.png": (_MORNINGS, "live-trades.png"),
    "intraday.png": (
        "test_intraday.py::test_a_practice_market_is_traded_on_a_small_display[en]",
        "intraday-en.png",
    ),
    "live-today.png": (_MORNINGS, "live-today-changed.png"),
    "live-imbalance.png": (_MORNINGS, "live-imbalance.png"),
    "imbalance-note.png": (_SOLAR_MONTH, "imbalance-en-*-ImbalanceNoteScreen.png"),
    "imbalance-day.png": (_SOLAR_MONTH, "imbalance-dearest-day-en.png"),
    "class.png": (
        "test_class.py::test_a_lecturer_enrols_watches_and_paces_three_students[en]",
        "class-results-en.png",
    ),
    "portfolio-assets.png": (_AGGREGATOR, "portfolio-changed.png"),
    "portfolio-battery.png": (_AGGREGATOR, "portfolio-battery.png"),
    "portfolio-prepare.png": (_AGGREGATOR, "portfolio-first.png"),
    "position.png": (
        "test_bilateral.py::test_a_romanian_position_is_closed_in_the_auction",
        "position-open.png",
    ),
}


def main() -> None:
    platform = {"win32": "windows", "darwin": "cocoa"}.get(sys.platform, "xcb")
    tests = sorted({f"tests/window/{test}" for test, _ in _PICTURES.values()})
    with TemporaryDirectory() as folder:
        settings = os.environ | {"PZU_SCREENSHOTS": folder, "PZU_TEST_PLATFORM": platform}
        subprocess.run([sys.executable, "-m", "pytest", "-q", *tests], cwd=ROOT, env=settings, check=True)
        for name, (_, pattern) in _PICTURES.items():
            (taken,) = Path(folder).glob(pattern)
            shutil.copy(taken, ROOT / "docs" / "pictures" / name)


if __name__ == "__main__":
    main()

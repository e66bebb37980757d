"""How long the commands take from start to exit: `python -m benchmarks.start_up`."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

OFFER, RUNS = Path(__file__).parent.parent / "tests/cases/offers/sell-long-day.xml", 7
EIC = "30XROSOLAR-----B"
FOUNDING = ("--market", "ro", "--name", "Solar", "--eic", EIC, "--now", "2026-10-24")


def write_forecast(path: Path) -> Path:
    """A day of quarter-hours, as a solar park's provider sends it."""
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Time (CET)", "Forecast (MW)"])
        for n in range(96):
            sheet.write_row(n + 1, 0, [f"{n // 4:02}:{n % 4 * 15:02}", max(0, 84 - 3 * abs(n - 50)) / 10])
    return path


def main() -> None:
    with TemporaryDirectory() as folder:
        # With compiled bytecode, as in an installed package.
        environment = os.environ | {"PZU_HOME": folder, "PZU_PIN": "2468", "PYTHONDONTWRITEBYTECODE": ""}

        def pzu(*arguments: object) -> float:
            start, command = time.perf_counter(), [sys.executable, "-m", "terminal", *map(str, arguments)]
            subprocess.run(command, env=environment, capture_output=True, check=True)
            return time.perf_counter() - start

        pzu("init", *FOUNDING)
        pzu("submit", OFFER)
        convert = ["convert", write_forecast(Path(folder, "forecast.xlsx")), "-o", Path(folder, "offer.xml")]
        convert += ["--day", "2026-10-26", "--side", "sell", "--price", "0", "--eic", EIC]
        for arguments in (["--help"], ["check", OFFER], convert, ["offers"]):
            _, *seconds = (pzu(*arguments) for _ in range(RUNS + 1))
            print(
                f"pzu {arguments[0]}: median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s"
            )


if __name__ == "__main__":
    main()

"""Times one day's import from a year of quarter-hours: `python benchmarks/sheets.py`.

The targets are 1.5 s and 300 MB. Each reading runs in a process of its own, on Linux or macOS.
"""

import math
import random
import resource
import subprocess
import sys
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from terminal.market.offer import OfferKey, Side
from terminal.sheets.offer_import import import_steps
from terminal.sheets.options import ImportOptions
from terminal.sheets.reading.files import read_tables
from terminal.shipped import load_profile

DAY = date(2026, 7, 14)
PLANTS = 20
RUNS = 5

Rows = list[tuple[datetime, list[float]]]


def year_of_output(plants: int) -> Rows:
    draw, profile, rows = random.Random(1), load_profile("ro"), []
    for day in (date(2026, 1, 1) + timedelta(offset) for offset in range(365)):
        for interval in profile.day(day).intervals(15):
            sun = max(0.0, math.sin((interval.clock_start / 60 - 6) / 13 * math.pi))
            start = interval.start.astimezone(profile.clock).replace(tzinfo=None, fold=0)
            rows.append((start, [round(sun * draw.uniform(5, 12), 1) for _ in range(plants)]))
    return rows


def headings(rows: Rows) -> list[str]:
    return ["Time", *(f"Plant {number} (MW)" for number in range(1, len(rows[0][1]) + 1))]


def write_csv(path: Path, rows: Rows) -> None:
    lines = (",".join([f"{start:%Y-%m-%d %H:%M}", *map(str, figures)]) for start, figures in rows)
    path.write_text("\n".join([",".join(headings(rows)), *lines]))


def write_xlsx(path: Path, rows: Rows) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, headings(rows))
        for number, (start, figures) in enumerate(rows, 1):
            sheet.write_row(number, 0, [start, *figures])


def write_files(folder: Path) -> None:
    for plants in (1, PLANTS):
        rows = year_of_output(plants)
        write_csv(folder / f"plants-{plants:02}.csv", rows)
        write_xlsx(folder / f"plants-{plants:02}.xlsx", rows)


def read_once(path: Path) -> None:
    profile, options = load_profile("ro"), ImportOptions(price=Decimal(0), quantity_column="B")
    started = perf_counter()
    reading = import_steps(read_tables(path.read_bytes()), OfferKey(DAY, Side.SELL, 15), profile, options)
    seconds = perf_counter() - started
    if not reading.steps:
        sys.exit(f"{path.name}: {reading.findings.problems[0].message}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(seconds, peak / (1 << 20 if sys.platform == "darwin" else 1 << 10))


def apart(*arguments: str) -> str:
    """A child inherits its parent's peak memory, so the parent does none of the work."""
    return subprocess.check_output([sys.executable, __file__, *arguments], text=True)


def main() -> None:
    with TemporaryDirectory() as folder:
        apart("write", folder)
        for path in sorted(Path(folder).iterdir()):
            runs = [[float(figure) for figure in apart("read", str(path)).split()] for _ in range(RUNS)]
            seconds, megabytes = zip(*runs, strict=True)
            print(
                f"{path.name:15} {path.stat().st_size / 1e6:.1f} MB: median {median(seconds):.2f} s, "
                f"worst {max(seconds):.2f} s, {max(megabytes):.0f} MB of memory"
            )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        {"write": write_files, "read": read_once}[sys.argv[1]](Path(sys.argv[2]))
    else:
        main()

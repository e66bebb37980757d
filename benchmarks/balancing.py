"""A plant's month on a practice exchange: `python -m benchmarks.balancing`.

The plant sends no offers, so the TSO offers it at the day-ahead price. It has a schedule of half its
capacity, which puts it first in every merit order and gives it the most orders that it can have.
"""

import os
import time
from contextlib import closing
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.exchange.api.balancing.notes import GetBalancingNote
from terminal.exchange.api.balancing.units import DeclareAvailability, Qualification, QualifyUnit
from terminal.exchange.api.clock import AdvanceClock
from terminal.exchange.embedded.folder import Founding
from terminal.market.months import days_of
from terminal.market.parties import practice_eic
from terminal.matching.balancing.units import BalancingProduct, BalancingUnitKind

MONTH, NOW, CLOSED = date(2026, 10, 1), datetime(2026, 9, 30, 6, tzinfo=UTC), date(2026, 11, 4)
PIN, RUNS = "2468", 3
LIMITS = dict(zip(BalancingProduct, map(Decimal, (10, 30, 60)), strict=True))
PLANT = Qualification("CET-1", "Plant", BalancingUnitKind.GENERATOR, Decimal(100), Decimal(20), LIMITS)


def play(folder: Path) -> tuple[float, float, int]:
    """Seconds by the clock and of CPU, from moving the clock to holding the issued note; and its lines."""
    home = Home(folder, lambda: NOW)
    home.found_exchange(Founding("md", "Plant", practice_eic("Plant"), PIN, practice=True))
    with closing(Desk.sign_in(home, home.wallet.certificates()[0], PIN)) as desk:
        desk.call(QualifyUnit(PLANT))
        for day in days_of(MONTH):
            hours = desk.profile.day(day).count(60)
            desk.call(DeclareAvailability(PLANT.code, day, (Decimal(100),) * hours, (Decimal(50),) * hours))
        started, cpu = time.perf_counter(), time.process_time()
        desk.call(AdvanceClock(day=CLOSED))
        note = desk.call(GetBalancingNote(MONTH))
        assert note.document
        return time.perf_counter() - started, time.process_time() - cpu, len(note.lines.activations)


def main() -> None:
    with TemporaryDirectory() as scratch:
        runs = [play(Path(scratch) / str(run)) for run in range(RUNS)]
    seconds, cpu, lines = map(median, zip(*runs, strict=True))
    print(f"{seconds:.1f} s, {cpu:.1f} s of CPU, {lines} activations, load {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()

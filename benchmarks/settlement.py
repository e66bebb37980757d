"""Settles a month of 200 parties, from meter points to notes: `python -m benchmarks.settlement`.

It measures the engine alone, and then the TSO's one command that closes the month in an exchange. The targets
are 10 s and 1 GB with 5,000 points, and at most 12 times as much with ten times the points. Each run has a
process of its own, so that its peak memory is its own. It needs Linux or macOS.
"""

import gc
import os
import resource
import shutil
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, process_time
from typing import TypeVar

from benchmarks import settlement_store
from terminal.exchange.api.documents import DocumentKind, ListDocuments
from terminal.exchange.api.imbalance.settlement import CloseMonth, GetImbalance, GetSystemMonth
from tests.matching.after_trading.seeded_month import World, settle, settled_with_brps

PARTIES, POINTS = 200, 5_000
OCTOBER = 10  # the longest month, with 745 hours
RUNS = 3
MOST_SECONDS, MOST_MB, MOST_GROWTH = 10, 1000, 12

Figures = tuple[float, float, float]  # seconds by the clock and of CPU, and the peak MB
Outcome = TypeVar("Outcome")


def timed(job: Callable[[], Outcome]) -> tuple[Outcome, Figures]:
    start, cpu = perf_counter(), process_time()
    outcome = job()
    seconds, cpu = perf_counter() - start, process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return outcome, (seconds, cpu, peak / 1e6)


def in_the_engine(points: int) -> Figures:
    """Making the input is not timed, but counts towards the peak."""
    world = World(1, OCTOBER, PARTIES, points)

    def difference() -> int:
        month, _, _ = settle(world)
        return settled_with_brps(month) - sum(month.members.values())

    left, figures = timed(difference)
    if left:
        sys.exit("The groups' shares do not add up.")
    return figures


def in_the_exchange(filled: Path) -> Figures:
    """From the TSO's command to its answer, with every note durably stored."""
    gc.set_threshold(200_000)  # as `pzu serve` does
    month = settlement_store.MONTH
    with TemporaryDirectory() as scratch:
        shutil.copytree(filled, home := Path(scratch) / "home")
        with closing(settlement_store.sign_in(home)) as tso:
            _, (preview, _, _) = timed(partial(tso.call, GetImbalance(month, settlement_store.code_of(0))))
            _, figures = timed(partial(tso.call, CloseMonth(month)))
            notes, system = (
                tso.call(ListDocuments(month, DocumentKind.IMBALANCE_NOTE)),
                tso.call(GetSystemMonth(month)),
            )
    charged = system.imbalance_amounts + system.retained - system.additional_cost
    if len(notes) != PARTIES or sum(note.amount or 0 for note in notes) != charged:
        sys.exit("The notes do not add up.")
    print(f"  one leader's provisional month: {preview:.2f} s")
    return figures


def apart(job: Callable[[], Outcome]) -> Outcome:
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        return pool.submit(job).result()


def measure(name: str, points: int, job: Callable[[], Figures]) -> tuple[float, float]:
    seconds, cpu, memory = map(median, zip(*(apart(job) for _ in range(RUNS)), strict=True))
    load = os.getloadavg()[0]
    print(
        f"{name:8} {points:6,} points {seconds:6.2f} s {cpu:6.2f} s of CPU {memory:5.0f} MB, load {load:.1f}"
    )
    return seconds, memory


def measure_engine(points: int) -> tuple[float, float]:
    return measure("engine", points, partial(in_the_engine, points))


def measure_exchange(points: int) -> tuple[float, float]:
    with TemporaryDirectory() as scratch:
        apart(partial(settlement_store.fill, filled := Path(scratch) / "home", PARTIES, points))
        return measure("exchange", points, partial(in_the_exchange, filled))


def main() -> None:
    is_missed = False
    for measured in (measure_engine, measure_exchange):
        (seconds, memory), (more_seconds, more_memory) = measured(POINTS), measured(10 * POINTS)
        growth = more_seconds / seconds, more_memory / memory
        print(
            f"Ten times the points take {growth[0]:.1f} times as long, and {growth[1]:.1f} times the memory."
        )
        is_missed |= seconds >= MOST_SECONDS or memory >= MOST_MB or max(growth) > MOST_GROWTH
    if is_missed:
        sys.exit("A target is missed.")


if __name__ == "__main__":
    main()

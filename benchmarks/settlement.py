"""Settles a month of 200 parties, from meter points to notes: `python -m benchmarks.settlement`.

The targets are 10 s and 1 GB with 5,000 points, and at most 12 times as much with ten times the points.
Each run has a process of its own, so that its peak memory is its own. It needs Linux or macOS.
"""

import os
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from statistics import median
from time import perf_counter, process_time

from terminal.matching.imbalance.notes import brp_note, member_note
from tests.matching.after_trading.seeded_month import World, settle

PARTIES, POINTS = 200, 5_000
OCTOBER = 10  # the longest month, with 745 hours
RUNS = 3
MOST_SECONDS, MOST_MB, MOST_GROWTH = 10, 1000, 12


def run(points: int) -> tuple[float, float, float]:
    """Seconds by the clock and of CPU, without making the input; and the peak MB, with it."""
    world = World(1, OCTOBER, PARTIES, points)
    start, cpu = perf_counter(), process_time()
    month, _, _ = settle(world)
    brps = sum(brp_note(month, party).total for party in world.roles)
    members = sum(member_note(month, party).total for party in world.roles)
    seconds, cpu = perf_counter() - start, process_time() - cpu
    if brps != members + sum(month.redistribution.values()):
        sys.exit("The notes do not add up.")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return seconds, cpu, peak / 1e6


def measure(points: int) -> tuple[float, float]:
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        seconds, cpu, memory = map(median, zip(*pool.map(run, [points] * RUNS), strict=True))
    load = os.getloadavg()[0]
    print(f"{points:6,} points {seconds:6.2f} s {cpu:6.2f} s of CPU {memory:5.0f} MB, load {load:.1f}")
    return seconds, memory


def main() -> None:
    (seconds, memory), (more_seconds, more_memory) = measure(POINTS), measure(10 * POINTS)
    growth = more_seconds / seconds, more_memory / memory
    print(f"Ten times the points take {growth[0]:.1f} times as long, and {growth[1]:.1f} times the memory.")
    if seconds >= MOST_SECONDS or memory >= MOST_MB or max(growth) > MOST_GROWTH:
        sys.exit("A target is missed.")


if __name__ == "__main__":
    main()

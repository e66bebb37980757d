"""Times the day-ahead clearing, and holds it against its targets. docs/benchmarks.md has the method.

python benchmarks/clearing.py [--assume] [--plain-lp] [--command] [--seeds 5] [--repeats 3] [SIZE-OR-FILE ...]
"""

import argparse
import platform
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from statistics import median
from time import perf_counter

from clearing_assume import Rival, clear_with_assume
from clearing_books import SIZES, make_book
from clearing_command import time_command
from clearing_plain_lp import PlainOptimum, solve_plain_lp

from terminal import Book, Clearing, clear, read_book

ASSUME_TARGET = 30  # times as fast, on every national book
TARGETS = {
    "coupled": (3, 0.5),
    "tenfold": (20, 2.0),
}  # within so many national times, or under so many seconds
PLAIN_LP_TIMES = 3  # a flow-based book takes at most so many times as long
PLAIN_LP_SHORTFALL = 1e-4  # and falls at most this share short of its welfare
PROVEN_SHARE = 0.99  # of the national books
MEMORY_TARGET_MB = 1000


@dataclass(frozen=True)
class Run:
    result: Clearing
    seconds: float
    assume: Rival | None
    plain_lp: PlainOptimum | None
    command_seconds: float | None


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the day-ahead clearing.")
    parser.add_argument("books", nargs="*", default=SIZES, help="sizes, or files named like national-1.json")
    parser.add_argument("--seeds", type=int, default=5, help="books of each size")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each book; the median counts")
    parser.add_argument("--assume", action="store_true", help="clear the national books with ASSUME too")
    parser.add_argument("--plain-lp", action="store_true", help="solve the flow-based books with SciPy too")
    parser.add_argument("--command", action="store_true", help="time the whole of pzu clear too")
    options = parser.parse_args()

    print(f"{platform.platform()}, Python {platform.python_version()}, highspy {version('highspy')}")
    print("| book | steps | check, s | clear, s | command, s | welfare | gap | peer, s | times | ahead |")
    print("|---" * 10 + "|")
    runs: dict[str, list[Run]] = defaultdict(list)
    for size, name, book in _books(options.books, options.seeds):
        runs[size].append(_measure(size, name, book, options))
    for size, measured in runs.items():
        print(_summary(size, measured))
    verdicts = [
        *_verdicts(runs),
        *_plain_lp_verdicts([run for measured in runs.values() for run in measured]),
    ]
    for met, text in verdicts:
        print("met:   " if met else "MISSED:", text)
    return 0 if all(met for met, _ in verdicts) else 1


def _books(sources: list[str], seeds: int) -> Iterator[tuple[str, str, Book]]:
    for source in sources:
        if source in SIZES:
            yield from ((source, f"{source} {seed}", make_book(source, seed)) for seed in range(1, seeds + 1))
        else:
            path = Path(source)
            yield path.stem.rpartition("-")[0] or path.stem, path.stem, read_book(path.read_bytes())


def _measure(size: str, name: str, book: Book, options: argparse.Namespace) -> Run:
    started = perf_counter()
    book = replace(book)  # making a book checks it
    checking = perf_counter() - started
    results = [clear(book) for _ in range(options.repeats)]
    result, seconds = results[0], median(result.seconds for result in results)
    if any(other != result for other in results):
        sys.exit(f"{name} gave two different results.")
    command = time_command(book) if options.command else None
    cells = [
        name,
        len(book.steps),
        f"{checking:.3f}",
        f"{seconds:.3f}",
        f"{command:.2f}" if command else "",
        result.welfare,
        result.bound - result.welfare,
    ]
    assume = clear_with_assume(book) if options.assume and size == "national" else None
    if assume:
        lead = f"{float(result.welfare) - assume.welfare:.2f}"
        remark = f" (ASSUME accepts {assume.losing_blocks} at a loss)" if assume.losing_blocks else ""
        cells += [f"{assume.seconds:.1f}", f"{assume.seconds / seconds:.0f}", lead + remark]
    plain = solve_plain_lp(book) if options.plain_lp and book.flow_based else None
    if plain:
        lead = f"{float(result.welfare) - plain.welfare:.2f}"
        cells += [f"{plain.seconds:.2f}", f"{plain.seconds / seconds:.1f}", lead]
    print("|", " | ".join(map(str, cells + [""] * (10 - len(cells)))), "|", flush=True)
    return Run(result, seconds, assume, plain, command)


def _summary(size: str, runs: list[Run]) -> str:
    seconds, proven = [run.seconds for run in runs], sum(run.result.optimal for run in runs)
    commands = [run.command_seconds for run in runs if run.command_seconds]
    return (
        f"{size}: median {median(seconds):.3f} s, slowest {max(seconds):.2f} s, "
        f"{proven} of {len(runs)} proven, "
        f"widest gap {max(run.result.bound - run.result.welfare for run in runs)}"
        + (f", whole command {median(commands):.2f} s" if commands else "")
    )


def _plain_lp_verdicts(runs: list[Run]) -> Iterator[tuple[bool, str]]:
    if compared := [(run, run.plain_lp) for run in runs if run.plain_lp]:
        ratios = [run.seconds / plain.seconds for run, plain in compared]
        text = f"flow-based takes {median(ratios):.2f} of the plain LP's time, and {max(ratios):.2f} at most"
        yield max(ratios) <= PLAIN_LP_TIMES, text
        shortfall = max(1 - float(run.result.welfare) / plain.welfare for run, plain in compared)
        yield shortfall <= PLAIN_LP_SHORTFALL, f"its welfare is at most {shortfall:.4%} below the plain LP's"


def _verdicts(runs: dict[str, list[Run]]) -> Iterator[tuple[bool, str]]:
    national = runs["national"]
    if national:
        proven = sum(run.result.optimal for run in national)
        yield proven >= PROVEN_SHARE * len(national), f"{proven} of {len(national)} national books are proven"
    if compared := [(run, run.assume) for run in national if run.assume]:
        ratio = min(rival.seconds / run.seconds for run, rival in compared)
        yield ratio >= ASSUME_TARGET, f"national is at least {ratio:.0f} times as fast as ASSUME"
        behind = [rival for run, rival in compared if float(run.result.welfare) < rival.welfare - 0.01]
        lawful = sum(not rival.losing_blocks for rival in behind)
        yield not lawful, f"ASSUME has more welfare on {len(behind)} books, {lawful} with no block at a loss"
    for size, (times, seconds) in TARGETS.items():
        if national and runs[size]:
            ratio = median(run.seconds for run in runs[size]) / median(run.seconds for run in national)
            slowest = max(run.seconds for run in runs[size])
            text = f"{size} takes {ratio:.1f} times as long as national, and {slowest:.2f} s at most"
            yield ratio <= times or slowest < seconds, text
    if sys.platform != "win32" and not compared:  # ASSUME's memory would hide ours
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
            2**20 if sys.platform == "darwin" else 2**10
        )
        yield peak < MEMORY_TARGET_MB, f"the process peaked at {peak:.0f} MB"


if __name__ == "__main__":
    sys.exit(main())

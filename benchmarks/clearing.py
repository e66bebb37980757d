"""Times the day-ahead clearing, and holds it against its targets. docs/clearing.md has the method.

python benchmarks/clearing.py [--assume] [--seeds 5] [--repeats 3] [SIZE-OR-FILE ...]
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

from terminal import Book, Clearing, clear, read_book

ASSUME_TARGET = 30  # times as fast, on every national book
TARGETS = {
    "coupled": (3, 0.5),
    "tenfold": (20, 2.0),
}  # within so many national times, or under so many seconds
MEMORY_TARGET_MB = 1000


@dataclass(frozen=True)
class Run:
    result: Clearing
    seconds: float
    assume: Rival | None


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the day-ahead clearing.")
    parser.add_argument("books", nargs="*", default=SIZES, help="sizes, or files named like national-1.json")
    parser.add_argument("--seeds", type=int, default=5, help="books of each size")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each book; the median counts")
    parser.add_argument("--assume", action="store_true", help="clear the national books with ASSUME too")
    options = parser.parse_args()

    print(f"{platform.platform()}, Python {platform.python_version()}, highspy {version('highspy')}")
    print("| book | steps | check, s | clear, s | welfare | gap | ASSUME, s | times | welfare ahead |")
    print("|---" * 9 + "|")
    runs: dict[str, list[Run]] = defaultdict(list)
    for size, name, book in _books(options.books, options.seeds):
        runs[size].append(_measure(name, book, options.repeats, options.assume and size == "national"))
    verdicts = list(_verdicts(runs))
    for met, text in verdicts:
        print("met:   " if met else "MISSED:", text)
    return 0 if all(met for met, _ in verdicts) else 1


def _books(sources: list[str], seeds: int) -> Iterator[tuple[str, str, Book]]:
    for source in sources:
        if source in SIZES:
            yield from ((source, f"{source} {seed}", make_book(source, seed)) for seed in range(1, seeds + 1))
        else:
            path = Path(source)
            yield path.stem.partition("-")[0], path.stem, read_book(path.read_bytes())


def _measure(name: str, book: Book, repeats: int, against_assume: bool) -> Run:
    started = perf_counter()
    book = replace(book)  # making a book checks it
    checking = perf_counter() - started
    results = [clear(book) for _ in range(repeats)]
    result, seconds = results[0], median(result.seconds for result in results)
    if any(other != result for other in results):
        sys.exit(f"{name} gave two different results.")
    cells = [
        name,
        len(book.steps),
        f"{checking:.3f}",
        f"{seconds:.3f}",
        result.welfare,
        result.bound - result.welfare,
    ]
    assume = clear_with_assume(book) if against_assume else None
    if assume:
        lead = f"{float(result.welfare) - assume.welfare:.2f}"
        remark = f" (ASSUME accepts {assume.losing_blocks} at a loss)" if assume.losing_blocks else ""
        cells += [f"{assume.seconds:.1f}", f"{assume.seconds / seconds:.0f}", lead + remark]
    print("|", " | ".join(map(str, cells + [""] * (9 - len(cells)))), "|", flush=True)
    return Run(result, seconds, assume)


def _verdicts(runs: dict[str, list[Run]]) -> Iterator[tuple[bool, str]]:
    national = runs["national"]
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

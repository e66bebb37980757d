"""One side of a continuous book: entries by rank, then by arrival."""

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Iterator
from typing import Generic, TypeVar

# Ranks are kept in short sorted runs, so that a new price never shifts a long list.
_RUN_BITS = 10

_Entry = TypeVar("_Entry")


class Ladder(Generic[_Entry]):
    """The lowest rank comes first."""

    __slots__ = ("_levels", "_run_numbers", "_runs")

    def __init__(self) -> None:
        # Not a plain dict, which steps over its deleted entries to find the first.
        self._levels: dict[int, OrderedDict[_Entry, None]] = {}
        self._runs: dict[int, list[int]] = {}
        self._run_numbers: list[int] = []

    def add(self, rank: int, entry: _Entry) -> None:
        level = self._levels.get(rank)
        if level is None:
            level = self._levels[rank] = OrderedDict()
            number = rank >> _RUN_BITS
            if number in self._runs:
                insort(self._runs[number], rank)
            else:
                self._runs[number] = [rank]
                insort(self._run_numbers, number)
        level[entry] = None

    def remove(self, rank: int, entry: _Entry) -> None:
        level = self._levels[rank]
        del level[entry]
        if not level:
            del self._levels[rank]
            number = rank >> _RUN_BITS
            run = self._runs[number]
            del run[bisect_left(run, rank)]
            if not run:
                del self._runs[number]
                del self._run_numbers[bisect_left(self._run_numbers, number)]

    def reaches(self, limit: int) -> bool:
        """Whether any entry has a rank of `limit` or lower."""
        return bool(self._run_numbers) and self._runs[self._run_numbers[0]][0] <= limit

    def __iter__(self) -> Iterator[tuple[int, _Entry]]:
        for number in self._run_numbers:
            for rank in self._runs[number]:
                for entry in self._levels[rank]:
                    yield rank, entry

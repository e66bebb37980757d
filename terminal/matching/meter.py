"""Effort, counted in work rather than seconds, so that a busy machine gets the same result."""

from dataclasses import dataclass


@dataclass
class Meter:
    """The weights make one unit of work about a microsecond of a current processor."""

    work: int = 0
    solves: int = 0

    def count_solve(self, columns: int, entries: int) -> None:
        self.solves += 1
        self.work += 400 + columns // 3 + entries // 25

    def count_node(self) -> None:
        self.work += 100

    def count_exact(self, terms: int) -> None:
        self.work += 4 * terms

"""Effort, counted in work rather than seconds, so that a busy machine gets the same result."""

from dataclasses import dataclass
from time import perf_counter

_OVERRUN = 500_000  # work beyond the budget


@dataclass
class WorkBudget:
    """The weights make one unit of work about a microsecond of a current processor."""

    allowed: int = 0
    deadline: float | None = None  # by `perf_counter`; it can lengthen a search, never shorten it
    for_a_proof: int = 0  # allowed instead, once the search finds that a proof is likely
    work: int = 0
    solves: int = 0

    @property
    def spent(self) -> bool:
        return self.work >= self.allowed and not (
            self.deadline is not None and perf_counter() < self.deadline
        )

    @property
    def overrun(self) -> bool:
        """Whether even a search that has found little or nothing should now settle for less."""
        return self.work >= self.allowed + _OVERRUN

    def expect_proof(self) -> None:
        self.allowed = max(self.allowed, self.for_a_proof)

    def count_solve(self, columns: int, entries: int) -> None:
        self.solves += 1
        self.work += 400 + columns // 3 + entries // 25

    def count_node(self, blocks: int) -> None:
        self.work += 50 + blocks // 6

    def count_exact(self, terms: int) -> None:
        self.work += 4 * terms

"""The branches that the search has left open, and the order in which it returns to them."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, cycle

from terminal.matching.day_ahead.search.relaxation import Choices, Optimum


@dataclass(frozen=True)
class Node:
    choices: Choices
    bound: int
    detours: int = 0  # how often the way here took the less likely turn
    optimum: Optimum | None = None  # where it is known already


class Frontier:
    """Hands out, in turn, the node with the fewest detours, the newest and the highest bound.

    The first undoes early mistakes and the second late ones. The third finds results far from the best
    so far, but is a poor guide on its own: it belongs to branches that keep a losing block.
    """

    def __init__(self) -> None:
        self._nodes: dict[int, Node] = {}  # by age
        # Heaps that end in the age. They may still name nodes that are gone.
        self._rankings: tuple[list[tuple[int, ...]], ...] = ([], [], [])
        self._ages, self._turns = count(), cycle(self._rankings)

    def __len__(self) -> int:
        return len(self._nodes)

    def __iter__(self) -> Iterator[Node]:
        return iter(self._nodes.values())

    def add(self, node: Node) -> None:
        age = next(self._ages)
        self._nodes[age] = node
        ranks = (node.detours, -node.bound), (-age,), (-node.bound, -age)
        for ranking, rank in zip(self._rankings, ranks, strict=True):
            heapq.heappush(ranking, (*rank, age))

    def pop(self) -> Node:
        ranking = next(self._turns)
        while (age := heapq.heappop(ranking)[-1]) not in self._nodes:
            pass
        return self._nodes.pop(age)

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
    """Hands out, in turn, the node with the fewest detours and the newest node.

    The first undoes early mistakes and the second late ones. The highest bound is a poor guide on its
    own: it belongs to branches that keep a losing block, and those seldom hold a lawful result.
    """

    def __init__(self) -> None:
        self._nodes: dict[int, Node] = {}  # by age
        self._ranking: list[tuple[int, int, int]] = []  # a heap, which may still name nodes that are gone
        self._ages, self._newest_next = count(), cycle((False, True))

    def __len__(self) -> int:
        return len(self._nodes)

    def __iter__(self) -> Iterator[Node]:
        return iter(self._nodes.values())

    def add(self, node: Node) -> None:
        age = next(self._ages)
        self._nodes[age] = node
        heapq.heappush(self._ranking, (node.detours, -node.bound, age))

    def pop(self) -> Node:
        if next(self._newest_next):
            return self._nodes.popitem()[1]
        while (age := heapq.heappop(self._ranking)[-1]) not in self._nodes:
            pass
        return self._nodes.pop(age)

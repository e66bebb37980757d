"""Branch and bound over the blocks: dive to a lawful choice, then dive again from the best open branch."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from terminal.matching.model import WHOLE, Flags, Floats, Ints, Model
from terminal.matching.relaxation import FREE, Optimum, Relaxation
from terminal.matching.settlement import Referee, Solution
from terminal.matching.solver import Meter, solver_failure

_NODE_WORK = 300


@dataclass(frozen=True)
class _Node:
    choices: Ints
    bound: int
    optimum: Optimum | None = None  # the parent's, where it is still the optimum


class Search:
    def __init__(self, model: Model, meter: Meter, may_continue: Callable[[], bool]) -> None:
        self._model, self._meter, self._may_continue = model, meter, may_continue
        self._relaxation = Relaxation(model, meter)
        self._referee = Referee(model, meter)
        self._open: list[tuple[int, int, _Node]] = []
        self._age = count()
        self._blame: dict[bytes, Floats] = {}  # for each choice of blocks already judged
        self._best: Solution | None = None
        self._unproven: list[int] = []  # ceilings of choices that were judged only in part

    def run(self) -> tuple[Solution, int]:
        """The best lawful solution found, and a ceiling on the welfare of any."""
        self._dive(_Node(np.full(len(self._model.blocks), FREE, dtype=np.int8), 2**63))
        while self._open and self._may_continue() and self._promises(self._open[0][2].bound):
            self._dive(heapq.heappop(self._open)[2])
        if self._best is None:
            raise solver_failure("no lawful result")
        bound = max(self._best.welfare, *self._unproven, *(node.bound for _, _, node in self._open[:1]), -1)
        return self._referee.with_most_volume(self._best), bound

    def _promises(self, bound: int) -> bool:
        return self._best is None or bound > self._best.welfare

    def _shelve(self, node: _Node) -> None:
        if self._promises(node.bound):
            heapq.heappush(self._open, (-node.bound, next(self._age), node))

    def _dive(self, start: _Node) -> None:
        node: _Node | None = start
        while node and self._promises(node.bound):
            if self._best and not self._may_continue():
                self._shelve(node)
                return
            node = self._branch(node)

    def _branch(self, node: _Node) -> _Node | None:
        """Split the node. Shelve one half, and return the half that is likelier to be lawful."""
        self._meter.work += _NODE_WORK
        optimum = node.optimum or self._relaxation.solve(node.choices)
        if optimum is None or not self._promises(optimum.bound):
            return None
        blocks = self._model.blocks
        distance = np.minimum(optimum.blocks, blocks.size - optimum.blocks)
        accepted = optimum.blocks > blocks.size / 2
        split = distance > WHOLE
        if split.any():
            choices = self._settled(node.choices, optimum, accepted)
            block = int(np.argmax(distance * blocks.length * split))
            self._shelve(_Node(_with(choices, block, 1), optimum.bound))
            return _Node(_with(choices, block, 0), optimum.bound)

        blame = self._judge(accepted, optimum)
        choices = self._settled(node.choices, optimum, accepted)
        if not self._promises(optimum.bound) or not (choices == FREE).any():
            return None
        block = self._remedy(choices, accepted, blame, optimum)
        self._shelve(_Node(_with(choices, block, int(accepted[block])), optimum.bound, optimum))
        return _Node(
            _with(choices, block, int(not accepted[block])), optimum.bound - int(optimum.regret[block])
        )

    def _settled(self, choices: Ints, optimum: Optimum, accepted: Flags) -> Ints:
        """Fix the blocks that cannot change sides without falling below the best solution."""
        if self._best is None:
            return choices
        costly = (choices == FREE) & (optimum.regret > optimum.bound - self._best.welfare)
        return np.where(costly, accepted, choices)

    def _judge(self, accepted: Flags, optimum: Optimum) -> Floats:
        key = np.packbits(accepted).tobytes()
        if key not in self._blame:
            verdict = self._referee.judge(accepted, self._relaxation.fills(optimum), optimum.bound)
            if verdict.solution and self._promises(verdict.solution.welfare):
                self._best = verdict.solution
            if verdict.ceiling is not None:
                self._unproven.append(verdict.ceiling)
            self._blame[key] = verdict.blame
        return self._blame[key]

    def _remedy(self, choices: Ints, accepted: Flags, blame: Floats, optimum: Optimum) -> int:
        """The free block whose change is likeliest to make an unlawful choice lawful."""
        blocks, free = self._model.blocks, choices == FREE
        if (blame * free).any():
            return int(np.argmax(blame * free))
        # The losers have to stay, so move the prices their way as cheaply as possible.
        wanted = blocks.supply((blame > 0).astype(np.int64), self._model.grid.cells)
        push = np.where(accepted, 1, -1) * blocks.sign * blocks.size * blocks.totals(wanted)
        return int(np.argmax(np.where(free, push / (1 + optimum.regret), -np.inf)))


def _with(choices: Ints, block: int, choice: int) -> Ints:
    changed = choices.copy()
    changed[block] = choice
    return changed

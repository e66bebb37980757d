"""Branch and bound over the blocks: dive to a lawful choice, then dive again from the best open branch."""

import heapq
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from terminal.matching.errors import solver_failure
from terminal.matching.meter import Meter
from terminal.matching.model import WHOLE, Flags, Floats, Ints, Model
from terminal.matching.referee import Referee, Solution
from terminal.matching.relaxation import FREE, Optimum, Relaxation


@dataclass(frozen=True)
class _Node:
    choices: Ints
    bound: int
    optimum: Optimum | None = None  # where it is known already


class Search:
    def __init__(self, model: Model, meter: Meter, may_continue: Callable[[], bool]) -> None:
        self._model, self._meter, self._may_continue = model, meter, may_continue
        self._undecided = np.full(len(model.blocks), FREE)
        self._relaxation = Relaxation(model, meter, self._undecided)
        self._referee = Referee(model, meter)
        self._open: list[tuple[int, int, _Node]] = []  # a heap, the highest bound first
        self._age = count()
        self._blame: dict[bytes, Floats] = {}  # for each choice of blocks already judged
        self._adjourned: deque[Optimum] = deque()  # choices whose verdict is not final
        self._best: Solution | None = None

    def run(self) -> tuple[Solution, int]:
        """The best lawful solution found, and a ceiling on the welfare of any."""
        optimum = self._relaxation.solve(self._undecided)
        if optimum is None:  # rejecting every order is always feasible
            raise solver_failure("Infeasible")
        root = _Node(self._undecided, optimum.bound, optimum)
        self._dive(root)
        if self._open and self._promises(root.bound) and self._may_continue():
            # With a solution to beat, most blocks are settled. Start again on the few that are not.
            choices = self._settled(root.choices, optimum)
            self._relaxation = Relaxation(self._model, self._meter, choices, optimum.prices)
            self._open.clear()
            self._shelve(replace(root, choices=choices))
        while self._may_continue() and self._resume():
            pass
        if self._best is None:
            raise solver_failure("No lawful prices")
        ceilings = [node.bound for _, _, node in self._open[:1]] + [
            choice.bound for choice in self._adjourned
        ]
        return self._referee.with_most_volume(self._best), max([self._best.welfare, *ceilings])

    def _resume(self) -> bool:
        """Take up one piece of unfinished work. Returns whether there was any."""
        if self._open and self._promises(self._open[0][2].bound):
            self._dive(heapq.heappop(self._open)[2])
        elif self._adjourned:
            if self._promises((choice := self._adjourned.popleft()).bound):
                self._judge(choice)
        else:
            return False
        return True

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
        self._meter.count_node()
        optimum = node.optimum or self._relaxation.solve(node.choices)
        if optimum is None or not self._promises(optimum.bound):
            return None
        blocks = self._model.blocks
        distance = np.minimum(optimum.blocks, blocks.size - optimum.blocks)
        if (split := (distance > WHOLE) & (node.choices == FREE)).any():
            choices = self._settled(node.choices, optimum)
            block = int(np.argmax(distance * blocks.length * split))
            self._shelve(_Node(_with(choices, block, 1), optimum.bound))
            return _Node(_with(choices, block, 0), optimum.bound)

        accepted = self._accepted(optimum)
        key = np.packbits(accepted).tobytes()
        if key not in self._blame:
            self._blame[key] = self._judge(optimum)
        choices = self._settled(node.choices, optimum)
        if not self._promises(optimum.bound) or not (choices == FREE).any():
            return None
        block = self._remedy(choices, self._blame[key], optimum)
        self._shelve(_Node(_with(choices, block, int(accepted[block])), optimum.bound, optimum))
        return _Node(
            _with(choices, block, int(not accepted[block])), optimum.bound - int(optimum.regret[block])
        )

    def _accepted(self, optimum: Optimum) -> Flags:
        return optimum.blocks > self._model.blocks.size / 2

    def _settled(self, choices: Ints, optimum: Optimum) -> Ints:
        """Fix the blocks that cannot change without falling below the best solution."""
        if self._best is None:
            return choices
        costly = (choices == FREE) & (optimum.regret > optimum.bound - self._best.welfare)
        return np.where(costly, self._accepted(optimum), choices)

    def _judge(self, optimum: Optimum) -> Floats:
        verdict = self._referee.judge(self._accepted(optimum), self._relaxation.fills(optimum))
        if verdict.solution and self._promises(verdict.solution.welfare):
            self._best = verdict.solution
        if not verdict.final:
            self._adjourned.append(optimum)
        return verdict.blame

    def _remedy(self, choices: Ints, blame: Floats, optimum: Optimum) -> int:
        """The free block whose change is likeliest to make an unlawful choice lawful."""
        blocks, free = self._model.blocks, choices == FREE
        if (blame * free).any():
            return int(np.argmax(blame * free))
        # The losers have to stay, so move the prices their way as cheaply as possible.
        wanted = blocks.supply((blame > 0).astype(np.int64), self._model.grid.cells)
        push = np.where(self._accepted(optimum), 1, -1) * blocks.sign * blocks.size * blocks.totals(wanted)
        return int(np.argmax(np.where(free, push / (1 + optimum.regret), -np.inf)))


def _with(choices: Ints, block: int, choice: int) -> Ints:
    changed = choices.copy()
    changed[block] = choice
    return changed

"""Branch and bound over the blocks: dive to a lawful choice, then dive again from each open branch."""

from collections import deque
from dataclasses import replace

import numpy as np

from terminal.matching.day_ahead.errors import solver_failure
from terminal.matching.day_ahead.flow_based.region_referee import RegionReferee
from terminal.matching.day_ahead.model.arrays import Floats, Ints
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.pricing.referee import Referee
from terminal.matching.day_ahead.pricing.screening import block_losses
from terminal.matching.day_ahead.pricing.verdict import Solution
from terminal.matching.day_ahead.search.first_prices import guessed_prices
from terminal.matching.day_ahead.search.frontier import Frontier, Node
from terminal.matching.day_ahead.search.price_reach import responds_in_order
from terminal.matching.day_ahead.search.relaxation import FREE, Choices, Optimum, Relaxation
from terminal.matching.day_ahead.search.rescue import Rescue
from terminal.matching.day_ahead.solving.solver import INFINITY
from terminal.matching.day_ahead.solving.work_budget import WorkBudget

_NEAR_ENOUGH = 1000  # within one part in this many of the first bound


class Search:
    def __init__(self, model: Model, budget: WorkBudget) -> None:
        self._model, self._budget = model, budget
        self._undecided = np.full(len(model.blocks), FREE, dtype=np.int8)
        self._relaxation = Relaxation(model, budget, self._undecided, guessed_prices(model))
        self._referee = (
            RegionReferee(model, model.network, budget) if model.network else Referee(model, budget)
        )
        self._rescue: Rescue | None = None
        self._open = Frontier()
        self._blame: dict[bytes, Floats] = {}  # for each choice of blocks already judged
        self._adjourned: deque[Optimum] = deque()  # choices whose verdict is not final
        self._best: Solution | None = None
        self._root_bound = 0
        self._narrow_within = INFINITY  # how near to the first bound a solution must be to narrow again
        self._unproven = 0  # the highest bound of a choice that the referee could not settle

    def run(self) -> tuple[Solution, int]:
        """The best lawful solution found, and a ceiling on the welfare of any."""
        root = self._relaxation.solve(self._undecided)
        if root is None:  # rejecting every order is always feasible
            raise solver_failure("Infeasible")
        self._root_bound = root.bound
        self._dive(Node(self._undecided, root.bound, optimum=root))
        while (self._open or self._adjourned) and self._promises(root.bound) and self._may_continue():
            self._narrow(root)
            self._resume()
        if self._best is None:
            raise solver_failure("No lawful prices")
        ceilings = [node.bound for node in self._open] + [choice.bound for choice in self._adjourned]
        return self._referee.with_most_volume(self._best), max(self._best.welfare, self._unproven, *ceilings)

    def _narrow(self, root: Optimum) -> None:
        """With a solution to beat, most blocks are settled for good. Go on with a programme of the rest."""
        if self._best is None or (headroom := root.bound - self._best.welfare) > self._narrow_within:
            return
        self._narrow_within = headroom // 2
        settled = self._settled(self._undecided, root)
        self._relaxation = Relaxation(self._model, self._budget, settled, root.prices)
        if not self._rescue and responds_in_order(self._model, settled, root.prices, headroom):
            self._rescue = Rescue(self._model, self._budget)
            self._budget.expect_proof()
        nodes, self._open = self._open, Frontier()
        for node in nodes:
            choices = np.where(settled == FREE, node.choices, settled)
            if ((node.choices == FREE) | (node.choices == choices)).all():
                self._shelve(replace(node, choices=choices))

    def _resume(self) -> None:
        """Take up one piece of unfinished work."""
        if self._open:
            self._dive(self._open.pop())
        elif self._adjourned and self._promises((choice := self._adjourned.popleft()).bound):
            self._judge(choice)

    def _may_continue(self) -> bool:
        """The budget may be overrun while much of the welfare is in doubt, as it is in thin markets."""
        found = self._best.welfare if self._best else 0
        far_off = (self._root_bound - found) * _NEAR_ENOUGH > self._root_bound
        return not self._budget.spent or (far_off and not self._budget.overrun)

    def _promises(self, bound: int) -> bool:
        return self._best is None or bound > self._best.welfare

    def _shelve(self, node: Node) -> None:
        if self._promises(node.bound):
            self._open.add(node)

    def _dive(self, start: Node) -> None:
        node: Node | None = start
        while node and self._promises(node.bound):
            if self._best and not self._may_continue():
                self._shelve(node)
                return
            node = self._branch(node)

    def _branch(self, node: Node) -> Node | None:
        """Split the node. Return the half that is likely to be lawful, if one is, and shelve the rest."""
        self._budget.count_node(len(node.choices))
        optimum = node.optimum or self._relaxation.solve(node.choices)
        if optimum is None or not self._promises(optimum.bound):
            return None
        if self._rescue:
            choices = self._settled(node.choices, optimum)
            if (rescuers := self._rescue.needed(choices, optimum)) is not None:
                return self._branch_on_each(rescuers, Node(choices, optimum.bound, node.detours), optimum)
        return self._branch_on_one(node, optimum)

    def _branch_on_each(self, blocks: Ints, node: Node, optimum: Optimum) -> Node | None:
        """One of these blocks must change. Each branch keeps the blocks that the earlier ones change."""
        branches, choices = [], node.choices
        for block, kept in zip(blocks.tolist(), optimum.accepted[blocks].tolist(), strict=True):
            bound = node.bound - int(optimum.regret[block])
            branches.append(Node(_with(choices, block, not kept), bound, node.detours + 1))
            choices = _with(choices, block, kept)
        for branch in reversed(branches[1:]):
            self._shelve(branch)
        return replace(branches[0], detours=node.detours) if branches else None

    def _branch_on_one(self, node: Node, optimum: Optimum) -> Node | None:
        blocks, bound, split = self._model.blocks, optimum.bound, optimum.split
        undecided_energy = optimum.undecided * split * blocks.energy / blocks.size
        trouble = undecided_energy if split.any() else self._blame_for(optimum)
        choices = self._settled(node.choices, optimum)
        if not self._promises(bound) or not (choices == FREE).any():
            return None
        doubtful = (trouble > 0) & (choices == FREE)
        if not self._best and self._budget.overrun and doubtful.any():
            # One block at a time is taking too long, so reject them wholesale.
            self._shelve(Node(choices, bound, node.detours + 1))
            return Node(np.where(doubtful, 0, choices), bound, node.detours)

        block = self._remedy(choices, trouble, optimum)
        if split.any():  # a block that is accepted in part sets the price, and would lose if accepted whole
            self._shelve(Node(_with(choices, block, 1), bound, node.detours + 1))
            return Node(_with(choices, block, 0), bound, node.detours)
        kept = int(optimum.accepted[block])
        self._shelve(Node(_with(choices, block, kept), bound, node.detours + 1, optimum))
        changed = Node(_with(choices, block, 1 - kept), bound - int(optimum.regret[block]), node.detours)
        if trouble[block] or not self._best:
            return changed
        self._shelve(replace(changed, detours=node.detours + 1))  # propping up a loser is a long shot
        return None

    def _settled(self, choices: Choices, optimum: Optimum) -> Choices:
        """Fix the blocks that cannot change without falling below the best solution."""
        headroom = optimum.bound - self._best.welfare if self._best else np.finfo(float).max
        costly = (optimum.regret > headroom) & (choices == FREE)
        return np.where(costly, optimum.accepted, choices)

    def _blame_for(self, optimum: Optimum) -> Floats:
        key = np.packbits(optimum.accepted).tobytes()
        if key not in self._blame:
            self._blame[key] = self._judge(optimum)
        return self._blame[key]

    def _judge(self, optimum: Optimum) -> Floats:
        """Keep the optimum if it is lawful and the best so far. Returns the blame for its faults."""
        accepted = optimum.accepted
        demands = None if self._model.network else self._relaxation.demands(optimum)
        losses = block_losses(self._model, accepted, demands, self._budget) if demands else None
        if losses is not None and losses.any():  # the usual case, which needs no fills
            return losses
        verdict = self._referee.judge(accepted, self._relaxation.fills(optimum))
        if verdict.solution and self._promises(verdict.solution.welfare):
            self._best = verdict.solution
        if not verdict.proven:
            self._unproven = max(self._unproven, optimum.bound)
        if not verdict.final:
            self._adjourned.append(optimum)
        return verdict.blame

    def _remedy(self, choices: Choices, blame: Floats, optimum: Optimum) -> int:
        """The free block whose change is likeliest to make an unlawful choice lawful."""
        blocks, free = self._model.blocks, choices == FREE
        if (blame * free).any():
            return int(np.argmax(blame * free))
        # The losers have to stay, so move the prices their way as cheaply as possible.
        wanted = blocks.pieces.supply((blame > 0)[blocks.owner].astype(np.int64), self._model.grid.cells)
        push = np.where(optimum.accepted, 1, -1) * blocks.sign * blocks.totals(wanted)
        return int(np.argmax(np.where(free, push / (1 + optimum.regret), -np.inf)))


def _with(choices: Choices, block: int, choice: int) -> Choices:
    changed = choices.copy()
    changed[block] = choice
    return changed

"""Whether one choice of blocks is lawful, and if so with which fills and prices."""

from dataclasses import dataclass, field, replace

import numpy as np

from terminal.matching.day_ahead.model.arrays import Flags, Floats, Ints, between_ticks, whole
from terminal.matching.day_ahead.model.grid import Divisibles
from terminal.matching.day_ahead.model.market import Model
from terminal.matching.day_ahead.pricing.conditions import Demands
from terminal.matching.day_ahead.pricing.prices import contradiction, lawful_prices
from terminal.matching.day_ahead.pricing.repair import Repair
from terminal.matching.day_ahead.pricing.screening import block_losses
from terminal.matching.day_ahead.pricing.verdict import Solution, Verdict
from terminal.matching.day_ahead.pricing.volume import most_volume
from terminal.matching.day_ahead.solving.work_budget import WorkBudget


@dataclass
class _Trial:
    """The fills for one choice of blocks, as repairs change them."""

    supply: Ints  # that the steps and lines must give each cell
    fills: Ints
    excused: Flags
    repairs: dict[int, Repair] = field(default_factory=dict)  # by cluster

    @property
    def failed(self) -> bool:
        return any(repair.fills is None for repair in self.repairs.values())


class Referee:
    def __init__(self, model: Model, budget: WorkBudget) -> None:
        self._model, self._grid, self._budget = model, model.grid, budget
        self._clusters: dict[int, tuple[Ints, Divisibles]] = {}
        self._repairs: dict[tuple[int, bytes], Repair] = {}  # by cluster and the supply asked of it

    def judge(self, accepted: Flags, fills: Floats) -> Verdict:
        """`fills` are the relaxation's optimum for this choice of blocks."""
        model, grid = self._model, self._grid
        supply = -model.blocks.supply(accepted, grid.cells)
        trial = _Trial(supply, whole(fills), np.zeros(grid.cells, dtype=bool))
        if (off_tick := between_ticks(fills)).any():
            for label in np.unique(grid.column_cluster[off_tick]).tolist():
                self._mend(trial, label)
        demands, losses = self._screen(accepted, trial)
        if losses is None and not trial.failed:
            self._mend_unpriceable(trial)
            demands, losses = self._screen(accepted, trial)

        final = all(repair.finished for repair in trial.repairs.values())
        if losses is not None and losses.any():
            return Verdict(None, losses, final)
        blame = accepted * self._meddling(trial)
        prices = None if trial.failed else lawful_prices(model, accepted, demands, self._budget)
        if prices is None:
            return Verdict(None, blame, final)
        welfare = model.welfare(accepted, trial.fills)
        return Verdict(Solution(accepted, trial.fills, prices, welfare, trial.excused), blame, final)

    def with_most_volume(self, solution: Solution) -> Solution:
        """The same blocks and welfare, with rule 2's open quantities traded."""
        fills, count = (
            most_volume(self._grid, solution.fills, solution.prices, self._budget),
            len(self._grid.levels),
        )
        excused = solution.excused is not None and solution.excused.any()
        if not excused and (fills[:count] == solution.fills[:count]).all():
            return replace(solution, fills=fills)
        # The old prices are still lawful, but the mid-points may have moved.
        demands = Demands.of(self._grid, fills, solution.excused)
        prices = lawful_prices(self._model, solution.accepted, demands, self._budget)
        return replace(solution, fills=fills, prices=prices or solution.prices)

    def _meddling(self, trial: _Trial) -> Floats:
        """Each block's energy in the clusters that could not be repaired, or else in those that had to be.

        It is never quite zero, so that rejecting blocks is always a way out.
        """
        labels = [label for label, repair in trial.repairs.items() if repair.fills is None] or list(
            trial.repairs
        )
        troubled, blocks = np.isin(self._grid.cell_cluster, labels).astype(float), self._model.blocks
        energy: Floats = blocks.totals(troubled) + 1e-3
        return energy

    def _screen(self, accepted: Flags, trial: _Trial) -> tuple[Demands, Floats | None]:
        demands = Demands.of(self._grid, trial.fills, trial.excused)
        return demands, None if trial.failed else block_losses(self._model, accepted, demands, self._budget)

    def _cluster(self, label: int) -> tuple[Ints, Divisibles]:
        if label not in self._clusters:
            columns = np.flatnonzero((self._grid.column_cluster == label) & (self._grid.size > 0))
            self._clusters[label] = columns, self._grid.part(columns)
        return self._clusters[label]

    def _mend_unpriceable(self, trial: _Trial) -> None:
        curves = self._grid.curves
        for label in np.unique(self._grid.cell_cluster[curves.cell[curves.length > 1]]).tolist():
            if not trial.failed and label not in trial.repairs:
                columns, cluster = self._cluster(label)
                if contradiction(Demands.of(cluster, trial.fills[columns]), self._budget):
                    self._mend(trial, label)

    def _mend(self, trial: _Trial, label: int) -> None:
        columns, cluster = self._cluster(label)
        cells = self._grid.cell_cluster == label
        key = label, trial.supply[cells].tobytes()
        if key not in self._repairs:
            self._repairs[key] = Repair(cluster, trial.supply * cells, self._budget)
        repair = trial.repairs[label] = self._repairs[key]
        repair.advance()
        if repair.fills is not None:
            trial.fills[columns], trial.excused[cells] = repair.fills, repair.excused

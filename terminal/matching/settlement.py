"""Whether one choice of blocks is lawful, and if so with which fills and prices."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from terminal.matching.conditions import Demands
from terminal.matching.dispatch import most_volume
from terminal.matching.model import Flags, Floats, Grid, Ints, Model, between_ticks, whole
from terminal.matching.prices import contradiction, lawful_prices
from terminal.matching.repair import Repair, repair
from terminal.matching.screening import block_losses
from terminal.matching.solver import Meter

_PRICING_WORK = 100  # for each cell that is priced exactly


@dataclass(frozen=True)
class Solution:
    accepted: Flags
    fills: Ints
    excused: Flags  # the cells where rule 3's exception applies
    prices: list[Fraction]
    welfare: int


@dataclass(frozen=True)
class Verdict:
    solution: Solution | None
    blame: Floats  # above zero for the blocks that stand in the way of a solution, or of a better one
    ceiling: int | None  # on this choice's welfare, if a repair ran out of work


class _Trial:
    """One choice of blocks, and its fills as repairs change them."""

    def __init__(self, model: Model, accepted: Flags, fills: Floats) -> None:
        self.fills = whole(fills)
        self.supply = -model.blocks.supply(model.blocks.size * accepted, model.grid.cells)
        self.excused = np.zeros(model.grid.cells, dtype=bool)
        self.repaired = np.zeros(model.grid.cells, dtype=bool)
        self.doubtful = False
        self.failed = False


class Referee:
    def __init__(self, model: Model, meter: Meter) -> None:
        self._model, self._meter = model, meter
        self._clusters: dict[int, tuple[Ints, Grid]] = {}
        self._repairs: dict[tuple[int, bytes], Repair] = {}

    def judge(self, accepted: Flags, fills: Floats, bound: int) -> Verdict:
        """`fills` are the relaxation's for this choice of blocks, and `bound` is their welfare."""
        model, grid = self._model, self._model.grid
        trial = _Trial(model, accepted, fills)
        off_tick = between_ticks(fills)
        if off_tick.any():
            for label in np.unique(grid.column_cluster[off_tick]).tolist():
                self._mend(trial, label)
        demands = Demands(grid, trial.fills, trial.excused)
        losses = None if trial.failed else block_losses(model, accepted, demands, self._meter)
        if losses is None and not trial.failed:
            self._mend_unpriceable(trial)
            demands = Demands(grid, trial.fills, trial.excused)
            losses = None if trial.failed else block_losses(model, accepted, demands, self._meter)

        ceiling = bound if trial.doubtful else None
        if losses is not None and losses.any():
            return Verdict(None, losses, ceiling)
        blame = accepted * (model.blocks.totals(trial.repaired.astype(float)) + 1e-3)
        self._meter.work += _PRICING_WORK * grid.cells
        prices = None if trial.failed else lawful_prices(model, accepted, demands)
        if prices is None:
            return Verdict(None, blame, ceiling)
        welfare = model.welfare(accepted, trial.fills)
        return Verdict(Solution(accepted, trial.fills, trial.excused, prices, welfare), blame, ceiling)

    def with_most_volume(self, solution: Solution) -> Solution:
        model, accepted = self._model, solution.accepted
        fills = most_volume(model.grid, solution.fills, solution.prices, self._meter)
        prices, count = solution.prices, len(model.grid.levels)
        if (
            solution.excused.any() or (fills[:count] != solution.fills[:count]).any()
        ):  # mid-points may have moved
            prices = lawful_prices(model, accepted, Demands(model.grid, fills, solution.excused)) or prices
        return Solution(accepted, fills, solution.excused, prices, solution.welfare)

    def _cluster(self, label: int) -> tuple[Ints, Grid]:
        if label not in self._clusters:
            grid = self._model.grid
            columns = np.flatnonzero((grid.column_cluster == label) & (grid.size > 0))
            self._clusters[label] = columns, grid.part(columns)
        return self._clusters[label]

    def _mend_unpriceable(self, trial: _Trial) -> None:
        grid = self._model.grid
        for label in np.unique(grid.cell_cluster[grid.curves.cell[grid.curves.length > 1]]).tolist():
            if not (trial.failed or trial.repaired[label]):
                columns, cluster = self._cluster(label)
                self._meter.work += _PRICING_WORK * (len(cluster.curves) + len(cluster.lines))
                if contradiction(Demands(cluster, trial.fills[columns])):
                    self._mend(trial, label)

    def _mend(self, trial: _Trial, label: int) -> None:
        columns, cluster = self._cluster(label)
        cells = self._model.grid.cell_cluster == label
        key = label, trial.supply[cells].tobytes()
        if key not in self._repairs:
            self._repairs[key] = repair(cluster, trial.supply * cells, self._meter)
        mended = self._repairs[key]
        trial.repaired |= cells
        trial.excused[cells] = mended.excused
        if mended.fills is None:
            trial.failed = True
            trial.doubtful |= mended.ceiling is not None
        else:
            trial.fills[columns] = mended.fills
            trial.doubtful |= mended.ceiling is not None and mended.ceiling > cluster.value @ mended.fills

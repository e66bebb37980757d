"""The one door to HiGHS: a linear programme that is changed a little and solved again, warm."""

from dataclasses import dataclass
from typing import Self

import highspy
import numpy as np

from terminal.matching.day_ahead.errors import solver_failure
from terminal.matching.day_ahead.model.arrays import Floats, Ints, Numbers, runs
from terminal.matching.day_ahead.model.grid import Lines
from terminal.matching.day_ahead.solving.work_budget import WorkBudget

INFINITY = float("inf")

_OPTIONS = {
    "output_flag": False,
    "presolve": "off",  # it would throw away the basis that makes the next solve cheap
    "solver": "simplex",
    "simplex_dual_edge_weight_strategy": 1,  # Devex: exact weights cost more than they save here
    "threads": 1,
}

_Status = highspy.HighsModelStatus
_ANSWERS = (_Status.kOptimal, _Status.kModelEmpty, _Status.kInfeasible)


@dataclass(frozen=True)
class Vectors:
    """Sparse rows or columns, end to end."""

    lengths: Ints
    index: Ints
    values: Numbers

    @classmethod
    def spans(cls, first: Ints, lengths: Ints, values: Numbers) -> Self:
        """Each has its value in `lengths` consecutive places."""
        return cls(lengths, runs(first, lengths), values.repeat(lengths))

    @classmethod
    def singles(cls, index: Ints, values: Numbers | int) -> Self:
        return cls(np.ones_like(index), index, np.full(len(index), values, dtype=float))

    @classmethod
    def pairs(cls, one: Ints, other: Ints, one_value: Numbers | int, other_value: Numbers | int) -> Self:
        values = np.empty((len(one), 2))
        values[:, 0], values[:, 1] = one_value, other_value
        return cls(np.full(len(one), 2), np.column_stack((one, other)).ravel(), values.ravel())

    @classmethod
    def dense(cls, index: Ints, values: Floats) -> Self:
        """One from each row of these two tables."""
        return cls(np.full(len(index), index.shape[1]), index.ravel(), values.ravel())

    @classmethod
    def lines(cls, lines: Lines) -> Self:
        return cls.pairs(lines.source, lines.target, -1, 1)

    @classmethod
    def empty(cls, count: int) -> Self:
        nothing = np.zeros(0, dtype=np.int64)
        return cls(np.zeros(count, dtype=np.int64), nothing, nothing)

    def packed(self) -> tuple[object, ...]:
        starts = np.cumsum(self.lengths) - self.lengths
        return len(self.index), starts.astype(np.int32), self.index.astype(np.int32), _floats(self.values)


class Programme:
    """Minimises cost over bounded columns."""

    def __init__(self, budget: WorkBudget) -> None:
        self._budget = budget
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self.rows = self.columns = 0

    def add_rows(self, lower: Numbers, upper: Numbers, rows: Vectors | None = None) -> Ints:
        """Returns the new rows' numbers."""
        rows = rows or Vectors.empty(len(lower))
        self._highs.addRows(len(lower), _floats(lower), _floats(upper), *rows.packed())
        self.rows += len(lower)
        return np.arange(self.rows - len(lower), self.rows)

    def add_columns(
        self, cost: Numbers, lower: Numbers, upper: Numbers, columns: Vectors | None = None
    ) -> Ints:
        """Returns the new columns' numbers."""
        columns = columns or Vectors.empty(len(cost))
        self._highs.addCols(len(cost), _floats(cost), _floats(lower), _floats(upper), *columns.packed())
        self.columns += len(cost)
        return np.arange(self.columns - len(cost), self.columns)

    def set_bounds(self, columns: Ints, lower: Numbers, upper: Numbers) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), _floats(lower), _floats(upper))

    def set_costs(self, columns: Ints, cost: Numbers) -> None:
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), _floats(cost))

    def solve(self) -> bool:
        """Whether the programme is feasible. If so, `values` and `duals` describe an optimum."""
        self._budget.count_solve(self.columns, self._highs.getNumNz())
        self._highs.run()
        if self._status() not in _ANSWERS:
            # A stale basis can fail where a cold start does not. And HiGHS refuses a number of
            # threads other than the one that the host program has already used.
            self._highs.clearSolver()
            self._highs.setOptionValue("threads", 0)
            self._highs.run()
        status = self._status()
        if status not in _ANSWERS:
            raise solver_failure(self._highs.modelStatusToString(status))
        self._solution = self._highs.getSolution()
        return bool(status != _Status.kInfeasible)

    def values(self) -> Floats:
        return np.fromiter(self._solution.col_value, float, self.columns)

    def duals(self) -> Floats:
        return np.array(self._solution.row_dual)

    def _status(self) -> highspy.HighsModelStatus:
        """HiGHS doubts an optimum whose cost is a tiny difference of huge sums, though its basis is sound."""
        status: highspy.HighsModelStatus = self._highs.getModelStatus()
        if status == _Status.kUnknown:
            info = self._highs.getInfo()
            if info.primal_solution_status == info.dual_solution_status == highspy.kSolutionStatusFeasible:
                return _Status.kOptimal
        return status


def quantity_unit(sizes: Ints) -> float:
    """How many ticks the solver counts as one. Its tolerances are absolute, so huge numbers defeat it."""
    return float(2 ** max(0, int(sizes.max(initial=1)).bit_length() - 24))


def _floats(numbers: Numbers) -> Floats:
    return np.asarray(numbers, dtype=np.float64)

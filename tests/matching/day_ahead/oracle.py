"""The clearing rules stated naively, order by order, and solved by trying everything.

It shares nothing with the engine but the solver. Quantities are ticks and prices are lei.
"""

from decimal import Decimal
from itertools import product
from typing import NamedTuple

import highspy
import numpy as np

from terminal.market.amounts import rounded

INFINITY = highspy.kHighsInf


class Welfare(NamedTuple):
    least: Decimal  # the best over the choices of blocks that need no exception from rule 3
    most: Decimal  # a ceiling over all choices


def optimum(cost, lower, upper, matrix, row_lower, row_upper, *, integer=False):
    """The cheapest point, or None."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    count = len(cost) + 1  # with a spare column, since HiGHS will not solve a model that has none
    highs.addVars(count, np.append(lower, 0.0), np.append(upper, 0.0))
    highs.changeColsCost(count, np.arange(count), np.append(cost, 0.0))
    if integer:
        highs.changeColsIntegrality(count, np.arange(count), np.ones(count, dtype=np.uint8))
    rows, columns = np.nonzero(matrix)
    starts = np.searchsorted(rows, np.arange(len(matrix)))
    highs.addRows(len(matrix), row_lower, row_upper, len(rows), starts, columns, matrix[rows, columns])
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return np.array(highs.getSolution().col_value)[:-1]


class Oracle:
    def __init__(self, book):
        self.book = book
        self.cells = len(book.zones) * book.intervals
        lines = [(link, t) for link in book.links for t in range(book.intervals)]
        supplies = [self._supply(step) for step in book.steps] + [self._carried(*line) for line in lines]
        self.supply = np.array(supplies).reshape(-1, self.cells)  # a row for each step, then each flow
        self.cost = np.array([self._cost(step) for step in book.steps] + [0.0] * len(lines))
        self.size = self._ticks(
            [step.quantity for step in book.steps] + [one.capacity[t] for one, t in lines]
        )
        self.length = np.array([step.last - step.first + 1 for step in book.steps] + [0] * len(lines))

    def welfare(self):
        least = most = 0.0
        for blocks in self._choices():
            fills = self._fills(blocks, 0 * self.size, self.size)
            if fills is None:
                continue
            value = self._value(blocks, fills)
            if value > least:
                if np.abs(fills - fills.round()).max(initial=0) > 1e-6 or not self._priceable([], fills):
                    most = max(most, value)
                elif self._priceable(blocks, fills):
                    least = value
        return Welfare(self._money(least), self._money(max(least, most)))

    def welfare_over_every_long_fill(self):
        """For a book without blocks: rule 3 with its exception, over every whole fill of the long steps."""
        long, best = self.length > 1, 0.0
        for ticks in product(*(range(int(size) + 1) for size in self.size[long])):
            lower, upper = 0 * self.size, self.size.copy()
            lower[long] = upper[long] = ticks
            fills = self._fills([], lower, upper)
            if (
                fills is not None
                and self._value([], fills) > best
                and self._priceable([], fills, excused=True)
            ):
                best = self._value([], fills)
        return self._money(best)

    def published(self, result):
        """The accepted blocks and the fills of a result."""
        amounts = [result.accepted.get(step.id, 0) for step in self.book.steps]
        blocks = [block for block in self.book.blocks if block.id in result.accepted]
        return blocks, self._ticks(amounts + [flow for row in result.flows for flow in row])

    def needs_exception(self, result):
        return not self._priceable([], self.published(result)[1])

    def volume_forgone(self, result):
        """How many more ticks could trade with the same blocks and no less welfare."""
        fills = self.published(result)[1]
        balance = fills @ self.supply
        matrix = np.vstack((self.supply.T, (100 * self.cost).round()))
        lower, upper = np.append(balance, -INFINITY), np.append(balance, matrix[-1] @ fills + 0.5)
        most = optimum(-1.0 * self.length, 0 * self.size, self.size, matrix, lower, upper, integer=True)
        return round(self.length @ (most - fills))

    def least_squares_prices(self, result):
        """The lawful prices nearest to the mid-points, by Hildreth's method of repeated projection."""
        blocks, fills = self.published(result)
        matrix, least = self._conditions(blocks, fills)
        low, high = self._scale()
        for supply, cost, fill, size in zip(self.supply, self.cost, fills, self.size, strict=True):
            if np.count_nonzero(supply) == 1:
                cell, sign = np.flatnonzero(supply)[0], supply.sum()
                if fill > 0 if sign > 0 else fill < size:
                    low[cell] = max(low[cell], sign * cost)
                if fill < size if sign > 0 else fill > 0:
                    high[cell] = min(high[cell], sign * cost)
        joint = np.count_nonzero(matrix, axis=1) > 0
        matrix = np.vstack((matrix[joint], np.eye(self.cells), -np.eye(self.cells)))
        least = np.concatenate((least[joint], low, -high))
        norms = np.linalg.norm(matrix, axis=1)
        matrix, least = matrix / norms[:, None], least / norms
        prices, forces = (low + high) / 2, np.zeros(len(least))
        while True:
            restless = np.flatnonzero(np.abs(np.maximum(least - matrix @ prices, -forces)) > 1e-8)
            if not len(restless):
                return prices
            for row in restless:
                push = max(least[row] - matrix[row] @ prices, -forces[row])
                forces[row] += push
                prices += push * matrix[row]

    def _choices(self):
        for flags in product([False, True], repeat=len(self.book.blocks)):
            blocks = [block for block, flag in zip(self.book.blocks, flags, strict=True) if flag]
            groups = [block.group for block in blocks if block.group]
            if len(set(groups)) == len(groups) and all(
                block.parent in {None, *(other.id for other in blocks)} for block in blocks
            ):
                yield blocks

    def _fills(self, blocks, lower, upper):
        balance = -sum((self._supply(block) * self._size(block) for block in blocks), np.zeros(self.cells))
        return optimum(self.cost, lower, upper, self.supply.T, balance, balance)

    def _conditions(self, blocks, fills, *, excused=False):
        """Rows and constants such that lawful prices have row @ prices >= constant."""
        used, room = fills > 1e-6, (fills < self.size - 1e-6) & ~(excused & (self.length > 1))
        rows, least = [*self.supply[used], *-self.supply[room]], [*self.cost[used], *-self.cost[room]]
        for head in blocks:
            family = [head]
            for member in family:
                family += [block for block in blocks if block.parent == member.id]
            rows.append(sum(self._supply(block) * self._size(block) for block in family))
            least.append(sum(self._cost(block) * self._size(block) for block in family))
        return np.array(rows).reshape(-1, self.cells), np.array(least)

    def _priceable(self, blocks, fills, *, excused=False):
        matrix, least = self._conditions(blocks, fills, excused=excused)
        return optimum(np.zeros(self.cells), *self._scale(), matrix, least, least + INFINITY) is not None

    def _scale(self):
        return np.full(self.cells, float(self.book.price_min)), np.full(
            self.cells, float(self.book.price_max)
        )

    def _value(self, blocks, fills):
        return -self.cost @ fills - sum(self._cost(block) * self._size(block) for block in blocks)

    def _money(self, value):
        return rounded(Decimal(f"{value:.4f}") * self.book.quantity_tick * self.book.minutes / 60)

    def _cell(self, zone, interval):
        return self.book.zones.index(zone) * self.book.intervals + interval

    def _supply(self, order):
        supply = np.zeros(self.cells)
        shape = [float(megawatts / max(order.quantities)) for megawatts in order.quantities] or 1
        supply[self._cell(order.zone, order.first - 1) : self._cell(order.zone, order.last)] = shape
        return order.side.sign * supply

    def _carried(self, link, interval):
        supply = np.zeros(self.cells)
        supply[self._cell(link.source, interval)], supply[self._cell(link.target, interval)] = -1, 1
        return supply

    def _cost(self, order):
        return float(order.price) * self._supply(order).sum()

    def _size(self, order):
        return float(max(order.quantities or [order.quantity]) / self.book.quantity_tick)

    def _ticks(self, amounts):
        return np.array([float(amount / self.book.quantity_tick) for amount in amounts])


class RegionOracle(Oracle):
    """Rule 7 with no tolerance: margins are kept in full, and quantities may lie between ticks."""

    def __init__(self, book):
        super().__init__(book)
        region, day = book.flow_based, range(book.intervals)
        limits = [(one, t) for one in region.constraints for t in range(one.first - 1, one.last)]
        self.inside = np.array([zone in region.zones for zone in book.zones]).repeat(book.intervals)
        self.sums = self._rows([(dict.fromkeys(region.zones, 1), t) for t in day])
        self.loads = self._rows([(one.ptdf, t) for one, t in limits])
        self.margins = self._ticks([one.ram for one, _ in limits])

    def welfare(self):
        """`least` counts only the choices of blocks whose prices are all explained on the scale."""
        least = most = 0.0
        for blocks in self._choices():
            fills = self._fills(blocks, 0 * self.size, self.size)
            if fills is not None and (value := self._value(blocks, fills)) > least:
                if not self._explained([], fills, blocks) or self._explained(
                    blocks, fills, blocks, clipped=True
                ):
                    most = max(most, value)
                if self._explained(blocks, fills, blocks):
                    least = value
        return Welfare(self._money(least), self._money(max(least, most)))

    def _rows(self, weights):
        rows = np.zeros((len(weights), self.cells))
        for row, (by_zone, interval) in zip(rows, weights, strict=True):
            for zone, weight in by_zone.items():
                row[self._cell(zone, interval)] = weight
        return rows

    def _of_blocks(self, blocks):
        return sum((self._supply(block) * self._size(block) for block in blocks), np.zeros(self.cells))

    def _fills(self, blocks, lower, upper):
        rows = np.vstack((np.eye(self.cells)[~self.inside], self.sums, self.loads))
        balances = len(rows) - len(self.loads)
        most = np.append(np.zeros(balances), self.margins) - rows @ self._of_blocks(blocks)
        least = np.append(most[:balances], self.margins - INFINITY)
        return optimum(self.cost, lower, upper, rows @ self.supply.T, least, most)

    def _explained(self, paid, fills, accepted, *, clipped=False):
        """Whether some prices pay these blocks. With `clipped`, also if one could be at the scale's end."""
        matrix, least = self._conditions(paid, fills)
        exports = fills @ self.supply + self._of_blocks(accepted)
        full = self.loads[self.loads @ exports > self.margins - 1e-6]
        rule = np.hstack((np.eye(self.cells), -self.sums.T, full.T))[self.inside]
        if clipped:
            rule = rule[~self._may_be_at_an_end(fills)[self.inside]]
        low, high = self._scale()
        others = len(self.sums) + len(full)
        lower = np.concatenate((low, np.full(len(self.sums), -INFINITY), np.zeros(len(full))))
        upper = np.append(high, np.full(others, INFINITY))
        rows = np.vstack((np.pad(matrix, ((0, 0), (0, others))), rule))
        zeros = np.zeros(len(rule))
        bounds = np.append(least, zeros), np.append(least + INFINITY, zeros)
        return optimum(np.zeros(len(lower)), lower, upper, rows, *bounds) is not None

    def _may_be_at_an_end(self, fills):
        matrix, least = self._conditions([], fills)
        own = np.count_nonzero(matrix, axis=1) == 1
        fits = [
            ((matrix[own] * end >= least[own, None]) | (matrix[own] == 0)).all(axis=0)
            for end in self._scale()
        ]
        return fits[0] | fits[1]

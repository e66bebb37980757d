"""Rule 7. Products of factors outgrow 64 bits, so they are Python's own integers."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from terminal.matching.day_ahead.book import Book, Clearing
from terminal.matching.day_ahead.check.limits import (
    CENT,
    FINEST_FACTOR,
    FINEST_TICK,
    SHADOW_PRICE_STEP,
    count_of,
)
from terminal.matching.day_ahead.contents import Constraint, FlowBasedRegion
from terminal.matching.day_ahead.errors import failed_check
from terminal.matching.day_ahead.verifier.counts import Counts, counts
from terminal.text import Message, msg

_ONE = int(1 / FINEST_FACTOR)
_PRICE_TOLERANCE = 2  # cents


class RegionAudit:
    def __init__(self, book: Book, result: Clearing, prices: Counts) -> None:
        """`prices` are in cents, with a row for each zone of the book."""
        self._book, self._result = book, result
        self._region = book.flow_based or FlowBasedRegion(())
        self.zones = [book.zones.index(zone) for zone in self._region.zones]
        exports = chain.from_iterable(result.net_positions[zone] for zone in self._region.zones)
        most = book.quantity_tick * np.iinfo(np.int64).max
        self.exports = counts(exports, book.quantity_tick, -most, most).reshape(-1, book.intervals)
        self._prices = prices[self.zones]

    def faults(self) -> Iterator[Message]:
        book, constraints, table = self._book, self._region.constraints, self._book.table.constraints
        if set(self._result.shadow_prices) - {constraint.id for constraint in constraints}:
            yield msg("a shadow price belongs to no constraint.")
        for interval in np.flatnonzero(self.exports.sum(axis=0)):
            yield msg("the net positions of interval {interval} do not sum to zero.", interval=interval + 1)

        tick = int(book.quantity_tick / FINEST_TICK)
        exports, tolerance = self.exports.astype(object) * tick, len(self.zones) * tick * _ONE
        cent = int(CENT / SHADOW_PRICE_STEP) * _ONE
        common = self._prices.astype(object) * cent  # each price, once its congestion is added back
        all_factors = np.array(table.factors, dtype=object).reshape(len(constraints), len(self.zones))
        for constraint, factors, margin in zip(constraints, all_factors, table.margins, strict=True):
            period, shadows = slice(constraint.first - 1, constraint.last), self._shadows(constraint)
            spare = margin * _ONE - factors @ exports[:, period]
            for offset in np.flatnonzero(spare < -tolerance):
                yield msg(
                    "constraint {id} is overloaded in interval {interval}.",
                    interval=constraint.first + offset,
                    id=constraint.id,
                )
            if shadows is not None:
                for offset in np.flatnonzero((spare > tolerance) & (shadows > 0)):
                    yield msg(
                        "constraint {id} has a shadow price in interval {interval}, with margin to spare.",
                        interval=constraint.first + offset,
                        id=constraint.id,
                    )
                common[:, period] += np.outer(factors, shadows)

        inside = (self._prices > int(book.price_min / CENT)) & (self._prices < int(book.price_max / CENT))
        for interval in np.flatnonzero(inside.any(axis=0)):
            explained = common[inside[:, interval], interval]
            if max(explained) - min(explained) > _PRICE_TOLERANCE * cent:
                yield msg(
                    "the shadow prices do not explain the prices of interval {interval}.",
                    interval=interval + 1,
                )

    def _shadows(self, constraint: Constraint) -> NDArray[np.object_] | None:
        prices = self._result.shadow_prices.get(constraint.id)
        if prices is None:
            return None
        steps = [count_of(price, SHADOW_PRICE_STEP, 0, Decimal("1e40")) for price in prices]
        if len(steps) != constraint.last - constraint.first + 1 or None in steps:
            raise failed_check(
                msg(
                    "constraint {id} needs a shadow price of zero or more for each interval.",
                    id=constraint.id,
                )
            )
        return np.array(steps, dtype=object)

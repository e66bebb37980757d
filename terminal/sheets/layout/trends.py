"""What a column's figures do from row to row. That tells a forecast from a counter or a capacity."""

import re
from collections.abc import Iterable
from decimal import Decimal
from enum import Enum, auto
from itertools import pairwise

from terminal.sheets.layout.headings import Heading
from terminal.sheets.options import Mark
from terminal.sheets.reading.cells import Cell, Row
from terminal.sheets.reading.numbers import is_unknown, proven_marks, readings

_FEWEST = 4  # figures that show a trend
_FEWEST_RISES = 6
_UNIT_AFTER = re.compile(r"(?<=[0-9]) ?(?:[km]?wh?|lei|ron|mdl|euro?|€)(?:/mwh)?$", re.IGNORECASE)


class Trend(Enum):
    VARIES = auto()
    CONSTANT = auto()
    COUNTS = auto()
    RISES = auto()


def figures_in(rows: Iterable[Row], heading: Heading) -> list[Decimal]:
    """Good enough to judge a column by, though not to bid: an ambiguous number is read either way."""
    cells = [_bare(row[heading.column]) for row in rows]
    mark: Mark = "," if proven_marks(cells) == {","} else "."
    return [found.get(mark, min(found.values())) for found in map(readings, cells) if found]


def has_figures(rows: Iterable[Row], heading: Heading) -> bool:
    return any(readings(_bare(row[heading.column])) for row in rows)


def _bare(cell: Cell) -> Cell:
    return _UNIT_AFTER.sub("", cell) if isinstance(cell, str) and not cell[-1:].isdigit() else cell


def holds_only_words(rows: list[Row], heading: Heading) -> bool:
    """As under `Forecast model`. A column that is empty, or not known yet, may still be the one."""
    cells = {row[heading.column] for row in rows}
    return any(isinstance(c, str) and not is_unknown(c) for c in cells) and not has_figures(rows, heading)


def trend_of(figures: list[Decimal]) -> Trend | None:
    """None where there are too few to tell."""
    steps = [later - earlier for earlier, later in pairwise(figures)]
    if len(figures) < _FEWEST:
        return None
    if not any(steps):
        return Trend.CONSTANT
    # A count may start again with each day.
    if all(
        step == 1 or (step < -20 and after in (0, 1)) for step, after in zip(steps, figures[1:], strict=True)
    ):
        return Trend.COUNTS if figures[0] == int(figures[0]) else Trend.RISES
    # A day's yield stands still in the evening, and then starts again from nothing.
    falls = [index for index, step in enumerate(steps) if step < 0]
    restarts = all(not figures[index + 1] and not any(steps[max(index - 3, 0) : index]) for index in falls)
    return Trend.RISES if restarts and sum(step > 0 for step in steps) >= _FEWEST_RISES else Trend.VARIES


def is_far_from_zero(figures: list[Decimal]) -> bool:
    """A meter's index is much larger than what any interval adds to it."""
    steps = [later - earlier for earlier, later in pairwise(figures)]
    rises = sum(step > 0 for step in steps)
    return 2 * rises > len(steps) > 1 and min(steps) >= 0 and figures[0] > 20 * max(steps)

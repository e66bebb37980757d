"""Columns that state each row's unit, currency, clock, length, side or day. Their cells identify them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from terminal.sheets.intervals.clock_names import is_clock
from terminal.sheets.intervals.labels import read_days, read_labels
from terminal.sheets.layout.headings import (
    ColumnKind,
    Heading,
    date_part,
    is_of_delivery,
    is_of_issue,
    side_of_cell,
)
from terminal.sheets.layout.unit_names import is_price_unit, is_quantity_unit
from terminal.sheets.reading.cells import Cell, Row, folded
from terminal.sheets.reading.numbers import readings

_SAMPLE_ROWS = 400
_MAX_VALUES = 100
# Under these headings, a cell that is not understood is refused rather than passed over.
_HEADED = {
    ColumnKind.UNIT: re.compile(r"u\W?m\W?$|uom$|unit\w* (?:de |of )?m[ae]+sur"),
    ColumnKind.CURRENCY: re.compile(r"(?:moneda|valuta|currency|ccy)$"),
}
_KIND = re.compile(r"tip|type|opera|tranzac|trade|[bsvc] ?/ ?[bsvc]$")
_LENGTH = re.compile(r"durat|re[sz]olu|granular|frecvent|frequenc|length|(?:time )?step|pas\b")
_MINUTES = re.compile(r"(?:pt|00:)?([0-9]{1,2}) ?(?:m|min\w*)?(?::00)?")
_AN_HOUR = re.compile(r"pt1h|1 ?h|0?1:00(?::00)?|orar[a]?|hourly")
_OPEN_TO_DATES = (ColumnKind.UNKNOWN, ColumnKind.BLANK)


def stated_length(words: str) -> int | None:
    """The minutes in `15`, `15 min`, `PT60M` or `orar`."""
    if _AN_HOUR.fullmatch(words):
        return 60
    match = _MINUTES.fullmatch(words)
    return int(match[1]) if match and int(match[1]) in (5, 10, 15, 20, 30, 60) else None


def with_stating_roles(headings: list[Heading], below: tuple[Row, ...]) -> list[Heading]:
    rows = [*below[:_SAMPLE_ROWS], *below[_SAMPLE_ROWS :: len(below) // _SAMPLE_ROWS + 1]]
    times = [read_labels([row[h.column] for row in rows]) for h in headings if h.role is ColumnKind.INTERVAL]
    rows = [row for row, *labels in zip(rows, *times, strict=True) if any(labels) or not times] or rows[:1]
    roles = [_role(h, list(dict.fromkeys(row[h.column] for row in rows))) for h in headings]
    return [
        heading
        if role is ColumnKind.MINUTE and _is_a_minimum(heading, headings)
        else replace(heading, role=role)
        for heading, role in zip(headings, roles, strict=True)
    ]


def _is_a_minimum(heading: Heading, headings: list[Heading]) -> bool:
    """`Min` is the minute only right after the hour, and with no `Max` to match it."""
    follows_the_hour = heading.column and headings[heading.column - 1].role is ColumnKind.INTERVAL
    has_maximum = any(other.words.startswith("max") for other in headings)
    return not heading.words.startswith("minut") and (has_maximum or not follows_the_hour)


def _role(heading: Heading, values: list[Cell]) -> ColumnKind:
    cells = [cell for cell in values if cell is not None][:_MAX_VALUES]
    if heading.role in (ColumnKind.PRICE_LEVEL, ColumnKind.SIDE, ColumnKind.ZONE):
        return heading.role
    headed = next((role for role, pattern in _HEADED.items() if pattern.match(heading.words)), None)
    if not cells:
        return headed or heading.role
    texts = [folded(cell) for cell in cells]
    found = _of_time(heading, cells, texts)
    # One word in a column of remarks, or beside the table, does not speak for every row.
    if not found and heading.role is not ColumnKind.ASIDE and not any(map(readings, cells)):
        found = _of_words(heading, cells, texts)
    return found or headed or heading.role


def _of_time(heading: Heading, cells: Sequence[Cell], texts: list[str]) -> ColumnKind | None:
    words, numbers = heading.words, all(re.fullmatch("[0-9]{1,4}", text) for text in texts)
    if date_part(words) and numbers:
        return ColumnKind.DATE_PART
    if re.fullmatch(r"min(?:ut\w*)?\.?", words) and numbers and all(int(text) <= 60 for text in texts):
        return ColumnKind.MINUTE
    if all(map(stated_length, texts)) and (_LENGTH.match(words) or all(t.startswith("pt") for t in texts)):
        return ColumnKind.LENGTH
    if heading.role is ColumnKind.UNKNOWN and is_of_delivery(words) and all(read_days(cells)):
        return ColumnKind.DATE
    return None


def _of_words(heading: Heading, cells: Sequence[Cell], texts: list[str]) -> ColumnKind | None:
    sides = [text for text in texts if side_of_cell(text, coded=bool(_KIND.match(heading.words)))]
    open_to_dates = heading.role in _OPEN_TO_DATES and not is_of_issue(heading.words)
    tests = (
        (ColumnKind.UNIT, any(map(is_quantity_unit, texts)) or (texts == ["w"] and "unit" in heading.words)),
        (ColumnKind.CURRENCY, any(map(is_price_unit, texts))),
        (ColumnKind.ZONE, any(map(is_clock, texts))),
        (ColumnKind.SIDE, 2 * len(sides) >= len(cells)),
        (ColumnKind.DATE, open_to_dates and 2 * sum(map(bool, read_days(cells))) >= len(cells)),
    )
    return next((role for role, holds in tests if holds), None)

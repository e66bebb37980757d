"""Columns that state each row's unit, currency, clock, side or day. They are told by their cells."""

import re
from dataclasses import replace

from terminal.sheets.intervals.clock_names import is_clock
from terminal.sheets.intervals.labels import read_days, read_labels
from terminal.sheets.layout.headings import (
    ColumnKind,
    Heading,
    date_part,
    is_of_issue,
    is_price_unit,
    is_quantity_unit,
    side_of_cell,
)
from terminal.sheets.reading.cells import Cell, Row, folded
from terminal.sheets.reading.numbers import readings

_SAMPLE_CELLS = 60_000
_MAX_VALUES = 100
# Under these headings, a cell that is not understood is refused rather than passed over.
_HEADED = {
    ColumnKind.UNIT: re.compile(r"u\W?m\W?$|uom$|unit\w* (?:de |of )?m[ae]+sur"),
    ColumnKind.CURRENCY: re.compile(r"(?:moneda|valuta|currency|ccy)$"),
}
_KIND = re.compile(r"tip|type|opera|tranzac|trade|[bsvc] ?/ ?[bsvc]$")
_OPEN_TO_DATES = (ColumnKind.UNKNOWN, ColumnKind.BLANK)


def with_stating_roles(headings: tuple[Heading, ...], below: tuple[Row, ...]) -> list[Heading]:
    below = below[: _SAMPLE_CELLS // len(headings) + 100]
    times = [read_labels([row[h.column] for row in below]) for h in headings if h.role is ColumnKind.INTERVAL]
    rows = [row for row, *labels in zip(below, *times, strict=True) if any(labels)]
    return [
        replace(heading, role=_role(heading, list(dict.fromkeys(row[heading.column] for row in rows))))
        for heading in headings
    ]


def _role(heading: Heading, values: list[Cell]) -> ColumnKind:
    cells = [cell for cell in values if cell is not None][:_MAX_VALUES]
    if heading.role in (ColumnKind.PRICE_LEVEL, ColumnKind.SIDE, ColumnKind.ZONE):
        return heading.role
    if date_part(heading.words) and cells and all(re.fullmatch("[0-9]{1,4}", folded(c)) for c in cells):
        return ColumnKind.DATE_PART
    words = heading.words.replace("_", " ")
    headed = next((role for role, pattern in _HEADED.items() if pattern.match(words)), None)
    if not cells or any(map(readings, cells)):
        return headed or heading.role
    texts = [folded(cell) for cell in cells]
    sides = [text for text in texts if side_of_cell(text, coded=bool(_KIND.match(words)))]
    days = [day for day in read_days(cells) if day]
    tests = (
        (ColumnKind.UNIT, any(map(is_quantity_unit, texts))),
        (ColumnKind.CURRENCY, any(map(is_price_unit, texts))),
        (ColumnKind.ZONE, any(map(is_clock, texts))),
        (ColumnKind.SIDE, 2 * len(sides) >= len(cells)),
        (
            ColumnKind.DATE,
            heading.role in _OPEN_TO_DATES and not is_of_issue(words) and 2 * len(days) >= len(cells),
        ),
    )
    # One word in a column of remarks, or beside the table, does not speak for every row.
    found = (
        next((role for role, holds in tests if holds), None) if heading.role is not ColumnKind.ASIDE else None
    )
    return found or headed or heading.role

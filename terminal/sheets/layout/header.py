"""Finding a sheet's header: by its words, or else by the times under it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Self

from terminal.sheets.intervals.labels import read_labels
from terminal.sheets.layout.descriptive_columns import with_stating_roles
from terminal.sheets.layout.headings import (
    ColumnKind,
    Heading,
    is_of_issue,
    is_unit,
    read_heading,
    with_numbers_judged,
)
from terminal.sheets.mapping import Choices, verbatim
from terminal.sheets.options import Layout
from terminal.sheets.reading.cells import Cell, Row, Worksheet, column_name, folded, listed
from terminal.sheets.reading.numbers import readings
from terminal.text import excerpt

MAX_TITLE_ROWS = 100
# Columns that say something about a row's figures, and hold none.
STATING = (
    ColumnKind.DATE,
    ColumnKind.DATE_PART,
    ColumnKind.MINUTE,
    ColumnKind.LENGTH,
    ColumnKind.SIDE,
    ColumnKind.UNIT,
    ColumnKind.CURRENCY,
    ColumnKind.ZONE,
)
# Columns that may hold figures, though no heading calls them a price or a quantity.
UNNAMED = (ColumnKind.VALUE, ColumnKind.BOUND, ColumnKind.FOREIGN, ColumnKind.UNKNOWN, ColumnKind.ASIDE)

_SAMPLE_ROWS = 8
_MAX_WORDED_COLUMNS = 300
_MAX_COLUMNS = 4000  # a matrix with prices of its own in every interval has 3200


@dataclass(frozen=True, slots=True)
class Header:
    row: int
    height: int  # 2 with a row of units or prices under it; 0 for a sheet that has no header
    headings: tuple[Heading, ...]
    is_worded: bool = True  # False where only the cells show which column is time
    is_turned: bool = False  # its columns were made from the sheet's rows, so they have no letters

    @property
    def end(self) -> int:
        return self.row + self.height

    @property
    def layout(self) -> Layout | None:
        """The layout of bids that the headings show."""
        prices, quantities = self.having(ColumnKind.PRICE), self.having(ColumnKind.QUANTITY)
        if self.having(ColumnKind.PRICE_LEVEL) and not (prices and quantities):
            return Layout.MATRIX
        if prices and quantities:
            return Layout.PAIRS if len(prices) > 1 or re.search("[0-9]", prices[0].text) else Layout.LIST
        return Layout.FORECAST if quantities or (not prices and self.having(*UNNAMED)) else None

    def having(self, *roles: ColumnKind) -> list[Heading]:
        return [heading for heading in self.headings if heading.role in roles]

    def recast(self, headings: list[Heading], role: ColumnKind) -> Self:
        columns = {heading.column for heading in headings}
        recast = (replace(h, role=role) if h.column in columns else h for h in self.headings)
        return replace(self, headings=tuple(recast))

    def name_of(self, heading: Heading) -> str:
        return heading.text if self.is_turned else heading.letter

    def named(self, name: str) -> Heading | None:
        """The column that a user means by a letter or a heading."""
        exact = (h for h in self.headings if self.name_of(h).upper() == name.strip().upper())
        return next(exact, None) or next((h for h in self.headings if folded(h.text) == folded(name)), None)

    def described(self, headings: list[Heading]) -> str:
        return listed([self._description(heading) for heading in headings])

    def choices(self, headings: list[Heading]) -> Choices:
        return {self.name_of(heading): verbatim(self._description(heading)) for heading in headings}

    def _description(self, heading: Heading) -> str:
        if self.is_turned:
            return excerpt(heading.text)
        return f"{heading.letter} ({excerpt(heading.text)})" if heading.text else heading.letter


def find_header(table: Worksheet) -> Header | None:
    """One with a column of intervals, and another that could hold figures."""
    if table.width > _MAX_COLUMNS:
        return None
    # A title like "Interval: 15" has the look of a header, but no intervals under it.
    empty = []
    for header in _worded(table):
        if not _heads_intervals(table, header):
            empty.append(header)
        elif found := _with_statements(table, header):
            return found
    by_cells = header_by_cells(table, numbers=False)
    worded = next(filter(None, (_with_statements(table, header) for header in reversed(empty))), None)
    # Words like "Period" may head something else than the times beside them, or a first row may be faulty.
    return worded if worded and (not by_cells or has_intervals(table, worded)) else by_cells


def header_by_cells(table: Worksheet, *, numbers: bool, named: str | None = None) -> Header | None:
    """The row above the first times, in any column or in the `named` one. With `numbers`, those count too."""
    if not 2 <= table.width <= _MAX_COLUMNS:
        return None
    rows = list(islice(table.filled_rows(), MAX_TITLE_ROWS + 2))
    columns = range(min(table.width, _MAX_WORDED_COLUMNS))
    meant = [c for c in columns if named and any(folded(table.rows[r][c]) == folded(named) for r in rows)]
    meant = meant or [column for column in columns if named and column_name(column) == named.upper()]
    starts = []
    for column in meant or columns:
        timed = _which_are_times([table.rows[row][column] for row in rows], numbers)
        for index, row in enumerate(rows):
            beside = (cell for other, cell in enumerate(table.rows[row]) if other != column)
            if all(timed[index : index + 2]) and (any(map(readings, beside)) or all(timed[index:][:5])):
                starts.append((row, column))
                break
    if not starts:
        return None
    first, column = min(starts)
    return _above(table, [row for row in rows if row < first], first, column)


def _which_are_times(cells: list[Cell], numbers: bool) -> list[bool]:
    """A bare date is a midnight before a stamp, and a serial number is a stamp beside one of the same day."""
    labels = read_labels(cells)
    found = []
    for index, (cell, label) in enumerate(zip(cells, labels, strict=True)):
        around = [other for other in labels[max(index - 1, 0) : index + 2] if other and other != label]
        among_stamps = label and label.day and any(x.day == label.day and x.minute for x in around)
        is_time = label and label.minute is not None and not readings(cell)
        found.append(bool(is_time or among_stamps or (numbers and label)))
    return found


def _above(table: Worksheet, above: list[int], first: int, column: int) -> Header:
    figures = [other for other, cell in enumerate(table.rows[first]) if other != column and cell is not None]
    # A row that names only the column of times, as pandas writes one, is not the header.
    rows = [row for row in above[-2:] if any(table.rows[row][other] is not None for other in figures)]
    if not rows:
        headings = [read_heading(other, None) for other in range(table.width)]
        row = first
    else:
        is_units = len(rows) == 2 and all(map(is_unit, table.rows[rows[1]]))
        row = rows[0] if is_units else rows[-1]
        second = table.rows[above[-1]] if above[-1] != row else (None,) * table.width
        headings = [
            read_heading(i, *pair) for i, pair in enumerate(zip(table.rows[row], second, strict=True))
        ]
    headings = [replace(h, role=ColumnKind.UNKNOWN) if h.role is ColumnKind.INTERVAL else h for h in headings]
    headings[column] = replace(headings[column], role=ColumnKind.INTERVAL)
    headings = with_stating_roles(with_numbers_judged(headings), table.rows[first:])
    header = Header(row, first - row, tuple(headings), is_worded=False)
    header = header.recast([headings[column]], ColumnKind.INTERVAL)
    return header if rows else header.recast(header.having(ColumnKind.BLANK), ColumnKind.UNKNOWN)


def _worded(table: Worksheet) -> Iterator[Header]:
    for row in islice(table.filled_rows(), MAX_TITLE_ROWS):
        cells = table.rows[row]
        if not 0 < sum(isinstance(cell, str) and not readings(cell) for cell in cells) <= _MAX_WORDED_COLUMNS:
            continue
        headings = [read_heading(column, cell) for column, cell in enumerate(cells)]
        below = table.rows[row + 1] if row + 1 < len(table.rows) else ()
        if two_rows := _continues(headings, below):
            headings = [read_heading(i, *pair) for i, pair in enumerate(zip(cells, below, strict=True))]
        header = _with_interval(Header(row, 1 + two_rows, tuple(with_numbers_judged(headings))))
        if _is_complete(header) and not _is_row_of_times(header, cells):
            yield header


def _is_complete(header: Header) -> bool:
    return bool(header.having(ColumnKind.INTERVAL) and (header.layout or header.having(ColumnKind.PRICE)))


def _is_row_of_times(header: Header, cells: Row) -> bool:
    """`2026-07-14 10:00 UTC` has a word for time in it, but heads nothing."""
    labels = read_labels([cells[heading.column] for heading in header.having(ColumnKind.INTERVAL)])
    return any(label and label.minute is not None for label in labels)


def _with_statements(table: Worksheet, header: Header) -> Header | None:
    headings = with_stating_roles(list(header.headings), table.rows[header.end :])
    header = _with_interval(_with_unheaded_times(table, replace(header, headings=tuple(headings))))
    return header if _is_complete(header) else None


def _with_unheaded_times(table: Worksheet, header: Header) -> Header:
    """A column of stamps is the time under any heading. One of clock times replaces a mere row counter."""
    rows = [table.rows[row] for row in islice(table.filled_rows(header.end), _SAMPLE_ROWS)]
    intervals = header.having(ColumnKind.INTERVAL)
    stand_ins = [h for h in intervals if read_heading(h.column, h.text).role is not ColumnKind.INTERVAL]
    for heading in header.having(ColumnKind.UNKNOWN, ColumnKind.BLANK)[:_SAMPLE_ROWS]:
        cells = [row[heading.column] for row in rows if not readings(row[heading.column])]
        times = {label for label in read_labels(cells) if label and label.minute is not None}
        if (
            len(times) > 1
            and not is_of_issue(heading.words)
            and (stand_ins or any(time.day for time in times))
        ):
            counters = [h for h in stand_ins if readings(rows[0][h.column]) and h.text]
            return header.recast(counters, ColumnKind.COUNTER).recast([heading], ColumnKind.INTERVAL)
    return header


def _continues(headings: list[Heading], below: Row) -> bool:
    """Whether the next row belongs to the header: units, or a matrix's prices under one merged cell."""
    filled = [column for column, cell in enumerate(below) if cell is not None]
    roles = [heading.role for heading in headings if heading.role is not ColumnKind.BLANK]
    if not filled or len(roles) < 2 or not {ColumnKind.INTERVAL, ColumnKind.DATE} & set(roles):
        return False
    if all(is_unit(below[column]) for column in filled):
        # Under a title like `End date; 14.07.2026`, the row `Time; MW` is the header itself.
        is_title = any(label and label.day for label in read_labels([h.text for h in headings]))
        return not (is_title and any(read_heading(0, cell).role is ColumnKind.INTERVAL for cell in below))
    around = (ColumnKind.BLANK, ColumnKind.INTERVAL, ColumnKind.DATE, ColumnKind.ASIDE, ColumnKind.VALUE)
    named = [heading for heading in headings if heading.role not in around]
    return (
        len(named) == 1
        and named[0].role in (ColumnKind.PRICE, ColumnKind.QUANTITY)
        and named[0].column == filled[0]
        and len(filled) > (named[0].role is ColumnKind.QUANTITY)
        and all(readings(below[column]) for column in filled)
    )


def _with_interval(header: Header) -> Header:
    """Where no heading says "interval", a date, a counter or the column before the figures stands in."""
    if header.having(ColumnKind.INTERVAL):
        return header
    stand_in = (header.having(ColumnKind.DATE) or header.having(ColumnKind.COUNTER))[:1]
    if not stand_in and any(len(heading.text) > 1 for heading in header.having(ColumnKind.QUANTITY)):
        first = header.having(ColumnKind.PRICE, ColumnKind.QUANTITY)[0].column
        stand_in = [h for h in header.having(ColumnKind.UNKNOWN, ColumnKind.BLANK) if h.column == first - 1]
    return header.recast(stand_in, ColumnKind.INTERVAL)


def _heads_intervals(table: Worksheet, header: Header) -> bool:
    """A bare date is no interval: the times are then in another column, or across the sheet."""
    rows = list(islice(table.filled_rows(header.end), 2))
    columns = ([table.rows[row][h.column] for row in rows] for h in header.having(ColumnKind.INTERVAL))
    return any(
        labels[0] and any(label and (label.number, label.minute) != (None, None) for label in labels)
        for labels in (map(read_labels, columns) if rows else ())
    )


def has_intervals(table: Worksheet, header: Header) -> bool:
    rows = table.rows[header.end : header.end + MAX_TITLE_ROWS]
    labels = (x for h in header.having(ColumnKind.INTERVAL) for x in read_labels([r[h.column] for r in rows]))
    return any(label and (label.number, label.minute) != (None, None) for label in labels)

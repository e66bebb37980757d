"""Turning a sheet whose intervals or days run across the columns, so that it reads like any other."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from terminal.sheets.intervals.dates import DATE, months_named
from terminal.sheets.intervals.labels import read_days, read_labels
from terminal.sheets.layout.header import Header
from terminal.sheets.layout.heading_runs import (
    DAY_LENGTHS,
    HeadingRun,
    are_numbers_down,
    heading_days,
    interval_headings,
)
from terminal.sheets.layout.headings import ColumnKind, Heading, is_total, read_heading, with_numbers_judged
from terminal.sheets.reading.cells import (
    Cell,
    Position,
    Row,
    Worksheet,
    cell_text,
    check_extent,
    folded,
    padded,
)
from terminal.sheets.reading.numbers import is_figure, is_unknown

_Placed = tuple[Cell, Position]  # a cell of the new table, and where it stands in the sheet

_UNNAMED = "Value"  # the heading of figures that have none; it may be stored, so it is not translated
_OF_THE_DAY = (ColumnKind.DATE, ColumnKind.DATE_PART, ColumnKind.LENGTH, ColumnKind.SIDE, ColumnKind.ZONE)
_OF_THE_INTERVAL = (ColumnKind.INTERVAL, ColumnKind.MINUTE, ColumnKind.UNIT)


@dataclass(slots=True)
class _NewTable:
    sheet: Worksheet
    rows: list[Sequence[_Placed]] = field(default_factory=list)

    def at(self, row: int, column: int) -> _Placed:
        return self.sheet.rows[row][column], (row, column)

    def add(self, *cells: _Placed) -> None:
        check_extent(len(self.rows) + 1, len(cells))
        self.rows.append(cells)

    def add_words(self, row: int, columns: Iterable[int]) -> None:
        """Titles and footnotes go along, since they may name the unit or the clock."""
        cells = self.sheet.rows[row]
        if filled := [column for column in columns if cells[column] is not None]:
            self.add((" | ".join(cell_text(cells[column]) for column in filled), (row, filled[0])))

    def add_remarks(self, rows: Iterable[int]) -> None:
        for row in rows:
            self.add_words(row, (c for c, cell in enumerate(self.sheet.rows[row]) if not is_figure(cell)))

    def finish(self, header_row: int, roles: list[ColumnKind]) -> tuple[Worksheet, Header]:
        """`roles` are those of the first columns; the others go by their headings."""

        def origin(at: Position) -> Position:
            cells = self.rows[at[0]]
            return self.sheet.source(cells[min(at[1], len(cells) - 1)][1])

        rows = padded([[cell for cell, _ in row] for row in self.rows])
        headings = [read_heading(column, cell) for column, cell in enumerate(rows[header_row])]
        headings[: len(roles)] = (replace(h, role=role) for h, role in zip(headings, roles, strict=False))
        header = Header(header_row, 1, tuple(with_numbers_judged(headings)), is_turned=True)
        return Worksheet(self.sheet.name, rows, origin=origin), header


def _begun(table: Worksheet, run: HeadingRun) -> tuple[_NewTable, list[int]]:
    """A new table with the titles in it, and the rows that are left to turn."""
    new = _NewTable(table)
    for row in range(run.row):
        new.add_words(row, range(table.width))
    return new, [row for row in table.filled_rows(run.row + 1) if table.rows[row] != table.rows[run.row]]


def _of_one_day(places: Sequence[int], filled: list[int]) -> Sequence[int]:
    """The places that one day fills. A sheet has room for its longest day, and the rest stays empty."""
    count = places.index(filled[-1]) + 1 if filled else 0
    return places[:count] if count in (0, *DAY_LENGTHS) else places


def turn_intervals(table: Worksheet, run: HeadingRun) -> tuple[Worksheet, Header]:
    """Each row of a day, such as each plant or each of a meter's registers, becomes a column."""
    (new, rows), lead, start = _begun(table, run), list(run.lead), run.columns[0]
    if are_numbers_down(table, run) and lead[-1].role is not ColumnKind.COUNTER:
        lead[-1] = replace(lead[-1], text="Day", role=ColumnKind.DATE_PART)
    keys = [heading for heading in lead if heading.role in _OF_THE_DAY]
    by_day, remarks = _rows_by_day(table, run, keys, rows)
    naming = [h for h in lead if h not in keys and _names_the_rows(table, h, by_day.values())]
    days = {key: _by_name(table, naming, own) for key, own in by_day.items()}
    names: dict[str, int] = {}
    for series in days.values():
        names |= {name: row for name, row in series.items() if name not in names}
    intervals, shared_words = interval_headings(table.rows[run.row])
    new.add_words(run.row, range(start))
    if shared_words:
        new.add((shared_words, (run.row, start)))
    top = len(new.rows)
    new.add(
        *((heading.text or "Date", (run.row, heading.column)) for heading in keys),
        (_time_heading(table, run), (run.row, start)),
        *((name, (row, naming[0].column if naming else start)) for name, row in names.items()),
    )
    for key, series in days.items():
        first = min(series.values())
        filled = [c for c in run.columns if any(table.rows[row][c] is not None for row in series.values())]
        for column in _of_one_day(run.columns, filled):
            new.add(
                *((cell, (first, heading.column)) for cell, heading in zip(key, keys, strict=True)),
                (intervals[column], (run.row, column)),
                *(
                    new.at(series[name], column) if name in series else (None, (first, start - 1))
                    for name in names
                ),
            )
    new.add_remarks(remarks)
    return new.finish(top, [*(heading.role for heading in keys), ColumnKind.INTERVAL])


def _rows_by_day(
    table: Worksheet, run: HeadingRun, keys: list[Heading], rows: list[int]
) -> tuple[dict[Row, list[int]], list[int]]:
    """The rows of figures under each day's own cells, which hold until the next; and the other rows."""
    days: dict[Row, list[int]] = defaultdict(list)
    others = []
    key: Row = (None,) * len(keys)
    for row in rows:
        own = [table.rows[row][heading.column] for heading in keys]
        has_figures = any(
            is_figure(c := table.rows[row][column]) and not is_unknown(c) for column in run.columns
        )
        if any(map(is_total, own)) or not (has_figures or any(read_days(own)) or any(read_labels(own))):
            others.append(row)
            continue
        key = tuple(before if cell is None else cell for cell, before in zip(own, key, strict=True))
        if has_figures:
            days[key].append(row)
    return days, others


def _names_the_rows(table: Worksheet, heading: Heading, days: Iterable[list[int]]) -> bool:
    """A column that changes with the day alone, as the weekday does, names nothing."""
    cells = [{table.rows[row][heading.column] for row in rows} for rows in days]
    is_of_the_day = all(len(own) == 1 for own in cells) and len(set().union(*cells)) > 2
    return heading.role is not ColumnKind.COUNTER and not is_of_the_day


def _by_name(table: Worksheet, naming: list[Heading], rows: list[int]) -> dict[str, int]:
    series: dict[str, int] = {}
    for row in rows:
        name = " ".join(filter(None, (cell_text(table.rows[row][h.column]) for h in naming))) or _UNNAMED
        if is_figure(name) and naming[0].role is not ColumnKind.PRICE:  # a meter's number is no price
            name = f"#{name}"
        series[f"{name} #{len(series) + 1}" if name in series else name] = row
    return series


def _time_heading(table: Worksheet, run: HeadingRun) -> str:
    """What the cells before and above the run say of it, such as `Hour (UTC)`."""
    texts = [heading.text for heading in run.lead if heading.role is not ColumnKind.LENGTH]
    texts += [cell_text(row[run.columns[0]]) for row in table.rows[: run.row][-1:]]
    headings = (read_heading(0, part) for text in texts for part in re.split(r"[/\\|]", text))
    return " ".join(h.text for h in headings if h.role is ColumnKind.INTERVAL) or "Interval"


def turn_days(table: Worksheet, run: HeadingRun, near: date | None) -> tuple[Worksheet, Header]:
    """The days come under each other. `near` gives a month or a year that no title names."""
    new, rows = _begun(table, run)
    lead = [heading for heading in run.lead if heading.role in _OF_THE_INTERVAL]
    if not any(heading.role is ColumnKind.INTERVAL for heading in lead):
        lead += [replace(h, text=h.text or "Interval", role=ColumnKind.INTERVAL) for h in run.lead[-1:]]
    times = (
        read_labels([table.rows[r][h.column] for r in rows]) for h in lead if h.role is ColumnKind.INTERVAL
    )
    timed = [row for row, *labels in zip(rows, *times, strict=True) if any(labels)]
    titles = " | ".join([*(folded(row[0][0]) for row in new.rows), folded(table.name)])
    month = min(months_named(titles), default=near)
    headings = table.rows[run.row]
    days = heading_days(headings, month.year if month else None)
    words = {DATE.sub("", cell_text(headings[column])).strip() for column in run.columns}
    new.add_remarks(sorted(set(rows) - set(timed)))
    top, start = len(new.rows), (run.row, run.columns[0])
    name = (words.pop() if len(words) == 1 else "") or _UNNAMED
    new.add(("Date", start), *((h.text, (run.row, h.column)) for h in lead), (name, start))
    # A row between the intervals goes along even without one, so that its figures raise a fault.
    rows = [row for row in rows if timed and timed[0] <= row <= timed[-1]]
    for column in run.columns:
        number = cell_text(headings[column])
        day = days[column] or (f"{month:%Y-%m}-{number}" if month else number)
        for row in _of_one_day(rows, [row for row in rows if table.rows[row][column] is not None]):
            new.add((day, (run.row, column)), *(new.at(row, h.column) for h in lead), new.at(row, column))
    return new.finish(top, [ColumnKind.DATE, *(heading.role for heading in lead)])

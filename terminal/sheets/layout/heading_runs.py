"""Headings that follow each other in time, such as `Q1` to `Q96`: intervals or days across the columns."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice, pairwise

from terminal.sheets.findings import Findings
from terminal.sheets.intervals.dates import days_named, possible_orders
from terminal.sheets.intervals.labels import Label, read_days, read_labels
from terminal.sheets.layout.descriptive_columns import with_stating_roles
from terminal.sheets.layout.header import MAX_TITLE_ROWS, Header
from terminal.sheets.layout.headings import ColumnKind, Heading, is_unit, read_heading
from terminal.sheets.mapping import Part
from terminal.sheets.options import Across, Layout
from terminal.sheets.reading.cells import Cell, Row, Worksheet, cell_text, folded
from terminal.sheets.reading.numbers import is_figure, readings
from terminal.sheets.request import SeriesKind
from terminal.text import msg

DAY_LENGTHS = (23, 24, 25, 46, 48, 50, 92, 96, 100)

_FEWEST_DAYS = 3  # written as mere numbers
_FEWEST_TIMES = 4
_FEWEST_NUMBERS = 6
_MOST_COLUMNS = 1500
_DEAREST = 1_000_000  # a larger number is a date like 20260714
_SAMPLE_ROWS = 12
_DAY_AND_MONTH = re.compile(r"([0-3]?[0-9])[./]([01][0-9])\.?")
_NUMBERED = re.compile(r"([^0-9]{1,40})([0-9]{1,3})([^0-9]{0,40})")
_DAYS_DOWN = re.compile(r"(?:zi|day|dat)\w* ?\W")  # as in the corner cell `Zi / Ora`


@dataclass(frozen=True, slots=True)
class HeadingRun:
    row: int
    columns: range
    lead: list[Heading]  # the columns before it
    meanings: tuple[Across, ...]  # one where the sheet proves it


def find_run(table: Worksheet, header: Header | None, year: int | None) -> HeadingRun | None:
    """The search stops at an ordinary `header`, since under that a row's figures may count up by chance."""
    last = len(table.rows) if table.width <= _MOST_COLUMNS else 0
    if header and _holds_intervals(table, header.end - 1, header.having(ColumnKind.INTERVAL)):
        last = min(last, header.end + (not header.is_worded))
    rows = (row for row in islice(table.filled_rows(), MAX_TITLE_ROWS) if row < last)
    return next(filter(None, (_run_in(table, row, year) for row in rows)), None)


def chosen_meaning(run: HeadingRun, table: Worksheet, kind: SeriesKind, findings: Findings) -> Across | None:
    """None while the question is open."""
    options = findings.options
    if findings.given(Part.ACROSS):
        return options.across
    meanings = [meaning for meaning in run.meanings if meaning != "prices" or kind is SeriesKind.BIDS]
    is_a_ladder = "prices" in meanings and len(run.columns) < _FEWEST_NUMBERS and options.price is None
    if options.layout == Layout.MATRIX or is_a_ladder:
        return "prices"
    if len(meanings) == 1:
        return findings.prove(Part.ACROSS, meanings[0])
    question = msg(
        "The headings {first} to {last} could be prices, or hours or days that run across the columns. "
        "Say which they are.",
        first=cell_text(table.rows[run.row][run.columns[0]]),
        last=cell_text(table.rows[run.row][run.columns[-1]]),
    )
    findings.ask(Part.ACROSS, question, (run.row, run.columns[0]), Part.ACROSS.among(*meanings))
    return None


def interval_headings(cells: Row) -> tuple[Row, str]:
    """`V1 [kWh]` to `V96 [kWh]` as their numbers, and the words they share. Only a whole day shows it."""
    parts = [_NUMBERED.fullmatch(cell) if isinstance(cell, str) else None for cell in cells]
    run = _longest([int(part[2]) if part else None for part in parts], lambda step: step == 1)
    words = {f"{part[1]} {part[3]}".strip() for column in run if (part := parts[column])}
    if len(run) not in DAY_LENGTHS or len(words) != 1 or any(read_labels([cells[run[0]]])):
        return cells, ""
    numbers = (part[2] if part and column in run else cells[column] for column, part in enumerate(parts))
    return tuple(numbers), words.pop()


def heading_days(cells: Row, year: int | None) -> list[date | None]:
    """`13.07` and `46216` are days only among their neighbours, since they may as well be prices."""
    texts = [folded(cell) for cell in cells]
    order = next(iter(possible_orders(texts)))
    days = []
    for text, day in zip(texts, read_days(cells), strict=True):
        short = _DAY_AND_MONTH.fullmatch(text)
        named = days_named(f"{short[1]}.{short[2]}.{year}" if short else text, year, order)
        days.append(day or (named[0] if len(named) == 1 else None))
    run = _longest(_ordinals(days), lambda step: step == 1)
    kept = run if len(run) >= _FEWEST_DAYS else range(0)
    return [day if column in kept or not readings(cells[column]) else None for column, day in enumerate(days)]


def are_numbers_down(table: Worksheet, run: HeadingRun) -> bool:
    """Whether numbers run down the side, under no heading that says what they count."""
    if not run.lead or any(h.role in (ColumnKind.DATE, ColumnKind.DATE_PART) for h in run.lead):
        return False
    labels = read_labels(_sample(table, run.row, run.lead[-1]))
    return bool(labels) and all(label and label.number is not None for label in labels)


def _run_in(table: Worksheet, row: int, year: int | None) -> HeadingRun | None:
    cells = table.rows[row]
    labels = read_labels(interval_headings(cells)[0])
    times = _longest([_minute(label) for label in labels], bool)
    counted = [label.number if label else None for label in labels]
    numbers = _longest(counted, lambda step: step in (0, 1))
    days = _longest(_ordinals(heading_days(cells, year)), bool)
    distinct = {counted[column] for column in numbers}
    if len(times) >= (2 * _FEWEST_NUMBERS if _are_plain(cells, times) else _FEWEST_TIMES):
        columns = times
    elif len(distinct) >= max(_FEWEST_DAYS, len(numbers) - 1):  # the doubled hour may repeat its number
        columns = numbers
    elif len(days) > 1:
        columns = days
    else:
        return None
    below = [table.rows[r][c] for r in islice(table.filled_rows(row + 1), _SAMPLE_ROWS) for c in columns]
    if 2 * sum(map(is_figure, below)) <= sum(not is_unit(cell) for cell in below):
        return None
    run, is_plain = HeadingRun(row, columns, _lead(table, row, columns), ()), _are_plain(cells, columns)
    if _holds_intervals(table, row, run.lead):
        is_a_month = columns is numbers and is_plain and distinct <= set(range(1, 32))
        meanings: tuple[Across, ...] = ("days", "prices") if is_plain else ("days",)
        return replace(run, meanings=meanings) if columns is days or is_a_month else None
    if columns is days or (columns is numbers and len(columns) < _FEWEST_NUMBERS):
        return None
    in_doubt = columns is numbers and is_plain and are_numbers_down(table, run)
    return replace(run, meanings=("intervals", "days", "prices") if in_doubt else ("intervals",))


def _minute(label: Label | None) -> int | None:
    """Among stamps, a bare date is midnight."""
    return None if label is None or label.number is not None else label.minute or 0


def _ordinals(days: list[date | None]) -> list[int | None]:
    return [day.toordinal() if day else None for day in days]


def _are_plain(cells: Row, columns: range) -> bool:
    """Whether they could be a matrix's prices."""
    return all((found := readings(cells[column])) and min(found.values()) < _DEAREST for column in columns)


def _longest(values: Sequence[int | None], follows: Callable[[int], bool]) -> range:
    """The most neighbours whose every step `follows`."""
    longest, start = range(0), 0
    for column, (before, value) in enumerate(pairwise([None, *values])):
        if value is None or before is None or not follows(value - before):
            start = column
        if value is not None and column + 1 - start > len(longest):
            longest = range(start, column + 1)
    return longest


def _lead(table: Worksheet, row: int, columns: range) -> list[Heading]:
    """With merged cells, their headings may stand a row higher."""
    above = table.rows[row - 1] if row and table.rows[row - 1][columns[0]] else (None,) * table.width
    headings = [
        read_heading(column, table.rows[row][column] or above[column]) for column in range(columns[0])
    ]
    unplaced = [replace(h, role=ColumnKind.UNKNOWN) if h.role is ColumnKind.INTERVAL else h for h in headings]
    lead = []
    for heading, stated in zip(headings, with_stating_roles(unplaced, table.rows[row + 1 :]), strict=True):
        sample = _sample(table, row, heading)
        if 2 * sum(map(bool, read_days(sample))) > len(sample):
            lead.append(replace(heading, role=ColumnKind.DATE))
        else:
            lead.append(heading if stated.role is ColumnKind.UNKNOWN else stated)
    return lead


def _sample(table: Worksheet, row: int, heading: Heading) -> list[Cell]:
    cells = (table.rows[r][heading.column] for r in islice(table.filled_rows(row + 1), _SAMPLE_ROWS))
    return [cell for cell in cells if cell is not None]


def _holds_intervals(table: Worksheet, row: int, headings: list[Heading]) -> bool:
    for heading in headings:
        is_headed = heading.role is ColumnKind.INTERVAL and not _DAYS_DOWN.match(heading.words)
        labels = filter(None, read_labels(_sample(table, row, heading)))
        if any(label.minute or label.until or (is_headed and label.number is not None) for label in labels):
            return True
    return False

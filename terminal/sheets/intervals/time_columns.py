"""The columns that say when a row is: which there are, and which of them go together."""

import re
from dataclasses import replace

from terminal.sheets.findings import Findings
from terminal.sheets.intervals.clock_names import named_zones
from terminal.sheets.intervals.labels import Label, joined, read_labels
from terminal.sheets.intervals.row_dates import date_order
from terminal.sheets.intervals.time_zones import with_row_clocks
from terminal.sheets.intervals.timed_rows import TimeColumn
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.headings import ColumnKind, Heading, is_of_delivery, is_of_issue
from terminal.sheets.request import SeriesRequest

_HOURS = re.compile(r"or[ae]|hour|hr?\b")


def time_columns(
    body: Body, request: SeriesRequest, findings: Findings
) -> tuple[list[TimeColumn], Heading | None]:
    """The columns of intervals, the most precise first; and the column of dates."""
    columns = [
        TimeColumn(heading, read_labels(body.column(heading), date_order(body, heading, findings)))
        for heading in body.header.having(ColumnKind.INTERVAL, ColumnKind.DATE)
    ]
    dates = [c for c in columns if _is_dates(c) or (c.heading.role is ColumnKind.DATE and not any(c.labels))]
    columns = [column for column in columns if column not in dates] or [dates.pop()]
    name = findings.options.interval_column
    named = body.header.named(name) if name else None
    columns = [column for column in columns if column.heading == named or _is_of_the_rows(column)] or columns
    columns = [_completed(column, body, request) for column in columns]
    columns = _with_quarters(_with_minutes(body, _with_ranges(columns)))
    if named:  # it may be the second of two that were joined, and those come first
        columns = [column for column in columns if column.heading.column == named.column] or columns[:1]
    columns.sort(key=lambda c: (c.is_stamped, len(set(c.labels) - {None}), c.is_numbered), reverse=True)
    return columns, min(dates, key=_rank_of_dates).heading if dates else None


def _is_of_the_rows(column: TimeColumn) -> bool:
    """False for a column that is empty, or has the times of writing or those of the intraday market."""
    words = column.heading.words
    return any(column.labels) and not is_of_issue(words) and "intraday" not in words


def _rank_of_dates(column: TimeColumn) -> tuple[bool, ...]:
    """Lowest is best. A column of weekdays, or of the day of writing, comes last."""
    return not _is_dates(column), not is_of_delivery(column.heading.words), is_of_issue(column.heading.words)


def _completed(column: TimeColumn, body: Body, request: SeriesRequest) -> TimeColumn:
    labels = _with_midnights(column.labels)
    has_own_clock = named_zones(column.heading.words, request.profile)
    return replace(column, labels=labels if has_own_clock else with_row_clocks(body, labels))


def _is_dates(column: TimeColumn) -> bool:
    labels = [label for label in column.labels if label]
    return bool(labels) and all(label.day and not label.minute and label.until is None for label in labels)


def _with_midnights(labels: list[Label | None]) -> list[Label | None]:
    """Programs write a stamp at midnight as a bare date. It is on the clock of the stamps around it."""
    before = next((label for label in labels if label and label.minute is not None), None)
    timed = []
    for label in labels:
        if label and label.day and label.minute is None and before:
            label = label._replace(minute=0, offset=before.offset)
        timed.append(label)
        before = label or before
    return timed


def _with_ranges(columns: list[TimeColumn]) -> list[TimeColumn]:
    """`From` and `To` make one column. A sheet may have such a pair for each of two clocks."""
    for is_numbered in (False, True):
        starts, ends = (
            [c for c in columns if c.heading.edge == edge and c.is_numbered == is_numbered]
            for edge in ("start", "end")
        )
        for start, end in zip(starts, ends, strict=False):
            ranges = [a and b and _range(a, b) for a, b in zip(start.labels, end.labels, strict=True)]
            if any(ranges) or not is_numbered:
                columns = [
                    replace(start, labels=ranges),
                    *(c for c in columns if c is not start and c is not end),
                ]
    return columns


def _range(start: Label, end: Label) -> Label | None:
    if start.number is None or end.number is None:
        return joined(start, end)
    is_an_hour = 0 <= start.number < 24 and (start.number + 1) % 24 == end.number % 24
    return Label(minute=start.number * 60, until=end.number * 60) if is_an_hour else None


def _hours(columns: list[TimeColumn]) -> tuple[TimeColumn, list[int | None]] | None:
    column = next((c for c in columns if c.is_numbered and _HOURS.match(c.heading.words)), None)
    return (column, [label and label.number for label in column.labels]) if column else None


def _with_minutes(body: Body, columns: list[TimeColumn]) -> list[TimeColumn]:
    """`Ora; Minut` is a time on the clock, unless its hours run from 1 to 24."""
    headings = body.header.having(ColumnKind.MINUTE)
    if not headings or not (found := _hours(columns)):
        return columns
    column, hours = found
    minutes = [label and label.number for label in read_labels(body.column(headings[0]))]
    counts_from_one = 0 not in hours and any(
        hour == 24 and minute for hour, minute in zip(hours, minutes, strict=True)
    )
    labels = [
        None if hour is None or minute is None else Label(minute=(hour - counts_from_one) * 60 + minute)
        for hour, minute in zip(hours, minutes, strict=True)
    ]
    heading = replace(column.heading, text=f"{column.heading.text} end") if 60 in minutes else column.heading
    return [TimeColumn(heading, labels), *(c for c in columns if c is not column)]


def _with_quarters(columns: list[TimeColumn]) -> list[TimeColumn]:
    """`Ora` and `Sfert`, which counts 1 to 4 within each hour, make one column of quarter-hours."""
    if not (found := _hours(columns)):
        return columns
    column, hours = found
    for other in (other for other in columns if other is not column):
        quarters = [label and label.number for label in other.labels]
        is_headed = re.match("sfert|quarter|qh", other.heading.words)
        if set(quarters) == {1, 2, 3, 4} != set(hours) or (is_headed and set(quarters) <= {1, 2, 3, 4}):
            on_the_clock = 0 in hours or column.heading.edge == "start"
            labels = [
                None if hour is None or not quarter else _quarter(hour, quarter, on_the_clock)
                for hour, quarter in zip(hours, quarters, strict=True)
            ]
            return [TimeColumn(column.heading, labels, 15), *(c for c in columns if c not in (column, other))]
    return columns


def _quarter(hour: int, quarter: int, on_the_clock: bool) -> Label:
    start = hour * 60 + (quarter - 1) * 15
    return Label(minute=start, until=start + 15) if on_the_clock else Label(number=(hour - 1) * 4 + quarter)

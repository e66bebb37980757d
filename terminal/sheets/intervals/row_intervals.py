"""Giving each row its intervals of the delivery day."""

import re
from dataclasses import dataclass, replace
from datetime import date

from terminal.market.offer import OfferKey
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.sheets.intervals.clock_names import named_zones
from terminal.sheets.intervals.clock_times import place_times
from terminal.sheets.intervals.hour_rows import Doubt, doubt_about_hours
from terminal.sheets.intervals.interval_numbers import place_numbers
from terminal.sheets.intervals.labels import Label, joined, read_labels
from terminal.sheets.intervals.row_dates import row_days
from terminal.sheets.intervals.time_zones import column_zone, with_row_clocks
from terminal.sheets.intervals.timed_rows import PlacedRows, Target, TimedRow
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.header import described, pick
from terminal.sheets.layout.headings import ColumnKind, Heading, is_of_issue
from terminal.sheets.options import Findings, ImportOptions, Layout
from terminal.sheets.reading.cells import address, quoted, row_list
from terminal.text import excerpt, msg


@dataclass(frozen=True, slots=True)
class _Column:
    """One of the columns that say when a row is."""

    heading: Heading
    labels: list[Label | None]

    @property
    def is_numbered(self) -> bool:
        known = [label for label in self.labels if label]
        return 2 * sum(label.number is not None for label in known) > len(known)

    @property
    def is_dates(self) -> bool:
        return any(self.labels) and all(x.day and not x.minute and x.until is None for x in self.labels if x)

    @property
    def rank(self) -> tuple[bool, int, bool]:
        """Stamps say the most. Then the finest column, as quarters beside hours; then numbers."""
        stamped = any(label and label.day for label in self.labels)
        return stamped, len(set(self.labels) - {None}), self.is_numbered


def place_rows(
    body: Body, key: OfferKey, profile: MarketProfile, options: ImportOptions, findings: Findings
) -> PlacedRows:
    columns, dates = _columns(body, profile)
    if options.interval_column is not None:
        heading = pick([column.heading for column in columns], options.interval_column)
        if heading is None:
            fault = msg(
                "There is no interval column “{name}”. Choose one of {columns}.",
                name=excerpt(options.interval_column),
                columns=described([column.heading for column in columns]),
            )
            findings.refuse(Rule.MALFORMED, fault)
            return PlacedRows()
        columns = [column for column in columns if column.heading is heading]
    days = row_days(body, dates, key.day, findings)
    if key.minutes == 15 and options.row_minutes in (None, 15):
        columns = _with_quarters(columns)
    timed = not all(column.is_numbered for column in columns)

    def place(column: _Column, found: Findings) -> PlacedRows:
        zone = column_zone(body, column.heading, column.is_numbered, timed, profile, options.timezone, found)
        edge = options.times_mark or column.heading.edge
        target = Target(profile.day(key.day), key.minutes, zone, options.row_minutes, edge, profile, found)
        entries = _entries(body, column, days, found)
        if not entries:
            return PlacedRows()
        return (place_numbers if column.is_numbered else place_times)(entries, target)

    main, *others = sorted(columns, key=lambda column: column.rank, reverse=True)
    placement = place(main, findings)
    confirmed = False  # by a second column, that each row is one interval
    for other in others:
        second = place(other, faults := Findings())
        unusable = not second.intervals or (other.is_numbered and faults.problems)
        confirmed |= not unusable and (
            _counts_hours(second, placement, key.minutes) and second.intervals != placement.intervals
            if other.is_numbered
            else main.is_numbered and second.intervals == placement.intervals
        )
        if unusable or _counts_hours(second, placement, key.minutes):
            findings.note(
                msg(
                    "The rows go by column {main}; column {other} was left out.",
                    main=described([main.heading]),
                    other=described([other.heading]),
                )
            )
        else:
            _compare(placement, main.heading, second, other.heading, findings)
    _note_spread(placement, findings)
    unsettled = placement.intervals and not (options.row_minutes or confirmed)
    doubt = doubt_about_hours(body, main.heading, main.labels, key.minutes) if unsettled else Doubt.NONE
    if doubt is Doubt.SLIGHT:
        text = msg(
            "The rows were read as {minutes}-minute intervals. For hours, say that a row lasts 60.",
            minutes=key.minutes,
        )
        findings.warn(Rule.RESOLUTION, text)
    elif doubt is Doubt.REAL:
        fault = msg(
            "The rows could be hours or {minutes}-minute intervals. Say how long a row lasts.",
            minutes=key.minutes,
        )
        findings.refuse(Rule.RESOLUTION, fault, (min(placement.intervals), main.heading.column))
    if body.header.layout is not Layout.LIST:
        _refuse_repeats(placement, main.heading, findings)
    return placement


def _columns(body: Body, profile: MarketProfile) -> tuple[list[_Column], Heading | None]:
    """The columns of intervals, with "from" and "to" made one; and the column of dates."""
    headings = body.header.having(ColumnKind.INTERVAL, ColumnKind.DATE)
    columns = [_Column(heading, read_labels(body.column(heading))) for heading in headings]
    dates = [c for c in columns if c.is_dates or (c.heading.role is ColumnKind.DATE and not any(c.labels))]
    columns = [column for column in columns if column not in dates] or [dates.pop()]
    columns = [
        c if named_zones(c.heading.words, profile) else replace(c, labels=with_row_clocks(body, c.labels))
        for c in columns
    ]
    edges = {column.heading.edge: column for column in reversed(columns) if not column.is_numbered}
    if (start := edges.get("start")) and (end := edges.get("end")):
        ranges = [a and b and joined(_timed(a), b) for a, b in zip(start.labels, end.labels, strict=True)]
        columns = [replace(c, labels=ranges) if c is start else c for c in columns if c is not end]
    # A column of weekdays, or of the day of writing, yields to the others.
    dates.sort(key=lambda c: (not c.is_dates, is_of_issue(c.heading.words)))
    delivery = [
        c for c in dates if c.is_dates and ("livr" in c.heading.words or "deliver" in c.heading.words)
    ]
    return columns, next((column.heading for column in delivery + dates), None)


def _timed(label: Label) -> Label:
    """Workbooks keep a stamp at midnight as a bare date."""
    return replace(label, minute=0) if label.number is None and label.minute is None else label


def _with_quarters(columns: list[_Column]) -> list[_Column]:
    """`Ora` and `Sfert`, which counts 1 to 4 within each hour, make one column of interval numbers."""
    hours = next((c for c in columns if c.is_numbered and re.match("ora|hour", c.heading.words)), None)
    quarters = next((c for c in columns if re.match("sfert|quarter|qh", c.heading.words)), None)
    if not hours or not quarters or not all(q and q.number in (1, 2, 3, 4) for q in quarters.labels):
        return columns
    labels = [
        Label(number=(h.number - 1) * 4 + q.number) if h and q and h.number is not None and q.number else None
        for h, q in zip(hours.labels, quarters.labels, strict=True)
    ]
    # The hour's heading may name a clock, and the quarter's says that these are no hours.
    heading = replace(hours.heading, text=f"{hours.heading.text} {quarters.heading.text}")
    return [_Column(heading, labels), *(c for c in columns if c is not hours and c is not quarters)]


def _entries(body: Body, column: _Column, days: list[date | None], findings: Findings) -> list[TimedRow]:
    entries = []
    numbered = column.is_numbered
    listed_price = body.columns[0].price if body.header.layout is Layout.LIST else None
    for row, cell, label, day in zip(
        body.rows, body.column(column.heading), column.labels, days, strict=True
    ):
        at = (row, column.heading.column)
        if cell is None:
            fault = msg("The row has no interval. Fill it in, or clear the row.")
        elif label is None:
            fault = msg(
                "“{text}” is not an interval. Write a number, a time like 00:15, "
                "a range like 00:15-00:30 or a stamp like 2026-10-25 00:15.",
                text=quoted(cell),
            )
        elif (label.number is not None) != numbered:
            fault = msg(
                "“{text}” is unlike the other rows. Use interval numbers or times, but not both.",
                text=quoted(cell),
            )
        else:
            price = body.table.rows[row][listed_price.column] if listed_price else None
            entries.append(TimedRow(at, cell, _timed(label), day, body.has_bid(row), price))
            continue
        findings.refuse(Rule.BAD_INTERVAL, fault, at)
    return entries


def _counts_hours(second: PlacedRows, placement: PlacedRows, minutes: int) -> bool:
    """Whether a second column numbers the hours that the first one's intervals fall in."""
    hours = {row: (numbers[0] - 1) * minutes // 60 + 1 for row, numbers in placement.intervals.items()}
    return minutes < 60 and hours == {row: numbers[0] for row, numbers in second.intervals.items()}


def _compare(
    placement: PlacedRows, main: Heading, second: PlacedRows, other: Heading, findings: Findings
) -> None:
    """A second column of times is a check on the first: where they differ, one of them is shifted."""
    for row, intervals in placement.intervals.items():
        if (theirs := second.intervals.get(row)) and intervals[0] not in theirs:
            fault = msg(
                "It means interval {number}, but cell {other} means interval {theirs}. "
                "Check the time zone, or choose the column to go by.",
                number=intervals[0],
                other=address(row, other.column),
                theirs=theirs[0],
            )
            findings.refuse(Rule.BAD_INTERVAL, fault, (row, main.column))
            return


def _note_spread(placement: PlacedRows, findings: Findings) -> None:
    if spread := [row for row, intervals in placement.intervals.items() if len(intervals) > 1]:
        note = msg(
            "Rows longer than an interval bid the same MW in each of theirs: {rows}.", rows=row_list(spread)
        )
        findings.note(note)


def _refuse_repeats(placement: PlacedRows, heading: Heading, findings: Findings) -> None:
    first_rows: dict[int, int] = {}
    for row, intervals in placement.intervals.items():
        if repeated := [number for number in intervals if first_rows.setdefault(number, row) != row]:
            fault = msg(
                "Interval {number} is given twice, here and in row {row}. Keep one of the rows.",
                number=repeated[0],
                row=first_rows[repeated[0]] + 1,
            )
            findings.refuse(Rule.BAD_INTERVAL, fault, (row, heading.column))

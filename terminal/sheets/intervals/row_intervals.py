"""Giving each row its span of time."""

from dataclasses import replace
from datetime import date
from zoneinfo import ZoneInfo

from terminal.market.calendar import ONE_DAY
from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.clock_names import same_clock
from terminal.sheets.intervals.clock_times import place_times
from terminal.sheets.intervals.interval_numbers import place_numbers
from terminal.sheets.intervals.labels import Label
from terminal.sheets.intervals.row_dates import row_days, settle_date_order
from terminal.sheets.intervals.second_column import check_against, counted_by
from terminal.sheets.intervals.time_columns import time_columns
from terminal.sheets.intervals.time_zones import column_zone
from terminal.sheets.intervals.timed_rows import Placing, TimeColumn, TimedRow, Timeline
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.day_and_side import titled_day
from terminal.sheets.layout.descriptive_columns import stated_length
from terminal.sheets.layout.headings import ColumnKind, Heading
from terminal.sheets.mapping import ColumnUse, Part
from terminal.sheets.options import Layout
from terminal.sheets.reading.cells import Cell, folded, quoted
from terminal.sheets.request import SeriesRequest
from terminal.text import Message, msg


def place_rows(body: Body, request: SeriesRequest, findings: Findings) -> tuple[Timeline, Placing] | None:
    """Every row's span, on whichever day. None while a question or a fault prevents placing any row."""
    (main, *others), dates = time_columns(body, request, findings)
    _record_columns(body, main, dates, findings)
    days = _days(body, main, dates, request, findings)
    if days is not None:
        findings.row_days = set(filter(None, [*days, *(label.day for label in main.labels if label)]))
        findings.titled_day = titled_day(body)
    placing = _placing(body, main, others, request, findings)
    if days is None or placing is None:
        return None
    timeline = _place(placing, dict(zip(body.rows, days, strict=True)))
    for other in others:
        check_against(timeline, placing, other, _place)
    _note_clocks(timeline, placing)
    return timeline, placing


def _record_columns(body: Body, main: TimeColumn, dates: Heading | None, findings: Findings) -> None:
    header = body.header
    intervals = header.having(ColumnKind.INTERVAL)
    if len(intervals) > 1:
        findings.prove(Part.TIME_COLUMN, header.name_of(main.heading))
    used = [main.heading] if findings.options.interval_column else intervals
    used += [*filter(None, [dates]), *header.having(ColumnKind.DATE_PART, ColumnKind.MINUTE)]
    findings.mapping.uses |= {header.name_of(heading): ColumnUse.TIME for heading in used}


def _days(
    body: Body, main: TimeColumn, dates: Heading | None, request: SeriesRequest, findings: Findings
) -> list[date | None] | None:
    """Stamps need no column of dates, which a spreadsheet may have rewritten in its own order."""
    if not settle_date_order(body, main.heading, request.day, findings):
        return None
    if main.is_stamped and all(label.day for label in main.labels if label):
        return [None] * len(body.rows)
    if dates and not settle_date_order(body, dates, request.day, findings):
        return None
    return row_days(body, dates, request.day or request.undated_day, findings)


def _placing(
    body: Body, column: TimeColumn, others: list[TimeColumn], request: SeriesRequest, findings: Findings
) -> Placing | None:
    times = next((other for other in others if not other.is_numbered), None) if column.is_numbered else None
    zone = column_zone(body, times or column, request.profile, findings)
    if zone is None:
        return None
    if times:
        # Numbers beside times are the market's own, unless they count from the midnight of those times.
        minutes, is_from_midnight = counted_by(column, times)
        column = replace(column, minutes=column.minutes or minutes)
        zone = zone if is_from_midnight else request.profile.clock
    undated = request.day or request.undated_day or findings.titled_day
    if undated and findings.options.next_day:
        undated += ONE_DAY
    return Placing(body, column, zone, undated, request, findings)


def _place(placing: Placing, days: dict[int, date | None]) -> Timeline:
    """Places the rows that are in `days`, which has the date beside each."""
    entries = _entries(placing, days)
    if undated := [entry for entry in entries if not (entry.any_day or placing.undated_day)]:
        fault = msg("Nothing says which day this row is for. Keep the title line, or add a Day column.")
        placing.findings.refuse(Rule.BAD_DAY, fault, undated[0].at)
    if undated or not entries:
        return {}
    return (place_numbers if placing.column.is_numbered else place_times)(entries, placing)


def _entries(placing: Placing, days: dict[int, date | None]) -> list[TimedRow]:
    body, column, findings = placing.body, placing.column, placing.findings
    numbered, entries = column.is_numbered, []
    price = body.columns.prices[0] if body.columns.layout is Layout.LIST else None
    length = None if column.minutes else next(iter(body.header.having(ColumnKind.LENGTH)), None)
    lengths = {cell: stated_length(folded(cell)) for cell in set(body.column(length))} if length else {}
    for row, label in zip(body.rows, column.labels, strict=True):
        cells, at = body.table.rows[row], (row, column.heading.column)
        if row not in days:
            continue
        if label and label.number is None and label.minute is None:
            fault = msg("The rows have dates, but no times or interval numbers.")
            findings.refuse(Rule.BAD_INTERVAL, fault, at)
            return []
        has_figure = body.has_figure(row)
        if label is None or (label.second and has_figure) or (label.number is not None) != numbered:
            findings.refuse(Rule.BAD_INTERVAL, _fault_of(cells[at[1]], label), at)
            continue
        minutes = lengths[cells[length.column]] if length else None
        own_price = cells[price.column] if price else None
        entries.append(TimedRow(at, cells[at[1]], label, days[row], minutes, has_figure, own_price))
    return entries


def _fault_of(cell: Cell, label: Label | None) -> Message:
    if cell is None:
        return msg("The row has no interval. Fill it in, or clear the row.")
    if label and not label.second:
        return msg(
            "“{text}” is unlike the other rows. Use interval numbers or times, but not both.",
            text=quoted(cell),
        )
    return msg(
        "“{text}” is not an interval. Write a number, a time like 00:15, "
        "a range like 00:15-00:30 or a stamp like 2026-10-25 00:15.",
        text=quoted(cell),
    )


def _note_clocks(timeline: Timeline, placing: Placing) -> None:
    findings, profile = placing.findings, placing.request.profile
    stamped = {entry: span for entry, span in timeline.items() if entry.label.offset is not None}

    def first_unlike(zone: ZoneInfo) -> TimedRow | None:
        unlike = (
            e for e, span in stamped.items() if e.label.offset != span.start.astimezone(zone).utcoffset()
        )
        return next(unlike, None)

    clock = profile.clock_name
    if first_unlike(profile.clock):
        findings.note(
            msg("Time stamps were moved from their own offsets to the market's {clock}.", clock=clock)
        )
    if len(stamped) < len(timeline) and not same_clock(placing.zone, profile.clock):
        findings.note(
            msg("Times were moved from {zone} to the market's {clock}.", zone=placing.zone, clock=clock)
        )
    if findings.options.timezone and (entry := first_unlike(placing.zone)):
        fault = msg("The time stamps carry their own offsets, so the clock you chose was not used.")
        findings.warn(Rule.SHIFTED_HOUR, fault, entry.at)

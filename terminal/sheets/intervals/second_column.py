"""A second column of times is a check on the first: where they differ, one of them is shifted."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from terminal.market.calendar import load_zone
from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.time_zones import column_zone
from terminal.sheets.intervals.timed_rows import RESOLUTIONS, Placing, Span, TimeColumn, Timeline
from terminal.sheets.mapping import Part
from terminal.text import msg

_Spans = dict[int, Span]  # by row
_Placer = Callable[[Placing, dict[int, date | None]], Timeline]

_HALF_A_DAY = timedelta(hours=12)  # a column that differs by more is not about the same intervals
_SAMPLE_ROWS = 9


def counted_by(numbers: TimeColumn, times: TimeColumn) -> tuple[int | None, bool]:
    """What times show of the numbers beside them: their length, and whether number 1 starts at 00:00."""
    pairs = ((n.number, t.minute) for n, t in zip(numbers.labels, times.labels, strict=True) if n and t)
    rows = [(number, minute) for number, minute in pairs if number is not None and minute is not None]
    if not rows:
        return None, False
    steps = [later[1] - row[1] for row, later in pairwise(rows[:_SAMPLE_ROWS]) if later[0] == row[0] + 1]
    step = max(steps, key=steps.count, default=None)
    lengths = [minutes for minutes in RESOLUTIONS if minutes == step or step not in RESOLUTIONS]
    number, minute = rows[0]
    fitting = [minutes for minutes in lengths if (number - (times.heading.edge != "end")) * minutes == minute]
    proven = fitting or lengths
    return proven[0] if len(proven) == 1 else None, bool(fitting)


def check_against(timeline: Timeline, main: Placing, other: TimeColumn, place: _Placer) -> None:
    body, findings, profile = main.body, main.findings, main.request.profile
    own = {entry.row: span for entry, span in timeline.items() if entry.row not in body.wanted.ends}
    own = {row: span for row, span in own.items() if main.request.day in (None, profile.date_of(span.start))}
    conflicts = []
    for theirs in _meanings(other, own, main, place) if own else ():
        row = next((row for row in theirs if _is_shifted(own[row], theirs[row])), None)
        if row is None:
            return
        conflicts.append((row, theirs[row]))
    headings = [main.column.heading, other.heading]
    if not conflicts:
        first, second = (body.header.described([heading]) for heading in headings)
        findings.note(
            msg(
                "The times were taken from column {main}, and column {other} was left out.",
                main=first,
                other=second,
            )
        )
        return
    row, span = conflicts[0]
    question = msg(
        "This cell means {time}, but cell {other} means {theirs}. "
        "Check the time zone, or choose the column of times.",
        time=f"{own[row].start.astimezone(profile.clock):%H:%M} {profile.clock_name}",
        other=findings.address((row, other.heading.column)),
        theirs=f"{span.start.astimezone(profile.clock):%H:%M} {profile.clock_name}",
    )
    at = (row, main.column.heading.column)
    findings.ask(Part.TIME_COLUMN, question, at, body.header.choices(headings), Rule.BAD_INTERVAL)


def _is_shifted(own: Span, theirs: Span) -> bool:
    return not theirs.start <= own.start < theirs.end and abs(theirs.start - own.start) < _HALF_A_DAY


def _meanings(other: TimeColumn, own: _Spans, main: Placing, place: _Placer) -> Iterator[_Spans]:
    """Each way to read the second column. A reading that is faulty in itself is skipped."""
    options = replace(main.findings.options, row_minutes=None, next_day=False)
    for zone, minutes in _trials(other, own, main):
        scratch = Findings(options)
        placing = replace(
            main,
            column=replace(other, minutes=minutes),
            zone=zone,
            request=replace(main.request, day=None),
            findings=scratch,
        )
        timeline = place(placing, {row: span.start.astimezone(zone).date() for row, span in own.items()})
        spans = {entry.row: span for entry, span in timeline.items()}
        is_coarser = len(set(spans.values())) < len(set(own.values()))
        if other.is_numbered:
            is_usable = not scratch.problems
        else:
            is_usable = not is_coarser or all(entry.label.until is not None for entry in timeline)
        if spans and is_usable:
            yield spans


def _trials(other: TimeColumn, own: _Spans, main: Placing) -> list[tuple[ZoneInfo, int]]:
    """Numbers may count intervals or hours, from the market's midnight or from that of the times."""
    profile, minutes = main.request.profile, min(span.minutes for span in own.values())
    if not other.is_numbered:
        zone = column_zone(main.body, other, profile, Findings(main.findings.options))
        return [(zone, minutes)] if zone else []
    has_offsets = any(label and label.offset is not None for label in main.column.labels)
    zones = (profile.clock, load_zone(profile.local_timezone) if has_offsets else main.zone)
    return list(dict.fromkeys((zone, length) for length in (minutes, 60) for zone in zones))

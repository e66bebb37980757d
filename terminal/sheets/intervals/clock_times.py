"""Rows that carry clock times, ranges or time stamps."""

from collections import defaultdict
from datetime import date, timedelta
from math import gcd

from terminal.market.blocks import DAY_MINUTES
from terminal.market.calendar import ONE_DAY
from terminal.market.problems import Rule
from terminal.sheets.intervals.clock_names import clock_choices
from terminal.sheets.intervals.edges import edge_of
from terminal.sheets.intervals.instants import minute_of_day, possible_spans, settle_by_order
from terminal.sheets.intervals.row_lengths import check_told_minutes, minutes_of_times
from terminal.sheets.intervals.timed_rows import Placing, Span, TimedRow, Timeline
from terminal.sheets.mapping import Part
from terminal.sheets.options import Edge
from terminal.text import msg

_FEWEST_HOURS = 23


def place_times(entries: list[TimedRow], placing: Placing) -> Timeline:
    entries = _without_idle_strays(entries, placing)
    minutes: int | None = 0
    edge: Edge | None = "start"
    if points := [entry for entry in entries if entry.label.until is None]:
        minutes = minutes_of_times(points, placing)
        edge = edge_of(points, minutes, placing) if minutes else None
    if minutes is None or edge is None or _runs_past_midnight(entries, edge, placing):
        return {}
    days = _calendar_days(entries, edge, placing)
    told = placing.findings.options.row_minutes
    possible = {
        e: possible_spans(e.label, days[e], placing.zone, told or e.minutes or minutes, edge) for e in entries
    }
    _check_dropped_hour({entry: days[entry] for entry, spans in possible.items() if not spans}, placing)
    timeline = _told_apart({entry: spans for entry, spans in possible.items() if spans}, placing)
    if ranged := next((entry for entry in timeline if entry.label.until is not None), None):
        placing.findings.prove(Part.ROW_MINUTES, timeline[ranged].minutes)
        check_told_minutes(timeline[ranged].minutes, ranged, placing)
    if points and edge == "end":
        placing.findings.note(msg("Each time was read as the end of its interval."))
    if points and not (told or points[0].minutes or placing.request.kind.is_planned) and minutes < 60:
        timeline |= _hourly_days(timeline, edge, placing)
    return timeline


def _minute(entry: TimedRow) -> int:
    return entry.label.minute or 0


def _without_idle_strays(entries: list[TimedRow], placing: Placing) -> list[TimedRow]:
    """Solar forecasts add a row of zero at sunrise and at sunset, off the grid of the others."""
    if not placing.body.columns.quantities or any(entry.label.until is not None for entry in entries):
        return entries
    busy = {_minute(entry) for entry in entries if entry.has_figure}
    grid, dawn, dusk = gcd(60, *busy), min(busy, default=0), max(busy, default=0)
    idle = [entry for entry in entries if not entry.has_figure]
    strays = {entry for entry in idle if _minute(entry) % gcd(5, grid) or entry.label.second}
    # Those that fall on a finer grid by chance are few, and lie before and after the day's output.
    finer = [entry for entry in idle if _minute(entry) % grid and entry not in strays]
    is_by_chance = len(busy) > 2 and not any(dawn < _minute(entry) < dusk for entry in finer)
    if is_by_chance and 2 * len(finer) <= len(entries) - len(finer) - len(strays):
        strays.update(finer)
    if not strays or len(strays) == len(entries):
        return entries
    rows_text = placing.findings.row_list(entry.row for entry in strays)
    placing.findings.note(msg("Rows of zero between the intervals were left out: {rows}.", rows=rows_text))
    return [entry for entry in entries if entry not in strays]


def _unstamped_days(entries: list[TimedRow]) -> list[list[TimedRow]]:
    """The rows that have no date in their own cell, by the date beside them."""
    days: dict[date | None, list[TimedRow]] = defaultdict(list)
    for entry in entries:
        if not entry.label.day:
            days[entry.day].append(entry)
    return list(days.values())


def _runs_past_midnight(entries: list[TimedRow], edge: Edge, placing: Placing) -> bool:
    """01:00 round to 00:45 is a market day on another clock: on the market's, every row would be shifted."""
    profile, findings = placing.request.profile, placing.findings
    for run in _unstamped_days(entries):
        if minute_of_day(profile.day(placing.day_of(run[0])).start, run[0].label.zone(placing.zone)):
            continue
        times = [_minute(entry) or (DAY_MINUTES if edge == "end" else 0) for entry in run]
        falls = [i for i in range(1, len(times)) if times[i - 1] - times[i] > DAY_MINUTES - 120]
        if len(falls) == 1 and max(times[falls[0] :]) < min(times[: falls[0]]):
            question = msg(
                "The times run past midnight, which a day on the market's clock does not. "
                "Name the sheet's time zone, or sort its rows from 00:00."
            )
            findings.ask(Part.CLOCK, question, run[falls[0]].at, clock_choices(profile), Rule.BAD_INTERVAL)
            return True
    return False


def _calendar_days(entries: list[TimedRow], edge: Edge, placing: Placing) -> dict[TimedRow, date]:
    """Each time's date. In Romanian time a delivery day ends with the next date's 00:00-01:00."""
    days = {entry: entry.label.day for entry in entries if entry.label.day}
    for run in _unstamped_days(entries):
        day = placing.day_of(run[0])
        opening = placing.request.profile.day(day).start.astimezone(run[0].label.zone(placing.zone))
        turn = opening.hour * 60 + opening.minute
        early = [_minute(entry) < turn + (edge == "end" and entry.label.until is None) for entry in run]
        late = [index for index, is_early in enumerate(early) if not is_early]
        if opening.date() < day:  # a clock that is behind: the day begins the evening before
            eve = early.index(True) if True in early else 0
            shifts = [-(index < eve) for index in range(len(run))]
        elif late and early[0]:  # small hours that open the rows are the date's own, before the market's day
            shifts = [index > late[-1] for index in range(len(run))]
        else:
            shifts = [is_early and bool(late or not run[0].day) for is_early in early]
        days |= {entry: day + shift * ONE_DAY for entry, shift in zip(run, shifts, strict=True)}
    return days


def _check_dropped_hour(days: dict[TimedRow, date], placing: Placing) -> None:
    for entry, day in days.items():
        if entry.has_figure:
            fault = msg(
                "The clocks go forward on {day}, so there is no “{text}”. "
                "Delete the row, and check the rest.",
                day=day,
                text=entry.text,
            )
            placing.refuse(fault, entry, day)
    if idle := [e.row for e, day in days.items() if not e.has_figure and placing.request.day in (None, day)]:
        rows = placing.findings.row_list(idle)
        placing.findings.note(msg("Rows of the hour that the clocks skip were left out: {rows}.", rows=rows))


def _told_apart(possible: dict[TimedRow, list[Span]], placing: Placing) -> Timeline:
    profile, wanted = placing.request.profile, placing.request.day
    doubled = {e: profile.date_of(spans[0].start) for e, spans in possible.items() if len(spans) > 1}
    timeline = settle_by_order(possible) if doubled else {e: spans[0] for e, spans in possible.items()}
    for entry, day in doubled.items():
        if entry not in timeline:
            fault = msg(
                "The clocks go back on {day}, so “{text}” comes twice, and the rows do not show which is "
                "meant. Give the hour twice, in order, or mark the first A and the second B.",
                day=day,
                text=entry.text,
            )
            placing.refuse(fault, entry, day)
    if settled := [e.row for e, day in doubled.items() if e in timeline and wanted in (None, day)]:
        rows = placing.findings.row_list(settled)
        placing.findings.note(
            msg("The doubled hour was told apart by the order of its rows: {rows}.", rows=rows)
        )
    return timeline


def _hourly_days(timeline: Timeline, edge: Edge, placing: Placing) -> Timeline:
    """A history may go by the hour up to some day, and by the quarter-hour from then on."""
    days: dict[date, Timeline] = defaultdict(dict)
    for entry, span in timeline.items():
        days[placing.request.profile.date_of(span.start)][entry] = span
    return {
        entry: Span(span.end - timedelta(hours=1) if edge == "end" else span.start, 60)
        for spans in days.values()
        if len(spans) >= _FEWEST_HOURS and not any(_minute(entry) % 60 for entry in spans)
        for entry, span in spans.items()
    }

"""Rows that carry clock times, ranges or time stamps."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from terminal.market.blocks import DAY_MINUTES
from terminal.market.calendar import ONE_DAY, clock_text, load_zone
from terminal.market.problems import Rule
from terminal.sheets.intervals.clock_names import named_zones
from terminal.sheets.intervals.instants import Span, minute_of_day, possible_spans, settle_by_order
from terminal.sheets.intervals.timed_rows import ROW_MINUTES, PlacedRows, Target, TimedRow
from terminal.sheets.options import Edge
from terminal.sheets.reading.cells import row_list
from terminal.text import msg

_OVERLAP = timedelta(hours=3)  # the most that a day on a neighbouring clock, or in UTC, shares with the next


def place_times(entries: list[TimedRow], target: Target) -> PlacedRows:
    target = replace(target, zone=_suffixed_zone(entries, target))
    points = [entry for entry in entries if entry.label.until is None]
    minutes = _row_minutes(points, target)
    edge = minutes and _edge(points, minutes, target)
    if not minutes or not edge or _runs_past_midnight(entries, edge, target):
        return PlacedRows(zone=target.zone)
    days = _calendar_days(entries, edge, target)
    possible = {e: possible_spans(e.label, days[e], target.zone, minutes, edge) for e in entries}
    inside = _of_the_day(possible, target)
    spans = settle_by_order(inside)
    intervals = {}
    for entry in inside:
        if entry not in spans:
            fault = msg(
                "The clocks go back on {day}, so “{text}” comes twice, and the rows do not show which is "
                "meant. Give the hour twice, in order, or mark the first A and the second B.",
                day=target.day.date,
                text=entry.text,
            )
            target.findings.refuse(Rule.BAD_INTERVAL, fault, entry.at)
        elif numbers := _intervals(entry, spans[entry], target):
            intervals[entry.row] = numbers
    _note_clocks(inside, spans, edge, target)
    return PlacedRows(intervals, target.zone, edge)


def _minute(entry: TimedRow) -> int:
    return entry.label.minute or 0


def _suffixed_zone(entries: list[TimedRow], target: Target) -> ZoneInfo:
    """A clock that is named in the cells themselves, as in `02:00 CEST`, outranks any other word."""
    named = {entry.label.clock: entry for entry in entries if entry.label.clock}
    zones = {zone: entry for clock, entry in named.items() for zone in named_zones(clock, target.profile)}
    if len(zones) > 1:
        fault = msg("The rows name different clocks. Put them all on one.")
        target.findings.refuse(Rule.BAD_INTERVAL, fault, list(zones.values())[-1].at)
    return load_zone(min(zones)) if zones else target.zone


def _row_minutes(points: list[TimedRow], target: Target) -> int | None:
    """How long a row lasts that gives only one time; None after a refusal."""
    times = sorted({_minute(entry) for entry in points})
    spacing = min((later - earlier for earlier, later in pairwise(times)), default=None)
    minutes = target.row_minutes or target.minutes
    finest = min(minutes, spacing or minutes)
    if points and finest in ROW_MINUTES and finest < target.minutes:
        target.refuse_finer_rows(next((e for e in points if _minute(e) % target.minutes), points[0]), finest)
        return None
    if target.row_minutes or spacing is None or spacing == minutes:
        return minutes
    if spacing in ROW_MINUTES and len(times) > 2 and not any(time % spacing for time in times):
        fault = msg(
            "The rows are {rows} minutes apart, and the offer's intervals last {minutes}. Make a "
            "{rows}-minute offer, write ranges like 10:00-11:00, or say how long a row lasts.",
            rows=spacing,
            minutes=minutes,
        )
        target.findings.refuse(Rule.RESOLUTION, fault, points[1].at)
        return None
    if minutes < 60 and not any(time % 60 for time in times):
        target.findings.note(
            msg("Each row is one interval of {minutes} minutes, not an hour.", minutes=minutes)
        )
    return minutes


def _edge(points: list[TimedRow], minutes: int, target: Target) -> Edge | None:
    """Times start their intervals, unless they run from 00:15 to midnight; None after a refusal."""
    if target.edge or not points:
        return target.edge or "start"
    first, last = _minute(points[0]), _minute(points[-1])
    opens = minute_of_day(target.day.start, points[0].label.zone(target.zone))
    closes = minute_of_day(target.day.end, points[-1].label.zone(target.zone))
    whole_days = ((minutes, 0), ((opens + minutes) % DAY_MINUTES, closes))
    if first != opens and (first, last % DAY_MINUTES) in whole_days:
        return "end"
    if last == DAY_MINUTES and first != 0:
        fault = msg(
            "“{text}” can end an interval, but the first row does not show that the times are ends. "
            "Say whether they start or end their intervals, or write ranges like 23:00-24:00.",
            text=points[-1].text,
        )
        target.findings.refuse(Rule.BAD_INTERVAL, fault, points[-1].at)
        return None
    return "start"


def _runs_past_midnight(entries: list[TimedRow], edge: Edge, target: Target) -> bool:
    """01:00 round to 00:45 is a market day on another clock: on the market's, every row would be shifted."""
    if minute_of_day(target.day.start, target.zone) or any(e.any_day or e.label.offset for e in entries):
        return False
    times = [_minute(entry) or (DAY_MINUTES if edge == "end" else 0) for entry in entries]
    falls = [i for i in range(1, len(times)) if times[i - 1] - times[i] > DAY_MINUTES - 120]
    if len(falls) != 1 or max(times[falls[0] :]) >= min(times[: falls[0]]):
        return False
    fault = msg(
        "The times run past midnight, which a day on the market's clock does not. "
        "Name the sheet's time zone, or sort its rows from 00:00."
    )
    target.findings.refuse(Rule.BAD_INTERVAL, fault, entries[falls[0]].at)
    return True


def _calendar_days(entries: list[TimedRow], edge: Edge, target: Target) -> dict[TimedRow, date]:
    """Each time's date. In Romanian time a delivery day ends with the next date's 00:00-01:00."""
    days = {entry: entry.label.day for entry in entries if entry.label.day}
    unstamped: dict[date | None, list[TimedRow]] = defaultdict(list)
    for entry in entries:
        if entry not in days:
            unstamped[entry.day].append(entry)
    opening = target.day.start.astimezone(target.zone)
    turn = minute_of_day(opening, target.zone)
    for day, run in unstamped.items():
        early = [_minute(entry) < turn + (edge == "end" and entry.label.until is None) for entry in run]
        late = [index for index, is_early in enumerate(early) if not is_early]
        if opening.date() < target.day.date:  # a clock that is behind: the day begins the evening before
            eve = early.index(True) if True in early else 0
            shifts = [-(index < eve) for index in range(len(run))]
        elif late and early[0]:  # small hours that open the rows are the date's own, before the market's day
            shifts = [index > late[-1] for index in range(len(run))]
        else:
            shifts = [is_early and bool(late or not day) for is_early in early]
        for entry, shift in zip(run, shifts, strict=True):
            days[entry] = (day or target.day.date) + shift * ONE_DAY
    return days


def _of_the_day(possible: dict[TimedRow, list[Span]], target: Target) -> dict[TimedRow, list[Span]]:
    start, end = target.day.start, target.day.end
    inside = {e: spans for e, spans in possible.items() if spans and start <= spans[0].start < end}
    outside = {e: spans[0] for e, spans in possible.items() if spans and e not in inside}
    dropped = [entry for entry, spans in possible.items() if not spans]
    _check_dropped_hour([entry for entry in dropped if entry.any_day in (None, target.day.date)], target)
    elsewhere = [entry for entry in dropped if entry.any_day not in (None, target.day.date)]
    if not outside and not elsewhere:
        return inside
    own = [spans[0] for spans in inside.values()]
    dated = {entry: span for entry, span in outside.items() if entry.any_day}
    # The last hours of the day before, or the first of the next, may reach into this one.
    if dated and (not own or (len(dated) > len(own) and _only_an_edge(own, target))):
        target.refuse_other_days(next(iter(dated)), (entry.any_day for entry in dated if entry.any_day))
        return {}
    _refuse_strays(outside, own, target)
    target.leave_out([*outside, *elsewhere])
    covered = sum(span.minutes for span in {span for spans in inside.values() for span in spans})
    if 0 < (covered := covered // target.minutes) < (count := target.day.count(target.minutes)):
        note = msg(
            "The other rows cover {covered} of the day's {count} intervals.", covered=covered, count=count
        )
        target.findings.note(note)
    return inside


def _only_an_edge(spans: list[Span], target: Target) -> bool:
    return max(spans).end <= target.day.start + _OVERLAP or min(spans).start >= target.day.end - _OVERLAP


def _check_dropped_hour(entries: list[TimedRow], target: Target) -> None:
    refused = [entry for entry in entries if entry.has_bid]
    for entry in refused:
        fault = msg(
            "The clocks go forward on {day}, so there is no “{text}”. Delete the row, and check the rest.",
            day=target.day.date,
            text=entry.text,
        )
        target.findings.refuse(Rule.BAD_INTERVAL, fault, entry.at)
    if entries and not refused:
        rows = row_list(entry.row for entry in entries)
        target.findings.note(msg("Rows of the hour that the clocks skip were left out: {rows}.", rows=rows))


def _refuse_strays(outside: dict[TimedRow, Span], own: list[Span], target: Target) -> None:
    """Bids outside the day are left out only where they are plainly another day's."""
    clock = target.day.zone
    taken = {minute_of_day(span.start, clock) for span in own}
    edges = {moment for span in own for moment in (span.start, span.end)}
    by_day: dict[date, dict[TimedRow, Span]] = defaultdict(dict)
    for entry, span in outside.items():
        by_day[span.start.astimezone(clock).date()][entry] = span
    for day, spans in by_day.items():
        repeats_the_day = any(minute_of_day(span.start, clock) in taken for span in spans.values())
        adjoins = any(span.start in edges or span.end in edges for span in spans.values())
        for entry in (entry for entry in spans if entry.has_bid):
            if entry.any_day:
                if not repeats_the_day and not adjoins:
                    target.refuse_stray(entry, day)
            elif not repeats_the_day or _minute(entry) >= DAY_MINUTES:
                fault = msg(
                    "“{text}” lies outside the delivery day, which runs from {start} to {end} in {zone} "
                    "time. Clear the row, or put it in its place in that order.",
                    text=entry.text,
                    start=clock_text(minute_of_day(target.day.start, target.zone)),
                    end=clock_text(minute_of_day(target.day.end, target.zone) or DAY_MINUTES),
                    zone=_clock_name(target),
                )
                target.findings.refuse(Rule.BAD_INTERVAL, fault, entry.at)


def _intervals(entry: TimedRow, span: Span, target: Target) -> range | None:
    before, past = divmod(span.start - target.day.start, timedelta(minutes=target.minutes))
    if span.minutes not in ROW_MINUTES:
        fault = msg("“{text}” does not last 15, 30 or 60 minutes. Give each interval a row.", text=entry.text)
    elif span.minutes < target.minutes:
        target.refuse_finer_rows(entry, span.minutes)
        return None
    elif past or span.end > target.day.end:
        fault = msg(
            "“{text}” is not on one of the day's {minutes}-minute intervals. Correct the time.",
            text=entry.text,
            minutes=target.minutes,
        )
    else:
        return range(before + 1, before + 1 + span.minutes // target.minutes)
    target.findings.refuse(Rule.BAD_INTERVAL, fault, entry.at)
    return None


def _clock_name(target: Target) -> str:
    return target.profile.clock_name if target.zone.key == target.profile.timezone else target.zone.key


def _note_clocks(
    inside: dict[TimedRow, list[Span]], spans: dict[TimedRow, Span], edge: Edge, target: Target
) -> None:
    note, clock = target.findings.note, target.profile.clock_name
    offsets = {entry: entry.label.offset for entry in spans}
    if any(
        o not in (None, spans[e].start.astimezone(target.day.zone).utcoffset()) for e, o in offsets.items()
    ):
        note(msg("Time stamps were moved from their own offsets to the market's {clock}.", clock=clock))
    if None in offsets.values() and minute_of_day(target.day.start, target.zone):
        note(msg("Times were moved from {zone} to the market's {clock}.", zone=target.zone, clock=clock))
    if edge == "end" and any(entry.label.until is None for entry in spans):
        note(msg("Each time was read as the end of its interval."))
    if rows := row_list(entry.row for entry in spans if len(inside[entry]) > 1):
        note(msg("The doubled hour was told apart by the order of its rows: {rows}.", rows=rows))

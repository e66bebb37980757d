"""Rows that carry interval numbers, or the hours of the clock."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta

from terminal.market.calendar import DeliveryDay
from terminal.market.problems import Rule
from terminal.sheets.intervals.clock_times import place_times
from terminal.sheets.intervals.edges import stated_edges
from terminal.sheets.intervals.labels import Label
from terminal.sheets.intervals.row_lengths import HOUR_WORD, MOST_HOURS, is_some_whole_day, minutes_of_numbers
from terminal.sheets.intervals.timed_rows import RESOLUTIONS, Placing, Span, TimedRow, Timeline
from terminal.sheets.mapping import Basis, Part
from terminal.text import msg

_Numbers = dict[TimedRow, int]

_FROM_ZERO = re.compile(
    r"(?<![0-9:.])0{1,2} ?(?:-|–|\.\.+|to|la) ?23(?![0-9:])|(?:from|de la) (?:0|zero)(?![0-9:.,])"
)


def place_numbers(entries: list[TimedRow], placing: Placing) -> Timeline:
    """Numbers count the intervals of a calendar day on the column's clock."""
    if (first := _first_number(entries, placing)) is None:
        return {}
    days: dict[tuple[date, int | None], _Numbers] = defaultdict(dict)
    for entry in entries:
        days[placing.day_of(entry), entry.minutes][entry] = (entry.label.number or 0) + 1 - first
    timeline: Timeline = {}
    hours = []
    are_hours = first == 0 and _are_hours(entries, placing)
    for (day, _), numbers in days.items():
        calendar_day = DeliveryDay(day, placing.zone)
        if _are_on_the_clock(numbers, calendar_day, are_hours, placing):
            hours += [
                replace(entry, label=Label(minute=number * 60 - 60, until=number * 60, fold=entry.label.fold))
                for entry, number in numbers.items()
            ]
        else:
            timeline |= _place_day(numbers, calendar_day, placing)
    timeline |= place_times(hours, placing) if hours else {}
    return dict(sorted(timeline.items(), key=lambda item: item[0].row))


def _are_on_the_clock(numbers: _Numbers, day: DeliveryDay, are_from_zero: bool, placing: Placing) -> bool:
    """Where the clocks change, numbers either count the hours that pass, or skip or repeat one with them."""
    count = day.count(60)
    if are_from_zero:
        return count == 24 or set(numbers.values()) != set(range(1, count + 1))
    if count == 24 or placing.presumed_minutes not in (None, 60):
        return False
    filled = [number for entry, number in numbers.items() if entry.has_figure]
    if count == 25 and any(entry.label.fold is not None for entry in numbers):
        return max(numbers.values()) <= 24
    is_whole = len(filled) == count and max(filled) == 24 and min(filled) == 1
    return is_whole and not placing.request.kind.is_planned


def _are_hours(entries: list[TimedRow], placing: Placing) -> bool:
    told = placing.findings.options.row_minutes or entries[0].minutes
    is_headed = HOUR_WORD.search(placing.column.heading.words) or placing.presumed_minutes == 60
    return (
        told in (None, 60)
        and bool(told or is_headed)
        and all(0 <= (e.label.number or 0) < MOST_HOURS for e in entries)
    )


def _first_number(entries: list[TimedRow], placing: Placing) -> int | None:
    """None while the question is open."""
    findings, heading = placing.findings, placing.column.heading
    if findings.given(Part.FIRST_NUMBER):
        return findings.options.first_number
    numbers = {entry.label.number or 0 for entry in entries}
    is_hours = bool(HOUR_WORD.search(heading.words)) and max(numbers) < MOST_HOURS
    starts = is_hours and (findings.options.times_mark or "".join(stated_edges(placing))) == "start"
    if starts and findings.options.times_mark:
        findings.given(Part.EDGE)
    said = " | ".join([heading.words, *(remark.words for remark in placing.body.remarks)])
    starts |= is_hours and bool(_FROM_ZERO.search(said))
    if 0 not in numbers and not starts:
        return findings.prove(Part.FIRST_NUMBER, 1, Basis.SHEET if 24 in numbers else Basis.FORMAT)
    is_whole = any(is_some_whole_day({number + 1 for number in numbers}, m) for m in RESOLUTIONS)
    if (is_hours or is_whole) and min(numbers) >= 0 and (0 in numbers or 24 not in numbers):
        return findings.prove(Part.FIRST_NUMBER, 0)
    entry = min(entries, key=lambda entry: abs(entry.label.number or 0))
    question = msg(
        "Intervals are numbered from 1, but these may count from 0. Say which, or renumber the rows."
    )
    findings.ask(Part.FIRST_NUMBER, question, entry.at, rule=Rule.BAD_INTERVAL)
    return None


def _place_day(numbers: _Numbers, day: DeliveryDay, placing: Placing) -> Timeline:
    request, start = placing.request, day.start
    wanted = request.profile.day(request.day or day.date)
    if not (start < wanted.end and wanted.start < day.end):
        # Another day's rows are placed only to tell them from strays, so nothing is asked about them.
        entry = next(iter(numbers))
        rough = placing.findings.options.row_minutes or entry.minutes or request.minutes or 15
        last = day.count(rough)
        return {
            e: Span(start + timedelta(minutes=(min(max(n, 1), last) - 1) * rough), rough)
            for e, n in numbers.items()
        }
    minutes = minutes_of_numbers(numbers, day, placing)
    if minutes is None or _fills_another_day(numbers, day, minutes, placing):
        return {}
    timeline, count, length = {}, day.count(minutes), timedelta(minutes=minutes)
    for entry, number in numbers.items():
        if 1 <= number <= count and entry.label.fold is None:
            timeline[entry] = Span(start + (number - 1) * length, minutes)
        elif entry.has_figure or request.kind.is_planned:
            fault = msg(
                "{day} has intervals 1 to {count} at {minutes} minutes, and no interval {number}. "
                "Renumber the rows from 1, or remove this one.",
                day=day.date,
                count=count,
                minutes=minutes,
                number=entry.label.number if entry.label.fold is None else entry.text,
            )
            placing.refuse(fault, entry, wanted.date)
    return timeline


def _fills_another_day(numbers: _Numbers, day: DeliveryDay, minutes: int, placing: Placing) -> bool:
    """Refuses 1 to 96 on a day of 100, which would shift every hour after the clock change."""
    counted = {
        n
        for entry, n in numbers.items()
        if entry.has_figure or placing.request.kind.is_planned or n <= day.count(minutes)
    }
    if len(counted) == day.count(minutes) or not is_some_whole_day(counted, minutes):
        return False
    fault = msg(
        "The rows are numbered 1 to {length}, but {day} has {count} intervals: the sheet was made for "
        "a day of another length. Give it a row for each interval of this day.",
        length=len(counted),
        day=day.date,
        count=day.count(minutes),
    )
    placing.refuse(fault, max(numbers, key=numbers.__getitem__), placing.request.day or day.date)
    return True

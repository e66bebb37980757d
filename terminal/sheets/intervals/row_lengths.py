"""How long a row lasts, where it gives only one time or a number."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from terminal.market.blocks import DAY_MINUTES
from terminal.market.calendar import DeliveryDay
from terminal.market.problems import Rule
from terminal.sheets.intervals.labels import Label
from terminal.sheets.intervals.timed_rows import RESOLUTIONS, Placing, TimedRow
from terminal.sheets.mapping import Basis, Part
from terminal.sheets.reading.cells import folded
from terminal.text import Message, msg

MOST_HOURS = 25
HOUR_WORD = re.compile(r"(?<![a-z])(?:or[ae]|orele|orar\w*|hours?|hourly|hr|h[be]?|60 ?min\w*)(?![a-z])")

_DAYLIGHT_HOURS = 8  # so many low numbers, running past noon, look like a solar day
_NOON = 12
_TIME_WORD = re.compile(r"(?<![a-z])(?:time|timp)(?![a-z])")
_HOURLY = re.compile(
    r"(?<!fus )(?<!fusul )(?<!zona )\b(?:orar[ae]?|hourly|pe ore|60 ?min\w*|pt60m|pt1h|1 ?h)\b"
)
_FINER = {
    15: re.compile(r"sfert|quarter|(?<![a-z])(?:qh|pt15m)|\b15\W?min"),
    30: re.compile(r"jumatat|half|pt30m|\b30\W?min"),
}


def told_minutes(entries: list[TimedRow], placing: Placing) -> int | None:
    """The user's answer, or else what a column of lengths or a second column of times proves."""
    findings = placing.findings
    stated = entries[0].minutes or placing.column.minutes
    if findings.given(Part.ROW_MINUTES):
        check_told_minutes(stated, entries[0], placing)
        return findings.options.row_minutes
    return findings.prove(Part.ROW_MINUTES, stated) if stated else None


def check_told_minutes(stated: int | None, entry: TimedRow, placing: Placing) -> None:
    told = placing.findings.options.row_minutes
    if told and stated and told != stated:
        fault = msg(
            "You said that a row lasts {told} minutes, but the sheet says {stated}.", told=told, stated=stated
        )
        placing.findings.warn(Rule.RESOLUTION, fault, entry.at)


def minutes_of_times(points: list[TimedRow], placing: Placing) -> int | None:
    """None while the question is open."""
    if told := told_minutes(points, placing):
        return told
    findings, presumed = placing.findings, placing.presumed_minutes
    times = sorted({_on_the_hours_grid(entry.label) for entry in points})
    steps = Counter(later - earlier for earlier, later in pairwise(times))
    step = min(steps, default=0)
    # One mistyped time must not make every row shorter.
    is_regular = bool(step) and not 60 % step and not any(time % step for time in times)
    is_regular = is_regular and (
        2 * steps[step] > steps.total() or (presumed is None and step in RESOLUTIONS)
    )
    if is_regular and (presumed is None or step <= presumed):
        return findings.prove(Part.ROW_MINUTES, step)
    on_the_hour = not any(time % 60 for time in times)
    if presumed is None:
        if placing.request.kind.is_price or len(times) > 2:
            return findings.prove(Part.ROW_MINUTES, 60 if on_the_hour else 15)
        _ask(
            msg("The rows do not show their length. Say how long a row lasts."),
            RESOLUTIONS,
            points[0],
            placing,
        )
        return None
    longer = 60 if on_the_hour else step if step in RESOLUTIONS and not any(t % step for t in times) else 0
    if longer > presumed and len(times) > 2:
        question = msg(
            "The rows are {rows} minutes apart, and the offer's intervals last {minutes}. Make a "
            "{rows}-minute offer, write ranges like 10:00-11:00, or say how long a row lasts.",
            rows=longer,
            minutes=presumed,
        )
        _ask(question, (longer, presumed), points[1], placing)
        return None
    if on_the_hour and presumed < 60 and len(times) == 2:
        _warn_of_hours(presumed, placing)
    return findings.prove(Part.ROW_MINUTES, presumed, Basis.FORMAT)


def _on_the_hours_grid(label: Label) -> int:
    """An offset of a half hour moves the grid with it."""
    odd_minutes = label.offset.seconds // 60 % 60 if label.offset else 0
    return ((label.minute or 0) - odd_minutes) % DAY_MINUTES


def minutes_of_numbers(numbers: dict[TimedRow, int], day: DeliveryDay, placing: Placing) -> int | None:
    """For the rows of one day, numbered from 1. None while the question is open."""
    if told := told_minutes(list(numbers), placing):
        return told
    findings, presumed = placing.findings, placing.presumed_minutes
    last = max(numbers, key=numbers.__getitem__)
    counted = set(numbers.values())
    whole = next((m for m in RESOLUTIONS if counted == set(range(1, day.count(m) + 1))), None)
    if placing.request.kind.is_price:
        nearest = min(RESOLUTIONS, key=lambda minutes: abs(day.count(minutes) - numbers[last]))
        return findings.prove(Part.ROW_MINUTES, nearest)
    if whole and (presumed is None or whole <= presumed):
        return findings.prove(Part.ROW_MINUTES, whole)
    fitting = [minutes for minutes in RESOLUTIONS if numbers[last] <= day.count(minutes) + 60 // minutes]
    is_beyond = presumed is None or 2 * sum(n > day.count(presumed) for n in counted) > len(counted) > 1
    if is_beyond and fitting == [15]:
        return findings.prove(Part.ROW_MINUTES, 15)
    if presumed is None or (is_beyond and fitting and presumed not in fitting):
        _ask(
            msg("The rows do not show their length. Say how long a row lasts."),
            fitting or RESOLUTIONS,
            last,
            placing,
        )
    elif longer := _length_of_a_day(counted, presumed):
        question = msg(
            "The rows are numbered 1 to {length}, like a day of {rows}-minute intervals, but {day} has "
            "{count} of {minutes} minutes. Make a {rows}-minute offer, or say how long a row lasts.",
            length=len(counted),
            rows=longer,
            day=day.date,
            count=day.count(presumed),
            minutes=presumed,
        )
        _ask(question, (longer, presumed), last, placing, Rule.BAD_INTERVAL)
    elif _could_be_hours(counted, presumed, placing):
        question = msg(
            "The rows could be hours or {minutes}-minute intervals. Say how long a row lasts.",
            minutes=presumed,
        )
        _ask(question, (60, presumed), next(iter(numbers)), placing)
    else:
        return findings.prove(Part.ROW_MINUTES, presumed, Basis.FORMAT)
    return None


def is_some_whole_day(numbers: set[int], minutes: int) -> bool:
    """Whether they run from 1 to the end of a day of 23, 24 or 25 hours."""
    return len(numbers) * minutes in (23 * 60, 24 * 60, 25 * 60) and numbers == set(
        range(1, len(numbers) + 1)
    )


def _length_of_a_day(numbers: set[int], other_than: int) -> int | None:
    return next((m for m in RESOLUTIONS if m != other_than and is_some_whole_day(numbers, m)), None)


def _could_be_hours(numbers: set[int], minutes: int, placing: Placing) -> bool:
    """Whether to ask. With only weak signs of hours, the rows stay the offer's intervals, with a warning."""
    body, heading, finer = placing.body, placing.column.heading, _FINER.get(minutes)
    if finer is None or finer.search(heading.words) or max(numbers) > MOST_HOURS:
        return False
    if any(HOUR_WORD.search(folded(cell)) for cell in set(body.column(heading))):
        return True
    around = " | ".join([*(r.words for r in body.remarks), *(h.words for h in body.columns.quantities)])
    many = len(numbers) >= _DAYLIGHT_HOURS
    if HOUR_WORD.search(heading.words) or _TIME_WORD.search(heading.words):
        if many or _HOURLY.search(f"{heading.words} | {around}"):
            return True
    elif finer.search(around):
        return False
    elif _HOURLY.search(around):
        return True
    elif not (many and max(numbers) > _NOON):
        return False
    _warn_of_hours(minutes, placing)
    return False


def _warn_of_hours(minutes: int, placing: Placing) -> None:
    text = msg(
        "The rows were read as {minutes}-minute intervals. For hours, say that a row lasts 60.",
        minutes=minutes,
    )
    placing.findings.warn(Rule.RESOLUTION, text)


def _ask(
    question: Message, likely: Iterable[int], entry: TimedRow, placing: Placing, rule: Rule = Rule.RESOLUTION
) -> None:
    placing.findings.ask(Part.ROW_MINUTES, question, entry.at, Part.ROW_MINUTES.among(*likely), rule)

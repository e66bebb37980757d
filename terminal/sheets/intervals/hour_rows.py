"""Rows that are as likely to be hours as to be the intervals of a finer offer."""

import re
from enum import Enum, auto

from terminal.sheets.intervals.labels import Label
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.headings import ColumnKind, Heading
from terminal.sheets.reading.cells import folded

_MOST_HOURS = 25
_DAYLIGHT_HOURS = 8  # so many low numbers, running past noon, look like a solar day
_NOON = 12
_HOUR = re.compile(r"(?<![a-z])(?:or[ae]|orele|orar\w*|hours?|hourly|hr|he?|time|timp|60 ?min\w*)(?![a-z])")
_HOURLY = re.compile(
    r"(?<!fus )(?<!fusul )(?<!zona )\b(?:orar[ae]?|hourly|pe ore|60 ?min\w*|pt60m|pt1h|1 ?h)\b"
)
_LENGTH = re.compile(r"durat|re[sz]olu|granular")
_AN_HOUR = re.compile(r"60(?: ?min\w*)?|pt60m|pt1h|1 ?h|0?1:00|orar[a]?|hourly")
_FINER = {
    15: re.compile(r"sfert|quarter|(?<![a-z])(?:qh|pt15m)|\b15\W?min"),
    30: re.compile(r"jumatat|half|pt30m|\b30\W?min"),
}


def _states_hours(body: Body) -> bool:
    lengths = [
        h for h in body.header.headings if _LENGTH.match(h.words) and h.role is not ColumnKind.INTERVAL
    ]
    return any(_AN_HOUR.fullmatch(r.words) for heading in lengths for r in body.values(heading))


class Doubt(Enum):
    NONE = auto()
    SLIGHT = auto()  # the format says that they are intervals, and too little speaks against it
    REAL = auto()


def doubt_about_hours(body: Body, heading: Heading, labels: list[Label | None], minutes: int) -> Doubt:
    known = [label for label in labels if label]
    numbers = {label.number for label in known if label.number is not None}
    finer = _FINER.get(minutes)
    if finer is None or finer.search(heading.words) or any(label.until is not None for label in known):
        return Doubt.NONE
    if _states_hours(body):
        return Doubt.REAL
    if not numbers:
        times = {label.minute or 0 for label in known}
        on_the_hour = len(times) > 1 and not any(time % 60 for time in times)
        return (Doubt.REAL if len(times) > 2 else Doubt.SLIGHT) if on_the_hour else Doubt.NONE
    return Doubt.NONE if max(numbers) > _MOST_HOURS else _about_numbers(body, heading, numbers, finer)


def _about_numbers(body: Body, heading: Heading, numbers: set[int], finer: re.Pattern[str]) -> Doubt:
    around = " | ".join([*(r.words for r in body.remarks), *(bid.quantity.words for bid in body.columns)])
    many = len(numbers) >= _DAYLIGHT_HOURS
    if any(_HOUR.search(folded(cell)) for cell in set(body.column(heading))):
        return Doubt.REAL
    if _HOUR.search(heading.words):
        return Doubt.REAL if many or _HOURLY.search(f"{heading.words} | {around}") else Doubt.SLIGHT
    if finer.search(around):
        return Doubt.NONE
    if _HOURLY.search(around):
        return Doubt.REAL
    return Doubt.SLIGHT if many and max(numbers) > _NOON else Doubt.NONE

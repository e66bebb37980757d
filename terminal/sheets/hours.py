"""Rows that are as likely to be hours as to be the intervals of a finer offer."""

import re

from terminal.sheets.body import Body
from terminal.sheets.cells import folded
from terminal.sheets.headings import Heading, Role
from terminal.sheets.labels import Label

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
    lengths = [h for h in body.header.headings if _LENGTH.match(h.words) and h.role is not Role.INTERVAL]
    return any(_AN_HOUR.fullmatch(r.words) for heading in lengths for r in body.values(heading))


def could_be_hours(body: Body, heading: Heading, labels: list[Label | None], minutes: int) -> bool:
    known = [label for label in labels if label]
    numbers = {label.number for label in known if label.number is not None}
    finer = _FINER.get(minutes)
    if finer is None or finer.search(heading.words):
        return False
    if _states_hours(body):
        return all(label.until is None for label in known)
    if not numbers:
        times = {label.minute or 0 for label in known}
        return len(times) > 1 and not any(t % 60 for t in times) and all(x.until is None for x in known)
    if max(numbers) > _MOST_HOURS:
        return False
    around = " | ".join([*(r.words for r in body.remarks), *(bid.quantity.words for bid in body.columns)])
    if any(_HOUR.search(words) for words in (heading.words, *map(folded, set(body.column(heading))))):
        return True
    if finer.search(around):
        return False
    return bool(_HOURLY.search(around)) or (len(numbers) >= _DAYLIGHT_HOURS and max(numbers) > _NOON)

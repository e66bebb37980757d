"""What an interval's cell says: a number, a date, a clock time, a range or a time stamp."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from terminal.market.blocks import DAY_MINUTES
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.sheets.intervals.dates import DATE, day_before_month, day_of, possible_orders, serial_day
from terminal.sheets.options import DateOrder
from terminal.sheets.reading.cells import Cell, cell_text, folded

_CLOCK = (
    r"(?P<hour>[0-9]{1,2})(?:[:h](?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9])(?:[.,][0-9]+)?)?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
)
_OFFSET = (
    r" ?\(?(?:(?:utc|gmt)? ?(?P<sign>[+-])(?P<hours>0?[0-9]|1[0-4])(?::?(?P<minutes>[0-5][0-9]))?"
    r"|(?P<universal>z|utc|gmt))\)?"
)
_SUFFIX = r" ?[(\[]?(?P<suffix>a|b|\*|bis|dst|std|[ce]es?t(?:/[ce]est)?|europe/[a-z]+)[)\]]?"
_ZONE_NAME = r" ?(?:\([a-z ]+ time\)|\[[a-z/_]+\])"  # programs add it after an offset
_TIME = re.compile(rf"{_CLOCK}(?:{_OFFSET}(?:{_ZONE_NAME})?)?(?:{_SUFFIX}| ?h| lt)?")
_JOINT = re.compile(r" ?(?:-|/|to|\.\.|~) ?")
_BEFORE_TIME = re.compile(r"^(?:t|[-_,:/.| ]*(?:ora|at|h)? ?)")
_WESTERN_OFFSET = re.compile(r"[0-9](?:t[0-9]{2}:[0-9]{2}(?::00)?| [0-9]{2}:[0-9]{2}:00)-[0-9]{2}:[0-9]{2}$")
_HOUR_RANGE = re.compile(r"([0-9]{1,2}) ?- ?([0-9]{1,2})(?: ?h)?")
_NUMBER = re.compile(r"(?:(?:interval|int|id|ora|hour|qh|he|[hiq])[._]? ?)?([+-]?[0-9]{1,6})(?:[.,]0*)?")
_DOUBLED_NUMBER = re.compile(r"h?([2-4]) ?(a|b|\*|bis)")
_DOTTED = re.compile(r"(?<![0-9.])([01]?[0-9]|2[0-4])\.(00|15|30|45)(?![0-9.])")
_DOTTED_HOUR = re.compile(r"[0-9]{1,2}[.,]00")
_AFTER_DATE = re.compile(r"^([0-9]{2}|[0-9](?=\.))[-._]?([0-5][0-9])(?:[-._]?([0-5][0-9]))?(?![0-9:.])")
_ODS_DURATION = re.compile(r"^pt([0-9]{2})h([0-9]{2})m00s$")  # how calamine gives 24:00
_COMPACT_DAY = re.compile(r"^(20[0-9]{2})([01][0-9])([0-3][0-9])[t :_]?(?=(?:[0-9]{2}){0,3}(?![0-9]))")
_SERIAL = re.compile(r"([3-7][0-9]{4}|0)(?:[.,]([0-9]+))?")
_UNIX = re.compile(r"(1[0-9]{9})(?:000)?")
_WEEKDAY = re.compile(
    r"^(?:lun|mar(?!tie|ch|\.? [0-9]{1,2},? 2)|mie|joi|vin|s[ai]m|dum|mon|tue|wed|thu|fri|sat|sun)"
    r"[a-z]*\.?,? (?=[0-9]{1,4}[-./ ]\w|[a-z]{3})"
)
_YEAR_LAST = re.compile(r"^([a-z]{3}) ([0-9]{1,2}) ([0-9:]{5,8}(?: [a-z]{3,4})?) ([0-9]{4})$")
_DASHES = str.maketrans("–—−÷", "----")
_PASSES = {"a": 0, "dst": 0, "cest": 0, "eest": 0, "b": 1, "std": 1, "*": 1, "bis": 1}
_LONGEST = 80
_SERIAL_SLACK = Decimal("0.1")  # minutes; a serial number is often written with only four decimals


class Label(NamedTuple):
    """Either a `number`, or a `minute` of the day with whatever else the cell adds, or a bare `day`."""

    number: int | None = None
    minute: int | None = None  # 1440 for 24:00
    until: int | None = None  # the minute at which a range ends
    day: date | None = None
    offset: timedelta | None = None
    clock: str | None = None  # CET, EEST and the like
    fold: int | None = None  # 0 and 1 for the two passes through a doubled hour
    second: int = 0

    def zone(self, of_sheet: tzinfo) -> tzinfo:
        return of_sheet if self.offset is None else timezone(self.offset)


def read_labels(cells: Sequence[Cell], order: DateOrder | None = None) -> list[Label | None]:
    """A column's labels; None for a cell that is none. The whole column settles how they are written."""
    texts = {cell: _text(cell) for cell in set(cells) if not isinstance(cell, datetime)}
    distinct = set(texts.values())
    order = order or next(iter(possible_orders(distinct)))
    # Among hours alone, 8.00 could be 08:00 or interval 8, which is an hour earlier.
    numbered = any((m := _NUMBER.fullmatch(text)) and int(m[1]) > 24 for text in distinct)
    dotted = any((m := _DOTTED.search(text)) and (m[2] != "00" or m[1][0] == "0") for text in distinct)
    fractions = _are_day_fractions(distinct)
    known: dict[str, Label | None] = {}
    for text in distinct:
        if fractions and _SERIAL.fullmatch(text):
            known[text] = _serial(text)
        elif dotted and not numbered:
            known[text] = _label(_DOTTED.sub(r"\1:\2", text), order)
        elif numbered or not _DOTTED_HOUR.fullmatch(text):
            known[text] = _label(text, order)
    return [_of_moment(cell) if isinstance(cell, datetime) else known.get(texts[cell]) for cell in cells]


def read_days(cells: Sequence[Cell], order: DateOrder | None = None) -> list[date | None]:
    """A column of dates; a spreadsheet may write each with a midnight."""
    return [label.day if label and not label.minute else None for label in read_labels(cells, order)]


def written_day(cell: Cell, order: DateOrder) -> date | None:
    """The date with which a cell opens. It is quick, since it does not read the time."""
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    if isinstance(cell, str) and (dated := DATE.match(cell)):
        return day_of(dated[0], order)
    return label.day if cell is not None and (label := _label(_text(cell), order)) else None


def wall_time(day: date, minute: int) -> datetime:
    return datetime.combine(day, time()) + timedelta(minutes=minute)


def joined(start: Label, end: Label) -> Label | None:
    """The range between two times. What follows its end, as in `02:00-02:15 B`, holds for all of it."""
    if start.minute is None or (end.minute is None and end.day is None):
        return None
    if start.day and end.day and not timedelta() <= end.day - start.day <= timedelta(days=1):
        return None
    until = end.minute or 0
    if start.offset is not None and end.offset is not None:  # the clocks may change between them
        until += (start.offset - end.offset) // timedelta(minutes=1)
    fold = start.fold if start.fold is not None or start.clock or end.clock else end.fold
    return start._replace(
        until=until + 1 if until % 15 == 14 else until,  # 00:00-00:14
        offset=end.offset if start.offset is None else start.offset,
        clock=start.clock or end.clock,
        fold=fold,
    )


def _text(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        if cell == int(cell):
            return str(int(cell))
        return f"{cell:.10f}" if 0 < cell < 1 or cell > 10_000 else ""
    if isinstance(cell, date | time | timedelta):
        return cell_text(cell)
    text = folded(cell).translate(_DASHES).strip("'=\"")
    if not text[:1].isdigit():
        text = day_before_month(_WEEKDAY.sub("", _ODS_DURATION.sub(r"\1:\2", text)))
        text = _YEAR_LAST.sub(r"\2 \1 \4 \3", text)
    return text if len(text) <= _LONGEST else ""


def _of_moment(moment: datetime) -> Label | None:
    if not FIRST_DAY <= (day := moment.date()) <= LAST_DAY:
        return None
    return _timed(moment.hour * 60 + moment.minute, moment.second)._replace(day=day)


def _timed(minute: int, second: int) -> Label:
    return Label(minute=minute + 1) if second == 59 else Label(minute=minute, second=second)


def _are_day_fractions(texts: set[str]) -> bool:
    """Times that lost their format: 0.4166667 is 10:00."""
    fractions = [text for text in texts if text.startswith(("0.", "0,")) and _SERIAL.fullmatch(text)]
    labels = [_serial(text) for text in fractions]
    return (
        2 * len(fractions) >= len(texts)
        and any(len(text.rstrip("0")) > 5 for text in fractions)
        and all(label and not (label.minute or 0) % 5 for label in labels)
    )


def _serial(text: str) -> Label | None:
    whole, _, fraction = text.replace(",", ".").partition(".")
    day, minutes = serial_day(int(whole)), Decimal(f"0.{fraction}0") * DAY_MINUTES
    if (int(whole) and not day) or abs(minutes - round(minutes)) > _SERIAL_SLACK:
        return None
    return Label(minute=round(minutes) if minutes or not day else None, day=day)


def _label(text: str, order: DateOrder) -> Label | None:
    if _SERIAL.fullmatch(text) and text[0] != "0":
        return _serial(text)
    if number := _NUMBER.fullmatch(text):
        return Label(number=int(number[1]))
    if doubled := _DOUBLED_NUMBER.fullmatch(text):
        return Label(number=int(doubled[1]), fold=_PASSES[doubled[2]])
    if unix := _UNIX.fullmatch(text):
        label = _of_moment(datetime.fromtimestamp(int(unix[1]), UTC))
        return label and label._replace(offset=timedelta())
    if (hours := _HOUR_RANGE.fullmatch(text)) and (int(hours[1]) + 1) % 24 == int(hours[2]) % 24:
        return Label(minute=int(hours[1]) * 60, until=int(hours[2]) * 60) if int(hours[1]) < 24 else None
    text = _COMPACT_DAY.sub(r"\1-\2-\3 ", text).strip()
    # No market here is west of Greenwich, so the dash in 00:00-01:00 makes a range, not an offset.
    if ":" in text and not _WESTERN_OFFSET.search(text):
        for joint in _JOINT.finditer(text, text.index(":")):
            end = _point(text[joint.end() :], order)
            if end and end.minute is not None and (start := _point(text[: joint.start()], order)):
                return joined(start, end)
    return _point(text, order)


def _point(text: str, order: DateOrder) -> Label | None:
    if not (dated := DATE.search(text)):
        return _time(text, False)
    before, after = text[: dated.start()].rstrip(", "), text[dated.end() :]
    if (before and after) or not (day := day_of(dated[0], order)):
        return None
    if not (before or after):
        return Label(day=day)
    label = _time(before or after, not before)
    return label and label._replace(day=day)


@lru_cache(maxsize=4096)
def _time(text: str, is_after_date: bool) -> Label | None:
    """Only after a date is `0715`, `07-15` or a bare `07` a time."""
    if is_after_date:
        text = _AFTER_DATE.sub(lambda m: f"{m[1]}:{m[2]}:{m[3] or '00'}", _BEFORE_TIME.sub("", text))
    match = _TIME.fullmatch(text)
    if not match or not (match["minute"] or match["half"] or (is_after_date and _is_clock_hour(match))):
        return None
    hour = int(match["hour"])
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    minute = hour * 60 + int(match["minute"] or 0)
    if minute > DAY_MINUTES + 60:
        return None
    offset = timedelta() if match["universal"] else None
    if match["sign"]:
        hours, minutes = int(match["hours"]), int(match["minutes"] or 0)
        offset = int(f"{match['sign']}1") * timedelta(hours=hours, minutes=minutes)
    suffix = match["suffix"] or ""
    clock = suffix if suffix.endswith(("et", "est")) or "/" in suffix else None
    label = _timed(minute, int(match["second"] or 0))
    return label._replace(offset=offset, clock=clock, fold=_PASSES.get(suffix))


def _is_clock_hour(match: re.Match[str]) -> bool:
    """`2026-07-14 7` may be the seventh hour, and in `14.07.2026 07-08` the dash makes no offset."""
    return len(match["hour"]) == 2 and match["sign"] != "-"

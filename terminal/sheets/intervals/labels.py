"""What an interval's cell says: a number, a clock time, a range or a time stamp."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal

from terminal.market.blocks import DAY_MINUTES
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.sheets.reading.cells import Cell, cell_text, folded

_MONTHS = "jan|ian feb mar apr may|mai jun|iun jul|iul aug sep oct nov|noi dec".split()  # noqa: SIM905
_DATE = re.compile(
    r"(?<![0-9:])(?:(?P<year>[0-9]{4})[-./](?P<month>[0-9]{1,2})[-./](?P<day>[0-9]{1,2})"
    r"|(?P<first>[0-9]{1,2})(?P<mark>[-./])(?P<second>[0-9]{1,2})(?P=mark)(?P<last>[0-9]{4}|[0-9]{2})"
    r"|(?P<named_day>[0-9]{1,2})[-. ](?P<name>[a-z]{3,10})\.?[-. ](?P<named_year>[0-9]{4}|[0-9]{2}))"
    r"(?![0-9:])[t,]? ?"
)
_MONTH_ENDS = "r?uary|r?uarie|ch|tie|il|ilie|i?e|y|ust|t?emb(?:er|rie)|iembrie|om?b(?:er|rie)"
_MONTH = rf"(?:{'|'.join(_MONTHS)})(?:{_MONTH_ENDS})?"
_MONTH_FIRST = re.compile(rf"\b({_MONTH}) ([0-9]{{1,2}}),? ([0-9]{{4}})")
_YEARLESS = re.compile(rf"\b[0-9]{{1,2}} {_MONTH}\b(?![-. ]+[0-9])")
_CLOCK = r"([0-9]{1,2})[:h]([0-5][0-9])(?::(00|59)(?:[.,]0+)?)?(?: ?([ap])\.?m\.?)?"
_PASS = r"(?: ?\(?(a|b|\*|bis|[ce]es?t)\)?)?"
_OFFSET = r"(?: ?(z|utc|gmt)| ?(?:utc|gmt)?([+-])(0[0-9]|1[0-4])(?::?([0-5][0-9]))?)"
_POINT = re.compile(rf"{_CLOCK}{_OFFSET}?{_PASS}")
_RANGE = re.compile(rf"(.*?{_CLOCK}.*?) ?(?:-|/|to|\.\.) ?(.+)")
_HOUR_RANGE = re.compile(r"([0-9]{1,2}) ?- ?([0-9]{1,2})")
_NUMBER = re.compile(r"(?:(?:interval|int|id|ora|hour|qh|[hiq])\.? ?)?([+-]?[0-9]{1,6})(?:[.,]0*)?")
_DOTTED = re.compile(r"(?<![0-9.])([01]?[0-9]|2[0-4])\.(00|15|30|45)(?![0-9.])")
_ODS_DURATION = re.compile(r"^pt([0-9]{2})h([0-9]{2})m00s$")  # how calamine gives 24:00
_COMPACT_DAY = re.compile(r"^(20[0-9]{2})([01][0-9])([0-3][0-9])$")
_WEEKDAY = re.compile(
    r"^(?:lun|mar|mie|joi|vin|s[ai]m|dum|mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? (?=[0-9]{1,4}[-./ ]\w)"
)
_DASHES = str.maketrans("–—−÷", "----")
_PASSES = {"a": 0, "cest": 0, "eest": 0, "b": 1, "*": 1, "bis": 1}
_LONGEST = 80


@dataclass(frozen=True, slots=True)
class Label:
    """Either a `number`, or a `minute` of the day with whatever else the cell adds."""

    number: int | None = None
    minute: int | None = None  # 1440 for 24:00
    until: int | None = None  # the minute at which a range ends
    day: date | None = None
    offset: timedelta | None = None
    clock: str | None = None  # CET, EEST and the like
    fold: int | None = None  # 0 and 1 for the two passes through a doubled hour

    def zone(self, of_sheet: tzinfo) -> tzinfo:
        return of_sheet if self.offset is None else timezone(self.offset)


def read_labels(cells: Sequence[Cell]) -> list[Label | None]:
    """A column's labels; None for a cell that is none. The whole column settles how dates are written."""
    texts = [_text(cell) for cell in cells]
    month_first = _is_month_first(texts)
    dotted = any((m := _DOTTED.search(text)) and (m[2] != "00" or m[1][0] == "0") for text in texts)
    # Among hours alone, 8.00 could be 08:00 or interval 8, which is an hour earlier.
    numbered = any((m := _NUMBER.fullmatch(text)) and int(m[1]) > 24 for text in texts)
    known: dict[str, Label | None] = {}
    for text in set(texts):
        if dotted and not numbered:
            known[text] = _label(_DOTTED.sub(r"\1:\2", text), month_first)
        elif numbered or not re.fullmatch(r"[0-9]{1,2}[.,]00", text):
            known[text] = _label(text, month_first)
    return [known.get(text) for text in texts]


def read_days(cells: Sequence[Cell]) -> list[date | None]:
    """A column of dates; a spreadsheet may write each with a midnight."""
    texts = [_COMPACT_DAY.sub(r"\1-\2-\3", _text(cell)) for cell in cells]
    return [label.day if label and not label.minute else None for label in read_labels(texts)]


def days_named(words: str, year: int) -> list[date]:
    """`year` is that of a date like `10 iunie`, which names none."""
    words = _MONTH_FIRST.sub(r"\2 \1 \3", words)
    words = _YEARLESS.sub(rf"\g<0> {year}", words)
    found = (_day(match, False) or _day(match, True) for match in _DATE.finditer(words))
    return [day for day in found if day]


def without_days(words: str) -> str:
    return _DATE.sub(" | ", words)


def _text(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return str(int(cell)) if cell == int(cell) else ""
    if isinstance(cell, date | time | timedelta):
        return cell_text(cell)
    text = folded(cell).translate(_DASHES).removeprefix("'")
    text = _WEEKDAY.sub("", _ODS_DURATION.sub(r"\1:\2", text))
    return text if len(text) <= _LONGEST else ""


def _is_month_first(texts: list[str]) -> bool:
    """Only slashes may be American, and only a day above 12, or AM and PM, shows that they are."""
    slashed = [(m, text) for text in texts if "/" in text and (m := _DATE.match(text)) and m["mark"] == "/"]
    if any(int(match["first"]) > 12 for match, _ in slashed):
        return False
    return any(int(match["second"]) > 12 or text.endswith(("am", "pm")) for match, text in slashed)


def _label(text: str, month_first: bool) -> Label | None:
    if number := _NUMBER.fullmatch(text):
        return Label(number=int(number[1]))
    if (hours := _HOUR_RANGE.fullmatch(text)) and (int(hours[1]) + 1) % 24 == int(hours[2]) % 24:
        return Label(minute=int(hours[1]) * 60, until=int(hours[2]) * 60) if int(hours[1]) < 24 else None
    # No market here is west of Greenwich, so the dash in 00:00-01:00 makes a range, not an offset.
    if span := _RANGE.fullmatch(text):
        start, end = _point(span[1], month_first), _point(span[span.re.groups], month_first)
        if start and end and end.minute is not None and not _has_western_offset(text):
            return joined(start, end)
    return _point(text, month_first)


def _has_western_offset(text: str) -> bool:
    return bool(
        re.search(r"[0-9](?:t[0-9]{2}:[0-9]{2}(?::00)?| [0-9]{2}:[0-9]{2}:00)-[0-9]{2}:[0-9]{2}$", text)
    )


def joined(start: Label, end: Label) -> Label | None:
    """The range between two times. What follows its end, as in `02:00-02:15 B`, holds for all of it."""
    if start.minute is None or (end.minute is None and end.day is None):
        return None
    if start.day and end.day and not timedelta() <= end.day - start.day <= timedelta(days=1):
        return None
    until = end.minute or 0
    fold = start.fold if start.fold is not None or start.clock or end.clock else end.fold
    return replace(
        start,
        until=until + 1 if until % 15 == 14 else until,  # 00:00-00:14
        offset=end.offset if start.offset is None else start.offset,
        clock=start.clock or end.clock,
        fold=fold,
    )


def _point(text: str, month_first: bool) -> Label | None:
    day = None
    if dated := _DATE.match(text):
        if not (day := _day(dated, month_first)):
            return None
        if not (text := text[dated.end() :]):
            return Label(day=day)
    if not (match := _POINT.fullmatch(text)):
        return None
    hours, minutes, seconds, half, universal, sign, offset_hours, offset_minutes, suffix = match.groups()
    hour = int(hours)
    if half:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if half == "p" else 0)
    minute = hour * 60 + int(minutes) + (seconds == "59")
    if minute > DAY_MINUTES + 60:
        return None
    offset = timedelta() if universal else None
    if sign:
        offset = int(f"{sign}1") * timedelta(hours=int(offset_hours), minutes=int(offset_minutes or 0))
    clock = suffix if suffix and suffix.endswith("t") else None
    return Label(minute=minute, day=day, offset=offset, clock=clock, fold=_PASSES.get(suffix))


def _day(match: re.Match[str], month_first: bool) -> date | None:
    if match["year"]:
        year, month, day = int(match["year"]), int(match["month"]), int(match["day"])
    elif match["name"]:
        year, day = int(match["named_year"]), int(match["named_day"])
        month = next((n for n, names in enumerate(_MONTHS, 1) if re.match(names, match["name"])), 0)
    else:
        year, month, day = int(match["last"]), int(match["second"]), int(match["first"])
        if month_first and match["mark"] == "/":
            month, day = day, month
    try:
        found = date(year + 2000 if year < 100 else year, month, day)
    except ValueError:
        return None
    return found if FIRST_DAY <= found <= LAST_DAY else None


def wall_time(day: date, minute: int) -> datetime:
    return datetime.combine(day, time()) + timedelta(minutes=minute)

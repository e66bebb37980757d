"""Rows that carry interval numbers."""

from terminal.market.problems import Rule
from terminal.sheets.intervals.timed_rows import ROW_MINUTES, PlacedRows, Target, TimedRow
from terminal.text import msg

_DAY_HOURS = (23, 24, 25)


def place_numbers(entries: list[TimedRow], target: Target) -> PlacedRows:
    row_minutes = target.row_minutes or target.minutes
    if row_minutes < target.minutes:
        target.refuse_finer_rows(entries[0], row_minutes)
        return PlacedRows()
    numbers = {entry: entry.label.number or 0 for entry in _of_the_day(entries, target)}
    count = target.day.count(row_minutes)
    if not numbers or _fills_another_day(numbers, count, target):
        return PlacedRows()
    if target.zone.key != target.day.zone.key:
        target.findings.note(msg("Interval numbers are the market's own, so the time zone changed nothing."))
    spread = row_minutes // target.minutes
    intervals = {}
    for entry, number in numbers.items():
        if 1 <= number <= count:
            intervals[entry.row] = range((number - 1) * spread + 1, number * spread + 1)
        else:
            fault = msg(
                "{day} has intervals 1 to {count} at {minutes} minutes, and no interval {number}. "
                "Renumber the rows from 1, or remove this one.",
                day=target.day.date,
                count=count,
                minutes=row_minutes,
                number=number,
            )
            target.findings.refuse(Rule.BAD_INTERVAL, fault, entry.at)
    return PlacedRows(intervals)


def _of_the_day(entries: list[TimedRow], target: Target) -> list[TimedRow]:
    others = {entry: day for entry in entries if (day := entry.day) and day != target.day.date}
    own = [entry for entry in entries if entry not in others]
    if not own:
        target.refuse_other_days(entries[0], others.values())
        return []
    taken = {entry.label.number for entry in own}
    # Another day's rows share numbers with this day's; a mistyped date leaves a hole instead.
    whole_days = {day for entry, day in others.items() if entry.label.number in taken}
    for entry, day in others.items():
        if entry.has_bid and day not in whole_days:
            target.refuse_stray(entry, day)
    target.leave_out(others)
    return own


def _fills_another_day(numbers: dict[TimedRow, int], count: int, target: Target) -> bool:
    """Refuses 1 to 96 on a day of 100, which would shift every hour after the clock change."""
    last = max(numbers, key=numbers.__getitem__)
    length = numbers[last]
    if length == count or min(numbers.values()) != 1 or len(set(numbers.values())) != length:
        return False
    resolutions = [target.row_minutes] if target.row_minutes else ROW_MINUTES
    minutes = next((m for m in resolutions for hours in _DAY_HOURS if hours * 60 == length * m), None)
    if minutes is None:
        return False
    shown = {"length": length, "day": target.day.date, "count": count}
    if minutes == (target.row_minutes or target.minutes):
        fault = msg(
            "The rows are numbered 1 to {length}, but {day} has {count} intervals: the sheet was made for "
            "a day of another length. Give it a row for each interval of this day.",
            **shown,
        )
    else:
        fault = msg(
            "The rows are numbered 1 to {length}, like a day of {rows}-minute intervals, but {day} has "
            "{count} of {minutes} minutes. Make a {rows}-minute offer, or say how long a row lasts.",
            rows=minutes,
            minutes=target.minutes,
            **shown,
        )
    target.findings.refuse(Rule.BAD_INTERVAL, fault, last.at)
    return True

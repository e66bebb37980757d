"""Taking one delivery day from the rows. A row is left out only if it is clearly of another day."""

from collections import defaultdict
from datetime import date, datetime, timedelta, tzinfo

from terminal.market.blocks import DAY_MINUTES
from terminal.market.calendar import ONE_DAY, DeliveryDay, clock_text
from terminal.market.problems import Rule
from terminal.sheets.intervals.instants import minute_of_day
from terminal.sheets.intervals.timed_rows import Placing, TimedRow, Timeline
from terminal.sheets.mapping import Part
from terminal.sheets.reading.cells import listed
from terminal.text import msg

_OVERLAP = timedelta(hours=3)  # the most that a day on a neighbouring clock, or in UTC, shares with the next


def one_day(timeline: Timeline, day: DeliveryDay, placing: Placing) -> Timeline:
    findings, start, end = placing.findings, day.start, day.end
    inside = {entry: span for entry, span in timeline.items() if start <= span.start < end}
    outside = {entry: span for entry, span in timeline.items() if entry not in inside}
    if findings.given(Part.NEXT_DAY):
        return _last_hour(inside, day, placing) if timeline else {}
    # The last hours of the day before, or the first of the next, may reach into this one.
    dated = [entry for entry in outside if entry.any_day and entry.any_day != day.date]
    if dated and (not inside or (len(dated) > len(inside) and _is_an_edge(inside, day))):
        if inside or not findings.problems:
            findings.is_of_another_day = True
            _refuse_other_days(dated, inside, day, placing)
        return {}
    outside = {entry: span for entry, span in outside.items() if entry.row not in placing.body.wanted.ends}
    is_calendar_day = _warn_of_missing_hour(inside, day, placing)
    _refuse_strays(outside, inside, is_calendar_day, day, placing)
    if rows := findings.row_list(entry.row for entry in outside):
        findings.note(
            msg("Rows outside the delivery day {day} were left out: {rows}.", day=day.date, rows=rows)
        )
    return inside


def _is_an_edge(inside: Timeline, day: DeliveryDay) -> bool:
    spans = inside.values()
    return max(spans).end <= day.start + _OVERLAP or min(spans).start >= day.end - _OVERLAP


def _last_hour(inside: Timeline, day: DeliveryDay, placing: Placing) -> Timeline:
    if inside and min(inside.values()).start >= day.end - _OVERLAP:
        period = _period(min(inside.values()).start, max(inside.values()).end, placing)
        placing.findings.note(msg("{period} was taken from the next day's file.", period=period))
        return inside
    fault = msg(
        "This is not a file of {next} that begins with the last hour of {day}. Check its day and its clock.",
        next=day.date + ONE_DAY,
        day=day.date,
    )
    placing.findings.refuse(Rule.BAD_DAY, fault)
    return {}


def _refuse_other_days(dated: list[TimedRow], inside: Timeline, day: DeliveryDay, placing: Placing) -> None:
    days = sorted({entry.any_day for entry in dated if entry.any_day})
    is_long = bool(placing.body.wanted.ends)
    shown = f"{days[0]} – {days[-1]}" if is_long else listed([str(other) for other in days], 3)
    if inside and days[0] > day.date:
        question = msg(
            "The sheet is for {days}, and the offer for {day}. "
            "Only its first hour, {period}, lies in that day.",
            days=shown,
            day=day.date,
            period=_period(min(inside.values()).start, max(inside.values()).end, placing),
        )
        placing.findings.ask(Part.NEXT_DAY, question, dated[0].at, rule=Rule.BAD_DAY)
        return
    fault = msg(
        "The sheet is for {days}, and the offer for {day}. Choose the right day or the right file.",
        days=shown,
        day=day.date,
    )
    placing.findings.refuse(Rule.BAD_DAY, fault, dated[0].at)


def _warn_of_missing_hour(inside: Timeline, day: DeliveryDay, placing: Placing) -> bool:
    """Whether the rows stop, or begin, at a midnight of their own clock that is not the market's."""
    if not inside:
        return False
    first, last = min(inside, key=inside.__getitem__), max(inside, key=inside.__getitem__)
    opens, closes = inside[first].start, inside[last].end
    if day.end - _OVERLAP <= closes < day.end and not minute_of_day(closes, last.label.zone(placing.zone)):
        fault = msg(
            "The sheet ends at its own midnight, so it lacks {period}. "
            "The next day's file begins with that hour.",
            period=_period(closes, day.end, placing),
        )
        placing.findings.mapping.lacks_last_hour = True
    elif day.start < opens <= day.start + _OVERLAP and not minute_of_day(
        opens, first.label.zone(placing.zone)
    ):
        period = _period(day.start, opens, placing)
        fault = msg("The sheet begins at its own midnight, so it lacks {period}.", period=period)
    else:
        return False
    placing.findings.warn(Rule.MISSING_INTERVALS, fault)
    return True


def _period(start: datetime, end: datetime, placing: Placing) -> str:
    profile = placing.request.profile
    return f"{_clock(start, profile.clock)}–{_clock(end, profile.clock, is_end=True)} {profile.clock_name}"


def _clock(moment: datetime, zone: tzinfo, *, is_end: bool = False) -> str:
    return clock_text(minute_of_day(moment, zone) or DAY_MINUTES * is_end)


def _refuse_strays(
    outside: Timeline, inside: Timeline, is_calendar_day: bool, day: DeliveryDay, placing: Placing
) -> None:
    """Another day's rows repeat this day's times, or run on from them. A mistyped date does neither."""
    profile = placing.request.profile
    taken = {minute_of_day(span.start, day.zone) for span in inside.values()}
    edges = {moment for span in inside.values() for moment in (span.start, span.end)}
    by_day: dict[date, Timeline] = defaultdict(dict)
    for entry, span in outside.items():
        by_day[entry.any_day or profile.date_of(span.start)][entry] = span
    for other, spans in by_day.items():
        repeats_the_day = any(minute_of_day(span.start, day.zone) in taken for span in spans.values())
        adjoins = any(span.start in edges or span.end in edges for span in spans.values())
        for entry in (entry for entry in spans if entry.has_figure):
            is_past_midnight = (entry.label.minute or 0) >= DAY_MINUTES and other > day.date
            if entry.any_day not in (None, day.date) and not (repeats_the_day or adjoins):
                fault = msg(
                    "The row is for {other}, among rows for {day}. Correct its date, or delete it.",
                    other=entry.any_day,
                    day=day.date,
                )
                placing.findings.refuse(Rule.BAD_DAY, fault, entry.at)
            elif not entry.any_day and not is_calendar_day and (is_past_midnight or not repeats_the_day):
                fault = msg(
                    "“{text}” lies outside the delivery day, which runs from {start} to {end} in {zone} "
                    "time. Clear the row, or put it in its place in that order.",
                    text=entry.text,
                    start=_clock(day.start, placing.zone),
                    end=_clock(day.end, placing.zone, is_end=True),
                    zone=profile.clock_name if placing.zone.key == profile.timezone else placing.zone.key,
                )
                placing.findings.refuse(Rule.BAD_INTERVAL, fault, entry.at)

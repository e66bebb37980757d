"""Whether a time starts its interval or ends it."""

import re

from terminal.market.blocks import DAY_MINUTES
from terminal.market.problems import Rule
from terminal.sheets.intervals.dates import DATE
from terminal.sheets.intervals.instants import minute_of_day
from terminal.sheets.intervals.timed_rows import Placing, TimedRow
from terminal.sheets.mapping import Basis, Part
from terminal.sheets.options import Edge
from terminal.sheets.reading.cells import Position
from terminal.text import msg

_START: Edge = "start"
_END: Edge = "end"
_OF_TIME = r"(?:interval|period|perioad|quarter|sfert|hour|or[ae]\b|orei|time|stamp|slot|label|marc|minut)"
_FILLER = r"(?:\W+(?:of|the|each|its|their|an?|every|de|fiecarui|[0-9]+))*\W+"
_WORDS: dict[Edge, str] = {
    _START: r"starts?|starting|begin\w*|incep\w*|left",
    _END: r"ends?|ending|sfarsit\w*|finalul|inchei\w*|preceding|precedente|anterioare|right",
}
_PHRASES = {
    edge: re.compile(
        rf"\b(?:{words}){_FILLER}{_OF_TIME}"
        rf"|(?:{_OF_TIME}|conventi).{{0,32}}?\b(?:{words})\b(?!{_FILLER}(?:da[yt]|zi|month|lun|report|rapor))"
    )
    for edge, words in _WORDS.items()
}
# "End time: 24:00" gives the span of the report, and says nothing of its rows.
_A_MOMENT = re.compile(r"(?:start|begin|incep|end|sfarsit|final)[a-z ]{0,12}[:|=]? ?\|? ?[0-9]{1,2}:[0-9]{2}")


def stated_edges(placing: Placing) -> dict[Edge, Position | None]:
    """What the column's heading says, or else the titles, the footnotes and the other headings."""
    body, heading = placing.body, placing.column.heading
    if heading.edge:
        return {heading.edge: (body.header.row, heading.column)}
    said = [(remark.words, remark.at) for remark in body.remarks]
    said += [(h.words, (body.header.row, h.column)) for h in body.columns.deciding[:20]]
    return {
        edge: at
        for words, at in said
        for edge, phrase in _PHRASES.items()
        if phrase.search(words) and not _A_MOMENT.search(DATE.sub("00:00", words))
    }


def edge_of(points: list[TimedRow], minutes: int, placing: Placing) -> Edge | None:
    """From the user, the sheet's words or a whole day's rows; else the start. None while it is open."""
    findings, stated = placing.findings, stated_edges(placing)
    if findings.given(Part.EDGE):
        if stated and findings.options.times_mark not in stated:
            fault = msg("The sheet says otherwise than you on whether its times are starts or ends.")
            findings.warn(Rule.SHIFTED_HOUR, fault, next(iter(stated.values())))
        return findings.options.times_mark
    if len(stated) > 1:
        question = msg("The sheet speaks of both starts and ends. Say which of them its times are.")
        findings.ask(Part.EDGE, question, stated["end"], rule=Rule.BAD_INTERVAL)
        return None
    if stated or _end_whole_days(points[0], points[-1], minutes, placing):
        return findings.prove(Part.EDGE, next(iter(stated), _END))
    if points[-1].label.minute == DAY_MINUTES and points[0].label.minute:
        question = msg(
            "“{text}” can end an interval, but the first row does not show that the times are ends. "
            "Say whether they start or end their intervals, or write ranges like 23:00-24:00.",
            text=points[-1].text,
        )
        findings.ask(Part.EDGE, question, points[-1].at, rule=Rule.BAD_INTERVAL)
        return None
    return findings.prove(Part.EDGE, _START, Basis.FORMAT)


def _end_whole_days(first: TimedRow, last: TimedRow, minutes: int, placing: Placing) -> bool:
    """00:15 to midnight, or the same on the market's clock. Rows that open at a midnight are starts."""
    day = placing.request.profile.day
    opens = minute_of_day(day(placing.day_of(first)).start, first.label.zone(placing.zone))
    closes = minute_of_day(day(placing.day_of(last)).end, last.label.zone(placing.zone))
    times = first.label.minute or 0, (last.label.minute or 0) % DAY_MINUTES
    return times[0] not in (0, opens) and times in ((minutes, 0), ((opens + minutes) % DAY_MINUTES, closes))

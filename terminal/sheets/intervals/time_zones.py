"""The clock of a column of times, from wherever the sheet states it."""

import re
from dataclasses import replace
from datetime import date
from zoneinfo import ZoneInfo

from terminal.errors import UserError
from terminal.market.calendar import load_zone
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.sheets.intervals.clock_names import chosen_zone, named_zones
from terminal.sheets.intervals.labels import Label, read_labels, wall_time
from terminal.sheets.layout.body import Body, Remark
from terminal.sheets.layout.headings import ColumnKind, Heading, is_of_issue
from terminal.sheets.options import Findings
from terminal.sheets.reading.cells import Position, folded
from terminal.text import excerpt, msg

_Named = dict[str, Position | None]  # zones, and where each is first named
_SEASONS = (date(2026, 1, 1), date(2026, 7, 1))
_STAMPED_CLOCK = re.compile(r"[0-9]:[0-9]{2} ?\(?(?:[ce]es?t|utc|gmt)\S*")


def column_zone(
    body: Body,
    heading: Heading,
    numbered: bool,
    timed: bool,
    profile: MarketProfile,
    chosen: str | None,
    findings: Findings,
) -> ZoneInfo:
    """The user's word, else what the sheet says with one voice. `timed`: some column holds clock times."""
    at = (body.header.row, heading.column)
    named: _Named = dict.fromkeys(sorted(named_zones(heading.words, profile)), at)
    if not (numbered and timed):
        named = _with_the_rest(named, body, profile, Findings() if chosen else findings)
    # An offset moves neither a number nor a time whose heading names a clock, so it must not pass unheard.
    headed = named_zones(heading.words, profile)
    if (numbered and not timed) or (headed and len(body.header.having(ColumnKind.INTERVAL)) == 1):
        named |= _other_offsets(body, headed)
    if chosen is not None:
        try:
            zone = chosen_zone(chosen, profile)
        except UserError as error:
            findings.refuse(Rule.MALFORMED, error.message)
            return profile.clock
        if named and zone.key not in named:
            note = msg("The sheet names the clock {named}; you chose {zone}.", named=min(named), zone=zone)
            findings.note(note)
        return zone
    if numbered and (foreign := [zone for zone in named if zone != profile.timezone]):
        fault = msg(
            "Intervals are numbered on the market's clock, but the sheet names another. "
            "Write clock times instead, or name {clock} as the time zone.",
            clock=profile.clock_name,
        )
        findings.refuse(Rule.BAD_INTERVAL, fault, named[foreign[0]] or at)
        return profile.clock
    if len(named) > 1:
        fault = msg(
            "The sheet names several clocks: {zones}. Name its time zone.", zones=", ".join(sorted(named))
        )
        findings.refuse(Rule.BAD_INTERVAL, fault, list(named.values())[-1] or at)
    return load_zone(min(named)) if len(named) == 1 else profile.clock


def _other_offsets(body: Body, zones: set[str]) -> _Named:
    """The offsets in a column that `zones` have neither in winter nor in summer."""
    own = {load_zone(zone).utcoffset(wall_time(day, 0)) for zone in zones for day in _SEASONS}
    stated = (remark for heading in body.header.having(ColumnKind.ZONE) for remark in body.values(heading))
    return {r.words: r.at for r in stated if (mark := _mark(r.words)) and mark.offset not in {None, *own}}


def _with_the_rest(headed: _Named, body: Body, profile: MarketProfile, findings: Findings) -> _Named:
    times = [heading for heading in body.header.having(ColumnKind.INTERVAL) if body.values(heading)]
    explained = {zone for heading in times for zone in named_zones(heading.words, profile)}
    named = headed if headed and len(explained) > 1 else headed | _of_columns(body, profile, findings)
    others = [h for h in body.header.headings if h.role is not ColumnKind.INTERVAL][:20]
    doubts = _naming(body.asides + body.sections, profile)
    titles = []
    for remark in [*body.remarks, *(Remark((body.header.row, h.column), h.words) for h in others)]:
        if is_of_issue(remark.words) and _STAMPED_CLOCK.search(remark.words):
            # "Generated at 08:00 UTC" need not be the clock of the rows.
            titles.append(replace(remark, words=_STAMPED_CLOCK.sub("", remark.words)))
        else:
            titles.append(remark)
    titled = _naming(titles, profile)
    if not named:
        named = titled
    elif not titled.keys() & named.keys():
        named = named | {zone: at for zone, at in titled.items() if zone not in explained}
    if not named:
        doubts |= _naming(body.remarks, profile)
    doubts = {zone: at for zone, at in doubts.items() if zone not in named}
    return (named or {profile.timezone: None}) | doubts if doubts else named


def _naming(remarks: list[Remark], profile: MarketProfile) -> _Named:
    return {zone: r.at for r in remarks for zone in sorted(named_zones(r.words, profile, in_title=True))}


def _of_columns(body: Body, profile: MarketProfile, findings: Findings) -> _Named:
    named: _Named = {}
    for heading in body.header.having(ColumnKind.ZONE):
        for remark in body.values(heading):
            if (mark := _mark(remark.words)) and mark.offset is not None and not mark.clock:
                continue
            if not (zones := named_zones(remark.words, profile)):
                fault = msg(
                    "There is no time zone “{name}”. Name one like Europe/Bucharest.",
                    name=excerpt(remark.words),
                )
                findings.refuse(Rule.BAD_INTERVAL, fault, remark.at)
            named |= {zone: remark.at for zone in sorted(zones) if zone not in named}
    return named


def _mark(words: str) -> Label | None:
    """What `+03:00` or `CEST` adds to a time. Plain `UTC` is a zone instead, whose day starts on the eve."""
    words = re.sub(r"^(?:utc|gmt)? ?\+([0-9])(?![0-9])", r"+0\1", words)
    return None if words in ("utc", "gmt") else read_labels([f"00:00 {words}"])[0]


def with_row_clocks(body: Body, labels: list[Label | None]) -> list[Label | None]:
    """A column of offsets, or of `CEST` and `CET`, counts as if it were written after each time."""
    for heading in body.header.having(ColumnKind.ZONE):
        words = [folded(cell) for cell in body.column(heading)]
        marks = {text: _mark(text) for text in set(words) if text}
        if {"cest", "eest"} & marks.keys():  # beside summer time, CET is the second pass
            marks |= {name: Label(fold=1) for name in ("cet", "eet")}
        mark, marked = None, []
        for label, text in zip(labels, words, strict=True):
            mark = marks.get(text, mark)
            if label and mark and label.number is None and label.offset is None:
                fold = mark.fold if label.fold is None else label.fold
                label = replace(label, offset=mark.offset, fold=fold)
            marked.append(label)
        labels = marked
    return labels

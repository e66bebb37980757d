"""The clock of a column of times, from wherever the sheet states it."""

import re
from dataclasses import replace
from zoneinfo import ZoneInfo

from terminal.errors import UserError
from terminal.market.calendar import load_zone
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.clock_names import SEASONS, chosen_zone, clock_choices, named_zones, same_clock
from terminal.sheets.intervals.labels import Label, read_labels
from terminal.sheets.intervals.timed_rows import TimeColumn
from terminal.sheets.layout.body import Body, Remark
from terminal.sheets.layout.headings import ColumnKind, is_of_issue
from terminal.sheets.mapping import Basis, Part
from terminal.sheets.reading.cells import Position, folded
from terminal.text import Message, excerpt, msg

_Named = dict[str, Position | None]  # zones, and where each is first named
_STAMPED_CLOCK = re.compile(r"[0-9]:[0-9]{2} ?\(?(?:[ce]es?t|utc|gmt)\S*")


def column_zone(
    body: Body, column: TimeColumn, profile: MarketProfile, findings: Findings
) -> ZoneInfo | None:
    """The user's answer, else the one clock that the sheet names, else the market's. None while open."""
    at = (body.header.row, column.heading.column)
    labels = [label for label in column.labels if label]
    # A clock that is named in the cells themselves, as in `02:00 CEST`, outranks the sheet's other words.
    suffixes = {label.clock for label in labels if label.clock}
    named: _Named = {zone: at for clock in suffixes for zone in named_zones(clock, profile)}
    if len(named) > 1:
        findings.refuse(Rule.BAD_INTERVAL, msg("The rows name different clocks. Put them all on one."), at)
        return None
    if findings.given(Part.CLOCK):
        return _chosen(named or _named(body, column, profile, Findings()), profile, findings)
    if labels and all(label.offset is not None for label in labels):
        return profile.clock
    named = named or _named(body, column, profile, findings)
    if doubt := _doubt(named, column, profile):
        findings.ask(Part.CLOCK, doubt[0], doubt[1] or at, clock_choices(profile), Rule.BAD_INTERVAL)
    if findings.is_open(Part.CLOCK):
        return None
    basis = Basis.SHEET if named else Basis.FORMAT
    return load_zone(findings.prove(Part.CLOCK, min(named, default=profile.timezone), basis))


def _chosen(named: _Named, profile: MarketProfile, findings: Findings) -> ZoneInfo | None:
    try:
        chosen = chosen_zone(findings.options.timezone or "", profile)
    except UserError as error:
        findings.ask(Part.CLOCK, error.message, answers=clock_choices(profile))
        return None
    if named and not any(_is_clock(zone, chosen) for zone in named):
        fault = msg("The sheet names the clock {named}; you chose {zone}.", named=min(named), zone=chosen)
        findings.warn(Rule.SHIFTED_HOUR, fault, named[min(named)])
    return chosen


def _doubt(
    named: _Named, column: TimeColumn, profile: MarketProfile
) -> tuple[Message, Position | None] | None:
    foreign = [zone for zone in named if not _is_clock(zone, profile.clock)]
    if foreign and column.is_numbered and not column.has_clock_hours:
        question = msg(
            "Intervals are numbered on the market's clock, but the sheet names another. "
            "Say from which clock's midnight the numbers count."
        )
        return question, named[foreign[0]]
    zones = [_zone(name) for name in named]
    if not all(zone and zones[0] and same_clock(zone, zones[0]) for zone in zones):
        names = ", ".join(sorted(named))
        question = msg("The sheet names several clocks: {zones}. Name its time zone.", zones=names)
        return question, list(named.values())[-1]
    return None


def _zone(name: str) -> ZoneInfo | None:
    """None for an offset, or for a city that has no zone."""
    try:
        return load_zone(name)
    except UserError:
        return None


def _is_clock(name: str, zone: ZoneInfo) -> bool:
    return bool((named := _zone(name)) and same_clock(named, zone))


def _named(body: Body, column: TimeColumn, profile: MarketProfile, findings: Findings) -> _Named:
    headed = named_zones(column.heading.words, profile)
    named = _with_other_mentions(
        dict.fromkeys(sorted(headed), (body.header.row, column.heading.column)), body, profile, findings
    )
    # Offsets are not applied to numbers, or under a heading that names a clock, so a conflict is asked about.
    if column.is_numbered or (headed and len(body.header.having(ColumnKind.INTERVAL)) == 1):
        named |= _other_offsets(body, headed)
    return named


def _other_offsets(body: Body, zones: set[str]) -> _Named:
    """The offsets in a column that `zones` have neither in winter nor in summer."""
    own = {moment.astimezone(load_zone(zone)).utcoffset() for zone in zones for moment in SEASONS}
    stated = (remark for heading in body.header.having(ColumnKind.ZONE) for remark in body.values(heading))
    return {r.words: r.at for r in stated if (mark := _mark(r.words)) and mark.offset not in {None, *own}}


def _with_other_mentions(headed: _Named, body: Body, profile: MarketProfile, findings: Findings) -> _Named:
    """The zones that the column's heading names, with those in other columns, titles and remarks."""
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
                findings.ask(Part.CLOCK, fault, remark.at, clock_choices(profile), Rule.BAD_INTERVAL)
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
                label = label._replace(offset=mark.offset, fold=fold)
            marked.append(label)
        labels = marked
    return labels

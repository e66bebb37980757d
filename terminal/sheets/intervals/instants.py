"""From times on a clock to instants, through the dropped and the doubled hour."""

from datetime import UTC, date, datetime, timedelta, tzinfo
from itertools import groupby, pairwise

from terminal.market.blocks import DAY_MINUTES
from terminal.sheets.intervals.labels import Label, wall_time
from terminal.sheets.intervals.timed_rows import RESOLUTIONS, Span, TimedRow
from terminal.sheets.options import Edge
from terminal.sheets.reading.cells import Cell


def minute_of_day(moment: datetime, zone: tzinfo) -> int:
    local = moment.astimezone(zone)
    return local.hour * 60 + local.minute


def possible_spans(label: Label, day: date, zone: tzinfo, minutes: int, edge: Edge) -> list[Span]:
    """What a label could mean: nothing in the dropped hour, and two things in the doubled one."""
    zone = label.zone(zone)
    wall = wall_time(day, label.minute or 0)
    length = timedelta(minutes=minutes)
    if label.until is not None:
        spans = [Span(start, _length(start, label.until, zone)) for start in _instants(wall, zone)]
        spans = [span for span in spans if span.minutes in RESOLUTIONS] or spans[:1]
    elif edge == "end":
        # At the change itself, an interval's end is written on either the old clock or the new.
        starts = {*_instants(wall - length, zone), *(end - length for end in _instants(wall, zone))}
        spans = [Span(start, minutes) for start in sorted(starts)]
    else:
        spans = [Span(start, minutes) for start in _instants(wall, zone)]
    return [spans[label.fold]] if label.fold is not None and len(spans) == 2 else spans


def _instants(wall: datetime, zone: tzinfo) -> list[datetime]:
    first, second = (wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    return [first] if first == second else [first, second] if first < second else []


def _length(start: datetime, until: int, zone: tzinfo) -> int:
    """A range's minutes. Across the change, 02:45-02:00 and 01:45-03:00 are quarters too."""
    for minutes in (*RESOLUTIONS, 5, 10):
        if minute_of_day(start + timedelta(minutes=minutes), zone) == until % DAY_MINUTES:
            return minutes
    return (until - minute_of_day(start, zone)) % DAY_MINUTES


def settle_by_order(possible: dict[TimedRow, list[Span]]) -> dict[TimedRow, Span]:
    """Each entry's one span, leaving out those that the order of the rows cannot settle.

    Rows run in time, so a row of the doubled hour is settled when the earliest that it can be, after the
    rows above it, is also the latest that it can be, before the rows below it.
    """
    groups = _same_interval(list(possible))
    certain = [spans[0] for group in groups if len(spans := possible[group[0]]) == 1]
    if len(set(certain)) > 1 and all(a >= b for a, b in pairwise(certain)):
        groups.reverse()
    choices = [possible[group[0]] for group in groups]
    settled: dict[TimedRow, Span] = {}
    for doubled, run in groupby(range(len(groups)), key=lambda index: len(choices[index]) > 1):
        indices = list(run)
        window = range(max(indices[0] - 1, 0), min(indices[-1] + 2, len(groups)))
        if doubled:
            chosen = dict(zip(window, _only_rising([choices[index] for index in window]), strict=False))
        else:
            chosen = {index: choices[index][0] for index in indices}
        settled.update({entry: span for index, span in chosen.items() for entry in groups[index]})
    return {entry: settled[entry] for entry in possible if entry in settled}


def _only_rising(choices: list[list[Span]]) -> list[Span]:
    """One span of each choice, if exactly one such sequence rises; otherwise nothing."""
    earliest: list[Span] = []
    for spans in choices:
        if not (later := [span for span in spans if not earliest or span > earliest[-1]]):
            return []
        earliest.append(later[0])
    latest: list[Span] = []
    for spans in reversed(choices):
        latest.append(max(span for span in spans if not latest or span < latest[-1]))
    return earliest if earliest == latest[::-1] else []


def _same_interval(entries: list[TimedRow]) -> list[list[TimedRow]]:
    """Neighbouring rows of a list share an interval while they share its label and no price repeats."""
    groups: list[list[TimedRow]] = []
    prices: set[Cell] = set()
    last = None
    for entry in entries:
        if (entry.label, entry.day) != last or entry.price in prices:
            groups.append([])
            prices.clear()
        groups[-1].append(entry)
        prices.add(entry.price)
        last = (entry.label, entry.day)
    return groups

"""From rows of any length to the intervals of one resolution."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from terminal.sheets.findings import Findings
from terminal.sheets.intervals.timed_rows import Span
from terminal.sheets.reading.cells import Position
from terminal.text import msg


@dataclass(slots=True)
class IntervalShares:
    """The figures that fall in one interval, each with its minutes there."""

    cells: list[Position] = field(default_factory=list)
    minutes: int = 0
    weighted: Decimal = Decimal(0)

    def mean(self, minutes: int) -> Decimal:
        """Over an interval of `minutes`. What no row covers counts as nothing, which keeps the energy."""
        return self.weighted / minutes


def by_interval(
    figures: Iterable[tuple[Position, Span, Decimal]], start: datetime, minutes: int
) -> dict[int, IntervalShares]:
    """By the interval's number, counted from 1 at `start`."""
    intervals: dict[int, IntervalShares] = {}
    for at, span, figure in figures:
        opens = int((span.start - start).total_seconds()) // 60
        closes = opens + span.minutes
        for index in range(opens // minutes, (closes - 1) // minutes + 1):
            shared = min(closes, (index + 1) * minutes) - max(opens, index * minutes)
            shares = intervals.setdefault(index + 1, IntervalShares())
            shares.cells.append(at)
            shares.minutes += shared
            shares.weighted += figure * shared
    return intervals


def note_lengths(spans: dict[int, Span], minutes: int, findings: Findings) -> None:
    if longer := findings.row_list(row for row, span in spans.items() if span.minutes > minutes):
        findings.note(
            msg("Rows longer than an interval give each of theirs the same figure: {rows}.", rows=longer)
        )
    if finer := [span.minutes for span in spans.values() if span.minutes < minutes]:
        findings.note(
            msg(
                "Rows of {rows} minutes were averaged over each interval of {minutes}.",
                rows=min(finer),
                minutes=minutes,
            )
        )

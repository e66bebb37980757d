"""The types with which a sheet's rows are placed in time."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.labels import Label
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.headings import Heading
from terminal.sheets.reading.cells import Cell, Position, quoted
from terminal.sheets.request import SeriesRequest
from terminal.text import Message

RESOLUTIONS = (15, 30, 60)


class Span(NamedTuple):
    start: datetime  # in UTC
    minutes: int

    @property
    def end(self) -> datetime:
        return self.start + timedelta(minutes=self.minutes)


@dataclass(frozen=True, slots=True)
class TimeColumn:
    """A column that says when each row is, or several read as one: `From; To`, or `Ora; Minut`."""

    heading: Heading
    labels: list[Label | None]  # for each of the body's rows
    minutes: int | None = None  # a row's length, where the columns prove it

    @property
    def is_numbered(self) -> bool:
        known = [label for label in self.labels if label]
        return 2 * sum(label.number is not None for label in known) > len(known)

    @property
    def has_clock_hours(self) -> bool:
        """Numbers from 0 to 23 are no market's interval numbers."""
        numbers = [label.number for label in self.labels if label and label.number is not None]
        return bool(numbers) and (min(numbers), max(numbers)) == (0, 23)

    @property
    def is_stamped(self) -> bool:
        return any(label and label.day for label in self.labels)


@dataclass(slots=True, eq=False)
class TimedRow:
    """What a row says about its time."""

    at: Position
    cell: Cell
    label: Label
    day: date | None  # from a column of dates, which need not turn at midnight as a stamp does
    minutes: int | None  # from a column of lengths
    has_figure: bool
    price: Cell  # in a list, where one interval takes several rows

    @property
    def row(self) -> int:
        return self.at[0]

    @property
    def any_day(self) -> date | None:
        return self.label.day or self.day

    @property
    def text(self) -> str:
        return quoted(self.cell)


Timeline = dict[TimedRow, Span]  # rows that could not be placed are absent


@dataclass(frozen=True, slots=True)
class Placing:
    """One column of times, and all that is known about it before its rows are placed."""

    body: Body
    column: TimeColumn
    zone: ZoneInfo
    undated_day: date | None
    request: SeriesRequest
    findings: Findings

    @property
    def presumed_minutes(self) -> int | None:
        """By the format, a plan's row is one of the offer's intervals unless something says otherwise."""
        return self.request.minutes if self.request.kind.is_planned else None

    def day_of(self, entry: TimedRow) -> date:
        day = entry.any_day or self.undated_day
        assert day, "rows without any date are refused before they are placed"
        return day

    def refuse(self, fault: Message, entry: TimedRow, day: date) -> None:
        """A fault of one market `day` does not concern a request for another."""
        if self.request.day in (None, day):
            self.findings.refuse(Rule.BAD_INTERVAL, fault, entry.at, day)

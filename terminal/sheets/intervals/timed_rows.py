"""What placing a sheet's rows in a day starts from, and what it ends with."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from zoneinfo import ZoneInfo

from terminal.market.calendar import DeliveryDay
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.sheets.intervals.labels import Label
from terminal.sheets.options import Edge, Findings
from terminal.sheets.reading.cells import Cell, Position, listed, quoted, row_list
from terminal.text import msg

ROW_MINUTES = (15, 30, 60)


@dataclass(frozen=True, slots=True, eq=False)
class TimedRow:
    """A row, as far as its time goes."""

    at: Position
    cell: Cell
    label: Label
    day: date | None  # from a column of dates, which need not turn at midnight as a stamp does
    has_bid: bool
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


@dataclass(frozen=True, slots=True)
class PlacedRows:
    intervals: dict[int, range] = field(default_factory=dict)  # by row; rows that were left out are absent
    zone: ZoneInfo | None = None  # None for numbered rows
    edge: Edge | None = None


@dataclass(frozen=True, slots=True)
class Target:
    """The day that rows are placed in, and what is known of the sheet's own clock."""

    day: DeliveryDay
    minutes: int
    zone: ZoneInfo
    row_minutes: int | None
    edge: Edge | None
    profile: MarketProfile
    findings: Findings

    def refuse_finer_rows(self, entry: TimedRow, row_minutes: int) -> None:
        fault = msg(
            "The rows last {rows} minutes, and the offer's intervals {minutes}. "
            "Make a {rows}-minute offer, or merge the rows in the sheet.",
            rows=row_minutes,
            minutes=self.minutes,
        )
        self.findings.refuse(Rule.RESOLUTION, fault, entry.at)

    def refuse_other_days(self, entry: TimedRow, days: Iterable[date]) -> None:
        fault = msg(
            "The sheet is for {days}, and the offer for {day}. Choose the right day or the right file.",
            days=listed([str(day) for day in sorted(set(days))], 3),
            day=self.day.date,
        )
        self.findings.refuse(Rule.BAD_DAY, fault, entry.at)

    def refuse_stray(self, entry: TimedRow, day: date) -> None:
        fault = msg(
            "The row is for {other}, among rows for {day}. Correct its date, or delete it.",
            other=day,
            day=self.day.date,
        )
        self.findings.refuse(Rule.BAD_DAY, fault, entry.at)

    def leave_out(self, entries: Iterable[TimedRow]) -> None:
        if rows := row_list(entry.row for entry in entries):
            note = msg(
                "Rows outside the delivery day {day} were left out: {rows}.", day=self.day.date, rows=rows
            )
            self.findings.note(note)

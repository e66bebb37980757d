"""What a user can say about a sheet, and what an import found in it."""

from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Literal

from terminal.market.offer import Block, Step
from terminal.market.problems import Problem, Rule
from terminal.sheets.reading.cells import Position, address
from terminal.text import Message, msg

MAX_PROBLEMS = 200

Mark = Literal[".", ","]
Edge = Literal["start", "end"]


class Layout(StrEnum):
    MATRIX = "matrix"
    PAIRS = "pairs"
    LIST = "list"
    FORECAST = "forecast"

    @property
    def label(self) -> Message:
        return {
            Layout.MATRIX: msg("Matrix: a column for each price"),
            Layout.PAIRS: msg("Pairs: prices and quantities side by side"),
            Layout.LIST: msg("List: one pair a row"),
            Layout.FORECAST: msg("Forecast: quantities only"),
        }[self]


class Unit(StrEnum):
    MW = "MW"
    KW = "kW"
    MWH = "MWh"
    KWH = "kWh"

    def to_megawatts(self, minutes: int) -> Decimal:
        """The factor for a row that lasts `minutes`: 15, 30 or 60, so it is exact."""
        scale = Decimal("0.001") if self in (Unit.KW, Unit.KWH) else Decimal(1)
        return scale * (60 // minutes) if self in (Unit.MWH, Unit.KWH) else scale


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportOptions:
    """The user's corrections. What is left at None is taken from the sheet, and refused if it is unclear."""

    sheet: str | None = None
    layout: Layout | None = None
    decimal: Mark | None = None
    timezone: str | None = None  # a name like Europe/Bucharest, or CET, EET, UTC, ro, local, market
    unit: Unit | None = None
    price: Decimal | None = None  # of a forecast
    rounding: bool = False
    quantity_column: str | None = None  # of a forecast that has several: its letter or its heading
    interval_column: str | None = None  # where several say the time, likewise
    row_minutes: Literal[15, 30, 60] | None = None  # 60 spreads hourly rows over a finer offer
    times_mark: Edge | None = None  # whether 00:15 starts an interval or ends one
    other_offer: bool = False  # take a workbook that was exported for another day, side or resolution


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """A sheet as it was understood. With any problem there are no steps and no blocks."""

    steps: tuple[Step, ...] = ()
    cells: tuple[str, ...] = ()  # for each step, the address of its quantity
    lines: tuple[int, ...] = ()  # for each step, its row
    blocks: tuple[Block, ...] | None = None  # None: the workbook has no sheet of blocks
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()  # it may be meant for another day, side or resolution
    notes: tuple[Message, ...] = ()
    understood: ImportOptions
    signature: str
    quantity_columns: tuple[tuple[str, str], ...] = ()  # letter and heading of each that a forecast offers


@dataclass(slots=True)
class Findings:
    """Gathers problems and notes, so that the user hears of all of them at once."""

    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    def refuse(self, rule: Rule, fault: Message, at: Position | None = None) -> None:
        if len(self.problems) < MAX_PROBLEMS:
            self.problems.append(_problem(rule, fault, at))
        elif len(self.problems) == MAX_PROBLEMS:
            self.problems.append(Problem(rule, msg("There are more problems. Mend these first.")))

    def warn(self, rule: Rule, fault: Message, at: Position | None = None) -> None:
        self.warnings.append(_problem(rule, fault, at))

    def note(self, note: Message) -> None:
        if note not in self.notes:
            self.notes.append(note)


def _problem(rule: Rule, fault: Message, at: Position | None) -> Problem:
    return Problem(rule, at_cell(at, fault), line=at[0] + 1) if at else Problem(rule, fault)


def at_cell(position: Position, fault: Message) -> Message:
    return msg("Cell {cell}: {fault}", cell=address(*position), fault=fault)

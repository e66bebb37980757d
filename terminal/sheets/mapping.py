"""How a sheet is read. Each part of that is proven by the sheet, given by the user, or an open question."""

from dataclasses import dataclass, field, replace
from enum import Enum, StrEnum, auto
from typing import Any, get_args

from terminal.market.offer import Side
from terminal.market.problems import Problem
from terminal.sheets.options import ImportOptions, Layout, RowMinutes, Unit
from terminal.sheets.reading.cells import Position, Worksheet
from terminal.text import Message, msg

Choices = dict[Any, Message]  # values of one of the `ImportOptions`, each with its words


class Part(StrEnum):
    """One thing to settle about a sheet. Its value names the field of `ImportOptions` that settles it."""

    SHEET = "sheet"
    ACROSS = "across"
    LAYOUT = "layout"
    TIME_COLUMN = "interval_column"
    QUANTITY_COLUMN = "quantity_column"
    PRICE_COLUMN = "price_column"
    DEFICIT_COLUMN = "deficit_column"
    DATE_ORDER = "date_order"
    CLOCK = "timezone"
    EDGE = "times_mark"
    FIRST_NUMBER = "first_number"
    ROW_MINUTES = "row_minutes"
    DECIMAL = "decimal"
    UNIT = "unit"
    RUNNING_TOTALS = "running_totals"
    POSITIVE = "positive"
    PRICE = "price"
    PRICE_PER = "price_per"
    CURRENCY = "currency"
    ROUNDING = "rounding"
    OTHER_OFFER = "other_offer"
    NEXT_DAY = "next_day"

    @property
    def label(self) -> Message:
        return _TITLES[self]

    @property
    def choices(self) -> Choices:
        """Every answer, for a part whose answers do not depend on the sheet or the market."""
        return _CHOICES.get(self, {})

    def among(self, *values: object) -> Choices:
        return {value: self.choices[value] for value in values}

    def given_in(self, options: ImportOptions) -> Any:
        """The user's answer, or None."""
        value = getattr(options, self)
        return None if value == getattr(_NO_OPTIONS, self) else value

    def answered(self, options: ImportOptions, value: Any) -> ImportOptions:
        """`options` with this part answered. None takes the answer back."""
        changed: dict[str, Any] = {self: getattr(_NO_OPTIONS, self) if value is None else value}
        return replace(options, **changed)


COLUMN_PARTS = (Part.TIME_COLUMN, Part.QUANTITY_COLUMN, Part.PRICE_COLUMN, Part.DEFICIT_COLUMN)

_NO_OPTIONS = ImportOptions()
_TITLES = {
    Part.SHEET: msg("Sheet"),
    Part.ACROSS: msg("Across the columns"),
    Part.LAYOUT: msg("Layout"),
    Part.TIME_COLUMN: msg("Interval column"),
    Part.QUANTITY_COLUMN: msg("Quantity column"),
    Part.PRICE_COLUMN: msg("Price column"),
    Part.DEFICIT_COLUMN: msg("Deficit price column"),
    Part.DATE_ORDER: msg("Dates"),
    Part.CLOCK: msg("Clock"),
    Part.EDGE: msg("A time marks"),
    Part.FIRST_NUMBER: msg("Numbers count"),
    Part.ROW_MINUTES: msg("A row lasts"),
    Part.DECIMAL: msg("Decimal mark"),
    Part.UNIT: msg("Unit"),
    Part.RUNNING_TOTALS: msg("The figures are"),
    Part.POSITIVE: msg("Positive figures are"),
    Part.PRICE: msg("Price of a forecast"),
    Part.PRICE_PER: msg("Prices are for one"),
    Part.CURRENCY: msg("Currency"),
    Part.ROUNDING: msg("Excess decimals"),
    Part.OTHER_OFFER: msg("Another offer's workbook"),
    Part.NEXT_DAY: msg("The next day's file"),
}
_CHOICES: dict[Part, Choices] = {
    Part.ACROSS: {"intervals": msg("Intervals"), "days": msg("Days"), "prices": msg("Prices")},
    Part.LAYOUT: {layout: layout.label for layout in Layout},
    Part.DATE_ORDER: {"day-first": msg("Day first"), "month-first": msg("Month first")},
    Part.EDGE: {"start": msg("The start"), "end": msg("The end")},
    Part.FIRST_NUMBER: {0: msg("From 0"), 1: msg("From 1")},
    Part.ROW_MINUTES: {minutes: msg("{minutes} min", minutes=minutes) for minutes in get_args(RowMinutes)},
    Part.DECIMAL: {".": msg("Point"), ",": msg("Comma")},
    Part.UNIT: {unit: Message(unit.value) for unit in Unit},
    Part.RUNNING_TOTALS: {True: msg("Running totals"), False: msg("Separate amounts")},
    Part.POSITIVE: {Side.SELL: msg("Sales"), Side.BUY: msg("Purchases")},
    Part.PRICE_PER: {unit: Message(unit) for unit in ("MWh", "kWh")},
    Part.ROUNDING: {True: msg("Round them")},
    Part.OTHER_OFFER: {True: msg("Take it all the same")},
    Part.NEXT_DAY: {True: msg("Take only that hour")},
}


def verbatim(text: object) -> Message:
    """A name from the sheet as the words of an answer."""
    return Message("{text}", {"text": str(text)})


class Basis(Enum):
    SHEET = auto()
    USER = auto()
    FORMAT = auto()  # the sheet is silent, and the format's own rule holds: MW, or the market's clock


@dataclass(frozen=True, slots=True)
class Settled:
    value: Any
    basis: Basis


@dataclass(frozen=True, slots=True)
class Question:
    """An open part. Its `problem` names the cell and the cause."""

    part: Part
    problem: Problem
    answers: Choices  # the likely ones; none where the answer must be typed


class ColumnUse(Enum):
    TIME = auto()
    QUANTITY = auto()
    PRICE = auto()

    @property
    def label(self) -> Message:
        return {
            ColumnUse.TIME: msg("Time"),
            ColumnUse.QUANTITY: msg("Quantity"),
            ColumnUse.PRICE: msg("Price"),
        }[self]


@dataclass(slots=True)
class SheetMapping:
    sheet: Worksheet | None = None  # None while it is open which
    parts: dict[Part, Settled] = field(default_factory=dict)
    uses: dict[str, ColumnUse] = field(default_factory=dict)  # by the name of a column
    # The cells of the header and of the rows that are read, each with the name of its column. That is its
    # letter, unless time runs across the sheet.
    cells: dict[Position, str] = field(default_factory=dict)
    faulty: set[Position] = field(default_factory=set)
    is_turned: bool = False
    lacks_last_hour: bool = False  # which the next day's file holds

    def value(self, part: Part) -> Any:
        return self.parts[part].value if part in self.parts else None

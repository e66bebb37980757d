"""What a user can say about a sheet."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Literal

from terminal.market.offer import Side
from terminal.sheets.reading.cells import Position, address
from terminal.text import Message, msg

Mark = Literal[".", ","]
Edge = Literal["start", "end"]
Across = Literal["intervals", "days", "prices"]
DateOrder = Literal["day-first", "month-first"]
RowMinutes = Literal[1, 5, 10, 15, 20, 30, 60]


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
    W = "W"
    MWH = "MWh"
    KWH = "kWh"
    WH = "Wh"

    @property
    def is_energy(self) -> bool:
        return self.endswith("h")

    def to_megawatts(self, minutes: int) -> Decimal:
        """The factor for a row that lasts `minutes`. They divide an hour, so it is exact."""
        scale = Decimal(1).scaleb({"M": 0, "k": -3, "W": -6}[self[0]])
        return scale * (60 // minutes) if self.is_energy else scale


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportOptions:
    """The user's answers. What is left at None is proven by the sheet, or asked. These are stored."""

    sheet: str | None = None
    across: Across | None = None  # what headings like 1, 2, 3 are
    layout: Layout | None = None
    # A column is named by its letter or its heading.
    interval_column: str | None = None
    quantity_column: str | None = None  # several, as in B+C, are summed
    price_column: str | None = None  # of imbalance prices, the one for a surplus
    deficit_column: str | None = None
    date_order: DateOrder | None = None
    timezone: str | None = None  # a name like Europe/Bucharest, or CET, EET, UTC, ro, local, market
    times_mark: Edge | None = None  # whether 00:15 starts an interval or ends one
    first_number: Literal[0, 1] | None = None  # that of the day's first interval
    row_minutes: RowMinutes | None = None
    decimal: Mark | None = None
    unit: Unit | None = None
    running_totals: bool | None = None  # a meter's index down the rows, or a curve across a matrix
    positive: Side | None = None  # the side of the positive quantities; the negative ones are the other's
    price: Decimal | None = None  # of a forecast
    price_per: Literal["MWh", "kWh"] | None = None
    currency: str | None = None  # of prices whose sheet names none
    rounding: bool = False
    other_offer: bool = False  # take a workbook that was exported for another day, side or resolution
    next_day: bool = False  # the sheet is the next day's, and only its first hour is wanted


def at_cell(position: Position, fault: Message) -> Message:
    return msg("Cell {cell}: {fault}", cell=address(*position), fault=fault)

"""A list in a sheet, such as orders or trades: one a row, under a header in English or Romanian."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypeVar

from terminal.errors import UserError
from terminal.market.contracts import Contract, parse_contract
from terminal.market.offer import Side
from terminal.market.profile import MarketProfile
from terminal.market.rules import INTRADAY
from terminal.sheets.intervals.labels import read_days
from terminal.sheets.layout.headings import side_of_cell
from terminal.sheets.layout.unit_names import price_units
from terminal.sheets.options import at_cell
from terminal.sheets.reading.cells import Cell, Worksheet, cell_text, folded, quoted
from terminal.sheets.reading.files import read_tables
from terminal.sheets.reading.numbers import AmbiguousMark, NumberReader, proven_marks
from terminal.text import Message, msg

Read = TypeVar("Read")

# Patterns for the columns that every list of orders or trades has.
TRADE_HEADINGS = {
    "day": "(delivery |first )?day|date|(prima )?zi(ua)?( de livrare)?|data",
    "contract": "contract",
    "side": "side|sens",
    "price": "price|pret",
    "quantity": "quantity|cantitate|mw",
}
_FAULTS_SHOWN = 10


@dataclass(frozen=True, slots=True)
class ListLayout:
    """The columns of one kind of list."""

    headings: Mapping[str, str]  # each column's name, with the pattern of its heading
    required: tuple[str, ...]
    numbers: tuple[str, ...]
    days: tuple[str, ...]
    most_rows: int
    not_found: Message
    wrong_length: Message
    currency: str | None = None  # of its prices, where that is not the market's own


@dataclass(frozen=True, slots=True)
class ListRow:
    profile: MarketProfile
    number: int
    cells: Mapping[str, tuple[int, Cell]]  # with their columns
    days: Mapping[str, date | None]
    amount: Callable[[Cell], Decimal]

    def optional(self, name: str, read: Callable[[Cell], Read]) -> Read | None:
        column, cell = self.cells.get(name, (0, None))
        try:
            return None if cell is None else read(cell)
        except UserError as error:
            raise UserError(at_cell((self.number, column), error.message)) from error

    def needed(self, name: str, read: Callable[[Cell], Read]) -> Read:
        if (value := self.optional(name, read)) is None:
            raise UserError(at_cell((self.number, self.cells[name][0]), msg("It is empty. Fill it in.")))
        return value

    def day_in(self, name: str) -> Callable[[Cell], date]:
        def read(cell: Cell) -> date:
            if (day := self.days[name]) is None:
                raise UserError(msg("“{text}” is not a day. Write it like 2026-10-25.", text=quoted(cell)))
            return day

        return read

    def contract_on(self, day: date, market: str = INTRADAY) -> Callable[[Cell], Contract]:
        return lambda cell: parse_contract(self.profile, day, contract_text(cell), market)

    def side(self) -> Side:
        return self.needed("side", _side)


def contract_text(cell: Cell) -> str:
    if isinstance(cell, date):
        raise UserError(msg("The spreadsheet made a date of this contract. Write it like 10:00-11:00."))
    return cell_text(cell)


def read_rows(
    content: bytes,
    profile: MarketProfile,
    layout: ListLayout,
    decimal: str | None,
    read: Callable[[ListRow], Read],
) -> list[Read]:
    """All of them or, with a `UserError` that names the cells, none."""
    visible = (table for table in read_tables(content) if not table.hidden)
    found = [(table, header) for table in visible if (header := _header(table, profile, layout))]
    if len(found) != 1:
        raise UserError(layout.not_found)
    table, (top, columns) = found[0]
    rows = list(table.filled_rows(top + 1))
    if not 1 <= len(rows) <= layout.most_rows:
        raise UserError(layout.wrong_length)
    proof = (table.rows[row][columns[name]] for row in rows for name in layout.numbers if name in columns)
    numbers = NumberReader(proven_marks(proof), decimal)
    dated = [(row, name) for row in rows for name in layout.days if name in columns]
    days = dict(zip(dated, read_days([table.rows[row][columns[name]] for row, name in dated]), strict=True))
    items, faults = [], []
    for row in rows:
        cells = {name: (column, table.rows[row][column]) for name, column in columns.items()}
        own_days = {name: days.get((row, name)) for name in layout.days}
        try:
            items.append(read(ListRow(profile, row, cells, own_days, numbers.read)))
        except UserError as error:
            faults.append(error)
    if faults:
        kind = AmbiguousMark if all(isinstance(f.__cause__, AmbiguousMark) for f in faults) else UserError
        raise kind(_joined([fault.message for fault in faults[:_FAULTS_SHOWN]]))
    return items


def _joined(faults: list[Message]) -> Message:
    lines = {f"line{number}": fault for number, fault in enumerate(faults)}
    return Message("\n".join(f"{{{name}}}" for name in lines), dict(lines))


def _header(
    table: Worksheet, profile: MarketProfile, layout: ListLayout
) -> tuple[int, dict[str, int]] | None:
    """An unknown column is refused: it may hold a term, such as a misspelt peak, that must not be lost."""
    currency = layout.currency or profile.currency
    money = f"{currency.lower()}|lei" if currency == profile.currency else currency.lower()
    units = re.compile(rf" ?[(\[](mw|{profile.clock_name.lower()}|({money})(/mwh)?)[)\]]$")
    for top, row in enumerate(table.rows[:50]):
        words = [units.sub("", folded(cell)) for cell in row]
        names = [_column_named(heading, layout) for heading in words]
        if sum(name in names for name in layout.required) < 3:
            continue
        for column, name in enumerate(names):
            in_use = any(cells[column] is not None for cells in table.rows[top:])
            if in_use and (name is None or names.index(name) != column):
                raise UserError(at_cell((top, column), _fault_of_heading(row[column], currency, profile)))
        if set(layout.required) <= set(names):
            return top, {name: column for column, name in enumerate(names) if name}
    return None


def _column_named(words: str, layout: ListLayout) -> str | None:
    return next((name for name, pattern in layout.headings.items() if re.fullmatch(pattern, words)), None)


def _fault_of_heading(heading: Cell, currency: str, profile: MarketProfile) -> Message:
    for unit in price_units(folded(heading), profile.currency):
        if unit.currency not in (currency, None):
            return msg(
                "The prices are in {unit}, and this market takes {currency}/MWh. Convert them in the sheet.",
                unit=unit.currency,
                currency=currency,
            )
    return msg("The column “{heading}” is unknown, or is there twice.", heading=quoted(heading))


def _side(cell: Cell) -> Side:
    if side := side_of_cell(folded(cell), coded=True):
        return side
    raise UserError(msg("“{text}” is not a side. Write buy or sell.", text=quoted(cell)))

"""A list of orders or trades in a sheet: one a row, under a header in English or Romanian."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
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
from terminal.sheets.options import at_cell
from terminal.sheets.reading.cells import Cell, Worksheet, cell_text, folded, quoted
from terminal.sheets.reading.files import read_tables
from terminal.sheets.reading.numbers import AmbiguousMark, NumberReader, proven_marks
from terminal.text import Message, msg

Read = TypeVar("Read")

_HEADINGS = {
    "day": "(delivery |first )?day|date|(prima )?zi(ua)?( de livrare)?|data",
    "contract": "contract",
    "side": "side|sens",
    "price": "price|pret",
    "quantity": "quantity|cantitate|mw",
}
_FAULTS_SHOWN = 10


@dataclass(frozen=True, slots=True)
class ListLayout:
    """What one kind of list has, beside a day, a contract, a side, a price and a quantity."""

    headings: Mapping[str, str]  # a pattern for each further column
    required: tuple[str, ...]
    numbers: tuple[str, ...]
    days: tuple[str, ...]
    most_rows: int
    not_found: Message
    wrong_length: Message
    usual_headings: Mapping[str, str] = field(
        default_factory=_HEADINGS.copy
    )  # none for a list of other things


@dataclass(frozen=True, slots=True)
class ListedDeal:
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

    def hours_of(self, day: date, market: str = INTRADAY) -> Callable[[Cell], Contract]:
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
    read: Callable[[ListedDeal], Read],
) -> list[Read]:
    """All of them or, with a `UserError` that names the cells, none."""
    visible = (table for table in read_tables(content) if not table.hidden)
    found = [(table, header) for table in visible if (header := _header(table, profile, layout))]
    if len(found) != 1:
        raise UserError(layout.not_found)
    table, (top, columns) = found[0]
    rows = [n for n in range(top + 1, len(table.rows)) if any(cell is not None for cell in table.rows[n])]
    if not 1 <= len(rows) <= layout.most_rows:
        raise UserError(layout.wrong_length)
    proof = (table.rows[row][columns[name]] for row in rows for name in layout.numbers if name in columns)
    numbers = NumberReader(proven_marks(proof), decimal)
    dated = [(row, name) for row in rows for name in layout.days if name in columns]
    days = dict(zip(dated, read_days([table.rows[row][columns[name]] for row, name in dated]), strict=True))
    items, faults = [], []
    for row in rows:
        cells = {name: (column, table.rows[row][column]) for name, column in columns.items()}
        try:
            items.append(
                read(
                    ListedDeal(
                        profile, row, cells, {n: days.get((row, n)) for n in layout.days}, numbers.read
                    )
                )
            )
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
    units = re.compile(
        rf" ?[(\[](mw|{profile.clock_name.lower()}|({profile.currency.lower()}|lei)(/mwh)?)[)\]]$"
    )
    headings = {**layout.usual_headings, **layout.headings}
    for top, row in enumerate(table.rows[:50]):
        words = [units.sub("", folded(cell)) for cell in row]
        names = [
            next((n for n, pattern in headings.items() if re.fullmatch(pattern, w)), None) for w in words
        ]
        if sum(name in names for name in layout.required) < 3:
            continue
        for column, name in enumerate(names):
            in_use = any(cells[column] is not None for cells in table.rows[top:])
            if in_use and (name is None or names.index(name) != column):
                text = msg(
                    "The column “{heading}” is unknown, or is there twice.", heading=quoted(row[column])
                )
                raise UserError(at_cell((top, column), text))
        if set(layout.required) <= set(names):
            return top, {name: column for column, name in enumerate(names) if name}
    return None


def _side(cell: Cell) -> Side:
    if side := side_of_cell(folded(cell), coded=True):
        return side
    raise UserError(msg("“{text}” is not a side. Write buy or sell.", text=quoted(cell)))

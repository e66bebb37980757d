"""A basket of intraday orders from a sheet: one order a row, under a header in English or Romanian."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import TypeVar

from terminal.errors import UserError
from terminal.market.contracts import Contract, parse_contract
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket, usual_restriction
from terminal.market.profile import MarketProfile
from terminal.market.rules import IntradayRules
from terminal.sheets.intervals.labels import read_days, read_labels, wall_time
from terminal.sheets.layout.headings import side_of_cell
from terminal.sheets.options import at_cell
from terminal.sheets.reading.cells import Cell, Worksheet, cell_text, folded, quoted
from terminal.sheets.reading.files import read_tables
from terminal.sheets.reading.numbers import AmbiguousMark, NumberReader, proven_marks
from terminal.text import Message, msg

Read = TypeVar("Read")

_HEADINGS = {
    "day": "(delivery )?day|date|zi(ua)?( de livrare)?|data",
    "contract": "contract",
    "side": "side|sens",
    "price": "price|pret",
    "quantity": "quantity|cantitate|mw",
    "restriction": "restriction|restrictie",
    "peak": "peak|varf|transa",
    "delta": "(price )?delta|pas de pret",
    "until": "(good )?until|(valabil )?pana la",
    "note": "notes?|comments?|nota|observatii",
}
_REQUIRED = ("day", "contract", "side", "price", "quantity")
_NUMBERS = ("price", "quantity", "peak", "delta")
_FAULTS_SHOWN = 10


def read_basket(
    content: bytes, profile: MarketProfile, decimal: str | None = None, market: str | None = None
) -> list[Ticket]:
    """All of it or, with a `UserError` that names the cells, none. The exchange judges the orders."""
    rules = profile.market(IntradayRules, market)
    most = rules.max_basket
    found = [
        (table, header)
        for table in read_tables(content)
        if not table.hidden and (header := _header(table, profile))
    ]
    if len(found) != 1:
        raise UserError(
            msg("A basket is one sheet with the columns day, contract, side, price and quantity.")
        )
    table, (top, columns) = found[0]
    rows = [n for n in range(top + 1, len(table.rows)) if any(cell is not None for cell in table.rows[n])]
    if not 1 <= len(rows) <= most:
        raise UserError(msg("A basket holds 1 to {most} orders.", most=most))
    proof = (table.rows[row][columns[name]] for row in rows for name in _NUMBERS if name in columns)
    reader = _Reader(profile, rules.id, table, columns, NumberReader(proven_marks(proof), decimal))
    tickets, faults = [], []
    for row, day in zip(rows, read_days([table.rows[row][columns["day"]] for row in rows]), strict=True):
        try:
            tickets.append(reader.ticket(row, day))
        except UserError as error:
            faults.append(error)
    if faults:
        kind = AmbiguousMark if all(isinstance(f.__cause__, AmbiguousMark) for f in faults) else UserError
        raise kind(_joined([fault.message for fault in faults[:_FAULTS_SHOWN]]))
    return tickets


def _joined(faults: list[Message]) -> Message:
    lines = {f"line{number}": fault for number, fault in enumerate(faults)}
    return Message("\n".join(f"{{{name}}}" for name in lines), dict(lines))


def _header(table: Worksheet, profile: MarketProfile) -> tuple[int, dict[str, int]] | None:
    """An unknown column is refused: it may hold a term, such as a misspelt peak, that must not be lost."""
    units = re.compile(
        rf" ?[(\[](mw|{profile.clock_name.lower()}|({profile.currency.lower()}|lei)(/mwh)?)[)\]]$"
    )
    for top, row in enumerate(table.rows[:50]):
        words = [units.sub("", folded(cell)) for cell in row]
        names = [
            next((n for n, pattern in _HEADINGS.items() if re.fullmatch(pattern, w)), None) for w in words
        ]
        if sum(name in names for name in _REQUIRED) < 3:
            continue
        for column, name in enumerate(names):
            in_use = any(cells[column] is not None for cells in table.rows[top:])
            if in_use and (name is None or names.index(name) != column):
                text = msg(
                    "The column “{heading}” is unknown, or is there twice.", heading=quoted(row[column])
                )
                raise UserError(at_cell((top, column), text))
        if set(_REQUIRED) <= set(names):
            return top, {name: column for column, name in enumerate(names) if name}
    return None


@dataclass(frozen=True, slots=True)
class _Reader:
    profile: MarketProfile
    market: str
    table: Worksheet
    columns: dict[str, int]
    numbers: NumberReader

    def ticket(self, row: int, day: date | None) -> Ticket:
        def optional(name: str, read: Callable[[Cell], Read]) -> Read | None:
            cell = self.table.rows[row][self.columns[name]] if name in self.columns else None
            try:
                return None if cell is None else read(cell)
            except UserError as error:
                raise UserError(at_cell((row, self.columns[name]), error.message)) from error

        def needed(name: str, read: Callable[[Cell], Read]) -> Read:
            if (value := optional(name, read)) is None:
                raise UserError(at_cell((row, self.columns[name]), msg("It is empty. Fill it in.")))
            return value

        delivery = needed("day", lambda cell: _day(cell, day))
        contract = needed("contract", lambda cell: self._contract(cell, delivery))
        return Ticket(
            contract,
            needed("side", _side),
            needed("price", self.numbers.read),
            needed("quantity", self.numbers.read),
            optional("restriction", _restriction) or usual_restriction(contract),
            optional("peak", self.numbers.read) or None,
            optional("delta", self.numbers.read) or Decimal(0),
            optional("until", self._until),
        )

    def _contract(self, cell: Cell, day: date) -> Contract:
        if isinstance(cell, date):
            raise UserError(msg("The spreadsheet made a date of this contract. Write it like 10:00-11:00."))
        return parse_contract(self.profile, day, cell_text(cell), self.market)

    def _until(self, cell: Cell) -> datetime:
        (label,) = read_labels([cell])
        if not label or label.day is None or label.minute is None or label.until is not None or label.clock:
            raise UserError(msg("“{text}” is not a time. Write it like 2026-10-24T09:00.", text=quoted(cell)))
        moment = wall_time(label.day, label.minute)
        return moment.replace(tzinfo=label.zone(self.profile.clock), fold=label.fold or 0).astimezone(UTC)


def _day(cell: Cell, read: date | None) -> date:
    if read is None:
        raise UserError(msg("“{text}” is not a day. Write it like 2026-10-25.", text=quoted(cell)))
    return read


def _side(cell: Cell) -> Side:
    if side := side_of_cell(folded(cell), coded=True):
        return side
    raise UserError(msg("“{text}” is not a side. Write buy or sell.", text=quoted(cell)))


def _restriction(cell: Cell) -> Restriction:
    code = folded(cell).upper().replace("NONE", "NON")
    if code in list(Restriction):
        return Restriction(code)
    raise UserError(msg("“{text}” is not a restriction. Write NON, IOC, FOK or AON.", text=quoted(cell)))

"""A class's roster from a sheet: one student a row, under a header in English or Romanian."""

import re
from dataclasses import dataclass
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.amounts import MONEY_PLACES, fits
from terminal.market.roster import MOST_STUDENTS, Student, name_key
from terminal.sheets.options import at_cell
from terminal.sheets.reading.cells import Worksheet, cell_text, folded, quoted
from terminal.sheets.reading.delimited import is_in_a_code_page
from terminal.sheets.reading.files import read_tables
from terminal.sheets.reading.numbers import NumberReader, proven_marks
from terminal.sheets.reading.workbooks import is_workbook
from terminal.text import Message, msg

_HEADINGS = {
    "first name": "(first|given) ?name|prenume(le)?",
    "name": "(full |last ?|family |student |sur)?name|student(ul)?|trader|nume(le)?(( si)? prenume(le)?)?",
    "company": "company( name)?|team|compani[ea]|firma|echipa",
    "guarantee": r"(guarantee|garanti[ea])( ?[(\[]\w+[)\]])?",
}
_LONGEST_NAME = 100
_NOT_ROMANIAN = re.compile("[^ -~ĂÂÎŞŢăâîşţ]")


@dataclass(frozen=True, slots=True)
class Roster:
    students: tuple[Student, ...]
    unused_columns: tuple[str, ...]  # their headings; a register has e-mail addresses and the like


def read_roster(content: bytes, currency: str) -> Roster:
    """All of it or, with a `UserError` that names the cell, none."""
    visible = (table for table in read_tables(content, spaces_separate=False) if not table.hidden)
    found = [(table, top) for table in visible if (top := _header_row(table)) is not None]
    if len(found) != 1:
        raise UserError(
            msg("A roster is one sheet with a column headed Name. Company and Guarantee may follow.")
        )
    is_guessed = not is_workbook(content) and is_in_a_code_page(content)
    return _RosterSheet(*found[0], currency, is_guessed).read()


def _meaning(heading: str) -> str | None:
    words = heading.replace("_", " ").rstrip(":* ")
    return next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, words)), None)


def _is_name(text: str) -> bool:
    return text.isprintable() and any(map(str.isalnum, text)) and text.casefold() != "total"


def _header_row(table: Worksheet) -> int | None:
    rows = enumerate(table.rows[:50])
    return next((top for top, row in rows if "name" in (_meaning(folded(cell)) for cell in row)), None)


class _RosterSheet:
    def __init__(self, table: Worksheet, top: int, currency: str, letters_are_guessed: bool) -> None:
        self._letters_are_guessed = letters_are_guessed
        self._table, self._rows = table, list(table.filled_rows(top + 1))
        if not 1 <= len(self._rows) <= MOST_STUDENTS:
            raise UserError(msg("A roster holds 1 to {most} students.", most=MOST_STUDENTS))
        self._columns: dict[str, int] = {}
        self._unused: list[str] = []
        for column in range(table.width):
            self._place(top, column, currency)

    def _place(self, top: int, column: int, currency: str) -> None:
        heading = self._table.rows[top][column]
        meaning, unit = _meaning(folded(heading)), re.search(r"[(\[](\w+)", folded(heading))
        if heading is None:
            if stray := [row for row in self._rows if self._table.rows[row][column] is not None]:
                raise UserError(at_cell((stray[0], column), msg("Its column has no heading.")))
        elif meaning is None:
            self._unused.append(quoted(heading))
        elif meaning in self._columns:
            text = msg("“{heading}” says the same as an earlier column. Keep one.", heading=quoted(heading))
            raise UserError(at_cell((top, column), text))
        elif unit and unit[1] not in (currency.lower(), "lei"):
            raise UserError(at_cell((top, column), msg("Guarantees are in {currency}.", currency=currency)))
        else:
            self._columns[meaning] = column

    def read(self) -> Roster:
        students: dict[tuple[str, str], Student] = {}
        guarantees, amounts = dict[str, Decimal](), self._guarantees()
        for row in self._rows:
            if not self._text(row, "name"):
                raise self._fault(row, "name", msg("It is empty. Fill it in."))
            name = f"{self._text(row, 'first name')} {self._text(row, 'name')}".strip()
            company, amount = self._text(row, "company") or name, amounts.get(row)
            if (key := (name_key(company), name_key(name))) in students:
                raise self._fault(row, "name", msg("{name} is listed twice. Tell the two apart.", name=name))
            if amount is not None and guarantees.setdefault(key[0], amount) != amount:
                text = msg("An earlier row gives {company} another guarantee.", company=company)
                raise self._fault(row, "guarantee", text)
            students[key] = Student(name, company, amount)
        return Roster(tuple(students.values()), tuple(self._unused))

    def _guarantees(self) -> dict[int, Decimal]:
        if (column := self._columns.get("guarantee")) is None:
            return {}
        cells = {row: cell for row in self._rows if (cell := self._table.rows[row][column]) is not None}
        numbers, amounts = NumberReader(proven_marks(cells.values()), None), {}
        for row, cell in cells.items():
            try:
                amounts[row] = numbers.read(cell)
            except UserError:
                text = msg("“{text}” is not a plain amount. Write it like 500000.", text=quoted(cell))
                raise self._fault(row, "guarantee", text) from None
            if amounts[row] < 0 or not fits(amounts[row], MONEY_PLACES):
                raise self._fault(
                    row, "guarantee", msg("A guarantee is zero or more, with up to two decimals.")
                )
        return amounts

    def _text(self, row: int, name: str) -> str:
        cell = self._table.rows[row][self._columns[name]] if name in self._columns else None
        text = " ".join(cell_text(cell).split())
        if "?" in text or (self._letters_are_guessed and _NOT_ROMANIAN.search(text)):
            fault = msg(
                "“{text}” may have lost letters. Save the roster as xlsx or CSV UTF-8.", text=quoted(cell)
            )
            raise self._fault(row, name, fault)
        if cell is not None and not (isinstance(cell, str | Decimal) and _is_name(text)):
            raise self._fault(row, name, msg("“{text}” is not a name.", text=quoted(cell)))
        if len(text) > _LONGEST_NAME:
            raise self._fault(row, name, msg("A name has at most {most} characters.", most=_LONGEST_NAME))
        return text

    def _fault(self, row: int, name: str, message: Message) -> UserError:
        return UserError(at_cell((row, self._columns[name]), message))

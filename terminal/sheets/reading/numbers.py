"""Numbers in cells, and the proof of which decimal mark a sheet uses."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from terminal.errors import UserError
from terminal.market.amounts import parse_marked
from terminal.sheets.options import Mark, at_cell
from terminal.sheets.reading.cells import UNCALCULATED, Cell, CellError, Worksheet, quoted, without_noise
from terminal.text import Message, excerpt, msg

_MARKS: tuple[Mark, ...] = (".", ",")
_DASHES = frozenset("-–—")  # how the accounting format shows a zero
_EVERYDAY = re.compile(r"[0-9]{1,9}(?:([.,])[0-9]{1,2})?")
_SCIENTIFIC = re.compile(r"([+-]?[0-9](?:[.,][0-9]{1,20})?)[eE](-[0-9]{1,3}|\+?0*[0-9])")
_NOT_KNOWN = re.compile(r"[-–—?]+|#?n/?[ae]|nan|null|none|n\.a\.", re.IGNORECASE)
_LONGEST = 60


class AmbiguousMark(UserError):
    """Naming the decimal mark would settle it."""


@lru_cache(maxsize=16384)
def _readings(text: str) -> dict[Mark, Decimal]:
    """What `text` means under each decimal mark that can read it."""
    if everyday := _EVERYDAY.fullmatch(text):  # nearly every cell of a large paste
        value = Decimal(text.replace(",", "."))
        return {mark: value for mark in _MARKS if everyday[1] in (None, mark)}
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("–", "-") if _only_digits_and_signs(text) else ""
    text = text.removeprefix("'")
    if text.startswith("(") and text.endswith(")"):  # the accounting format's negative
        text = f"-{text[1:-1]}" if text[1:-1] else ""
    if text in _DASHES:
        return dict.fromkeys(_MARKS, Decimal(0))
    if scientific := _SCIENTIFIC.fullmatch(text):
        value = without_noise(Decimal(text.replace(",", ".")))
        return {mark: value for mark, other in zip(_MARKS, ",.", strict=True) if other not in scientific[1]}
    found = ((mark, parse_marked(text, mark)) for mark in _MARKS)
    return {mark: without_noise(value) for mark, value in found if value is not None}


def _only_digits_and_signs(text: str) -> bool:
    """Normalising would turn the footnote in `5²` into the digit of 52."""
    return all(unicodedata.category(c) != "No" for c in text)


def readings(cell: Cell) -> dict[Mark, Decimal]:
    if isinstance(cell, Decimal):
        return dict.fromkeys(_MARKS, cell)
    return _readings(cell) if isinstance(cell, str) and len(cell) <= _LONGEST else {}


def is_figure(cell: Cell) -> bool:
    """A number, or a formula that was meant to give one."""
    return isinstance(cell, CellError) or bool(readings(cell))


def is_unknown(cell: Cell) -> bool:
    """How publishers and meters mark a figure that they do not have."""
    return cell is None or (isinstance(cell, str) and bool(_NOT_KNOWN.fullmatch(cell)))


def is_nothing(cell: Cell) -> bool:
    """Empty or zero: no bid."""
    return cell is None or 0 in readings(cell).values()


def proven_marks(cells: Iterable[Cell]) -> set[Mark]:
    """A cell proves a mark when only that mark can read it: `1,5` and `1.234,56` prove the comma."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    return {mark for found in map(readings, texts) if len(found) == 1 for mark in found}


class NumberReader:
    """Reads the cells of one sheet. Only a number like `1.234` depends on the mark; any other is plain."""

    def __init__(self, proven: set[Mark], named: str | None) -> None:
        if named is not None and named not in _MARKS:
            raise UserError(msg("“{mark}” is not a decimal mark. Choose . or ,", mark=excerpt(named)))
        self.mark: Mark | None = next((mark for mark in _MARKS if mark == named), None)
        if self.mark is None and len(proven) == 1:
            (self.mark,) = proven
        # A mark remembered from another file must not turn 1.200 into 1200 among cells like 1.5.
        self.contradicted = self.mark is not None and bool(proven) and self.mark not in proven

    def read(self, cell: Cell) -> Decimal:
        found = readings(cell)
        if not found:
            raise UserError(_not_a_number(cell))
        if len(found) == 1:
            return next(iter(found.values()))
        small, large = min(found.values(), key=abs), max(found.values(), key=abs)
        if small == large:
            return small
        shown = {"text": quoted(cell), "small": f"{small.normalize():f}", "large": f"{large:f}"}
        if self.contradicted:
            raise AmbiguousMark(
                msg(
                    "“{text}” could mean {small} or {large}: you named “{mark}” as the decimal mark, "
                    "but other cells use the other one. Name that one, or retype the number.",
                    mark=self.mark,
                    **shown,
                )
            )
        if self.mark is None:
            raise AmbiguousMark(
                msg(
                    "“{text}” is ambiguous: it could mean {small} or {large}, and the other cells "
                    "do not settle it. Name the decimal mark.",
                    **shown,
                )
            )
        return found[self.mark]


def _not_a_number(cell: Cell) -> Message:
    if cell == UNCALCULATED:
        return msg("Its formula was never calculated. Open the workbook, recalculate it and save it.")
    if isinstance(cell, CellError):
        return msg("Its formula gives the error {code}. Mend the formula, or clear it.", code=quoted(cell))
    if isinstance(cell, str):
        return msg("“{text}” is not a number. Type digits, like 12.5 or 12,5.", text=quoted(cell))
    return msg("It holds the date or time {text}. Format it as a number, and retype it.", text=quoted(cell))


def read_numbers(table: Worksheet, decimal: str | None = None) -> list[list[Decimal | None]]:
    """A bare rectangle of pasted cells; None for an empty one. Their decimals are the grid's to judge.

    A fault that no decimal mark would settle is raised first, so that nobody is asked in vain.
    """
    reader = NumberReader(proven_marks(cell for row in table.rows for cell in row), decimal)
    numbers: list[list[Decimal | None]] = [[None] * table.width for _ in table.rows]
    doubt = None
    for row, cells in enumerate(table.rows):
        for column, cell in enumerate(cells):
            try:
                if cell is not None:
                    numbers[row][column] = reader.read(cell)
            except AmbiguousMark as error:
                doubt = doubt or at_cell((row, column), error.message)
            except UserError as error:
                raise UserError(at_cell((row, column), error.message)) from None
    if doubt:
        raise AmbiguousMark(doubt)
    return numbers

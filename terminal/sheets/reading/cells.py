"""A worksheet as plain cells, whatever file it came from."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.amounts import fits, rounded
from terminal.market.calendar import clock_text
from terminal.text import excerpt, msg

MAX_ROWS = 110_000  # three years of quarter-hours
MAX_CELLS = 2_000_000  # of the rectangle from A1 to the last filled cell

_LARGEST = Decimal(10) ** 15
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


@dataclass(frozen=True, slots=True)
class CellError:
    """A formula without a result: `#DIV/0!`, say. It must never pass for an empty cell."""

    code: str


UNCALCULATED = CellError("=?")

Cell = str | Decimal | datetime | date | time | timedelta | CellError | None
Row = tuple[Cell, ...]
Position = tuple[int, int]  # row and column, from 0


@dataclass(frozen=True, slots=True)
class Worksheet:
    """A rectangle that starts at A1, so that indices are the user's own rows and columns."""

    name: str
    rows: tuple[Row, ...]
    hidden: bool = False
    # For a table that was cut from a sheet or rearranged: where each of its cells stands in that sheet.
    origin: Callable[[Position], Position] | None = field(default=None, compare=False)

    def source(self, at: Position) -> Position:
        return self.origin(at) if self.origin else at

    def filled_rows(self, start: int = 0) -> Iterator[int]:
        return (row for row in range(start, len(self.rows)) if any(c is not None for c in self.rows[row]))

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    @property
    def is_empty(self) -> bool:
        return all(cell is None for row in self.rows for cell in row)


def padded(rows: Sequence[Sequence[Cell]]) -> tuple[Row, ...]:
    width = max(map(len, rows), default=0)
    check_extent(len(rows), width)
    return tuple((*row, *[None] * (width - len(row))) for row in rows)


def overlaid(rows: list[list[Cell]], cells: Mapping[Position, Cell]) -> tuple[Row, ...]:
    """`rows`, grown as needed to hold `cells`."""
    for (row, column), cell in cells.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([None] * (column + 1 - len(rows[row])))
        rows[row][column] = cell
    return padded(rows)


def check_extent(height: int, width: int) -> None:
    if height > MAX_ROWS or height * width > MAX_CELLS:
        raise UserError(
            msg(
                "The sheet reaches as far as cell {cell}, which is too large to read. "
                "Delete the far rows and columns, or copy the table to a new workbook.",
                cell=address(height - 1, max(width, 1) - 1),
            )
        )


def text_cell(text: str) -> str | None:
    return (text if text.isascii() else text.translate(_INVISIBLE)).strip() or None


def number_cell(value: float) -> Decimal | str:
    """A stored number; one that is too large to be an amount stays as text."""
    text = repr(value)
    if len(text) < 9 and text[-1].isdigit() and "e" not in text:  # too short to hold noise
        return Decimal(text.removesuffix(".0"))
    number = Decimal(text)
    if not number.is_finite() or abs(number) >= _LARGEST:
        return text
    return without_noise(number.to_integral_value() if fits(number, 0) else number)


def without_noise(value: Decimal) -> Decimal:
    """0.3 for 0.30000000000000004: what lies under half a billionth from six decimals is binary noise."""
    if fits(value, 6):
        return value
    near = rounded(value, 9)
    return Decimal(f"{near.normalize():f}") if fits(near, 6) else value


def cell_text(cell: Cell) -> str:
    match cell:
        case None:
            return ""
        case Decimal():
            return f"{cell:f}"
        case CellError():
            return cell.code
        case datetime():
            return f"{cell.date()} {cell_text(cell.time())}"
        case time():
            return cell.isoformat("seconds" if cell.second else "minutes")
        case timedelta():
            minutes, seconds = divmod(round(cell.total_seconds()), 60)
            return clock_text(minutes) + (f":{seconds:02}" if seconds else "")
        case _:
            return str(cell)


def quoted(cell: Cell) -> str:
    return excerpt(cell_text(cell))


def folded(cell: Cell) -> str:
    """A cell's text for matching words: short, in lower case, and without diacritics of either kind."""
    text = cell_text(cell)[:300].casefold()
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.split())


def column_name(column: int) -> str:
    before, letter = divmod(column, 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + letter)


def address(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"


def listed(items: Sequence[str], most: int = 8) -> str:
    """The first items, and then how many more there are. It may end a sentence, so it has no ellipsis."""
    shown = ", ".join(items[:most])
    return f"{shown} (+{len(items) - most})" if len(items) > most else shown


def row_list(rows: Iterable[int]) -> str:
    """`1–3, 7` for the row indices 0, 1, 2 and 6."""
    runs: list[list[int]] = []
    for number in sorted({row + 1 for row in rows}):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return listed([str(first) if first == last else f"{first}–{last}" for first, last in runs])

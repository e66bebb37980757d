"""A sheet's cells as exact numbers, and those numbers to the market's decimals."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.amounts import rounded
from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.headings import ColumnKind
from terminal.sheets.mapping import Part
from terminal.sheets.reading.cells import Cell, Position, listed
from terminal.sheets.reading.numbers import AmbiguousMark, NumberReader, proven_marks, readings
from terminal.text import excerpt, msg

_SHOWN_PLACES = 9
_ANY_SUFFIX = re.compile(r"(?<=[0-9])\s?[A-Za-z/€]+$")


class FigureReader:
    """Reads cells under the sheet's decimal mark. A fault or an open mark goes to the findings."""

    def __init__(
        self, proofs: Iterable[Iterable[Cell]], findings: Findings, suffixes: dict[int, str] | None = None
    ) -> None:
        """`proofs` are groups of cells that may prove the mark, the most reliable first.

        `suffixes` has, by column, the pattern of a unit that may follow its numbers.
        """
        self._findings, self._proofs = findings, iter(proofs)
        self._suffixes = {
            column: re.compile(rf"(?<=[0-9])\s?{suffix}$", re.IGNORECASE)
            for column, suffix in (suffixes or {}).items()
        }
        self._proven = proven_marks(next(self._proofs, ()))
        self._reader = NumberReader(self._proven, findings.options.decimal)
        if not findings.given(Part.DECIMAL) and self._reader.mark:
            findings.prove(Part.DECIMAL, self._reader.mark)
        if self._reader.contradicted or len(self._proven) > 1:
            findings.note(
                msg("Not all numbers use the same decimal mark; each plain one was read by its own.")
            )

    @classmethod
    def of(cls, body: Body, suffixes: dict[int, str], findings: Findings) -> "FigureReader":
        """The figures that are read prove the mark; failing them, any others under the header do."""
        used = body.columns.quantities + body.columns.prices
        cells = (cell for heading in used for cell in (heading.level, *body.column(heading)))
        own = (_ANY_SUFFIX.sub("", cell) if isinstance(cell, str) else cell for cell in set(cells))
        others = [
            h.column for h in body.header.headings if h.role not in (ColumnKind.INTERVAL, ColumnKind.DATE)
        ]
        rest = (row[column] for row in body.table.rows[body.header.row :] for column in others)
        return cls([own, rest], findings, suffixes)

    def _bare(self, cell: Cell, column: int) -> Cell:
        """A cell format puts `lei` or `MW` after each number in a CSV file."""
        is_suffixed = isinstance(cell, str) and not cell[-1:].isdigit() and column in self._suffixes
        return self._suffixes[column].sub("", str(cell)) if is_suffixed else cell

    def read(self, cell: Cell, at: Position, day: date | None = None) -> Decimal | None:
        """None if the cell raises a question or has a fault. A fault counts only against `day`, if given."""
        cell = self._bare(cell, at[1])
        if not self._proven and len(set(readings(cell).values())) > 1 and (more := next(self._proofs, None)):
            self._proven = proven_marks(more)
            self._reader = NumberReader(self._proven, self._findings.options.decimal)
        try:
            return self._reader.read(cell)
        except AmbiguousMark as doubt:
            self._findings.ask(Part.DECIMAL, doubt.message, at)
        except UserError as error:
            self._findings.refuse(Rule.MALFORMED, error.message, at, day)
        return None


@dataclass(slots=True)
class Rounding:
    """However many amounts have too many decimals, rounding them is one question."""

    findings: Findings
    _excess: dict[Position | None, tuple[Decimal, int]] = field(default_factory=dict)

    def fitted(self, value: Decimal, places: int, at: Position | None) -> Decimal:
        if (near := rounded(value, places)) != value:
            self._excess.setdefault(at, (value, places))
        return near

    def conclude(self) -> None:
        findings, count = self.findings, len(self._excess)
        if findings.given(Part.ROUNDING) and self._excess:
            cells = listed(
                [findings.address(at) if at else str(value) for at, (value, _) in self._excess.items()]
            )
            findings.note(msg("Amounts were rounded, {count} in all: {cells}.", count=count, cells=cells))
        elif self._excess:
            at, (value, places) = next(iter(self._excess.items()))
            question = msg(
                "{value} has too many decimals: the market takes steps of {tick}. "
                "Round such amounts ({count} in all) in the sheet, or ask for rounding.",
                value=excerpt(f"{(rounded(value, _SHOWN_PLACES) or value).normalize():f}"),
                tick=Decimal(1).scaleb(-places),
                count=count,
            )
            findings.ask(Part.ROUNDING, question, at, rule=Rule.DECIMALS)

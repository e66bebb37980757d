"""Sorting the rows and columns around the bids: what is read, what is left out, and what is in the way."""

import re
from dataclasses import dataclass
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.offer import Side
from terminal.market.problems import Rule
from terminal.sheets.cells import Cell, CellError, Row, Table, cell_text, folded, quoted, row_list
from terminal.sheets.headings import Heading, Role, is_total, named_side
from terminal.sheets.labels import read_labels
from terminal.sheets.layouts import BidColumn, Header, described
from terminal.sheets.numbers import is_nothing, readings
from terminal.sheets.options import Findings, Layout
from terminal.sheets.origin import Origin
from terminal.text import excerpt, msg

_MAX_READ_CELLS = 350_000
_WITH_UNIT = re.compile(r"[0-9., ]+[km]wh?", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Body:
    table: Table
    header: Header
    columns: list[BidColumn]
    rows: list[int]  # those that are meant as intervals
    remarks: list[str]  # the words of titles and footnotes, which may name a unit or a clock

    def column(self, heading: Heading) -> list[Cell]:
        return [self.table.rows[row][heading.column] for row in self.rows]

    def has_bid(self, row: int) -> bool:
        return not all(is_nothing(self.table.rows[row][bid.quantity.column]) for bid in self.columns)


def read_body(table: Table, header: Header, columns: list[BidColumn], side: Side, findings: Findings) -> Body:
    filled = [row for row, cells in enumerate(table.rows) if any(cell is not None for cell in cells)]
    titles = [row for row in filled if row < header.row and not (row == 0 and Origin.of(table))]
    below = [row for row in filled if row >= header.row + header.height]
    if len(below) * (len(columns) + len(header.having(Role.INTERVAL, Role.DATE))) > _MAX_READ_CELLS:
        raise UserError(
            msg("The sheet holds far more than a day's bids. Copy the day to a sheet of its own.")
        )
    labelled = {
        row
        for heading in header.having(Role.INTERVAL)
        for row, label in zip(below, read_labels([table.rows[r][heading.column] for r in below]), strict=True)
        if label
    }
    last = max(labelled, default=len(table.rows))
    rows: list[int] = []
    totals, texts = [], []
    for row in below:
        cells = table.rows[row]
        amounts = [cells[bid.quantity.column] for bid in columns]
        if row in labelled:
            rows.append(row)
        elif _is_total(cells, header) or (row == last + 1 and _sums(table, rows, row, header, columns)):
            totals.append(row)
        elif cells == table.rows[header.row] or _is_remark(amounts, after_table=row > last):
            texts.append(row)
        else:
            rows.append(row)
    if totals:
        findings.note(msg("Total rows were left out: {rows}.", rows=row_list(totals)))
    if titles or texts:
        findings.note(msg("Title and text rows were left out: {rows}.", rows=row_list(titles + texts)))
    remarks = [
        _words(table.rows[row]) for row in (titles + texts)[:100] if table.rows[row] != table.rows[header.row]
    ]
    return Body(table, header, columns, _of_side(table, header, rows, side, findings), remarks)


def _words(cells: Row) -> str:
    return " ".join(folded(cell) for cell in cells if cell is not None)[:1000]


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, CellError) or bool(readings(cell))


def _is_total(cells: Row, header: Header) -> bool:
    return any(map(is_total, cells[: header.having(Role.INTERVAL)[-1].column + 1]))


def _is_remark(amounts: list[Cell], *, after_table: bool) -> bool:
    """Words in a column of bids pass only under the table: inside it they may head another table."""
    if after_table:
        return not any(_is_figure(cell) or _WITH_UNIT.fullmatch(cell_text(cell)) for cell in amounts)
    return all(cell is None for cell in amounts)


def _sums(table: Table, rows: list[int], row: int, header: Header, columns: list[BidColumn]) -> bool:
    """Whether a last row without a label holds the sums of the rows above."""
    if len(rows) < 2 or any(table.rows[row][h.column] is not None for h in header.having(Role.INTERVAL)):
        return False
    for mark in (".", ","):
        amounts = [
            [readings(table.rows[r][bid.quantity.column]).get(mark, Decimal(0)) for r in (*rows, row)]
            for bid in columns
        ]
        if any(map(any, amounts)) and all(sum(column[:-1]) == column[-1] for column in amounts):
            return True
    return False


def _of_side(table: Table, header: Header, rows: list[int], side: Side, findings: Findings) -> list[int]:
    """A sheet may hold both sides, with a column that tells them apart."""
    if not (headings := header.having(Role.SIDE)):
        return rows
    column = headings[0].column
    sides = {row: named_side(folded(table.rows[row][column])) for row in rows}
    for row in rows:
        if sides[row] is None and (cell := table.rows[row][column]) is not None:
            fault = msg("“{text}” is not a side. Write buy or sell.", text=quoted(cell))
            findings.refuse(Rule.MALFORMED, fault, (row, column))
    if others := {row for row in rows if sides[row] not in (None, side)}:
        findings.note(msg("Rows of the other side were left out: {rows}.", rows=row_list(others)))
    return [row for row in rows if row not in others]


def check_other_columns(body: Body, findings: Findings) -> None:
    """Figures that no heading accounts for may be bids, or the decimals of one that a comma cut in two."""
    header = body.header
    used = {heading.column for bid in body.columns for heading in (bid.quantity, bid.price) if heading}
    used |= {heading.column for heading in header.having(Role.INTERVAL, Role.DATE, Role.SIDE)}
    left_out = []
    for heading in header.headings:
        if heading.column in used:
            continue
        cells = body.column(heading)
        figure = next((i for i, cell in enumerate(cells) if _is_figure(cell)), None)
        among_bids = figure is not None and heading.column > header.having(Role.INTERVAL)[0].column
        if figure is not None and among_bids and heading.role is Role.BLANK:
            fault = msg(
                "“{text}” stands in a column with no heading. Head the column or clear it; "
                "if commas part the columns, put decimal commas in quotes.",
                text=quoted(cells[figure]),
            )
            findings.refuse(Rule.MALFORMED, fault, (body.rows[figure], heading.column))
        elif among_bids and _may_hold_bids(heading, header.layout):
            fault = msg(
                "The heading “{text}” does not fit this layout, yet its column holds figures. "
                "Head it like the other bids, or delete the column.",
                text=excerpt(heading.text),
            )
            findings.refuse(Rule.MALFORMED, fault, (header.row, heading.column))
        elif any(cell is not None for cell in cells):
            left_out.append(heading)
    if left_out:
        findings.note(msg("Columns were left out: {columns}.", columns=described(left_out)))


def _may_hold_bids(heading: Heading, layout: Layout) -> bool:
    if layout is Layout.MATRIX:
        return heading.role not in (Role.ASIDE, Role.COUNTER) and "total" not in heading.words
    return heading.role is Role.PRICE_LEVEL

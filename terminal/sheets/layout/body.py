"""Sorting the rows and columns around the bids: what is read, what is left out, and what is in the way."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from terminal.errors import UserError
from terminal.market.offer import OfferKey
from terminal.market.problems import Rule
from terminal.sheets.export.stamp import ExportStamp
from terminal.sheets.intervals.labels import read_labels
from terminal.sheets.layout.header import STATING, BidColumn, Header, described
from terminal.sheets.layout.headings import ColumnKind, Heading, heads_zone, is_total
from terminal.sheets.layout.sides import rows_of_side
from terminal.sheets.options import Findings, Layout
from terminal.sheets.reading.cells import (
    Cell,
    CellError,
    Position,
    Row,
    Worksheet,
    cell_text,
    folded,
    quoted,
    row_list,
)
from terminal.sheets.reading.numbers import is_nothing, readings
from terminal.text import excerpt, msg

_MAX_READ_CELLS = 350_000
_MAX_REMARKS = 1000
_WITH_UNIT = re.compile(r"[0-9., ]+[km]wh?", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Remark:
    at: Position | None  # None for the worksheet's name
    words: str


@dataclass(frozen=True, slots=True)
class Body:
    table: Worksheet
    header: Header
    columns: list[BidColumn]
    rows: list[int]  # those that are meant as intervals
    remarks: list[Remark]  # titles and footnotes, which speak for the whole sheet
    totals: list[Remark]
    # Words that may speak for only some rows: they can put a reading in doubt, but never settle it.
    sections: list[Remark]  # between the rows
    asides: list[Remark]  # beside them

    def column(self, heading: Heading) -> list[Cell]:
        return [self.table.rows[row][heading.column] for row in self.rows]

    def values(self, heading: Heading) -> list[Remark]:
        """Each thing that a column says, where it first says it."""
        first: dict[Cell, int] = {}
        for row in self.rows:
            cell = self.table.rows[row][heading.column]
            if cell is not None and (cell not in ("-", "–", "—") or self.has_bid(row)):
                first.setdefault(cell, row)
        return [Remark((row, heading.column), folded(cell)) for cell, row in first.items()]

    def has_bid(self, row: int) -> bool:
        return not all(is_nothing(self.table.rows[row][bid.quantity.column]) for bid in self.columns)


def read_body(
    table: Worksheet, header: Header, columns: list[BidColumn], key: OfferKey, findings: Findings
) -> Body:
    filled = [row for row, cells in enumerate(table.rows) if any(cell is not None for cell in cells)]
    titles = [row for row in filled if row < header.row and not (row == 0 and ExportStamp.of(table))]
    below = [row for row in filled if row >= header.row + header.height]
    if (
        len(below) * (len(columns) + len(header.having(ColumnKind.INTERVAL, ColumnKind.DATE)))
        > _MAX_READ_CELLS
    ):
        raise UserError(
            msg("The sheet holds far more than a day's bids. Copy the day to a sheet of its own.")
        )
    labelled = {
        row
        for heading in header.having(ColumnKind.INTERVAL)
        for row, label in zip(below, read_labels([table.rows[r][heading.column] for r in below]), strict=True)
        if label
    }
    last = max(labelled, default=len(table.rows))
    rows: list[int] = []
    totals, texts = [], []
    for row in below:
        cells = table.rows[row]
        amounts = [cells[bid.quantity.column] for bid in columns]
        if row in labelled and not _is_day_title(cells):
            rows.append(row)
        elif not any(map(_is_figure, cells)) and _is_remark(amounts, after_table=row > last):
            texts.append(row)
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
    worded = [row for row in titles + texts if table.rows[row] != table.rows[header.row]][:_MAX_REMARKS]
    inner = [row for row in worded if rows and rows[0] < row < rows[-1]]
    body = Body(
        table,
        header,
        columns,
        rows_of_side(table, header, columns, rows, key, findings),
        remarks=[
            *(_remark(table, row) for row in worded if row not in inner),
            Remark(None, folded(table.name)),
        ],
        totals=[_remark(table, row) for row in totals[:_MAX_REMARKS]],
        sections=[_remark(table, row) for row in inner],
        asides=[],
    )
    return _with_margins(body)


def _is_day_title(cells: Row) -> bool:
    """A date alone on its row, as above each day of a longer sheet."""
    filled = [cell for cell in cells if cell is not None]
    label = read_labels(filled)[0] if len(filled) == 1 else None
    return bool(label and label.day and label.minute is None and isinstance(filled[0], str))


def _remark(table: Worksheet, row: int) -> Remark:
    """A bar parts the cells, so that `Parc 1; kW` is no `1 kW`; but a figure keeps the unit after it."""
    cells = {column: cell for column, cell in enumerate(table.rows[row]) if cell is not None}
    words = ""
    for column, cell in cells.items():
        if row and heads_zone(table.rows[row - 1][column]):  # `RO` is a clock only with its key
            words += "fus orar "
        words += folded(cell) + (" " if _is_figure(cell) else " | ")
    return Remark((row, min(cells)), words[:1000].rstrip(" |"))


def _with_margins(body: Body) -> Body:
    """Adds the words in the columns that are left out. A heading like `UM: kW` is a title."""
    bidding = {h.column for bid in body.columns for h in (bid.quantity, bid.price) if h}
    titles, asides = [], []
    for heading in body.header.having(
        ColumnKind.UNKNOWN, ColumnKind.BLANK, ColumnKind.ASIDE, ColumnKind.QUANTITY, ColumnKind.PRICE
    ):
        if heading.column not in bidding:
            values = body.values(heading)
            asides += [remark for remark in values if not _is_figure(remark.words)]
            if not values and ":" in heading.text:
                titles.append(Remark((body.header.row, heading.column), heading.words))
    for key, value in pairwise(body.header.headings):  # `Fus orar; RO`, beside the table
        if key.role is ColumnKind.ZONE and not body.values(key):
            titles.append(Remark((body.header.row, value.column), f"{key.words} {value.words}"))
        elif key.role is ColumnKind.BLANK:
            for row, cell in zip(body.rows, body.column(key), strict=True):
                if heads_zone(cell):
                    words = f"{folded(cell)} {folded(body.table.rows[row][value.column])}"
                    titles.append(Remark((row, value.column), words))
    return replace(body, remarks=body.remarks + titles, asides=asides[:_MAX_REMARKS])


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, CellError) or bool(readings(cell))


def _is_total(cells: Row, header: Header) -> bool:
    return any(map(is_total, cells[: header.having(ColumnKind.INTERVAL)[-1].column + 1]))


def _is_remark(amounts: list[Cell], *, after_table: bool) -> bool:
    """Words in a column of bids pass only under the table: inside it they may head another table."""
    if after_table:
        return not any(_is_figure(cell) or _WITH_UNIT.fullmatch(cell_text(cell)) for cell in amounts)
    return all(cell is None for cell in amounts)


def _sums(table: Worksheet, rows: list[int], row: int, header: Header, columns: list[BidColumn]) -> bool:
    """Whether a last row without a label holds the sums of the rows above."""
    if len(rows) < 2 or any(
        table.rows[row][h.column] is not None for h in header.having(ColumnKind.INTERVAL)
    ):
        return False
    for mark in (".", ","):
        amounts = [
            [readings(table.rows[r][bid.quantity.column]).get(mark, Decimal(0)) for r in (*rows, row)]
            for bid in columns
        ]
        if any(map(any, amounts)) and all(sum(column[:-1]) == column[-1] for column in amounts):
            return True
    return False


def check_other_columns(body: Body, findings: Findings) -> None:
    """Figures that no heading accounts for may be bids, or the decimals of one that a comma cut in two."""
    header = body.header
    used = {heading.column for bid in body.columns for heading in (bid.quantity, bid.price) if heading}
    used |= {heading.column for heading in header.having(ColumnKind.INTERVAL, *STATING)}
    left_out = []
    for heading in header.headings:
        if heading.column in used:
            continue
        cells = body.column(heading)
        figure = next((i for i, cell in enumerate(cells) if _is_figure(cell)), None)
        among_bids = figure is not None and heading.column > header.having(ColumnKind.INTERVAL)[0].column
        if figure is not None and among_bids and heading.role is ColumnKind.BLANK:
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
        return heading.role not in (ColumnKind.ASIDE, ColumnKind.COUNTER) and "total" not in heading.words
    return heading.role is ColumnKind.PRICE_LEVEL

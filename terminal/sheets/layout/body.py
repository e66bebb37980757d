"""Sorting the rows and columns around the bids: what is read, what is left out, and what is in the way."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from terminal.errors import UserError
from terminal.market.problems import Rule
from terminal.sheets.export.stamp import ExportStamp
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.labels import read_labels
from terminal.sheets.layout.columns import FigureColumns
from terminal.sheets.layout.header import STATING, UNNAMED, Header
from terminal.sheets.layout.headings import ColumnKind, Heading, heads_zone, is_total
from terminal.sheets.layout.wanted_rows import WantedRows
from terminal.sheets.options import Layout
from terminal.sheets.reading.cells import Cell, Position, Worksheet, cell_text, folded, quoted
from terminal.sheets.reading.numbers import is_figure, is_nothing, is_unknown, readings
from terminal.sheets.request import SeriesRequest
from terminal.text import excerpt, msg

_MAX_READ_CELLS = 350_000  # of a request for one day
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
    columns: FigureColumns
    wanted: WantedRows
    rows: list[int]  # those that are meant as intervals
    remarks: list[Remark]  # titles and footnotes, which speak for the whole sheet
    totals: list[Remark]
    # Words that may speak for only some rows: they can put a reading in doubt, but never settle it.
    sections: list[Remark]  # between the rows
    asides: list[Remark]  # beside them

    def column(self, heading: Heading) -> list[Cell]:
        return [self.table.rows[row][heading.column] for row in self.rows]

    def values(self, heading: Heading, *, words_only: bool = False) -> list[Remark]:
        """Each distinct value in a column, with the first cell that has it."""
        first: dict[Cell, int] = {}
        for row in self.rows:
            cell = self.table.rows[row][heading.column]
            if cell is not None and (cell not in ("-", "–", "—") or self.has_figure(row)):
                first.setdefault(cell, row)
        said = (item for item in first.items() if not (words_only and is_figure(item[0])))
        return [Remark((row, heading.column), folded(cell)) for cell, row in said]

    def has_figure(self, row: int) -> bool:
        """A quantity of zero is no bid, but a price of zero is a price."""
        cells = (self.table.rows[row][heading.column] for heading in self.columns.deciding)
        return not all(map(is_nothing if self.columns.quantities else is_unknown, cells))


def read_body(
    table: Worksheet,
    header: Header,
    columns: FigureColumns,
    wanted: WantedRows,
    request: SeriesRequest,
    findings: Findings,
) -> Body:
    width = len(columns.deciding) + len(header.having(ColumnKind.INTERVAL, ColumnKind.DATE))
    if request.day and len(wanted.rows) * width > _MAX_READ_CELLS:
        raise UserError(
            msg("The sheet holds far more than a day's bids. Copy the day to a sheet of its own.")
        )
    titles = [row for row in range(header.row) if any(cell is not None for cell in table.rows[row])]
    titles = titles[1:] if ExportStamp.of(table) else titles
    rows, totals, texts = _sorted_rows(table, header, columns, wanted)
    if totals:
        findings.note(msg("Total rows were left out: {rows}.", rows=findings.row_list(totals)))
    if (titles or texts) and not header.is_turned:
        findings.note(
            msg("Title and text rows were left out: {rows}.", rows=findings.row_list(titles + texts))
        )
    worded = [row for row in titles + texts if table.rows[row] != table.rows[header.row]][:_MAX_REMARKS]
    inner = [row for row in worded if rows and rows[0] < row < rows[-1]]
    body = Body(
        table,
        header,
        columns,
        wanted,
        rows,
        remarks=[
            *(_remark(table, row) for row in worded if row not in inner),
            Remark(None, folded(table.name)),
        ],
        totals=[_remark(table, row) for row in totals[:_MAX_REMARKS]],
        sections=[_remark(table, row) for row in inner],
        asides=[],
    )
    return _with_margins(body)


def _sorted_rows(
    table: Worksheet, header: Header, columns: FigureColumns, wanted: WantedRows
) -> tuple[list[int], list[int], list[int]]:
    """The rows of intervals, of totals and of text."""
    labelled, last = set(wanted.labelled), max(wanted.labelled, default=len(table.rows))
    times = header.having(ColumnKind.INTERVAL)
    rows: list[int] = []
    totals, texts = [], []
    for row in wanted.rows:
        cells = table.rows[row]
        amounts = [cells[heading.column] for heading in columns.deciding]
        if (
            row in labelled
            and not _is_day_title(table, row)
            and (columns.quantities or not is_total(cells[0]))
        ):
            rows.append(row)
        elif not any(map(is_figure, cells)) and _is_remark(amounts, after_table=row > last):
            texts.append(row)
        elif any(map(is_total, cells[: times[-1].column + 1])) or (
            row == last + 1 and _sums(table, rows, row, header, columns)
        ):
            totals.append(row)
        # If such a row held a price after all, its day would be reported as incomplete.
        elif (
            cells == table.rows[header.row]
            or _is_remark(amounts, after_table=row > last)
            or (columns.layout is None and labelled)
        ):
            texts.append(row)
        else:
            rows.append(row)
    return rows, totals, texts


def _is_day_title(table: Worksheet, row: int) -> bool:
    """A date alone on its row, as above each day of a longer sheet. Among stamps it is a midnight."""
    filled = [column for column, cell in enumerate(table.rows[row]) if cell is not None]
    if len(filled) != 1 or not isinstance(table.rows[row][filled[0]], str):
        return False
    label, *below = read_labels([cells[filled[0]] for cells in table.rows[row : row + 2]])
    return bool(
        label and label.day and label.minute is None and not any(x and x.day and x.minute for x in below)
    )


def _remark(table: Worksheet, row: int) -> Remark:
    """A bar separates the cells, so that `Parc 1; kW` is no `1 kW`; but a figure keeps the unit after it."""
    cells = {column: cell for column, cell in enumerate(table.rows[row]) if cell is not None}
    words = ""
    for column, cell in cells.items():
        if row and heads_zone(table.rows[row - 1][column]):  # `RO` is a clock only with its key
            words += "fus orar "
        words += folded(cell) + (" " if is_figure(cell) else " | ")
    return Remark((row, min(cells)), words[:1000].rstrip(" |"))


def _with_margins(body: Body) -> Body:
    """Adds the words in the columns that are left out. A heading like `UM: kW` is a title."""
    read = {heading.column for heading in body.columns.quantities + body.columns.prices}
    titles, asides = [], []
    for heading in body.header.having(*UNNAMED, ColumnKind.BLANK, ColumnKind.QUANTITY, ColumnKind.PRICE):
        if heading.column not in read:
            asides += body.values(heading, words_only=True)
            if ":" in heading.text and not body.values(heading):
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


def _is_remark(amounts: list[Cell], *, after_table: bool) -> bool:
    """Words in a column of bids are a remark only under the table. Inside it they may head another table."""
    if after_table:
        return not any(is_figure(cell) or _WITH_UNIT.fullmatch(cell_text(cell)) for cell in amounts)
    return all(cell is None for cell in amounts)


def _sums(table: Worksheet, rows: list[int], row: int, header: Header, columns: FigureColumns) -> bool:
    """Whether a last row without a label holds the sums of the rows above."""
    if len(rows) < 2 or any(
        table.rows[row][h.column] is not None for h in header.having(ColumnKind.INTERVAL)
    ):
        return False
    for mark in (".", ","):
        amounts = [
            [readings(table.rows[r][heading.column]).get(mark, Decimal(0)) for r in (*rows, row)]
            for heading in columns.deciding
        ]
        if any(map(any, amounts)) and all(sum(column[:-1]) == column[-1] for column in amounts):
            return True
    return False


def check_other_columns(body: Body, findings: Findings) -> None:
    """Figures that no heading accounts for may be bids, or the decimals of one that a comma cut in two."""
    header = body.header
    used = {heading.column for heading in body.columns.quantities + body.columns.prices}
    used |= {heading.column for heading in header.having(ColumnKind.INTERVAL, *STATING)}
    left_out, last = [], max((heading.column for heading in header.headings if heading.text), default=0)
    for heading in header.headings:
        if heading.column in used:
            continue
        cells = body.column(heading)
        figure = next((i for i, cell in enumerate(cells) if is_figure(cell)), None)
        among_bids = figure is not None and heading.column > header.having(ColumnKind.INTERVAL)[0].column
        if (
            figure is not None
            and among_bids
            and heading.role is ColumnKind.BLANK
            and (body.columns.quantities or heading.column > last)
        ):
            fault = msg(
                "“{text}” stands in a column with no heading. Head the column or clear it; "
                "if commas separate the columns, put decimal commas in quotes.",
                text=quoted(cells[figure]),
            )
            findings.refuse(Rule.MALFORMED, fault, (body.rows[figure], heading.column))
        elif among_bids and _may_hold_bids(heading, body, findings):
            fault = msg(
                "The heading “{text}” does not fit this layout, yet its column holds figures. "
                "Head it like the other bids, or delete the column.",
                text=excerpt(heading.text),
            )
            findings.refuse(Rule.MALFORMED, fault, (header.row, heading.column))
        elif any(cell is not None for cell in cells):
            left_out.append(heading)
    if left_out:
        findings.note(msg("Columns were left out: {columns}.", columns=header.described(left_out)))


def _may_hold_bids(heading: Heading, body: Body, findings: Findings) -> bool:
    if body.columns.layout is Layout.MATRIX:
        return heading.role not in (ColumnKind.ASIDE, ColumnKind.COUNTER) and not re.search(
            "total|sum|val[ou]", heading.words
        )
    is_told = findings.options.layout or findings.options.quantity_column
    return (
        heading.role is ColumnKind.PRICE_LEVEL
        and body.columns.layout in (Layout.LIST, Layout.PAIRS)
        and not is_told
    )

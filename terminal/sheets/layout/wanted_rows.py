"""The rows that are worth a close look: in a long sheet, only those near the day that is wanted."""

from dataclasses import dataclass
from datetime import date

from terminal.sheets.findings import Findings
from terminal.sheets.intervals.dates import possible_orders
from terminal.sheets.intervals.labels import read_labels, written_day
from terminal.sheets.layout.header import Header
from terminal.sheets.layout.headings import ColumnKind, Heading, is_of_issue
from terminal.sheets.options import DateOrder
from terminal.sheets.reading.cells import Worksheet
from terminal.text import msg

_LONG_SHEET = 1000  # rows
_NEAR_DAYS = 2


@dataclass(frozen=True, slots=True)
class WantedRows:
    rows: list[int]  # filled ones, under the header
    labelled: list[int]  # those of them that have an interval
    orders: dict[int, dict[DateOrder, set[date]]]  # by column: what all of its dates allow
    ends: set[int]  # a long sheet's first and last, kept since they show whether times are starts or ends


def wanted_rows(table: Worksheet, header: Header, day: date | None, findings: Findings) -> WantedRows:
    rows = list(table.filled_rows(header.end))
    headings = header.having(ColumnKind.INTERVAL, ColumnKind.DATE)
    orders = {
        h.column: possible_orders(
            {cell for row in rows if isinstance(cell := table.rows[row][h.column], str)}
        )
        for h in headings
    }
    ends: set[int] = set()
    if day and len(rows) > _LONG_SHEET:
        rows, ends = _near(table, rows, headings, orders, day, findings)
    labelled = {
        row
        for heading in header.having(ColumnKind.INTERVAL)
        for row, label in zip(rows, read_labels([table.rows[r][heading.column] for r in rows]), strict=True)
        if label
    }
    return WantedRows(rows, sorted(labelled), orders, ends)


def _near(
    table: Worksheet,
    rows: list[int],
    headings: list[Heading],
    orders: dict[int, dict[DateOrder, set[date]]],
    day: date,
    findings: Findings,
) -> tuple[list[int], set[int]]:
    """A row stays if any of its dates is near, or if it stands between two such rows and may be mistyped."""
    near: set[int] = set()
    far: set[int] = set()
    for heading in (heading for heading in headings if not is_of_issue(heading.words)):
        cells = [table.rows[row][heading.column] for row in rows]
        for order in orders[heading.column]:
            days = {cell: written_day(cell, order) for cell in set(cells)}
            written = None
            for row, cell in zip(rows, cells, strict=True):
                if written := written if cell is None else days[cell]:
                    (near if abs((written - day).days) <= _NEAR_DAYS else far).add(row)
    far -= near
    far -= {row for row in far if row - 1 in near and row + 1 in near}
    if not far:
        return rows, set()
    ends = {min(far | near), max(far | near)} & far
    findings.note(msg("The sheet is long, so only the rows near {day} were looked at.", day=day))
    return [row for row in rows if row not in far or row in ends], ends

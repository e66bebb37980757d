"""Each row's date, from a column of dates or from columns of years, months and days."""

from contextlib import suppress
from datetime import date

from terminal.market.problems import Rule
from terminal.sheets.intervals.labels import read_days
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.headings import ColumnKind, Heading, date_part
from terminal.sheets.options import Findings
from terminal.sheets.reading.cells import Cell, cell_text, quoted
from terminal.text import msg


def row_days(body: Body, heading: Heading | None, offered: date, findings: Findings) -> list[date | None]:
    """A date that is written once, or in a merged cell, holds until the next."""
    parts = {date_part(h.words): h for h in body.header.having(ColumnKind.DATE_PART)}
    if heading:
        cells = body.column(heading)
        found = read_days(cells)
    elif heading := parts.get("day"):
        cells, found = _from_parts(body, parts, offered)
    else:
        return [None] * len(body.rows)
    days: list[date | None] = []
    for row, cell, day in zip(body.rows, cells, found, strict=True):
        if cell is not None and day is None:
            fault = msg("“{text}” is not a day. Write it like 2026-10-25.", text=quoted(cell))
            findings.refuse(Rule.BAD_DAY, fault, (row, heading.column))
        days.append(day or (days[-1] if days else None))
    return days


def _from_parts(
    body: Body, parts: dict[str | None, Heading], offered: date
) -> tuple[list[Cell], list[date | None]]:
    """A year or a month that the sheet does not give is the offer's."""
    known = {"year": str(offered.year), "month": str(offered.month), "day": ""}
    cells: list[Cell] = []
    days: list[date | None] = []
    for row in body.rows:
        known |= {
            p: text for p, h in parts.items() if p and (text := cell_text(body.table.rows[row][h.column]))
        }
        cells.append("-".join(known.values()) if known["day"] else None)
        days.append(None)
        with suppress(ValueError, OverflowError):
            year, month, day = map(int, known.values())
            days[-1] = date(year + 2000 if year < 100 else year, month, day)
    return cells, days

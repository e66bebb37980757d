"""Each row's date, from a column of dates or from columns of years, months and days."""

from contextlib import suppress
from datetime import date

from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.labels import read_days
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.day_and_side import titled_month
from terminal.sheets.layout.headings import ColumnKind, Heading, date_part
from terminal.sheets.mapping import Basis, Part
from terminal.sheets.options import DateOrder
from terminal.sheets.reading.cells import Cell, cell_text, quoted
from terminal.text import msg


def date_order(body: Body, heading: Heading, findings: Findings) -> DateOrder:
    return findings.options.date_order or next(iter(body.wanted.orders[heading.column]))


def settle_date_order(body: Body, heading: Heading, wanted: date | None, findings: Findings) -> bool:
    """Whether `03/04/2026` can be read. For one wanted day it is day-first, unless that misses the day."""
    orders = body.wanted.orders[heading.column]
    if not any(orders.values()) or findings.given(Part.DATE_ORDER):
        return True
    if len(orders) == 1 or heading.words.startswith("mtu"):  # ENTSO-E's heading
        return bool(findings.prove(Part.DATE_ORDER, next(iter(orders))))
    if wanted and (wanted in orders["day-first"] or wanted not in orders["month-first"]):
        return bool(findings.prove(Part.DATE_ORDER, "day-first", Basis.FORMAT))
    one, other = (min(days) for days in orders.values())
    question = msg(
        "The date could be {one} or {other}. Say whether the day or the month comes first.",
        one=one,
        other=other,
    )
    findings.ask(Part.DATE_ORDER, question, (body.rows[0], heading.column), rule=Rule.BAD_DAY)
    return False


def row_days(body: Body, heading: Heading | None, near: date | None, findings: Findings) -> list[date | None]:
    """A date that is written once, or in a merged cell, holds until the next."""
    parts = {date_part(h.words): h for h in body.header.having(ColumnKind.DATE_PART)}
    if heading:
        cells = body.column(heading)
        found = read_days(cells, date_order(body, heading, findings))
    elif heading := parts.get("day"):
        cells, found = _from_parts(body, parts, titled_month(body) or near)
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
    body: Body, parts: dict[str | None, Heading], month: date | None
) -> tuple[list[Cell], list[date | None]]:
    """A year or a month that has no column is that of `month`."""
    known = {
        "year": str(month.year) if month else "?",
        "month": str(month.month) if month else "?",
        "day": "",
    }
    cells: list[Cell] = []
    days: list[date | None] = []
    for row in body.rows:
        known |= {
            p: text for p, h in parts.items() if p and (text := cell_text(body.table.rows[row][h.column]))
        }
        cells.append("-".join(known.values()) if known["day"] else None)
        days.append(None)
        with suppress(ValueError, OverflowError):
            year, number, day = map(int, known.values())
            days[-1] = date(year + 2000 if year < 100 else year, number, day)
    return cells, days
